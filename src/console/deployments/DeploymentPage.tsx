import { CirclePause, CirclePlay, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import type { DeploymentView } from '../../client';
import { api, hasStatus, path, useAction, useApi } from '../api';
import { InstanceLink } from '../instances/labels';
import { LongTable } from '../instances/LongTable';
import { useSession } from '../session';
import {
  Button,
  Card,
  Checkbox,
  Details,
  Dialog,
  Loaded,
  Opener,
  Page,
  PageHeader,
  Time,
  type Column,
} from '../ui';
import { Files } from './Files';
import { ActiveBadge, contentsOf, type Content } from './labels';

const CONTENTS: Column<Content<{ version: number; isActive: boolean }>>[] = [
  {
    header: 'Name',
    cell: ({ kind, name, version }) =>
      kind === 'Process' ? <Link to={`${path`/processes/${name}`}?version=${version}`}>{name}</Link> : name,
  },
  { header: 'Kind', cell: ({ kind }) => kind },
  { header: 'Version', cell: ({ version }) => version },
  { header: 'State', cell: ({ isActive }) => <ActiveBadge isActive={isActive} /> },
];

function Undeploy({
  deployment: { id, name },
  onClose,
}: {
  deployment: DeploymentView;
  onClose(): void;
}): ReactNode {
  const navigate = useNavigate();
  const [force, setForce] = useState(false);
  const undeploy = useAction(() => api.delete(path`/deployments/${id}`, { force: force || undefined }), {
    done: `${name} is undeployed.`,
    onDone: () => void navigate('/deployments'),
    showsError: true,
  });
  return (
    <Dialog
      title={`Undeploy ${name}?`}
      confirm="Undeploy"
      isDangerous
      isBusy={undeploy.isPending}
      error={undeploy.error}
      onSubmit={() => undeploy.mutate()}
      onClose={onClose}
    >
      <p>
        Its files are removed, and so are the versions that no other deployment holds. This cannot be undone.
        To stop new starts only, deactivate it.
      </p>
      {(force || hasStatus(undeploy.error, 409)) && (
        <Checkbox label="Although instances are running" value={force} onChange={setForce} />
      )}
    </Dialog>
  );
}

function Actions({ deployment }: { deployment: DeploymentView }): ReactNode {
  const { id, isActive } = deployment;
  const toggle = useAction((action: string) => api.post(path`/deployments/${id}/${action}`), {
    done: (_, action) =>
      action === 'activate' ? 'It takes new starts again.' : 'It takes no new starts. Its instances go on.',
  });
  return (
    <>
      <Button
        icon={isActive ? CirclePause : CirclePlay}
        isBusy={toggle.isPending}
        onClick={() => toggle.mutate(isActive ? 'deactivate' : 'activate')}
      >
        {isActive ? 'Deactivate' : 'Activate'}
      </Button>
      <Opener icon={Trash2} tone="danger" label="Undeploy">
        {(close) => <Undeploy deployment={deployment} onClose={close} />}
      </Opener>
    </>
  );
}

export function DeploymentPage(): ReactNode {
  const { id = '' } = useParams();
  const { may } = useSession();
  return (
    <Page>
      <Loaded query={useApi<DeploymentView>(path`/deployments/${id}`)}>
        {(deployment) => (
          <>
            <PageHeader
              title={deployment.name}
              subtitle={`Deployment #${deployment.id}`}
              back={{ to: '/deployments', label: 'Deployments' }}
              badges={<ActiveBadge isActive={deployment.isActive} />}
              actions={may('deploy') && <Actions deployment={deployment} />}
            />
            <div className="columns">
              <div className="stack">
                <Card title="Contents" isFlush>
                  <LongTable
                    label="Contents"
                    columns={CONTENTS}
                    rows={contentsOf(deployment)}
                    keyOf={({ kind, name }) => `${kind} ${name}`}
                  />
                </Card>
                {may('deploy') && <Files deployment={deployment.id} />}
              </div>
              <Card title="Details">
                <Details
                  items={[
                    ['Deployed', <Time value={deployment.deployedAt} />],
                    ['Deployed by', deployment.deployedBy],
                    ['Strategy', deployment.strategy],
                    ['Rule session', deployment.session && <InstanceLink id={deployment.session} />],
                  ]}
                />
              </Card>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
