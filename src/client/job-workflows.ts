/** What the workflows of the executor's jobs and of batch jobs have in common, from a client's side. */
import { setTimeout as delay } from 'node:timers/promises';
import { WorkflowFailedError, WorkflowNotFoundError, type WorkflowHandle } from '@temporalio/client';
import { RELATIVE_SIGNAL, VIEW_QUERY } from '../../workflows/contract';
import type { Message } from '../engine/messages';
import type { Link } from './link';
import type { Paging } from './paging';

export function unlessClosed(error: unknown): undefined {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
}

/** Nothing if there is no such job. `asClosed` corrects the view of one that was terminated, and does not know it. */
export async function viewOfJob<T>(handle: WorkflowHandle, asClosed: (job: T) => T): Promise<T | undefined> {
  const found = await handle.describe().catch(unlessClosed);
  if (!found) return undefined;
  if (found.status.name === 'RUNNING') return handle.query<T>(VIEW_QUERY);
  return (handle.result() as Promise<T>).catch(async (error: unknown) => {
    if (!(error instanceof WorkflowFailedError)) throw error;
    return asClosed(await handle.query<T>(VIEW_QUERY));
  });
}

/** Gives the job once it `holds`, or else as it stands when the time is up. */
export async function pollUntil<T>(
  get: () => Promise<T>,
  holds: (job: T) => boolean,
  timeout: number,
): Promise<T> {
  const deadline = Date.now() + timeout;
  for (let pause = 50; ; pause = Math.min(pause * 1.5, 2_000)) {
    const job = await get();
    if (holds(job) || Date.now() >= deadline) return job;
    await delay(Math.min(pause, deadline - Date.now()));
  }
}

/** The index has hashes, which two names can share. */
export function passes(job: object, { limit: _, cursor: __, ...wanted }: Paging): boolean {
  return Object.entries<unknown>(wanted).every(([name, value]) =>
    [undefined, Reflect.get(job, name)].includes(value),
  );
}

/** For a job that was terminated, and so could not tell its work item. */
export async function failItemOf(link: Link, job: string, instance: string, reason: string): Promise<void> {
  const failure = { code: 'handler-failed', message: reason } as const;
  const message: Message = { kind: 'job', item: job.replace(/\.\d+$/, ''), answer: { failure } };
  await link.temporal.workflow.getHandle(instance).signal(RELATIVE_SIGNAL, message).catch(unlessClosed);
}
