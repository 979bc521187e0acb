import type { UseQueryResult } from '@tanstack/react-query';
import { useMemo, useState, type ReactNode } from 'react';
import type { Outcome, Path, Paths } from '../../simulation/results';
import { Diagram } from '../diagram';
import { Alert, Badge, Button, Card, Empty, Loaded } from '../ui';

const ENDINGS: Record<Outcome, string | undefined> = {
  completed: undefined,
  aborted: 'Aborts',
  stuck: 'Gets stuck',
  endless: 'Never ends',
};

export function PathsTab({ paths, diagram }: { paths: Paths; diagram: UseQueryResult<string> }): ReactNode {
  const { process, items, names, cutShort } = paths;
  const [through, setThrough] = useState<string>();
  const [picked, setPicked] = useState<Path>();
  const listed = items.filter(({ nodes }) => through === undefined || nodes.includes(through));
  const chosen = picked && listed.includes(picked) ? picked : listed[0];
  const numbers = useMemo(() => new Map(items.map((each, index) => [each, index + 1])), [items]);
  const marks = useMemo(
    () => ({ way: { nodes: chosen?.nodes ?? [], flows: chosen?.flows.map(({ id }) => id) ?? [] } }),
    [chosen],
  );
  return (
    <>
      {cutShort !== null && <Alert tone="warning">{cutShort}</Alert>}
      <Card isFlush>
        <Loaded query={diagram}>
          {(svg) => (
            <Diagram
              svg={svg}
              label={process}
              marks={marks}
              selected={through}
              onSelect={(node) => setThrough(node?.id)}
            >
              Select a node for the paths through it.
            </Diagram>
          )}
        </Loaded>
      </Card>
      <Card
        isFlush
        title={
          through === undefined ? 'Every way, taking each loop once' : `Through ${names[through] ?? through}`
        }
        actions={
          through !== undefined && (
            <Button isSmall onClick={() => setThrough(undefined)}>
              Show all
            </Button>
          )
        }
      >
        {listed.length === 0 && <Empty title="No path goes there" />}
        <div className="simulate-paths" role="radiogroup" aria-label="Paths">
          {listed.map((each) => {
            const { choices, nodes, outcome } = each;
            const number = numbers.get(each);
            return (
              <label key={number} className="simulate-path">
                <input
                  type="radio"
                  name="path"
                  className="visually-hidden"
                  checked={each === chosen}
                  onChange={() => setPicked(each)}
                />
                <span className="simulate-path-number">{number}</span>
                <span>
                  <span className="row">
                    <strong>{choices.join(' · ') || 'No choice is made'}</strong>
                    {ENDINGS[outcome] && (
                      <Badge tone={outcome === 'aborted' ? 'warning' : 'danger'}>{ENDINGS[outcome]}</Badge>
                    )}
                  </span>
                  <span className="simulate-path-nodes">{nodes.map((id) => names[id]).join(' › ')}</span>
                </span>
              </label>
            );
          })}
        </div>
      </Card>
    </>
  );
}
