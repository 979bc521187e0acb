import { Pause, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { InstanceView } from '../../client';
import { path } from '../api';
import type { DrawnNode } from '../diagram';
import { Badge, counted, type Tone } from '../ui';

export type Nodes = ReadonlyMap<string, DrawnNode>;

const STATES: Record<InstanceView['state'], [label: string, tone: Tone]> = {
  active: ['Active', 'accent'],
  completed: ['Completed', 'success'],
  aborted: ['Aborted', 'neutral'],
};

export function nameOf(nodes: Nodes | undefined, id: string): string {
  return nodes?.get(id)?.title ?? id;
}

interface Standing {
  state: InstanceView['state'];
  isSuspended?: boolean;
  incidents: number;
}

export function StateBadges({ state, isSuspended, incidents }: Standing): ReactNode {
  const [label, tone] = STATES[state];
  return (
    <span className="row">
      {isSuspended ? (
        <Badge tone="warning" icon={Pause}>
          Suspended
        </Badge>
      ) : (
        <Badge tone={tone}>{label}</Badge>
      )}
      {incidents > 0 && (
        <Badge tone="danger" icon={TriangleAlert}>
          {counted(incidents, 'incident')}
        </Badge>
      )}
    </span>
  );
}

export function InstanceLink({ id }: { id: string }): ReactNode {
  return <Link to={path`/instances/${id}`}>{id}</Link>;
}

/** Where something of an instance is. What belongs to a process that it has called is on another diagram. */
export function Place({
  of,
  view,
  nodes,
}: {
  of: { instance: string; node: string | null };
  view: InstanceView;
  nodes: Nodes;
}): ReactNode {
  if (of.instance === view.id) return of.node === null ? 'The process' : nameOf(nodes, of.node);
  return (
    <>
      {of.node !== null && `${of.node} in `}
      <InstanceLink id={of.instance} />
    </>
  );
}
