/** Finds what scheduled workflows have done, and where. */
import {
  executionTerms,
  placeOf,
  SCHEDULED_START_TYPE,
  type Place,
  type ScheduledExecution,
  type Scheduler,
} from '../../workflows/scheduled/contract';
import { INDEX_KEY } from '../../workflows/search-index';
import { checkOptions, TokenwayError } from './errors';
import type { Link } from './link';
import { listRuns, literal } from './visibility';

/** At least one of the first four. All that are given must fit, but `schedulerId` overrides the others. */
export interface SchedulerSearch {
  name?: string;
  managerId?: string;
  nodeAddress?: string;
  schedulerId?: string;
  /** How many to leave out. By default 0. */
  start?: number;
  /** By default 100. No more than 1,000 are given. */
  size?: number;
}

export interface SearchResult<T> {
  totalHits: number;
  /** The newest first. */
  results: T[];
}

/** The workers of one machine. */
export interface SchedulerManager {
  id: string;
  name: string;
  nodeAddress: string;
  status: 'RUNNING' | 'SHUTDOWN';
}

interface Search {
  wanted: Parameters<typeof executionTerms>[0];
  start: number;
  end: number;
}

const MAX_SIZE = 1_000;

export function searchOf(search: SchedulerSearch): Search {
  checkOptions(search, ['name', 'managerId', 'nodeAddress', 'schedulerId', 'start', 'size']);
  const { name, managerId, nodeAddress, schedulerId, start = 0, size = 100 } = search;
  if ((name ?? managerId ?? nodeAddress ?? schedulerId) === undefined)
    throw new TokenwayError('invalid', 'A search needs "name", "managerId", "nodeAddress" or "schedulerId".');
  for (const [option, value] of Object.entries({ start, size }))
    if (!Number.isInteger(value) || value < 0)
      throw new TokenwayError('invalid', `"${option}" must be a whole number from 0.`);
  const wanted = schedulerId === undefined ? { name, managerRefId: managerId, nodeAddress } : { schedulerId };
  return { wanted, start, end: start + Math.min(size, MAX_SIZE) };
}

/** The machines on which a worker has lately asked for work. */
export async function livePlaces({ temporal, namespace, taskQueue }: Link): Promise<Place[]> {
  const { pollers } = await temporal.workflowService.describeTaskQueue({
    namespace,
    taskQueue: { name: taskQueue },
  });
  // A worker goes by its process's id, an @, and its host.
  const hosts = new Set(pollers.map(({ identity }) => identity?.split('@')[1] ?? identity ?? ''));
  return [...hosts].sort().map((host) => placeOf(taskQueue, host));
}

export function managersOf(schedulers: Scheduler[], live: Place[]): SchedulerManager[] {
  const hosts = new Map([...live, ...schedulers].map((place) => [place.managerRefId, place.nodeAddress]));
  return [...hosts].flatMap(([id, nodeAddress = '']): SchedulerManager[] => {
    const status = live.some(({ managerRefId }) => managerRefId === id) ? 'RUNNING' : 'SHUTDOWN';
    return id === undefined ? [] : [{ id, name: 'DefaultSchedulerManager', nodeAddress, status }];
  });
}

export function findSchedulers(
  schedulers: Scheduler[],
  live: Place[],
  { wanted, start, end }: Search,
): SearchResult<Scheduler> {
  const found = schedulers.toReversed().flatMap((scheduler) => {
    // Any worker serves one that runs, so it is found under each machine that has one.
    const others = scheduler.state === 'RUNNING' && live.length > 0 ? live : [{}];
    const fitting = others
      .map((place) => ({ ...scheduler, ...place }))
      .find((each) =>
        Object.entries<string | undefined>(wanted).every(
          ([field, value]) =>
            value === undefined || value === Reflect.get(each, field === 'schedulerId' ? 'id' : field),
        ),
      );
    return fitting ?? [];
  });
  return { totalHits: found.length, results: found.slice(start, end) };
}

export async function findExecutions(
  link: Link,
  { wanted, start, end }: Search,
): Promise<SearchResult<ScheduledExecution>> {
  const { workflow } = link.temporal;
  const conditions = [
    `WorkflowType = '${SCHEDULED_START_TYPE}'`,
    `ExecutionStatus = 'Completed'`,
    ...executionTerms(wanted).map((term) => `${INDEX_KEY.name} = ${literal(term)}`),
  ];
  const { count } = await workflow.count(
    [`TaskQueue = ${literal(link.taskQueue)}`, ...conditions].join(' AND '),
  );

  // Temporal's lists have no offset, so the pages before `start` are read too.
  const listed: { id: string; execution: Omit<ScheduledExecution, 'input'> }[] = [];
  let [seen, token, hasMore] = [0, '', true];
  while (start < Math.min(count, end) && seen < end && hasMore) {
    const page = await listRuns(link, conditions, Math.min(end, MAX_SIZE), token);
    for (const { id, memo } of page.runs.slice(Math.max(start - seen, 0), end - seen))
      listed.push({ id, execution: memo.execution as ScheduledExecution });
    [seen, token, hasMore] = [seen + page.runs.length, page.token, page.token !== ''];
  }

  // All firings of one scheduler have the same input, which only their results hold.
  const inputs = new Map<string, ScheduledExecution['input']>();
  const results: ScheduledExecution[] = [];
  for (const { id, execution } of listed) {
    const input =
      inputs.get(execution.schedulerId) ?? ((await workflow.result(id)) as ScheduledExecution).input;
    inputs.set(execution.schedulerId, input);
    results.push({ ...execution, input });
  }
  // One may have fired between the count and the list.
  return { totalHits: hasMore ? Math.max(count, seen) : seen, results };
}
