import type { UseQueryResult } from '@tanstack/react-query';
import { useMemo, type ComponentProps, type ReactNode } from 'react';
import type { DeployedVersion, Page, ProcessCounts } from '../../client';
import { path, useApi } from '../api';
import { Diagram, Legend, useProcessDiagram, type DiagramMarks } from '../diagram';
import { Loaded } from '../ui';

export function useCounts(process: string): UseQueryResult<ProcessCounts> {
  return useApi<ProcessCounts>(path`/processes/${process}/counts`, {}, { refetchInterval: 5_000 });
}

export function useVersions(process: string): UseQueryResult<Page<DeployedVersion>> {
  return useApi<Page<DeployedVersion>>(
    path`/processes/${process}/versions`,
    { limit: 1_000 },
    { refetchInterval: 10_000 },
  );
}

/** The one that the address asks for, or else the one that would start. */
export function versionAmong(versions: readonly DeployedVersion[], wanted: string): number {
  if (/^[1-9]\d{0,8}$/.test(wanted)) return Number(wanted);
  return (versions.find(({ isActive }) => isActive) ?? versions[0])?.version ?? 1;
}

type Props = { process: string; version: number } & Pick<
  ComponentProps<typeof Diagram>,
  'selected' | 'onSelect' | 'fills'
>;

export function CountedDiagram({ process, version, ...rest }: Props): ReactNode {
  const diagram = useProcessDiagram(process, version);
  const { data, error } = useCounts(process);
  const marks = useMemo((): DiagramMarks => {
    const nodes = data?.versions.find((each) => each.version === version)?.nodes ?? [];
    return {
      counts: new Map(
        nodes.map(({ node, instances }) => [node, instances.toLocaleString() + (data?.isPartial ? '+' : '')]),
      ),
      incidents: nodes.flatMap(({ node, incidents }) => Array<string>(incidents).fill(node)),
    };
  }, [data, version]);
  return (
    <Loaded query={diagram}>
      {(svg) => (
        <Diagram svg={svg} label={process} marks={marks} {...rest}>
          <Legend token="Instances here" incident="Incidents" />
          {data?.isPartial && 'Only the newest 10,000 are counted.'}
          {error && <span role="status">The counts are not current. {error.message}</span>}
        </Diagram>
      )}
    </Loaded>
  );
}
