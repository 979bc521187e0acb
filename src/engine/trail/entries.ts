/** What the audit trail says. These shapes are public, and are exported to files: only add to them. */
import type { Json } from '../../model/json';
import type { FaultCode } from '../faults';

/** `name` is absent where the node has none, or it is the id. */
export interface NodeEvent {
  kind: 'node' | 'left';
  node: string;
  name?: string;
}

/** A transition or a sequence flow. `flow` is its id, where the file gives one. */
export interface FlowEvent {
  kind: 'flow';
  from: string;
  to: string;
  flow?: string;
  name?: string;
}

/** `node` is absent for a task of the process, and `workItem` for one that is a person's. */
interface AboutTask {
  task: string;
  node?: string;
  workItem?: string;
}

/** `by` is whose command it is, or led to it. It is absent for a timer, and an administrator who has not said who they are. */
export type TrailEvent =
  | { kind: 'started'; version: number; key?: string; parent?: string; by?: string }
  | { kind: 'ended'; state: 'completed' | 'aborted'; seconds: number; by?: string }
  | ((NodeEvent | FlowEvent) & { token: number })
  /** `scope` is the node of the sub-process, iteration or token that has it. It is absent for the process's own. */
  | { kind: 'variable'; variable: string; value: Json; isCut?: true; scope?: string; by?: string }
  /** `subject` is a transition, an event, or the like. */
  | { kind: 'command'; command: string; subject?: string; by?: string }
  /** What somebody did with a task, or its escalation. */
  | { kind: 'task'; action: string; task: string; by?: string; to?: string }
  | ({ kind: 'task-created'; name?: string; actor?: string; pool?: string[] } & AboutTask)
  | { kind: 'task-assigned'; task: string; actor?: string; pool?: string[] }
  | ({ kind: 'task-ended'; state: 'completed' | 'exited'; seconds: number; actor?: string } & AboutTask)
  | { kind: 'timer-set' | 'timer-fired'; timer: number; name?: string; node?: string; due: string }
  | { kind: 'incident'; incident: number; code: FaultCode; message: string; node?: string; token: number }
  /** `child` is the instance of a called process, which has a trail of its own. */
  | { kind: 'call'; child: string; node?: string }
  /** `facts` are the ids of those that made it fire. */
  | { kind: 'rule'; rule: string; facts: number[] }
  /** `rule` is the one whose consequence did it. */
  | { kind: 'inserted' | 'updated' | 'retracted'; fact: number; type: string; rule?: string };

export type TrailKind = TrailEvent['kind'];

/** `number` counts from 1 at the instance's start, without a gap. */
export type TrailEntry = TrailEvent & { number: number; at: string };

export const TRAIL_FORMAT = 1;

/** `startedAt` tells apart two instances that had one id, the first having left Temporal's retention. */
export interface TrailOwner {
  format: number;
  instance: string;
  process: string;
  startedAt: string;
}

/** An entry that can stand alone, as a line of an export. */
export type TrailRecord = TrailOwner & TrailEntry;

const KINDS = {
  started: true,
  ended: true,
  node: true,
  left: true,
  flow: true,
  variable: true,
  command: true,
  task: true,
  'task-created': true,
  'task-assigned': true,
  'task-ended': true,
  'timer-set': true,
  'timer-fired': true,
  incident: true,
  call: true,
  rule: true,
  inserted: true,
  updated: true,
  retracted: true,
} satisfies Record<TrailKind, true>;

export const TRAIL_KINDS = Object.keys(KINDS) as TrailKind[];

/** Among the settings' `listensTo`, and as the `type` of a delivery, it stands for the entries of the trail. */
export const TRAIL_TYPE = 'trail';
