import { Download, Wrench } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { BulkFilter, InstanceFilter, InstanceSummary } from '../../client';
import { useAction } from '../api';
import { BulkDialog } from '../bulk/BulkDialog';
import { useReadable } from '../processes/ProcessFilter';
import { usePicture } from '../repairs/fields';
import { useSession } from '../session';
import { Button, Empty, Page, PageHeader, useFilters, type Selection } from '../ui';
import { InstanceTable } from './InstanceTable';
import { criteriaOf, exportInstances, NO_FILTERS } from './search';
import { SearchFilters } from './SearchFilters';
import { filterOf, StateTabs } from './StateTabs';

/** It lasts from page to page, and ends with its filter. */
function useSelection(filter: InstanceFilter): [InstanceSummary[], Selection<InstanceSummary>] {
  const key = JSON.stringify(filter);
  const [kept, keep] = useState({ key, rows: [] as InstanceSummary[] });
  if (kept.key !== key) keep({ key, rows: [] });
  return [
    kept.rows,
    {
      nameOf: ({ id }) => id,
      has: (row) => kept.rows.some(({ id }) => id === row.id),
      set(rows, isSelected) {
        const others = kept.rows.filter(({ id }) => !rows.some((row) => row.id === id));
        keep({ key, rows: isSelected ? [...others, ...rows] : others });
      },
    },
  ];
}

/** A migration has to name the process. */
function narrowedTo(selected: InstanceSummary[], criteria: BulkFilter): BulkFilter {
  const [process, another] = new Set(selected.map((each) => each.process));
  return { ...criteria, ...(another === undefined && { process }), instances: selected.map(({ id }) => id) };
}

export function InstancesPage(): ReactNode {
  const { may } = useSession();
  const [{ show, ...given }, change] = useFilters({ show: 'active', ...NO_FILTERS });
  const filters = { ...given, process: useReadable(given.process) };
  const { state = 'active', ...tab } = filterOf(show);
  const criteria: BulkFilter = { ...criteriaOf(filters), ...tab };
  const filter = { ...criteria, ...filterOf(show) };
  const nodes = usePicture(criteria.process, criteria.version)?.nodes;
  const [selected, selection] = useSelection(filter);
  const [target, setTarget] = useState<BulkFilter>();
  const exporting = useAction(() => exportInstances(filter));
  const mayAct = may('operate') && state === 'active';
  const isNarrowed = Object.values(given).some(Boolean);

  return (
    <Page>
      <PageHeader
        title="Instances"
        actions={
          <Button icon={Download} isBusy={exporting.isPending} onClick={() => exporting.mutate()}>
            Export CSV
          </Button>
        }
      />
      <StateTabs value={show} onChange={(chosen) => change({ show: chosen })}>
        {() => (
          <>
            <SearchFilters filters={filters} nodes={nodes} onChange={change}>
              <span className="row instance-bulk" data-floats={selected.length > 0}>
                {selected.length > 0 && (
                  <Button tone="quiet" onClick={() => selection.set(selected, false)}>
                    Deselect
                  </Button>
                )}
                {mayAct && (selected.length > 0 || Object.keys(criteria).length > 0) && (
                  <Button
                    icon={Wrench}
                    tone={selected.length > 0 ? 'primary' : undefined}
                    onClick={() => setTarget(selected.length > 0 ? narrowedTo(selected, criteria) : criteria)}
                  >
                    {selected.length > 0
                      ? `Act on ${selected.length.toLocaleString()} selected`
                      : 'Act on all that match'}
                  </Button>
                )}
              </span>
            </SearchFilters>
            <InstanceTable
              filter={filter}
              selection={mayAct ? selection : undefined}
              empty={
                isNarrowed && (
                  <Empty
                    title="No instance matches"
                    action={<Button onClick={() => change(NO_FILTERS)}>Clear the filters</Button>}
                  >
                    {given.key
                      ? 'An id or a key has to be given in full. Another tab may have it.'
                      : 'Another tab may have some.'}
                  </Empty>
                )
              }
            />
          </>
        )}
      </StateTabs>
      {target && (
        <BulkDialog
          filter={target}
          onClose={(hasRun) => {
            setTarget(undefined);
            if (hasRun) selection.set(selected, false);
          }}
        />
      )}
    </Page>
  );
}
