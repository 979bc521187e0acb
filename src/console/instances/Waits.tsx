/** What an instance, and the processes that it has called, wait for. */
import { AlarmClock, CircleDot, Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InstanceView, TaskView, TimerView, TokenView } from '../../client';
import { shownTokens } from '../../diagram/marks';
import { path } from '../api';
import { TimerRepairs, TokenRepairs } from '../repairs';
import { useSession } from '../session';
import { Due, StateBadge, titleOf } from '../tasks/labels';
import { absoluteTime, Empty, Time, type Column } from '../ui';
import { InstanceLink, Place, type Nodes } from './labels';
import { LongTable } from './LongTable';

function causeOf(token: TokenView, view: InstanceView): string {
  const here = <T extends { instance: string; node: string | null }>(all: T[]): T[] =>
    all.filter(({ instance, node }) => instance === token.instance && node === token.node);
  if (here(view.incidents).some((incident) => incident.token === token.name))
    return 'its incident to be resolved';
  const causes = [
    ...here(view.running).map(({ summary }) => summary),
    ...here(view.tasks).map((task) => `the task “${titleOf(task)}”`),
    ...here(view.subscriptions).map(({ kind, name }) => `the ${kind} “${name}”`),
  ];
  if (causes.length === 0 && token.transitions.length > 0) return `a signal: ${token.transitions.join(', ')}`;
  return [...new Set(causes)].join(', ');
}

function useRepairs<Row>(cell: (row: Row) => ReactNode): Column<Row>[] {
  return useSession().may('operate') ? [{ header: 'Repairs', hidesHeader: true, align: 'end', cell }] : [];
}

export function Tokens({ view, nodes }: { view: InstanceView; nodes: Nodes }): ReactNode {
  const repairs = useRepairs((token: TokenView) => <TokenRepairs view={view} token={token} />);
  return (
    <LongTable
      label="Tokens"
      rows={shownTokens(view)}
      keyOf={({ instance, name }) => `${instance} ${name}`}
      columns={[
        { header: 'Node', cell: (token) => <Place of={token} view={view} nodes={nodes} /> },
        { header: 'Token', cell: ({ name }) => <code>{name}</code> },
        { header: 'Waits for', cell: (token) => causeOf(token, view) },
        { header: 'Entered', cell: ({ since }) => <Time value={since} /> },
        ...repairs,
      ]}
      empty={<Empty icon={CircleDot} title="No tokens" />}
    />
  );
}

export function Tasks({ view }: { view: InstanceView }): ReactNode {
  const { may } = useSession();
  return (
    <LongTable<TaskView>
      label="Tasks"
      rows={view.tasks}
      keyOf={({ id }) => id}
      linkOf={may('work') || may('operate') ? ({ id }) => path`/tasks/${id}` : undefined}
      columns={[
        { header: 'Task', cell: titleOf },
        {
          header: 'State',
          cell: ({ state, isBeingHandled }) =>
            isBeingHandled ? 'With its handler' : <StateBadge state={state} />,
        },
        { header: 'For', cell: ({ actor, pool }) => actor ?? pool.join(', ') },
        { header: 'Due', cell: ({ due }) => due && <Due due={due} /> },
        { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, isMinor: true },
      ]}
      empty={<Empty icon={Inbox} title="No open tasks" />}
    />
  );
}

export function Timers({ view }: { view: InstanceView }): ReactNode {
  const repairs = useRepairs((timer: TimerView) => <TimerRepairs timer={timer} />);
  return (
    <LongTable
      label="Timers"
      rows={view.timerDetails}
      keyOf={({ instance, id }) => `${instance} ${id}`}
      columns={[
        {
          header: 'Timer',
          cell: ({ id, name, instance }) => (
            <>
              {name || `Timer ${id}`}
              {instance !== view.id && (
                <>
                  {' '}
                  in <InstanceLink id={instance} />
                </>
              )}
            </>
          ),
        },
        {
          header: 'Due',
          cell: ({ due }) => (
            <>
              <Time value={due} /> <span className="muted">{absoluteTime(due)}</span>
            </>
          ),
        },
        { header: 'Repeats', cell: ({ repeat }) => repeat },
        { header: 'Takes', cell: ({ transition }) => transition },
        ...repairs,
      ]}
      empty={<Empty icon={AlarmClock} title="No timers are set" />}
    />
  );
}
