/** One action on many instances. These shapes are stored in Temporal: only add to them. */
import type { Person } from '../../src/engine/commands/shapes';
import type { Status } from '../../src/engine/state';
import type { JsonObject } from '../../src/model/json';
import { RESERVED_ID_PREFIX } from '../contract';

export const BULK_TYPE = 'tokenwayBulkOperation';
export const STOP_SIGNAL = 'stop';
/** Their ids are in the history twice, and it must stay well under Temporal's 50 MB. */
export const MAX_BULK_INSTANCES = 50_000;
export const MAX_BULK_FINDINGS = 500;

export const BULK_ACTIONS = [
  'retry',
  'skip',
  'setVariables',
  'suspend',
  'resume',
  'moveToken',
  'addToken',
  'cancelToken',
  'fireTimer',
  'moveTimer',
  'migrate',
  'cancel',
] as const;
export type BulkAction = (typeof BULK_ACTIONS)[number];

export function bulkWorkflowId(taskQueue: string, operation: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/bulk/${operation}`;
}

/** An instance has to meet all that is given. A called process counts as an instance of its own. */
export interface InstanceCriteria {
  process?: string;
  version?: number;
  state?: Status;
  /** The business key. */
  key?: string;
  /** The id of a node where a token waits or has an incident. */
  node?: string;
  /** Only those with an open incident. */
  incidents?: boolean;
  /** The id of a cause of incidents. */
  cause?: string;
  suspended?: boolean;
  /** At this time or later, in ISO 8601. */
  startedFrom?: string;
  startedBefore?: string;
}

export type BulkFilter = Omit<InstanceCriteria, 'state'> & {
  /** Only these, which are found even before lists show them. */
  instances?: string[];
};

export interface BulkOrder {
  id: string;
  action: BulkAction;
  filter: BulkFilter;
  /** What the action takes for one instance. */
  options: JsonObject;
  dryRun: boolean;
  by?: Person;
  /** Makes the ids of its commands, so that each acts once. */
  key: string;
}

export interface BulkFinding {
  instance: string;
  /** A warning is about an instance that the action was done to all the same. */
  kind: 'refused' | 'warning';
  message: string;
}

export interface BulkOperationSummary extends Pick<BulkOrder, 'id' | 'action' | 'filter' | 'dryRun'> {
  state: 'selecting' | 'running' | 'completed' | 'cancelled' | 'failed';
  startedAt: string;
  startedBy: string | null;
  endedAt: string | null;
  /** How many instances were selected. The next three add up to it in the end. */
  total: number;
  /** In a dry run, those that it would be done to. */
  done: number;
  /** They no longer met the filter when their turn came, or needed nothing done. */
  skipped: number;
  refused: number;
  /** Why it has failed as a whole. */
  error: string | null;
}

export interface BulkOperation extends BulkOperationSummary {
  options: JsonObject;
  /** The first 500. */
  findings: BulkFinding[];
}

export type BulkTally = Pick<BulkOperation, 'done' | 'skipped' | 'refused' | 'findings'>;

export interface Selected {
  ids: string[];
  next: string | null;
}

export interface BulkActivities {
  selectInstances(order: BulkOrder, cursor: string | null): Promise<Selected>;
  /** `room` is how many findings are still wanted. */
  actOnInstances(order: BulkOrder, ids: string[], room: number): Promise<BulkTally>;
}
