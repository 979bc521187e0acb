import './simulate.css';
import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Routes, useParams } from 'react-router';
import type { DeployedProcess } from '../../client';
import { path, useApi } from '../api';
import { ProcessName } from '../processes/labels';
import { useSession } from '../session';
import { Empty, LinkButton, Loaded, NotFound, Page, PageHeader, Table, Time } from '../ui';
import { Study } from './Study';

function Processes(): ReactNode {
  const { may } = useSession();
  const processes = useApi<{ items: DeployedProcess[] }>('/processes');
  return (
    <Page>
      <PageHeader
        title="Simulate"
        subtitle="See every way through a process, and what it would take in time, staff and money. Nothing is started."
      />
      <Loaded query={processes}>
        {({ items }) => (
          <Table
            label="Processes"
            rows={items
              .filter(({ process }) => may('read', process))
              .sort((a, b) => a.process.localeCompare(b.process))}
            keyOf={({ process }) => process}
            linkOf={({ process }) => path`/simulate/${process}`}
            columns={[
              { header: 'Process', cell: (each) => <ProcessName {...each} /> },
              { header: 'Version', cell: ({ version }) => version },
              { header: 'Deployed', cell: ({ deployedAt }) => <Time value={deployedAt} /> },
            ]}
            empty={
              <Empty icon={FlaskConical} title="No process to simulate">
                Deploy one, or run <code>tokenway simulate</code> on its file.
              </Empty>
            }
          />
        )}
      </Loaded>
    </Page>
  );
}

/** All that is shown is of one version, so that the picture fits the figures. */
function LatestVersion(): ReactNode {
  const { name = '' } = useParams();
  const processes = useApi<{ items: DeployedProcess[] }>('/processes', {}, { refetchOnWindowFocus: false });
  return (
    <Page>
      <Loaded query={processes}>
        {({ items }) => {
          const version = items.find(({ process }) => process === name)?.version;
          return version === undefined ? (
            <Empty title="Not found" action={<LinkButton to="/simulate">Choose a process</LinkButton>}>
              No process “{name}” is deployed, or it is not open to you.
            </Empty>
          ) : (
            <Study key={`${name} ${version}`} process={name} version={version} />
          );
        }}
      </Loaded>
    </Page>
  );
}

export default function Simulate(): ReactNode {
  return (
    <Routes>
      <Route index element={<Processes />} />
      <Route path=":name" element={<LatestVersion />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
