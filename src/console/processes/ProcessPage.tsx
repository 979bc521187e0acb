import { CirclePlay, FlaskConical, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import type { DeployedProcess, DeployedVersion } from '../../client';
import { path, useApi } from '../api';
import { useNodes, useProcessDiagram } from '../diagram';
import { InstanceTable } from '../instances/InstanceTable';
import { StateTabs } from '../instances/StateTabs';
import { useSession } from '../session';
import { Badge, Button, Card, LinkButton, Loaded, Page, PageHeader, Time, useFilters } from '../ui';
import { CountedDiagram, useCounts, useVersions, versionAmong } from './CountedDiagram';

interface Props {
  process: string;
  versions: DeployedVersion[];
}

function Versions({ process, versions, shown }: Props & { shown: number }): ReactNode {
  const counts = new Map(useCounts(process).data?.versions.map((each) => [each.version, each]));
  return (
    <Card title="Versions" isFlush>
      <nav className="process-versions" aria-label="Versions">
        {versions.map(({ version, isActive, deployedAt, deployedBy }) => {
          const { instances = 0, withIncidents = 0 } = counts.get(version) ?? {};
          return (
            <Link key={version} to={`?version=${version}`} replace aria-current={version === shown}>
              <span className="row">
                <strong>Version {version}</strong>
                {!isActive && <Badge>Deactivated</Badge>}
                {instances > 0 && <Badge tone="accent">{instances.toLocaleString()} active</Badge>}
                {withIncidents > 0 && (
                  <Badge tone="danger">{withIncidents.toLocaleString()} with incidents</Badge>
                )}
              </span>
              <span className="muted">
                <Time value={deployedAt} />
                {deployedBy && `, by ${deployedBy}`}
              </span>
            </Link>
          );
        })}
      </nav>
    </Card>
  );
}

function Body({ process, versions }: Props): ReactNode {
  const { may } = useSession();
  const [{ version: wanted, node, show }, change] = useFilters({ version: '', node: '', show: 'active' });
  const version = versionAmong(versions, wanted);
  const nodes = useNodes(useProcessDiagram(process, version).data);
  const selected = nodes.get(node);
  const isActive = versions.some((each) => each.isActive);
  const title = useApi<{ items: DeployedProcess[] }>('/processes').data?.items.find(
    (each) => each.process === process,
  )?.title;
  return (
    <>
      <PageHeader
        title={process}
        back={{ to: '/processes', label: 'Processes' }}
        subtitle={title && title !== process ? `${title}, version ${version}` : `Version ${version}`}
        actions={
          <>
            {isActive && (
              <LinkButton icon={FlaskConical} to={path`/simulate/${process}`}>
                Simulate
              </LinkButton>
            )}
            {isActive && may('start', process) && (
              <LinkButton tone="primary" icon={CirclePlay} to={path`/start/${process}`}>
                Start
              </LinkButton>
            )}
          </>
        }
      />
      <div className="card">
        <CountedDiagram
          key={version}
          process={process}
          version={version}
          selected={selected?.id}
          onSelect={(chosen) =>
            change({ node: chosen?.id ?? '', ...(chosen && show !== 'incidents' && { show: 'active' }) })
          }
        />
      </div>
      <div className="columns">
        <div className="stack">
          <StateTabs value={show} onChange={(chosen) => change({ show: chosen, node: '' })}>
            {(filter) => (
              <>
                {selected && (
                  <div className="row">
                    <Button isSmall icon={X} onClick={() => change({ node: '' })}>
                      Only at {selected.title}
                    </Button>
                  </div>
                )}
                <InstanceTable filter={{ ...filter, process, version, node: selected?.id }} />
              </>
            )}
          </StateTabs>
        </div>
        <Versions process={process} versions={versions} shown={version} />
      </div>
    </>
  );
}

export function ProcessPage(): ReactNode {
  const { name = '' } = useParams();
  return (
    <Page isWide>
      <Loaded query={useVersions(name)}>
        {({ items }) => <Body key={name} process={name} versions={items} />}
      </Loaded>
    </Page>
  );
}
