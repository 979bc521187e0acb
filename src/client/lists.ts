/** Lists come from Temporal's visibility store. They lag a moment behind the instances, so nothing is decided by them. */
import { crc32 } from 'node:zlib';
import { defaultPayloadConverter, mapFromPayloads } from '@temporalio/common';
import { workflowTypeOf, type InstanceMemo } from '../../workflows/contract';
import {
  actorTerm,
  HAS_INCIDENT,
  HAS_MANY,
  HAS_TASK,
  INDEX_KEY,
  poolTerm,
  STATE_KEY,
} from '../../workflows/search-index';
import { isFor, type TaskSummary } from '../engine/instance-view';
import type { Status } from '../engine/state';
import { TokenwayError } from './errors';
import type { Instances } from './instances';
import type { Link } from './link';

export interface Page<T> {
  items: T[];
  /** Pass it as `cursor` for the next page. `null` on the last. */
  next: string | null;
}

export interface Paging {
  /** From 1 to 1,000. By default 100. */
  limit?: number;
  cursor?: string;
}

export interface InstanceFilter extends Paging {
  process?: string;
  state?: Status;
  /** Only those with an open incident. */
  incidents?: boolean;
}

export interface TaskFilter extends Paging {
  /** The tasks of this actor, and those that the actor could take. */
  actor?: string;
  /** The tasks that members of these groups could take. */
  groups?: string[];
  process?: string;
  /** Asks this instance itself, so that the list does not lag. */
  instance?: string;
}

export interface InstanceSummary {
  id: string;
  process: string;
  version: number;
  state: Status;
  key: string | null;
  startedAt: string;
  /** At most ten of the nodes. */
  waiting: string[];
  incidents: number;
}

interface Row extends InstanceSummary {
  tasks: InstanceMemo['tasks'];
}

/** Where a page begins: Temporal's token, and how many items of its rows were given already. */
type Cursor = [token: string, skip: number];

