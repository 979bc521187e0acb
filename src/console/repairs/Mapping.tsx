/** Which version to migrate to, and which of its nodes stand for the old ones. */
import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Nodes } from '../instances/labels';
import { useVersions } from '../processes/CountedDiagram';
import { Button, Loaded, SelectField } from '../ui';
import { labelOf, NodeField, usePicture } from './fields';

export interface Plan {
  /** Not known until the versions have been read. */
  version: number | undefined;
  nodes: Record<string, string>;
}

export interface Planning {
  process: string;
  plan: Plan;
  /** Those that have been given a row, with the node that each becomes or else ''. */
  rows: ReadonlyMap<string, string>;
  map(old: string, next: string): void;
  choose(version: number): void;
}

export function usePlanning(process: string): Planning {
  const [chosen, setChosen] = useState<number>();
  const [rows, setRows] = useState<Planning['rows']>(new Map());
  const versions = useVersions(process).data?.items ?? [];
  const version = chosen ?? (versions.find(({ isActive }) => isActive) ?? versions[0])?.version;
  return {
    process,
    plan: { version, nodes: Object.fromEntries([...rows].filter(([, next]) => next !== '')) },
    rows,
    map: (old, next) => setRows(new Map(rows).set(old, next)),
    choose(next) {
      setChosen(next);
      setRows(new Map());
    },
  };
}

function Another({ nodes, onAdd }: { nodes: Nodes | undefined; onAdd(id: string): void }): ReactNode {
  const [id, setId] = useState<string>();
  if (id === undefined)
    return (
      <div>
        <Button isSmall tone="quiet" icon={Plus} onClick={() => setId('')}>
          Map another node
        </Button>
      </div>
    );
  const add = (): void => {
    if (id.trim() !== '') onAdd(id.trim());
    setId(undefined);
  };
  return (
    <div className="repair-another">
      <NodeField label="Node of the old version" nodes={nodes} value={id} onChange={setId} />
      <Button onClick={add}>Map it</Button>
    </div>
  );
}

interface Props {
  planning: Planning;
  /** The version that the instances are on, if they have one in common. */
  from: number | undefined;
  /** The old nodes to offer a row for. */
  inUse: readonly string[];
}

export function Mapping({ planning: { process, plan, rows, map, choose }, from, inUse }: Props): ReactNode {
  const before = usePicture(from === undefined ? undefined : process, from)?.nodes;
  const after = usePicture(plan.version === undefined ? undefined : process, plan.version)?.nodes;
  return (
    <Loaded query={useVersions(process)}>
      {({ items }) => (
        <>
          <SelectField
            label="To the version"
            options={items.map(({ version, isActive }, index) => ({
              value: String(version),
              label: [
                `Version ${version}`,
                index === 0 && 'the latest',
                version === from && 'where it is now',
                !isActive && 'deactivated',
              ]
                .filter(Boolean)
                .join(', '),
            }))}
            value={String(plan.version)}
            onChange={(version) => choose(Number(version))}
          />
          {after &&
            [...new Set([...inUse, ...rows.keys()])].map((old) => (
              <NodeField
                key={old}
                label={`“${labelOf(before, old)}” becomes`}
                nodes={after}
                none={after.has(old) ? `${labelOf(after, old)}, as before` : 'It is gone: choose a node'}
                value={rows.get(old) ?? ''}
                onChange={(next) => map(old, next)}
              />
            ))}
          <Another nodes={before} onAdd={(old) => map(old, rows.get(old) ?? '')} />
        </>
      )}
    </Loaded>
  );
}
