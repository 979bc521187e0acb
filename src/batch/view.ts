/** A batch job as its users see it. These shapes are public. Times are ISO 8601 in UTC. */
import type { BatchJobRecord, BatchJobState } from './job';
import type { BackendName } from './spec';
import { iso } from '../time/iso';

export interface BatchJobSummary {
  id: string;
  name: string | null;
  backend: BackendName;
  location: string | null;
  state: BatchJobState;
  /** What its scheduler calls it: `TOSCA_JOB_ID`, Slurm's job id, or the name of the Kubernetes Job. */
  schedulerId: string | null;
  /** The instance whose work item it does, and that one's process. */
  instance: string | null;
  process: string | null;
  createdAt: string;
  endedAt: string | null;
}

export interface BatchJob extends BatchJobSummary {
  /** The scheduler's own word for its state. */
  detail: string | null;
  error: string | null;
  /** Why it cannot be submitted, polled or cancelled at present. That is being tried again. */
  trouble: string | null;
  outputs: Record<string, string>;
  /** The latest lines. The worker's log gets the others too. */
  log: BatchLogLine[];
}

export interface BatchLogLine {
  /** From 1. */
  number: number;
  /** When it was relayed. */
  at: string;
  stream: 'out' | 'err';
  text: string;
}

export function batchJobSummary(job: BatchJobRecord): BatchJobSummary {
  const { id, spec, site, state, schedulerId = null, origin, createdAt, endedAt } = job;
  return {
    id,
    name: spec.name ?? null,
    backend: spec.backend,
    location: site?.location ?? spec.location ?? null,
    state,
    schedulerId,
    instance: origin?.instance ?? null,
    process: origin?.process ?? null,
    createdAt: iso(createdAt),
    endedAt: endedAt === undefined ? null : iso(endedAt),
  };
}

export function batchJobView(job: BatchJobRecord): BatchJob {
  const { detail = null, error = null, trouble, outputs, log, lineCount } = job;
  return {
    ...batchJobSummary(job),
    detail,
    error,
    trouble: trouble?.message ?? null,
    outputs,
    log: log.map(({ at, stream, text }, index) => ({
      number: lineCount - log.length + index + 1,
      at: iso(at),
      stream,
      text,
    })),
  };
}
