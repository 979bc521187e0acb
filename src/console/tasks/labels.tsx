import { AlarmClock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskState, TaskSummary } from '../../client';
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
