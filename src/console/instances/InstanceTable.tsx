import { keepPreviousData } from '@tanstack/react-query';
import { Activity } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InstanceFilter, InstanceSummary, Page } from '../../client';
import { isRuleSet } from '../../model/rule-set';
import { path, useApi } from '../api';
import { useNodes, useProcessDiagram } from '../diagram';
import { Empty, Loaded, Pager, Table, Time, usePaging, type Column, type Selection } from '../ui';
import { nameOf, StateBadges } from './labels';

interface Props {
  filter: Omit<InstanceFilter, 'limit' | 'cursor'>;
  selection?: Selection<InstanceSummary>;
  /** For when there are none on any page. */
  empty?: ReactNode;
}

/** A list has only the ids of nodes. Their names are in the version's diagram, which is fetched once. */
function WaitsAt({ process, version, waiting }: InstanceSummary): ReactNode {
  const nodes = useNodes(useProcessDiagram(process, version, !isRuleSet(process)).data);
  return waiting.map((id) => nameOf(nodes, id)).join(', ');
}

export function InstanceTable({ filter, selection, empty }: Props): ReactNode {
  const paging = usePaging(filter);
  const page = useApi<Page<InstanceSummary>>(
    '/instances',
    { ...filter, limit: 25, cursor: paging.cursor },
    { refetchInterval: 5_000, placeholderData: keepPreviousData },
  );
  const columns: Column<InstanceSummary>[] = [
    {
      header: 'Instance',
      cell: ({ id, key }) => (
        <>
          {id}
          {filter.version === undefined && key && <span className="table-note">{key}</span>}
        </>
      ),
    },
    filter.version === undefined
      ? {
          header: 'Process',
          cell: ({ process, version }) => (
            <>
              {process} <span className="muted">v{version}</span>
            </>
          ),
        }
      : { header: 'Key', cell: ({ key }) => key, isMinor: true },
    {
      header: 'State',
      cell: ({ state, isSuspended, incidents }) => <StateBadges {...{ state, isSuspended, incidents }} />,
    },
    { header: 'Waits at', cell: (instance) => instance.waiting.length > 0 && <WaitsAt {...instance} /> },
    { header: 'Started', cell: ({ startedAt }) => <Time value={startedAt} />, isMinor: true },
  ];
  return (
    <Loaded query={page}>
      {({ items, next }) => (
        <>
          <Table
            label="Instances"
            columns={columns}
            rows={items}
            keyOf={({ id, startedAt }) => `${id} ${startedAt}`}
            linkOf={({ id }) => path`/instances/${id}`}
            selection={selection}
            empty={
              (next === null && empty) || (
                <Empty icon={Activity} title={next === null ? 'No instances' : 'None so far'}>
                  {next === null
                    ? 'One that has just changed takes a moment to be listed.'
                    : 'The next page may have some.'}
                </Empty>
              )
            }
          />
          <Pager paging={paging} next={next} />
        </>
      )}
    </Loaded>
  );
}
