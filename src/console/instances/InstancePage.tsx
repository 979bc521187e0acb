import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { isRuleSet, titleOf } from '../../model/rule-set';
import { path, useApi } from '../api';
import { useNodes, useProcessDiagram } from '../diagram';
import { ProcessLink } from '../processes/labels';
import { InstanceRepairs, Send } from '../repairs';
import { Permitted } from '../session';
import { Alert, Card, Loaded, Page, PageHeader, useFilters } from '../ui';
import { About, Variables } from './About';
import { Incidents } from './Incidents';
import { InstanceTabs } from './InstanceTabs';
import { StateBadges } from './labels';
import { useInstance, type Instance } from './live';
import { LiveDiagram } from './LiveDiagram';
import { NodePanel } from './NodePanel';

function TemporalLink({ view }: { view: Instance }): ReactNode {
  const links = useApi<{ temporalUi: string | null }>(
    path`/instances/${view.id}/links`,
    {},
    { staleTime: Infinity },
  );
  return (
    links.data?.temporalUi && (
      <a className="button" href={links.data.temporalUi} target="_blank" rel="noreferrer">
        <ExternalLink />
        Temporal UI
      </a>
    )
  );
}

function Header({ view }: { view: Instance }): ReactNode {
  const { id, process, version, state, suspendedAt, incidents, isRedacted } = view;
  const subtitle = isRuleSet(process) ? (
    `A session of the ${titleOf(process)}, version ${version}`
  ) : (
    <>
      <ProcessLink process={process} version={version} />, version {version}
    </>
  );
  return (
    <PageHeader
      title={id}
      back={{ to: '/instances', label: 'Instances' }}
      subtitle={subtitle}
      badges={
        <StateBadges state={state} isSuspended={suspendedAt !== undefined} incidents={incidents.length} />
      }
      actions={
        !isRedacted && (
          <>
            <Send view={view} />
            <Permitted to="operate">
              <InstanceRepairs view={view} />
            </Permitted>
            <TemporalLink view={view} />
          </>
        )
      }
    />
  );
}

function Body({ view }: { view: Instance }): ReactNode {
  const [{ node }, change] = useFilters({ node: '' });
  const hasDiagram = !isRuleSet(view.process);
  const nodes = useNodes(useProcessDiagram(view.process, view.version, hasDiagram).data);
  const selected = nodes.get(node);
  const select = (id = ''): void => change({ node: id });
  return (
    <>
      {view.isAbridged && (
        <Alert tone="warning">
          This instance is too large for one answer. Only the first hundred of its variables, tasks, tokens
          and incidents are here.
        </Alert>
      )}
      <Incidents view={view} nodes={nodes} />
      {hasDiagram && (
        <div className="card">
          <LiveDiagram view={view} selected={selected?.id} onSelect={(chosen) => select(chosen?.id)} />
          {selected && <NodePanel view={view} node={selected} onClose={() => select()} />}
        </div>
      )}
      <div className="columns">
        <div className="stack instance-side">
          <Variables view={view} />
          <About view={view} />
        </div>
        <div className="stack instance-tabs">
          <InstanceTabs view={view} nodes={nodes} selected={selected?.id} />
        </div>
      </div>
    </>
  );
}

export function InstancePage(): ReactNode {
  const { id = '' } = useParams();
  return (
    <Page isWide>
      <Loaded query={useInstance(id)}>
        {(view) => (
          <>
            <Header view={view} />
            {view.isRedacted ? (
              <Card>You started this instance, and may see no more of it than where it stands.</Card>
            ) : (
              <Body key={view.id} view={view} />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
