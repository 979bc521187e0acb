import {
  MutationCache,
  QueryCache,
  QueryClient,
  useMutation,
  useQuery,
  type UseMutationResult,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { toast } from '../ui/Toasts';
import { api, ApiError, type Query } from './client';

export const SESSION = '/session';

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** Asking who the caller is brings up the sign-in, if their session has ended. */
function checkSession(error: Error): void {
  if (hasStatus(error, 401))
    void queryClient.invalidateQueries({ queryKey: [SESSION] }, { cancelRefetch: false });
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, { queryKey }) => queryKey[0] !== SESSION && checkSession(error),
  }),
  mutationCache: new MutationCache({ onError: checkSession }),
  defaultOptions: {
    // A gateway on this machine answers though the browser is offline.
    queries: {
      networkMode: 'always',
      retry: (count, error) => count < 1 && hasStatus(error, 0, 502, 503, 504),
    },
    mutations: { networkMode: 'always' },
  },
});

/** Reads a route. Its key in the cache is `[route, query]`. With `refetchInterval`, it stays live while the tab is shown. */
export function useApi<T>(
  route: string,
  query: Query = {},
  options: Omit<UseQueryOptions<T>, 'queryKey' | 'queryFn'> = {},
): UseQueryResult<T> {
  return useQuery({
    queryKey: [route, query],
    queryFn: ({ signal }) => api.get<T>(route, query, signal),
    ...options,
  });
}

interface ActionOptions<Input, Output> {
  /** What a toast says afterwards. */
  done?: string | ((output: Output, input: Input) => string);
  onDone?(output: Output, input: Input): void;
  /** The page shows the error itself, so no toast does. */
  showsError?: boolean;
}

/** A command. Whether it works or is refused, all that is on the page is read again. */
export function useAction<Input = void, Output = unknown>(
  act: (input: Input) => Promise<Output>,
  { done, onDone, showsError }: ActionOptions<Input, Output> = {},
): UseMutationResult<Output, Error, Input> {
  return useMutation({
    mutationFn: (input: Input) => act(input),
    onSuccess(output, input) {
      if (done) toast(typeof done === 'string' ? done : done(output, input));
      onDone?.(output, input);
    },
    onError(error) {
      if (!showsError) toast(error.message, 'danger');
    },
    onSettled: () =>
      void queryClient.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION }),
  });
}
