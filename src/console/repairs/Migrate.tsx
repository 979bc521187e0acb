import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { InstanceView, MigrationReport } from '../../client';
import { shownTokens } from '../../diagram/marks';
import { api, path } from '../api';
import { ActionDialog, Alert } from '../ui';
import { effectOf, repair } from './actions';
import { Mapping, usePlanning } from './Mapping';

function Verdict({ report: { from, to, misfits, warnings } }: { report: MigrationReport }): ReactNode {
  return (
    <>
      {misfits.map(({ message }, index) => (
        <Alert key={index}>{message}</Alert>
      ))}
      {warnings.map((warning, index) => (
        <Alert key={index} tone="warning">
          {warning}
        </Alert>
      ))}
      {misfits.length === 0 &&
        (from === to ? (
          <Alert tone="info">It is on version {to} already. This would only give it the latest rules.</Alert>
        ) : (
          <Alert tone="success">
            It fits version {to}. {effectOf('migrate')}
          </Alert>
        ))}
    </>
  );
}

/** Each change of the plan is rehearsed at once. */
export function Migrate({ view, onClose }: { view: InstanceView; onClose(): void }): ReactNode {
  const planning = usePlanning(view.process);
  const { plan } = planning;
  const route = path`/instances/${view.id}/check-migration`;
  const { data: report, error } = useQuery({
    queryKey: [route, plan, view.revision],
    queryFn: ({ signal }) => api.post<MigrationReport>(route, plan, { signal }),
    enabled: plan.version !== undefined,
    gcTime: 0,
  });
  const own = [...shownTokens(view), ...view.tasks].filter(({ instance }) => instance === view.id);
  const inUse = [...own, ...(report?.misfits ?? [])].flatMap(({ node }) => node ?? []);
  return (
    <ActionDialog
      title="Migrate this instance"
      confirm="Migrate"
      isBlocked={report?.misfits.length !== 0}
      act={() => repair(view.id, 'migrate', plan)}
      done={`It is on version ${plan.version}.`}
      onClose={onClose}
    >
      <Mapping planning={planning} from={view.version} inUse={inUse} />
      {report ? (
        <Verdict report={report} />
      ) : error ? (
        <Alert>{error.message}</Alert>
      ) : (
        <Alert tone="neutral">Checking whether it fits…</Alert>
      )}
    </ActionDialog>
  );
}
