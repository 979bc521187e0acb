import { Forward, Hand, Pause, Play, Undo2, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { TaskView } from '../../client';
import { api, path, problemWith, useAction } from '../api';
import { useSession } from '../session';
import { Button, Dialog, TextField } from '../ui';
import { rightsTo } from './rights';
import { inboxPath } from './way-back';

const ACTIONS = {
  claim: ['Claim', Hand, 'It is yours.'],
  start: ['Start work', Play, 'It is in progress.'],
  stop: ['Stop work', Pause, 'It is no longer in progress.'],
  release: ['Release', Undo2, 'Others can take it again.'],
  resume: ['Resume', Play, 'It is no longer suspended.'],
} satisfies Record<string, [label: string, icon: LucideIcon, done: string]>;
type Action = keyof typeof ACTIONS;

function Delegate({ task, onClose }: { task: TaskView; onClose(): void }): ReactNode {
  const [to, setTo] = useState('');
  const navigate = useNavigate();
  const delegate = useAction(() => api.post(path`/tasks/${task.id}/delegate`, { to: to.trim() }), {
    done: `It is with ${to.trim()} now.`,
    onDone: () => void navigate(inboxPath()),
    showsError: true,
  });
  const { error } = delegate;
  return (
    <Dialog
      title="Delegate this task"
      confirm="Delegate"
      isBusy={delegate.isPending}
      onSubmit={() => delegate.mutate()}
      onClose={onClose}
    >
      <TextField
        label="To the user"
        hint="They become its owner, and get its draft and comments."
        error={error ? (problemWith(error, 'to') ?? error.message) : undefined}
        value={to}
        onChange={setTo}
        autoCapitalize="none"
        required
      />
    </Dialog>
  );
}

export function TaskActions({ task }: { task: TaskView }): ReactNode {
  const [isDelegating, setDelegating] = useState(false);
  const { handle, perform, claim } = rightsTo(task, useSession());
  const act = useAction((action: Action) => api.post(path`/tasks/${task.id}/${action}`), {
    done: (_, action) => ACTIONS[action][2],
  });
  const isLive = handle && task.state !== 'suspended';
  // In pairs that share a button, so that the keyboard's focus stays when one turns into the other.
  const offered: (Action | false)[] = [
    claim ? 'claim' : isLive && Boolean(task.actor) && 'release',
    task.state === 'suspended'
      ? handle && 'resume'
      : task.state === 'in-progress'
        ? handle && 'stop'
        : perform && 'start',
  ];
  return (
    <>
      {offered.map(
        (action, index) =>
          action && (
            <Button
              key={index}
              icon={ACTIONS[action][1]}
              isBusy={act.isPending && act.variables === action}
              onClick={() => act.mutate(action)}
            >
              {ACTIONS[action][0]}
            </Button>
          ),
      )}
      {isLive && (
        <Button icon={Forward} onClick={() => setDelegating(true)}>
          Delegate
        </Button>
      )}
      {isDelegating && <Delegate task={task} onClose={() => setDelegating(false)} />}
    </>
  );
}
