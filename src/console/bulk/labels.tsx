import type { ReactNode } from 'react';
import type { BulkFilter, BulkOperationSummary } from '../../client';
import { absoluteTime, Badge, counted, type Tone } from '../ui';

const STATES: Record<BulkOperationSummary['state'], [label: string, tone: Tone]> = {
  selecting: ['Selecting', 'accent'],
  running: ['Running', 'accent'],
  completed: ['Completed', 'success'],
  cancelled: ['Stopped', 'neutral'],
  failed: ['Failed', 'danger'],
};

export function isUnderWay({ state }: BulkOperationSummary): boolean {
  return state === 'selecting' || state === 'running';
}

export function OperationBadges({
  operation: { state, dryRun },
}: {
  operation: BulkOperationSummary;
}): ReactNode {
  const [label, tone] = STATES[state];
  return (
    <span className="row">
      <Badge tone={tone}>{label}</Badge>
      {dryRun && <Badge>Dry run</Badge>}
    </span>
  );
}

/** Such as "All instances of order, on version 3, that are suspended". */
export function wordsFor(filter: BulkFilter): string {
  const { instances, process, version, key, node, incidents, cause, suspended, startedFrom, startedBefore } =
    filter;
  const subject = instances ? counted(instances.length, 'selected instance') : 'All open instances';
  return [
    process ? `${subject} of ${process}` : subject,
    version && `on version ${version}`,
    key && `with the key “${key}”`,
    node && `at “${node}”`,
    cause ? `with the cause ${cause}` : incidents && 'with incidents',
    suspended !== undefined && `that are ${suspended ? '' : 'not '}suspended`,
    startedFrom && `started from ${absoluteTime(startedFrom)}`,
    startedBefore && `started before ${absoluteTime(startedBefore)}`,
  ]
    .filter(Boolean)
    .join(', ');
}
