import { use, type ReactNode } from 'react';
import type { NodeSetup, Role } from '../../simulation/results';
import { Card } from '../ui';
import { percentagesOf } from './edits';
import { EditingContext, Parameter, Row } from './fields';

const ROLES: Record<Role, string> = {
  person: 'Done by people',
  automatic: 'Automatic',
  wait: 'Waits for something',
  timer: 'Timer',
  event: 'Event',
  start: 'Start',
  end: 'End',
  routing: 'Sub-process',
};

function Activity({ node }: { node: NodeSetup }): ReactNode {
  const { id, name, role, duration, resources, cost, costPerHour, repeats } = node;
  const at = (field: string): { of: string; place: string[] } => ({ of: name, place: ['nodes', id, field] });
  const teams = [...new Set(resources)];
  return (
    <Row name={name} note={ROLES[role]}>
      {duration !== undefined && (
        <>
          <Parameter
            label="Duration"
            {...at('duration')}
            given={duration}
            placeholder="As the process says"
          />
          {resources && (
            <Parameter
              label="Resource"
              {...at('resource')}
              given={teams.length === 1 ? teams[0] : undefined}
              placeholder={teams.join(', ') || 'None'}
            />
          )}
          <Parameter label="Cost each time" {...at('cost')} given={cost} />
          <Parameter label="Cost per hour" {...at('costPerHour')} given={costPerHour} />
        </>
      )}
      {repeats !== undefined && <Parameter label="Repeats" {...at('repeats')} given={repeats} />}
    </Row>
  );
}

function Branches({ node }: { node: NodeSetup }): ReactNode {
  const { layers, faultAt } = use(EditingContext);
  const place = ['nodes', node.id, 'branches'];
  const [percentages, fault] = [percentagesOf(node, layers), faultAt(place)];
  return (
    <Row
      name={node.name}
      note={node.takes === 'one' ? 'One branch is taken' : 'Each branch by its own chance'}
    >
      {node.branches?.map(({ id, name }, index) => (
        <Parameter
          key={id}
          label={name}
          of={node.name}
          place={[...place, id]}
          given={percentages[index] && Number(percentages[index].toFixed(1))}
          placeholder="The first to come"
          unit="%"
          isSettled
        />
      ))}
      {fault && <p className="field-error">{fault}</p>}
    </Row>
  );
}

export function NodeCards({ nodes }: { nodes: readonly NodeSetup[] }): ReactNode {
  const activities = nodes.filter(({ role, duration, cost, repeats }) =>
    role === 'end' ? duration !== '0' || cost !== 0 : duration !== undefined || repeats !== undefined,
  );
  const splits = nodes.filter(({ branches }) => branches);
  const events = nodes.filter(({ probability }) => probability !== undefined);
  return (
    <>
      {activities.length > 0 && (
        <Card title="Activities" isFlush>
          <p className="simulate-note">
            A duration is a length such as <code>10m</code>, or varies: <code>uniform 5m 15m</code>,{' '}
            <code>triangular 5m 8m 20m</code>, <code>normal 10m 2m</code> or <code>exponential 10m</code>.
          </p>
          {activities.map((node) => (
            <Activity key={node.id} node={node} />
          ))}
        </Card>
      )}
      {splits.length + events.length > 0 && (
        <Card title="Branches and events" isFlush>
          {splits.map((node) => (
            <Branches key={node.id} node={node} />
          ))}
          {events.map(({ id, name, role, probability }) => (
            <Row key={id} name={name} note={ROLES[role]}>
              <Parameter
                label="Probability"
                of={name}
                place={['nodes', id, 'probability']}
                given={probability && probability * 100}
                placeholder="As the process says"
                unit="%"
              />
            </Row>
          ))}
        </Card>
      )}
    </>
  );
}
