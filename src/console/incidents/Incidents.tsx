import './incidents.css';
import { keepPreviousData } from '@tanstack/react-query';
import { CircleCheckBig, RotateCw, SkipForward } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { IncidentCause, IncidentCauses } from '../../client';
import { useApi } from '../api';
import { BulkDialog } from '../bulk/BulkDialog';
import { InstanceLink } from '../instances/labels';
import { ProcessLink } from '../processes/labels';
import { ProcessFilter, useReadable } from '../processes/ProcessFilter';
import { labelOf, usePicture } from '../repairs/fields';
import { useSession } from '../session';
import { Alert, Button, counted, Empty, Loaded, Page, PageHeader, Time, useFilters } from '../ui';

const AT_FIRST = 25;
const EXAMPLES = 3;

type Order = Omit<ComponentProps<typeof BulkDialog>, 'onClose'>;

function Cause({ cause, onRepair }: { cause: IncidentCause; onRepair(order: Order): void }): ReactNode {
  const { id, process, node, code, message, since, versions, incidents, instances, examples } = cause;
  const { may } = useSession();
  const nodes = usePicture(process, versions.at(-1))?.nodes;
  const place = node === null ? 'The process' : labelOf(nodes, node);
  const filter = { process, cause: id };
  return (
    <li className="incident-cause" aria-label={`${place} in ${process}`}>
      <span className="incident-count" title={counted(incidents, 'incident')}>
        {incidents.toLocaleString()}
      </span>
      <div>
        <h2>
          {place} <span className="muted">in</span> <ProcessLink process={process} />
        </h2>
        <p className="prose">{message}</p>
        <div className="incident-facts muted">
          <code>{code}</code>
          <span>
            {versions.length > 1 ? 'Versions' : 'Version'} {versions.join(', ')}
          </span>
          <span>
            First <Time value={since} />
          </span>
          {instances <= EXAMPLES ? (
            examples.map((example) => <InstanceLink key={example} id={example} />)
          ) : (
            <Link to={`/instances?${new URLSearchParams({ ...filter, show: 'incidents' })}`}>
              {counted(instances, 'instance')}
            </Link>
          )}
        </div>
      </div>
      {may('operate') && (
        <span className="row">
          <Button isSmall icon={RotateCw} onClick={() => onRepair({ action: 'retry', filter })}>
            Retry all
          </Button>
          <Button isSmall icon={SkipForward} onClick={() => onRepair({ action: 'skip', filter })}>
            Skip all
          </Button>
        </span>
      )}
    </li>
  );
}

export default function Incidents(): ReactNode {
  const [filters, setFilters] = useFilters({ process: '' });
  const process = useReadable(filters.process);
  const query = useApi<IncidentCauses>(
    '/incidents',
    { process },
    { refetchInterval: 5_000, placeholderData: keepPreviousData },
  );
  const [most, setMost] = useState(AT_FIRST);
  // Not the cause's own, since that goes once it is repaired.
  const [order, setOrder] = useState<Order>();
  const causes = query.data?.items ?? [];
  const total = causes.reduce((sum, { incidents }) => sum + incidents, 0);
  return (
    <Page>
      <PageHeader
        title="Incidents"
        subtitle={total > 0 && `${total.toLocaleString()} open, with ${counted(causes.length, 'cause')}`}
        actions={<ProcessFilter value={process} onChange={(chosen) => setFilters({ process: chosen })} />}
      />
      <Loaded query={query}>
        {({ items, isPartial }) => (
          <>
            {isPartial && (
              <Alert tone="warning">
                More than 10,000 instances have incidents, and only the newest are counted.
              </Alert>
            )}
            {items.length > 0 ? (
              <ul className="card incident-causes" aria-label="Causes">
                {items.slice(0, most).map((cause) => (
                  <Cause key={cause.id} cause={cause} onRepair={setOrder} />
                ))}
              </ul>
            ) : (
              <div className="card">
                <Empty icon={CircleCheckBig} tone="success" title="No open incidents">
                  A failure that a process does not handle appears here, with the others of its cause.
                </Empty>
              </div>
            )}
            {items.length > most && (
              <div>
                <Button isSmall onClick={() => setMost(most * 3)}>
                  Show more
                </Button>
              </div>
            )}
          </>
        )}
      </Loaded>
      {order && <BulkDialog {...order} onClose={() => setOrder(undefined)} />}
    </Page>
  );
}
