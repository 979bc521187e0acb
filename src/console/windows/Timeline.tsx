import { CalendarClock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { WindowPolicyView, WindowView } from '../../client';
import { InstanceLink } from '../instances/labels';
import { absoluteTime, Button, Card, Empty, formatDuration, Time, type Tone } from '../ui';
import { inLocalTime, STATES, WindowBadge } from './labels';
import { stretchOf } from './plotting';

const AT_FIRST = 10;
const ORIGINS = { timer: '', trigger: 'Triggered', 'made-up': 'Made up' };

interface Happening {
  from: number;
  to: number;
  tone: Tone;
  words: ReactNode;
}

function happeningsOf({ waits, runs }: WindowView, { policy }: WindowPolicyView, now: number): Happening[] {
  const times = (from: string, to: string | null): Pick<Happening, 'from' | 'to'> => ({
    from: Date.parse(from),
    to: Math.max(to ? Date.parse(to) : now, Date.parse(from)),
  });
  return [
    ...waits.map(({ from, to, reason }): Happening => ({
      ...times(from, to),
      tone: 'warning',
      words: (
        <>
          <strong>{to ? 'Waited.' : 'Waits.'}</strong> {inLocalTime(reason)}
        </>
      ),
    })),
    ...runs.map(({ id, state, startedAt, endedAt, error }): Happening => ({
      ...times(startedAt, endedAt),
      tone: STATES[state][1],
      words: (
        <>
          <strong>{STATES[state][0]}:</strong> {policy.task_queue ? id : <InstanceLink id={id} />} {error}
        </>
      ),
    })),
  ].sort((a, b) => a.from - b.from || a.to - b.to);
}

interface Props {
  view: WindowPolicyView;
  now: number;
}

function Window({ window, view, now }: Props & { window: WindowView }): ReactNode {
  const { number, origin, state, openedAt, closesAt, reason, launches, runs } = window;
  const [from, to] = stretchOf(window, now);
  const happenings = happeningsOf(window, view, now);
  const share = (length: number): string => `${(100 * length) / (to - from)}%`;
  const [isOpen, setOpen] = useState(window === view.windows.at(-1));
  return (
    <details
      className="window-row"
      open={isOpen}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>
        <span>
          <strong>{absoluteTime(openedAt)}</strong>
          <span className="table-note">
            {[`Window ${number}`, ORIGINS[origin]].filter(Boolean).join(' · ')}
          </span>
        </span>
        <span className="window-bar" aria-hidden>
          {happenings.map((each, index) => (
            <span
              key={index}
              data-tone={each.tone}
              style={{
                left: `min(${share(each.from - from)}, 100% - 4px)`,
                width: share(each.to - each.from),
              }}
            />
          ))}
        </span>
        <span className="muted">{to - from > 1 && formatDuration(to - from)}</span>
        <WindowBadge state={state} />
      </summary>
      {isOpen && (
        <ol>
          {launches > runs.length && <li className="muted">Of its {launches} runs, these are the latest.</li>}
          {happenings.map((each, index) => (
            <li key={index} data-tone={each.tone}>
              <time>{new Date(each.from).toLocaleTimeString()}</time>
              <span>{each.words}</span>
              <span className="muted">{formatDuration(each.to - each.from)}</span>
            </li>
          ))}
          {state !== 'waiting' && reason && <li className="muted">{inLocalTime(reason)}</li>}
          {state === 'waiting' && closesAt && (
            <li className="muted">
              <span>
                It closes <Time value={closesAt} />.
              </span>
            </li>
          )}
        </ol>
      )}
    </details>
  );
}

export function Timeline({ view, now }: Props): ReactNode {
  const [most, setMost] = useState(AT_FIRST);
  const { windows, nextOpening } = view;
  return (
    <Card
      title="Timeline"
      isFlush
      actions={
        windows.length > most && (
          <Button isSmall onClick={() => setMost(windows.length * 2)}>
            Show all {windows.length}
          </Button>
        )
      }
    >
      {windows
        .toReversed()
        .slice(0, most)
        .map((window) => (
          <Window key={window.number} {...{ window, view, now }} />
        ))}
      {windows.length === 0 && (
        <Empty icon={CalendarClock} title="No window has opened yet">
          {nextOpening && (
            <>
              The first opens <Time value={nextOpening} />.
            </>
          )}
        </Empty>
      )}
    </Card>
  );
}
