import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { Button } from './Button';
import { Form } from './Field';
import { Alert } from './states';

interface Props {
  title: string;
  onClose(): void;
  /** The main button's label. With none, the dialog can only be closed. */
  confirm?: string;
  /** The other button's, where "Cancel" would be ambiguous. */
  dismiss?: string;
  onSubmit?(): void;
  isDangerous?: boolean;
  isBusy?: boolean;
  /** It cannot be confirmed as it stands. */
  isBlocked?: boolean;
  isWide?: boolean;
  error?: Error | null;
  /** Further buttons. */
  actions?: ReactNode;
  children: ReactNode;
}

/** It is open for as long as it is rendered. The browser keeps the focus inside, and gives it back afterwards. */
export function Dialog(props: Props): ReactNode {
  const { title, onClose, confirm, onSubmit, isDangerous, isBusy, isWide, error, actions, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return createPortal(
    <dialog ref={dialog} className="dialog" data-wide={isWide} aria-labelledby={id} onClose={onClose}>
      <Form onSubmit={() => onSubmit?.()}>
        <h2 id={id}>{title}</h2>
        {children}
        {error && <Alert>{error.message}</Alert>}
        <footer className="row">
          {actions}
          <Button onClick={onClose}>{props.dismiss ?? (confirm ? 'Cancel' : 'Close')}</Button>
          {confirm && (
            <Button
              type="submit"
              tone={isDangerous ? 'danger' : 'primary'}
              isBusy={isBusy}
              disabled={props.isBlocked}
            >
              {confirm}
            </Button>
          )}
        </footer>
      </Form>
    </dialog>,
    document.body,
  );
}
