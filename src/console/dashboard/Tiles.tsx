import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { ProcessStatistics } from '../../client';
import { useSession } from '../session';
import type { Tone } from '../ui';
import { sum } from './counts';

function Tile({
  label,
  count,
  note,
  to,
  tone,
}: {
  label: string;
  count: number;
  note: string;
  to?: string;
  tone?: Tone;
}): ReactNode {
  const content = (
    <>
      <span>{label}</span>
      <strong data-tone={count > 0 ? tone : undefined}>{count.toLocaleString()}</strong>
      <span className="muted">{note}</span>
    </>
  );
  return to ? (
    <Link className="card dashboard-tile" to={to}>
      {content}
    </Link>
  ) : (
    <div className="card dashboard-tile">{content}</div>
  );
}

export function Tiles({
  items,
  process,
  period,
}: {
  items: ProcessStatistics[];
  process: string;
  period: string;
}): ReactNode {
  const { may } = useSession();
  const total = (countOf: (item: ProcessStatistics) => number): number => sum(items.map(countOf));
  const link = (route: string, query = {}): string =>
    `${route}?${new URLSearchParams({ ...query, ...(process && { process }) })}`;
  return (
    <div className="dashboard-tiles">
      <Tile label="Started" count={total(({ started }) => sum(started))} note={period} />
      <Tile
        label="Completed"
        count={total(({ completed }) => sum(completed))}
        note={period}
        to={link('/instances', { show: 'completed' })}
      />
      <Tile label="Active" count={total(({ active }) => active)} note="Now" to={link('/instances')} />
      <Tile
        label="Incidents"
        tone="danger"
        count={total(({ incidents }) => incidents)}
        note="Open now"
        to={link('/incidents')}
      />
      <Tile
        label="Overdue tasks"
        tone="danger"
        count={total(({ overdueTasks }) => overdueTasks)}
        note={`Of ${total(({ tasks }) => tasks).toLocaleString()} open`}
        to={may('operate') ? link('/tasks', { scope: 'all', due: 'overdue' }) : undefined}
      />
    </div>
  );
}
