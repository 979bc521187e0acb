import {
  AlarmClock,
  ChevronDown,
  ChevronsDown,
  ChevronsUp,
  ChevronUp,
  Equal,
  UserRound,
  UsersRound,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskState, TaskSummary } from '../../client';
import { useSession } from '../session';
import { Badge, Time, type Tone } from '../ui';

export const STATES: Record<TaskState, [label: string, tone: Tone]> = {
  created: ['Unassigned', 'neutral'],
  ready: ['Ready', 'info'],
  reserved: ['Reserved', 'accent'],
  'in-progress': ['In progress', 'success'],
  suspended: ['Suspended', 'warning'],
};

export function titleOf({ title, name, node, id }: TaskSummary): string {
  return title || name || node || id;
}

export function StateBadge({ state }: { state: TaskState }): ReactNode {
  const [label, tone] = STATES[state];
  return <Badge tone={tone}>{label}</Badge>;
}

export function Due({ due }: { due: string }): ReactNode {
  if (Date.parse(due) > Date.now()) return <Time value={due} />;
  return (
    <Badge tone="danger" icon={AlarmClock}>
      <span className="visually-hidden">Overdue:</span>
      <Time value={due} />
    </Badge>
  );
}

/** jPDL's names for them. */
const PRIORITIES: Record<number, [label: string, icon: LucideIcon]> = {
  1: ['Highest', ChevronsUp],
  2: ['High', ChevronUp],
  3: ['Normal', Equal],
  4: ['Low', ChevronDown],
  5: ['Lowest', ChevronsDown],
};

export function Priority({ priority }: { priority: number }): ReactNode {
  const [label, Icon] = PRIORITIES[priority] ?? [String(priority), Equal];
  return (
    <span className="task-fact" data-urgent={priority === 1 || priority === 2}>
      <Icon />
      {label}
    </span>
  );
}

/** Its owner, or else those to whom it is offered. */
export function Owner({ task: { actor, pool } }: { task: TaskSummary }): ReactNode {
  const session = useSession();
  if (!actor && pool.length === 0) return <span className="muted">Nobody</span>;
  return (
    <span className="task-fact">
      {actor ? <UserRound /> : <UsersRound />}
      {actor ? (actor === session.actor ? 'You' : actor) : pool.join(', ')}
    </span>
  );
}
