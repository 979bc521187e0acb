import { ChevronRight, PackageOpen, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { DeployedProcess } from '../../client';
import { path, useApi } from '../api';
import { useSession } from '../session';
import { Empty, Loaded, Page, PageHeader, TextField, useFilters } from '../ui';

function Choices({ processes }: { processes: DeployedProcess[] }): ReactNode {
  const [{ search }, setFilters] = useFilters({ search: '' });
  if (processes.length === 0)
    return (
      <Empty icon={PackageOpen} title="There is nothing to start">
        No process that you may start has been deployed.
      </Empty>
    );
  const found = processes
    .filter(({ process, title = '' }) =>
      `${title} ${process}`.toLowerCase().includes(search.trim().toLowerCase()),
    )
    .sort((a, b) => (a.title ?? a.process).localeCompare(b.title ?? b.process));
  return (
    <>
      <div className="start-search">
        <TextField
          type="search"
          label="Find a process"
          hidesLabel
          placeholder="Find a process"
          value={search}
          onChange={(text) => setFilters({ search: text })}
        />
      </div>
      {found.length === 0 && <Empty title="No process matches" />}
      <div className="start-choices">
        {found.map(({ process, title = process, version }) => (
          <Link key={process} className="card" to={path`/start/${process}`}>
            <span className="start-icon">
              <Workflow />
            </span>
            <span>
              <strong>{title}</strong>
              <small>
                {title === process ? 'Version' : `${process}, version`} {version}
              </small>
            </span>
            <ChevronRight />
          </Link>
        ))}
      </div>
    </>
  );
}

export function Catalogue(): ReactNode {
  const { may } = useSession();
  const processes = useApi<{ items: DeployedProcess[] }>('/processes');
  return (
    <Page>
      <PageHeader title="Start a process" />
      <Loaded query={processes}>
        {({ items }) => <Choices processes={items.filter(({ process }) => may('start', process))} />}
      </Loaded>
    </Page>
  );
}
