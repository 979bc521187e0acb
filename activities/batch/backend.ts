/** What each back end does for the life cycle. Any step may be taken twice, and by any worker. */
import type { Finding } from '../../src/batch/job';
import type { BatchEnv, BatchJobSpec } from '../../src/batch/spec';
import { mapValues, type JsonObject } from '../../src/model/json';
import type { StepCall } from '../../workflows/batch-contract';

export interface Backend {
  /** See {@link Site.keepsFailed}. */
  keepsFailed: boolean;
  /** Does all that can be done before submitting, and gives the first notes. */
  prepare(): Promise<JsonObject>;
  submit(): Promise<Finding>;
  recover(): Promise<Finding>;
  poll(): Promise<Finding>;
  cancel(): Promise<Finding>;
  release(): Promise<void>;
}

/** All that one step has to go by. */
export interface Visit<Spec extends BatchJobSpec, Location> {
  job: StepCall & { spec: Spec };
  location: Location;
  /** What the configuration's paths are relative to. */
  folder: string;
  /** Aborted when the step's time is up, or the worker stops. */
  signal: AbortSignal;
}

/** The job cannot run as it is described, or as its location is configured. */
export class Refused extends Error {}

/** Another try may help. With no `patience`, there is no end to them. Any other error is taken as this too. */
export class Trouble extends Error {
  constructor(
    message: string,
    readonly patience?: number,
  ) {
    super(message);
  }
}

export function envText(env: BatchEnv = {}): Record<string, string> {
  return mapValues(env, (value) =>
    typeof value === 'string' ? value : value === null || value === undefined ? '' : JSON.stringify(value),
  );
}

/** The end of what a program has said, as the end of a sentence. */
export function saying(output: string): string {
  const said = output.trim().split('\n').slice(-5).join(' ').slice(-1_000);
  return said === '' ? '.' : `: ${said}${/[.!?]$/.test(said) ? '' : '.'}`;
}
