import { TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { IncidentView, InstanceView } from '../../client';
import { IncidentRepairs } from '../repairs';
import { Permitted } from '../session';
import { Button, Time } from '../ui';
import { Place, type Nodes } from './labels';

const AT_FIRST = 3;

function Incident({
  incident,
  view,
  nodes,
}: {
  incident: IncidentView;
  view: InstanceView;
  nodes: Nodes;
}): ReactNode {
  const { message, code, place, at } = incident;
  return (
    <li className="instance-incident">
      <TriangleAlert />
      <div>
        <strong>
          <Place of={incident} view={view} nodes={nodes} />
        </strong>
        <p className="prose">{message}</p>
        <div className="row muted">
          <Time value={at} /> · <code>{code}</code>
          {place && (
            <>
              {' '}
              · <code>{place}</code>
            </>
          )}
        </div>
      </div>
      <Permitted to="operate">
        <IncidentRepairs incident={incident} view={view} />
      </Permitted>
    </li>
  );
}

export function Incidents({ view, nodes }: { view: InstanceView; nodes: Nodes }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const { incidents } = view;
  if (incidents.length === 0) return null;
  return (
    <section className="instance-incidents" aria-label="Incidents">
      <ul>
        {(showsAll ? incidents : incidents.slice(0, AT_FIRST)).map((incident) => (
          <Incident key={`${incident.instance} ${incident.id}`} {...{ incident, view, nodes }} />
        ))}
      </ul>
      {!showsAll && incidents.length > AT_FIRST && (
        <Button isSmall onClick={() => setShowsAll(true)}>
          Show all {incidents.length}
        </Button>
      )}
    </section>
  );
}
