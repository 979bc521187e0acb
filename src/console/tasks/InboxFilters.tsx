import type { ReactNode } from 'react';
import type { DeployedProcess, TaskSummary } from '../../client';
import { useApi, type Query } from '../api';
import { SelectField } from '../ui';
import { STATES } from './labels';

export const NO_FILTERS = { process: '', state: '', due: '' };
type Filters = typeof NO_FILTERS & { sort: string };

const DUES = { '': 'Any due date', overdue: 'Overdue', today: 'Due by tonight', week: 'Due within a week' };
const SORTS = { newest: 'Newest first', oldest: 'Oldest first', priority: 'By priority', due: 'By due date' };

function optionsOf(labels: Record<string, string>): { value: string; label: string }[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

function dueBefore(due: string): string | undefined {
  const time = new Date();
  // To the minute, since another query is another entry in the cache.
  if (due === 'overdue') time.setSeconds(0, 0);
  else if (due === 'today' || due === 'week') time.setHours(due === 'today' ? 24 : 8 * 24, 0, 0, 0);
  else return undefined;
  return time.toISOString();
}

export function queryOf({ process, state, due }: Filters): Query {
  return { process, state, dueBefore: dueBefore(due) };
}

interface Props {
  filters: Filters;
  onChange(changes: Partial<Filters>): void;
  /** Somebody who only works on tasks is told of no processes but by these. */
  seen: TaskSummary[];
}

export function InboxFilters({ filters, onChange, seen }: Props): ReactNode {
  const deployed = useApi<{ items: DeployedProcess[] }>('/processes').data?.items ?? [];
  const processes = [
    ...new Set([...deployed, ...seen, filters].flatMap(({ process }) => process || [])),
  ].sort();
  const select = (name: keyof Filters, label: string, options: ReturnType<typeof optionsOf>): ReactNode => (
    <SelectField
      label={label}
      hidesLabel
      options={options}
      value={filters[name]}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  return (
    <div className="toolbar inbox-filters">
      {select('process', 'Process', [
        { value: '', label: 'Any process' },
        ...processes.map((value) => ({ value, label: value })),
      ])}
      {select('state', 'State', [
        { value: '', label: 'Any state' },
        ...Object.entries(STATES).map(([value, [label]]) => ({ value, label })),
      ])}
      {select('due', 'Due', optionsOf(DUES))}
      {select('sort', 'Order', optionsOf(SORTS))}
    </div>
  );
}
