import { useMutation } from '@tanstack/react-query';
import { ChartColumn, Play } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { Paths, Preparation, Simulation } from '../../simulation/results';
import { api, ApiError, path, useApi } from '../api';
import { useProcessDiagram } from '../diagram';
import { ProcessLink } from '../processes/labels';
import { Alert, Button, Empty, Loaded, PageHeader, Tabs, useFilters } from '../ui';
import { bodyOf, type Edits } from './edits';
import { ParametersTab } from './ParametersTab';
import { PathsTab } from './PathsTab';
import { ResultsTab } from './ResultsTab';

export function Study({ process, version }: { process: string; version: number }): ReactNode {
  const route = path`/processes/${process}`;
  const [{ tab, scenario }, setFilters] = useFilters({ tab: 'paths', scenario: '' });
  const diagram = useProcessDiagram(process, version);
  const paths = useApi<Paths>(`${route}/paths`, { version }, { staleTime: Infinity });
  const preparation = useApi<Preparation>(
    `${route}/simulation-setup`,
    { version, scenario },
    { staleTime: Infinity },
  );
  /** Of the first scenario and, if one is compared, of the second. */
  const [edits, setEdits] = useState<Edits[]>([new Map()]);
  const [last, setLast] = useState<{ body: string; simulation: Simulation }>();

  const setup = preparation.data?.setup;
  const body = setup && { version, scenario: scenario || undefined, ...bodyOf(setup, edits) };
  // The gateway stops a run that nobody waits for.
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);
  const run = useMutation({
    mutationFn(sent: object) {
      const { signal } = (running.current = new AbortController());
      return api.post<Simulation>(`${route}/simulations`, sent, { signal });
    },
    onSuccess: (simulation, sent) => setLast({ body: JSON.stringify(sent), simulation }),
  });
  const faults = run.error instanceof ApiError ? run.error.problem.errors : undefined;
  const start = (): void => {
    if (!body || run.isPending) return;
    run.mutate(body, {
      onSuccess: () => setFilters({ tab: 'results' }),
      onError: (error) =>
        error instanceof ApiError && error.problem.errors && setFilters({ tab: 'parameters' }),
    });
  };
  const runButton = (
    <Button tone="primary" icon={Play} isBusy={run.isPending} disabled={!body} onClick={start}>
      Run
    </Button>
  );

  return (
    <>
      <PageHeader
        title={process}
        subtitle={
          <>
            A simulation of <ProcessLink process={process} version={version} />, version {version}
          </>
        }
        back={{ to: '/simulate', label: 'Simulate' }}
        actions={runButton}
      />
      {run.error && !faults && <Alert>{run.error.message}</Alert>}
      <Tabs
        label="Simulation"
        value={tab}
        onChange={(id) => setFilters({ tab: id })}
        tabs={[
          { id: 'paths', label: 'Paths', count: paths.data?.items.length },
          { id: 'parameters', label: 'Parameters' },
          { id: 'results', label: 'Results' },
        ]}
      >
        {tab === 'parameters' ? (
          <Loaded query={preparation}>
            {(prepared) => (
              <ParametersTab
                preparation={prepared}
                edits={edits}
                faults={faults ?? []}
                onEdit={setEdits}
                onScenario={(name) => setFilters({ scenario: name })}
                onRun={start}
              />
            )}
          </Loaded>
        ) : tab !== 'results' ? (
          <Loaded query={paths}>{(found) => <PathsTab paths={found} diagram={diagram} />}</Loaded>
        ) : last ? (
          <>
            {last.body !== JSON.stringify(body) && (
              <Alert tone="info">
                The parameters have changed since this run. Run it again to see their effect.
              </Alert>
            )}
            <ResultsTab reports={last.simulation.reports} diagram={diagram} />
          </>
        ) : (
          <div className="card">
            <Empty icon={ChartColumn} title="Nothing has run yet" action={runButton}>
              A run takes the parameters as they stand, and shows times, utilisation, cost and the bottleneck.
            </Empty>
          </div>
        )}
      </Tabs>
    </>
  );
}
