/** What the commands print as JSON, and the routes answer. These shapes are public. Times are in seconds. */
import type { Diagnostic } from '../model/diagnostics';

export interface PathFlow {
  id: string;
  name: string | null;
  from: string;
  to: string;
}

/** `stuck` waits for what cannot come, and `endless` is in a loop that has no way out. */
export type Outcome = 'completed' | 'aborted' | 'stuck' | 'endless';

export interface Path {
  /** Their ids, as they are reached. Those of a loop come twice. */
  nodes: string[];
  flows: PathFlow[];
  /** What sets it apart from the others, in words. */
  choices: string[];
  outcome: Outcome;
}

export interface Paths {
  process: string;
  items: Path[];
  /** By id, what people call the nodes. */
  names: Record<string, string>;
  /** Why the list stops short, if it does. */
  cutShort: string | null;
}

/** What a node's time goes to. */
export type Role = 'person' | 'automatic' | 'wait' | 'timer' | 'event' | 'start' | 'end' | 'routing';

/** A field is absent where the node cannot have it, and `null` where the engine's own clock or events decide. */
export interface NodeSetup {
  id: string;
  name: string;
  role: Role;
  duration?: string | null;
  /** One for each of its tasks, or none. */
  resources?: string[];
  cost?: number;
  costPerHour?: number;
  probability?: number | null;
  repeats?: number;
  /** Whether a token takes one of the branches, or each by its own chance. */
  takes?: 'one' | 'some';
  branches?: { id: string; name: string; probability: number | null }[];
}

export interface ResourceSetup {
  name: string;
  staff: number | 'unlimited';
  hoursPerDay: number;
  costPerHour: number;
}

/** All that a simulation goes by, with the defaults filled in. */
export interface Setup {
  process: string;
  name: string;
  seed: number;
  instances: number;
  period: string | null;
  arrivals: string;
  arrivalHoursPerDay: number;
  currency: string | null;
  resources: ResourceSetup[];
  nodes: NodeSetup[];
  /** The defaults that it rests on, in words. */
  assumptions: string[];
}

export interface Preparation {
  setup: Setup;
  /** The names of the file's BPSim scenarios. */
  scenarios: string[];
  diagnostics: Diagnostic[];
}

export interface Spread {
  mean: number;
  /** Half the width of the mean's 95% confidence interval. `null` for too few instances. */
  margin: number | null;
  min: number;
  median: number;
  p90: number;
  p99: number;
  max: number;
}

export interface NodeResult {
  id: string;
  name: string;
  resources: string[];
  visits: number;
  /** For staff, and for their next working day. */
  meanWait: number;
  maxWait: number;
  meanDuration: number;
  /** Waits and durations, over all instances. */
  totalTime: number;
  cost: number;
}

export interface ResourceResult {
  name: string;
  staff: number | 'unlimited';
  tasks: number;
  /** The share of its working hours that it is busy. `null` for unlimited staff. */
  utilisation: number | null;
  meanWait: number;
  maxWait: number;
  meanQueue: number;
  maxQueue: number;
  /** Of the hours worked, and of those on duty with nothing to do. */
  cost: number;
  idleCost: number;
}

export interface Report {
  process: string;
  name: string;
  seed: number;
  currency: string | null;
  instances: Record<'started' | Outcome, number>;
  /** From the first arrival to the last thing that happened. */
  elapsed: number;
  /** Of the instances that ended. `null` if none did. */
  cycleTime: Spread | null;
  /** For each of those, the sum of its tasks' waits. */
  waitingTime: Spread | null;
  cost: { total: number; perInstance: number; idle: number };
  /** The resource that is waited for longest, at its worst node. If none is waited for, the node with the most time. */
  bottleneck: { node: string; resource: string | null; share: number; summary: string } | null;
  nodes: NodeResult[];
  flows: { id: string; count: number }[];
  resources: ResourceResult[];
  /** Of cycle times. */
  histogram: { from: number; to: number; count: number }[];
  /** The means over equal stretches of time, each of which begins `at`. */
  timeline: { at: number; instances: number; queued: number }[];
  assumptions: string[];
  warnings: string[];
}

export interface Simulation {
  /** One, or two that are compared. */
  reports: Report[];
  diagnostics: Diagnostic[];
}
