import type { ReactNode } from 'react';
import type { ExecutorJobSummary } from '../../client';
import { Badge, type Tone } from '../ui';

type State = ExecutorJobSummary['state'];

export const STATES: Record<State, [label: string, tone: Tone]> = {
  queued: ['Queued', 'info'],
  running: ['Running', 'accent'],
  retrying: ['Retrying', 'warning'],
  error: ['Failed', 'danger'],
  done: ['Done', 'success'],
  cancelled: ['Cancelled', 'neutral'],
};

export function JobBadge({ state }: { state: State }): ReactNode {
  const [label, tone] = STATES[state];
  return <Badge tone={tone}>{label}</Badge>;
}
