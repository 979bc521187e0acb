/** Temporal's visibility store. It lags a moment behind the workflows, so nothing is decided by it. */
import { crc32 } from 'node:zlib';
import { defaultPayloadConverter, type Payload } from '@temporalio/common';
import { INDEX_KEY, STATE_KEY } from '../../workflows/search-index';
import type { Status } from '../engine/state';
import { TokenwayError } from './errors';
import type { Link } from './link';
import { badCursor, limitOf, type Paging } from './paging';

export const RUNNING = `ExecutionStatus = 'Running'`;

export function literal(text: string): string {
  // Temporal fails on it as if it were down.
  if (text.includes('\0')) throw new TokenwayError('invalid', 'A name cannot have the character U+0000.');
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** What a list knows of one run. */
export interface ListedRun {
  id: string;
  memo: Record<string, unknown>;
  state: Status | undefined;
  terms: string[];
  startedAt: string;
  closedAt?: string;
  isOpen: boolean;
}

function keywordsIn<T extends string>(attribute: Payload | undefined): T[] {
  return attribute
    ? ([defaultPayloadConverter.fromPayload<T | T[] | null>(attribute) ?? []].flat() as T[])
    : [];
}

function timeOf(time: { seconds?: unknown; nanos?: number | null } | null | undefined): string {
  return new Date(Number(time?.seconds ?? 0) * 1000 + (time?.nanos ?? 0) / 1e6).toISOString();
}

function queryOf(link: Link, conditions: string[]): string {
  return [`TaskQueue = ${literal(link.taskQueue)}`, ...conditions].join(' AND ');
}

export async function countRuns(link: Link, conditions: string[]): Promise<number> {
  return (await link.temporal.workflow.count(queryOf(link, conditions))).count;
}

/** One page. The token is empty for the first, and after the last. */
export async function listRuns(
  link: Link,
  conditions: string[],
  pageSize: number,
  token: string,
): Promise<{ runs: ListedRun[]; token: string }> {
  const { executions, nextPageToken } = await link.temporal.workflowService.listWorkflowExecutions({
    namespace: link.namespace,
    query: queryOf(link, conditions),
    pageSize,
    nextPageToken: Buffer.from(token, 'base64url'),
  });
  const memos = await link.decodeMemos(executions.map(({ memo }) => memo?.fields ?? {}));
  const runs = executions.map(({ execution, searchAttributes, startTime, closeTime }, index): ListedRun => ({
    id: execution?.workflowId ?? '',
    memo: memos[index] ?? {},
    state: keywordsIn<Status>(searchAttributes?.indexedFields?.[STATE_KEY.name])[0],
    terms: keywordsIn(searchAttributes?.indexedFields?.[INDEX_KEY.name]),
    startedAt: timeOf(startTime),
    closedAt: closeTime ? timeOf(closeTime) : undefined,
    isOpen: !closeTime,
  }));
  return { runs, token: Buffer.from(nextPageToken).toString('base64url') };
}

/** Temporal answers a token that it did not make as it does an outage, so a cursor carries a checksum. */
function cursorOf(token: string): string {
  return `${token}.${crc32(token).toString(36)}`;
}

/** A page as a user asks for it. */
export async function pageOfRuns(
  link: Link,
  conditions: string[],
  paging: Paging,
): Promise<{ runs: ListedRun[]; next: string | null }> {
  const [given = ''] = paging.cursor?.split('.') ?? [];
  if (paging.cursor !== undefined && paging.cursor !== cursorOf(given)) throw badCursor();
  const { runs, token } = await listRuns(link, conditions, limitOf(paging), given);
  return { runs, next: token === '' ? null : cursorOf(token) };
}
