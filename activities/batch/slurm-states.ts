/** Reads what `scontrol` and `sacct` say of a job. An array, or a heterogeneous job, has several records. */
import type { Outcome } from '../../src/batch/job';

export interface SlurmRecord {
  id: string;
  state: string;
  reason?: string;
  exitCode?: string;
  stdout?: string;
  stderr?: string;
}

const RUNNING = ['RUNNING', 'COMPLETING', 'CONFIGURING', 'SIGNALING', 'RESIZING', 'STAGE_OUT'];
/** It does not run now, and may yet. */
const QUEUED = [
  'PENDING',
  'SUSPENDED',
  'STOPPED',
  'REQUEUED',
  'REQUEUE_FED',
  'REQUEUE_HOLD',
  'RESV_DEL_HOLD',
  'SPECIAL_EXIT',
];
const FAILED = [
  'FAILED',
  'CANCELLED',
  'TIMEOUT',
  'OUT_OF_MEMORY',
  'NODE_FAIL',
  'BOOT_FAIL',
  'DEADLINE',
  'PREEMPTED',
  'REVOKED',
];

/** Each field is looked for where its line begins, since a name or a comment can look like one. */
export function recordsOfScontrol(output: string): SlurmRecord[] {
  return output.split(/\n\n(?=JobId=)/).flatMap((record) => {
    const field = (pattern: RegExp): string | undefined => pattern.exec(record)?.[1];
    const [id, state] = [field(/^JobId=(\d+)/), field(/^ +JobState=(\S+)/m)];
    if (id === undefined || state === undefined) return [];
    return {
      id,
      state,
      reason: field(/^ +JobState=\S+ Reason=(?!None)(\S+)/m),
      exitCode: field(/^ +Requeue=.* ExitCode=(\S+)/m),
      stdout: field(/^ +StdOut=(.+)/m),
      stderr: field(/^ +StdErr=(.+)/m),
    };
  });
}

/** From lines of `JobID|State`. Steps do not count, and of a job that was requeued, only the last line. */
export function recordsOfSacct(output: string): SlurmRecord[] {
  const found = [...output.matchAll(/^(\d+(?:[_+][^|.]+)?)\|([A-Z_]+)/gm)];
  return [...new Map(found.map(([, id = '', state = '']) => [id, { id, state }])).values()];
}

export function failureIn(records: readonly SlurmRecord[]): string | undefined {
  const failed = records.find(({ state }) => FAILED.includes(state));
  if (!failed) return undefined;
  const [status = '0', signal = '0'] = failed.exitCode?.split(':') ?? [];
  const how =
    signal === '0' ? (status === '0' ? '' : `, with the exit code ${status}`) : `, by the signal ${signal}`;
  return `Slurm's job ${failed.id} ended as ${failed.state}${how}.`;
}

/** Only `COMPLETED`, of every record, is success. `earlierFailure` is of a part that Slurm may have forgotten since. */
export function outcomeOf(
  id: string,
  records: readonly SlurmRecord[],
  earlierFailure?: string,
): Outcome & { detail: string } {
  const among = (states: string[]): SlurmRecord | undefined =>
    records.find(({ state }) => states.includes(state));
  const [running, queued] = [among(RUNNING), among(QUEUED)];
  if (running) return { kind: 'running', detail: running.state };
  if (queued)
    return { kind: 'queued', detail: `${queued.state}${queued.reason ? ` (${queued.reason})` : ''}` };
  if (records.length === 0) {
    const message = `Neither scontrol nor sacct knows Slurm's job ${id}, so how it ended is unknown.`;
    return { kind: 'failed', detail: 'UNKNOWN', message };
  }
  const strange = records.find(({ state }) => state !== 'COMPLETED' && !FAILED.includes(state));
  if (strange)
    return {
      kind: 'lost',
      detail: strange.state,
      message: `Slurm's job ${id} has the unknown state ${strange.state}.`,
    };
  const message = failureIn(records) ?? earlierFailure;
  return message === undefined
    ? { kind: 'completed', detail: 'COMPLETED' }
    : { kind: 'failed', detail: among(FAILED)?.state ?? 'FAILED', message };
}
