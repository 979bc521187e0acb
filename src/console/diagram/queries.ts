import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useMemo } from 'react';
import { api, path } from '../api';
import { pictureOf, type DrawnNode } from './picture';

/** The SVG of a deployed process. Without a `version`, of the one that would start. */
export function useProcessDiagram(process: string, version?: number, enabled = true): UseQueryResult<string> {
  const route = path`/processes/${process}/diagram`;
  return useQuery({
    queryKey: [route, { version }],
    queryFn: async ({ signal }) => (await api.send('GET', route, { query: { version }, signal })).text(),
    staleTime: version === undefined ? 0 : Infinity,
    enabled,
  });
}

/** For the names of nodes, which views and counts do not have. */
export function useNodes(svg: string | undefined): ReadonlyMap<string, DrawnNode> {
  return useMemo(() => (svg === undefined ? new Map() : pictureOf(svg).nodes), [svg]);
}
