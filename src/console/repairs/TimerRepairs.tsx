import { useState, type ReactNode } from 'react';
import type { TimerView } from '../../client';
import { absoluteTime, ActionDialog, Opener } from '../ui';
import { effectOf, repair } from './actions';
import { DueField } from './fields';

function Move({ timer, title, onClose }: { timer: TimerView; title: string; onClose(): void }): ReactNode {
  const [due, setDue] = useState('');
  return (
    <ActionDialog
      title={`Move ${title}`}
      confirm="Move"
      act={() => repair(timer.instance, 'moveTimer', { timer: timer.id, due: due.trim() })}
      done="The timer has its new time."
      onClose={onClose}
    >
      <p className="muted">It is due on {absoluteTime(timer.due)}.</p>
      <DueField value={due} onChange={setDue} required />
    </ActionDialog>
  );
}

export function TimerRepairs({ timer }: { timer: TimerView }): ReactNode {
  const { instance, id, name } = timer;
  const title = name ? `the timer “${name}”` : `timer ${id}`;
  return (
    <span className="row repair-buttons">
      <Opener isSmall label="Fire now" aria-label={`Fire now: ${title}`}>
        {(close) => (
          <ActionDialog
            title={`Fire ${title} now?`}
            confirm="Fire"
            act={() => repair(instance, 'fireTimer', { timer: id })}
            done="The timer is due now."
            onClose={close}
          >
            <p>{effectOf('fireTimer')}</p>
          </ActionDialog>
        )}
      </Opener>
      <Opener isSmall label="Move" aria-label={`Move ${title}`}>
        {(close) => <Move timer={timer} title={title} onClose={close} />}
      </Opener>
    </span>
  );
}
