/** The narrow column of an instance's page. */
import type { ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { VariableRepairs } from '../repairs';
import { Permitted } from '../session';
import { Card, Details, formatDuration, Time, Values } from '../ui';
import { InstanceLink } from './labels';
import { useHistory } from './live';

const MOST_CHILDREN = 20;

export function Variables({ view }: { view: InstanceView }): ReactNode {
  const { variables, globals } = view;
  return (
    <Card
      title="Variables"
      actions={
        <Permitted to="operate">
          <VariableRepairs view={view} />
        </Permitted>
      }
    >
      {Object.keys(variables).length > 0 ? (
        <Values values={variables} />
      ) : (
        <p className="muted">None is set.</p>
      )}
      {Object.keys(globals).length > 0 && (
        <>
          <h3>Globals</h3>
          <Values values={globals} />
        </>
      )}
    </Card>
  );
}

/** The view has those that are open, and the trail those that have ended too. */
function Children({ view }: { view: InstanceView }): ReactNode {
  const called =
    useHistory(view).data?.entries.flatMap((entry) => (entry.kind === 'call' ? entry.child : [])) ?? [];
  const all = [...new Set([...view.children, ...called.reverse()])];
  if (all.length === 0) return null;
  return (
    <Card title="Called instances">
      <ul className="instance-list">
        {all.slice(0, MOST_CHILDREN).map((id) => (
          <li key={id}>
            <InstanceLink id={id} />{' '}
            <span className="muted">{view.children.includes(id) ? 'open' : 'ended'}</span>
          </li>
        ))}
      </ul>
      {all.length > MOST_CHILDREN && (
        <p className="muted">The audit trail has {all.length - MOST_CHILDREN} more.</p>
      )}
    </Card>
  );
}

export function About({ view }: { view: InstanceView }): ReactNode {
  const { startedAt, startedBy, suspendedAt, endedAt, key, parent, error } = view;
  return (
    <>
      <Card title="Details">
        <Details
          items={[
            ['Started', <Time value={startedAt} />],
            ['Started by', startedBy],
            ['Called by', parent && <InstanceLink id={parent} />],
            ['Key', key],
            ['Suspended', suspendedAt && <Time value={suspendedAt} />],
            ['Ended', endedAt && <Time value={endedAt} />],
            ['Took', endedAt && formatDuration(Date.parse(endedAt) - Date.parse(startedAt))],
            ['Error', error],
          ]}
        />
      </Card>
      <Children view={view} />
    </>
  );
}
