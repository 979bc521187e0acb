import { useState, type ComponentProps, type ReactNode } from 'react';
import { useAction } from '../api';
import { Button } from './Button';
import { Dialog } from './Dialog';

type OpenerProps = Omit<ComponentProps<typeof Button>, 'children' | 'onClick'> & {
  label: string;
  children(close: () => void): ReactNode;
};

/** A button with its dialog, which begins anew each time. */
export function Opener({ label, children, ...button }: OpenerProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button aria-haspopup="dialog" onClick={() => setOpen(true)} {...button}>
        {label}
      </Button>
      {isOpen && children(() => setOpen(false))}
    </>
  );
}

type Props = Omit<ComponentProps<typeof Dialog>, 'onSubmit' | 'isBusy' | 'error'> & {
  act(): Promise<unknown>;
  /** What a toast says afterwards. */
  done: string;
};

/** Asks before a command. It closes when that has worked, and shows a refusal with all that was typed. */
export function ActionDialog({ act, done, ...dialog }: Props): ReactNode {
  const action = useAction(act, { done, onDone: dialog.onClose, showsError: true });
  return (
    <Dialog {...dialog} isBusy={action.isPending} error={action.error} onSubmit={() => action.mutate()} />
  );
}