export function literal(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

const RUNNING = `ExecutionStatus = 'Running'`;
const STATE_CONDITIONS: Record<Status, string> = {
  active: `${STATE_KEY.name} = 'active' AND ${RUNNING}`,
  completed: `${STATE_KEY.name} = 'completed'`,
  aborted: `(${STATE_KEY.name} = 'aborted' OR (${STATE_KEY.name} = 'active' AND ExecutionStatus != 'Running'))`,
};

export async function listInstances(link: Link, filter: InstanceFilter): Promise<Page<InstanceSummary>> {
  const { state, incidents } = filter;
  const conditions = [
    state ? STATE_CONDITIONS[state] : `${STATE_KEY.name} IS NOT NULL`,
    // A run that has continued as new keeps its row.
    incidents
      ? `${INDEX_KEY.name} = '${HAS_INCIDENT}' AND ${RUNNING}`
      : `ExecutionStatus != 'ContinuedAsNew'`,
  ];
  const { rows, token } = await fetchRows(link, conditions, filter);
  return page(
    rows.map(({ tasks: _, ...summary }) => summary),
    filter,
    token,
  );
}

export async function listTasks(
  link: Link,
  instances: Instances,
  filter: TaskFilter,
): Promise<Page<TaskSummary>> {
  const { actor, groups = [], instance, process } = filter;
  const forAnyone = actor === undefined && groups.length === 0;
  const matching = (tasks: TaskSummary[]): TaskSummary[] =>
    tasks.filter(
      (task) => (forAnyone || isFor(task, { actor, groups })) && (process ?? task.process) === task.process,
    );
  if (instance !== undefined) return page(matching((await instances.view(instance)).tasks), filter, '');

  const terms = forAnyone
    ? [HAS_TASK]
    : [
        HAS_MANY,
        ...groups.map(poolTerm),
        ...(actor === undefined ? [] : [actorTerm(actor), poolTerm(actor)]),
      ];
  const { rows, token } = await fetchRows(
    link,
    [RUNNING, `${INDEX_KEY.name} IN (${terms.map(literal).join(', ')})`],
    filter,
  );
  const tasks = await Promise.all(
    rows.map(async (row) =>
      row.tasks === 'many' ? (await instances.ownView(row.id)).tasks : (row.tasks ?? []),
    ),
  );
  return page(matching(tasks.flat()), filter, token);
}

function limitOf({ limit = 100 }: Paging): number {
  if (!Number.isInteger(limit) || limit < 1 || limit > 1_000)
    throw new TokenwayError('invalid', '"limit" must be a whole number from 1 to 1,000.');
  return limit;
}

/** Temporal answers a token that it did not make as it does an outage, so a cursor carries a checksum. */
function cursorText([token, skip]: Cursor): string {
  return `${skip}.${token}.${crc32(token).toString(36)}`;
}

function cursorOf({ cursor }: Paging): Cursor {
  const [skip = '', token = ''] = cursor?.split('.') ?? [];
  const parsed: Cursor = [token, Number(skip) >>> 0];
  if (cursor !== undefined && cursor !== cursorText(parsed))
    throw new TokenwayError('invalid', '"cursor" must be the "next" of an earlier page.');
  return parsed;
}

export function page<T>(all: T[], paging: Paging, nextToken: string): Page<T> {
  const [token, skip] = cursorOf(paging);
  const end = skip + limitOf(paging);
  const next: Cursor | undefined =
    end < all.length ? [token, end] : nextToken === '' ? undefined : [nextToken, 0];
  return { items: all.slice(skip, end), next: next ? cursorText(next) : null };
}

/** What a list knows of one run. */
interface ListedRun {
  id: string;
  memo: Record<string, unknown>;
  state: Status | undefined;
  startedAt: string;
  isOpen: boolean;
}

export async function fetchRuns(
  link: Link,
  conditions: string[],
  paging: Paging,
): Promise<{ runs: ListedRun[]; token: string }> {
  const { executions, nextPageToken } = await link.temporal.workflowService.listWorkflowExecutions({
    namespace: link.namespace,
    query: [`TaskQueue = ${literal(link.taskQueue)}`, ...conditions].join(' AND '),
    pageSize: limitOf(paging),
    nextPageToken: Buffer.from(cursorOf(paging)[0], 'base64url'),
  });
  const runs = executions.map(({ execution, memo, searchAttributes, startTime, closeTime }): ListedRun => {
    const attribute = searchAttributes?.indexedFields?.[STATE_KEY.name];
    return {
      id: execution?.workflowId ?? '',
      memo: mapFromPayloads(defaultPayloadConverter, memo?.fields) ?? {},
      state: attribute && [defaultPayloadConverter.fromPayload<Status | Status[]>(attribute)].flat()[0],
      startedAt: new Date(
        Number(startTime?.seconds ?? 0) * 1000 + (startTime?.nanos ?? 0) / 1e6,
      ).toISOString(),
      isOpen: !closeTime,
    };
  });
  return { runs, token: Buffer.from(nextPageToken).toString('base64url') };
}

async function fetchRows(
  link: Link,
  conditions: string[],
  filter: Paging & { process?: string },
): Promise<{ rows: Row[]; token: string }> {
  const ofProcess =
    filter.process === undefined ? [] : [`WorkflowType = ${literal(workflowTypeOf(filter.process))}`];
  const { runs, token } = await fetchRuns(link, [...ofProcess, ...conditions], filter);
  const rows = runs.map(({ id, state = 'active', startedAt, isOpen, ...run }): Row => {
    const memo = run.memo as unknown as InstanceMemo;
    return {
      id,
      process: memo.process,
      version: memo.version,
      state: state === 'active' && !isOpen ? 'aborted' : state,
      key: memo.key ?? null,
      startedAt: memo.startedAt ?? startedAt,
      waiting: (isOpen && memo.waiting) || [],
      incidents: (isOpen && memo.incidents) || 0,
      tasks: memo.tasks,
    };
  });
  return { rows, token };
}
