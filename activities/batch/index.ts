/** Takes one step of a batch job, at its location. Whatever happens, the result is a finding for the life cycle. */
import { tailOf, type Finding, type Step } from '../../src/batch/job';
import { intervalOf } from '../../src/batch/units';
import type { BatchRuns } from '../../src/client/batch-runs';
import { DEFAULT_TIMEOUT_SECONDS, withTimeout } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import type { StepCall } from '../../workflows/batch-contract';
import { Refused, Trouble, type Backend, type Visit } from './backend';
import { findLocation, type BatchConfig, type BatchLocation } from './locations';
import { ScriptBackend } from './script';
import { SlurmBackend } from './slurm';

const DEFAULT_POLL_INTERVAL = 5_000;

export interface BatchSurroundings extends BatchConfig {
  folder: string;
  /** The one that this step has come by. */
  taskQueue: string;
  runs: Pick<BatchRuns, 'wasCancelled'>;
  interruption?: AbortSignal;
  print(line: string): void;
}

export async function stepBatchJob(around: BatchSurroundings, step: Step, job: StepCall): Promise<Finding> {
  const finding = await take(around, step, job).catch((error: unknown): Finding => {
    const message = messageOf(error).slice(0, 2_000);
    // Once a job may have been submitted, a location that has gone from the configuration is waited for.
    if (error instanceof Refused && step === 'prepare') return { kind: 'refused', message };
    return { kind: 'trouble', message, patience: error instanceof Trouble ? error.patience : undefined };
  });
  const { log = [] } = finding;
  for (const { text } of log) around.print(`[${job.spec.name ?? job.id}] ${text}`);
  return log.length === 0
    ? { ...finding, log: undefined }
    : { ...finding, log: tailOf(log), lineCount: log.length };
}

async function take(around: BatchSurroundings, step: Step, job: StepCall): Promise<Finding> {
  const { spec, site, origin } = job;
  if (step === 'watch') {
    const isCancelled = origin && (await around.runs.wasCancelled(origin.instance));
    return isCancelled === undefined ? { kind: 'pending' } : { kind: 'origin', isCancelled };
  }
  const [name, location] = findLocation(around.locations, spec.backend, site?.location ?? spec.location);
  const { taskQueue = around.taskQueue, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = location;
  if (taskQueue !== around.taskQueue) return { kind: 'elsewhere', taskQueue };

  const trial = { attempt: 1, interruption: around.interruption };
  return withTimeout(timeoutSeconds, trial, async (signal): Promise<Finding> => {
    const backend = await backendFor({ job, location, folder: around.folder, signal });
    if (step === 'release') return backend.release().then(() => ({ kind: 'released' }));
    if (step !== 'prepare') return backend[step]();
    const pollInterval =
      intervalOf(spec.pollInterval ?? location.pollInterval ?? '') ?? DEFAULT_POLL_INTERVAL;
    const { keepsFailed } = backend;
    return {
      kind: 'prepared',
      site: { location: name, pollInterval, keepsFailed },
      notes: await backend.prepare(),
    };
  });
}

/** The location was found by the job's back end, which the types cannot see. */
async function backendFor(visit: Visit<StepCall['spec'], BatchLocation>): Promise<Backend> {
  switch (visit.job.spec.backend) {
    case 'script':
      return new ScriptBackend(visit as never);
    case 'slurm':
      return new SlurmBackend(visit as never);
    case 'kubernetes':
      return new (await import('./kubernetes')).KubernetesBackend(visit as never);
  }
}
