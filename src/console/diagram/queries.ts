import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api, path } from '../api';

/** The SVG of a deployed process. Without a `version`, of the one that would start. */
export function useProcessDiagram(process: string, version?: number): UseQueryResult<string> {
  const route = path`/processes/${process}/diagram`;
  return useQuery({
    queryKey: [route, { version }],
    queryFn: async ({ signal }) => (await api.send('GET', route, { query: { version }, signal })).text(),
    staleTime: version === undefined ? 0 : Infinity,
  });
}
