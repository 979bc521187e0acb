import type { ReactNode } from 'react';
import type { WindowPolicySummary, WindowView } from '../../client';
import { absoluteTime, Badge, type Tone } from '../ui';

type State = WindowPolicySummary['state'] | WindowView['state'];

export const STATES: Record<State, [label: string, tone: Tone]> = {
  idle: ['Idle', 'neutral'],
  paused: ['Paused', 'info'],
  waiting: ['Waiting', 'warning'],
  running: ['Running', 'accent'],
  succeeded: ['Succeeded', 'success'],
  failed: ['Failed', 'danger'],
  'timed-out': ['Timed out', 'danger'],
  cancelled: ['Cancelled', 'neutral'],
  skipped: ['Skipped', 'neutral'],
  missed: ['Missed', 'neutral'],
};

export function WindowBadge({ state }: { state: State }): ReactNode {
  const [label, tone] = STATES[state];
  return <Badge tone={tone}>{label}</Badge>;
}

/** The gateway's reasons have their times in UTC. A label in quotes is left as it is. */
export function inLocalTime(reason: string): string {
  return reason.replace(/(?<=\s)\d{4}-\d\d-\d\dT[\d:.]+Z/g, absoluteTime);
}
