/** Keeps an instance's page current. Only the view is polled: all else is read again when its revision has grown. */
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { InstanceView, TrailEntry, TrailPage } from '../../client';
import { MOST_MOVES, pathOf, type Way } from '../../diagram/marks';
import { api, path, queryClient, useApi } from '../api';

export type Instance = InstanceView & { isRedacted?: true };

/** In jPDL a task can outlive its instance. */
export function isLive({ state, tasks, running }: InstanceView): boolean {
  return state === 'active' || tasks.length + running.length > 0;
}

export function useInstance(id: string): UseQueryResult<Instance> {
  return useApi<Instance>(
    path`/instances/${id}`,
    {},
    {
      refetchInterval: ({ state: { data, error } }) =>
        data && isLive(data) ? (error ? 5_000 : 1_000) : false,
    },
  );
}

/** One of the routes below an instance's. */
export function usePart<T>({ id, revision }: InstanceView, part: string): UseQueryResult<T> {
  const route = `${path`/instances/${id}`}/${part}`;
  return useQuery({
    queryKey: [route, revision],
    queryFn: ({ signal }) => api.get<T>(route, {}, signal),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

export interface History {
  entries: TrailEntry[];
  path: Way;
  /** How many of the first entries have left Temporal's retention. */
  expired: number;
  last: number;
  hasMore: boolean;
  /** The view's, when it was last read. */
  revision: number;
}

const EMPTY: History = { entries: [], path: pathOf([]), expired: 0, last: 0, hasMore: false, revision: -1 };

export function isFull({ entries, hasMore }: History): boolean {
  return hasMore && entries.length >= MOST_MOVES;
}

/** The audit trail so far. Each reading goes on where the last one ended. */
export function useHistory({ id, startedAt, revision }: InstanceView): UseQueryResult<History> {
  const route = path`/instances/${id}/trail`;
  const queryKey = [route, startedAt];
  return useQuery({
    queryKey,
    async queryFn({ signal }): Promise<History> {
      const before = queryClient.getQueryData<History>(queryKey) ?? EMPTY;
      if (isFull(before)) return before;
      const query = { after: before.last, limit: 1_000 };
      const { items, next, last, expired } = await api.get<TrailPage>(route, query, signal);
      return {
        entries: [...before.entries, ...items],
        path: pathOf(items, before.path),
        expired: before.expired + expired,
        last,
        hasMore: next !== null,
        revision,
      };
    },
    structuralSharing: false,
    refetchInterval({ state: { data, error } }) {
      if (error) return 5_000;
      return data && !isFull(data) && (data.hasMore || data.revision !== revision) ? 20 : false;
    },
  });
}
