/** Scheduled workflows' names and shapes. The records are those of Conductor's scheduledwf. They are stored: only add to them. */
import type { JsonObject } from '../../src/model/json';
import { RESERVED_ID_PREFIX } from '../contract';
import { digest } from '../search-index';

export const TIMETABLE_TYPE = 'tokenwayTimetable';
export const SCHEDULED_START_TYPE = 'tokenwayScheduledStart';
export const TIMETABLE_QUERY = 'timetable';
export const CHANGE_UPDATE = 'change';

export const TIMETABLE_FORMAT = 1;

export const SCHEDULE_STATUSES = ['RUN', 'SHUTDOWN', 'DELETE'] as const;
/** `SHUTDOWN` and `DELETE` both only stop it. */
export type ScheduleStatus = (typeof SCHEDULE_STATUSES)[number];

interface Audited {
  ownerApp?: string;
  createdBy?: string;
  updatedBy?: string;
  /** In milliseconds since 1970. */
  createTime: number;
  updateTime: number;
}

interface Order {
  /** The process. It has at most one schedule. */
  wfName: string;
  wfVersion: number;
  /** The variables of each instance. */
  wfInput: JsonObject;
  cronExpression: string;
}

export interface ScheduledWorkflow extends Order, Audited {
  status: ScheduleStatus;
}

/** The machine whose workers did something. */
export interface Place {
  nodeAddress: string;
  managerRefId: string;
}

/** A scheduled workflow from one `RUN` until it is stopped. */
export interface Scheduler extends Order, Audited, Partial<Place> {
  id: string;
  name: string;
  state: 'INITIALIZED' | 'SCHEDULING_FAILED' | 'RUNNING' | 'SHUTDOWN' | 'SHUTDOWN_FAILED';
  schedulingException?: { message: string };
  reSchedulingEnabled: boolean;
}

/** One firing. Its times are written `dd-MM-yyyy HH:mm:ss:SSS`, in the zone of its schedule. */
export interface ScheduledExecution extends Place, Audited {
  schedulerId: string;
  name: string;
  wfName: string;
  wfVersion: number;
  executedAt: string;
  lastExecutionEndedAt: string;
  nextRunAt?: string;
  /** The instance's id. */
  triggerId?: string;
  /** Whether the instance started, not how it ended. */
  executionStatus: 'SUCCESS' | 'FAILURE';
  executionFailureReason?: string;
  input: JsonObject;
}

export interface Timetable {
  format: typeof TIMETABLE_FORMAT;
  definitions: ScheduledWorkflow[];
  /** The oldest first. */
  schedulers: Scheduler[];
}

export type Change =
  | { create: Omit<ScheduledWorkflow, 'createTime' | 'updateTime'> }
  | { name: string; status: ScheduleStatus; updatedBy?: string };

/** What a Schedule starts its workflow with. */
export interface ScheduledStart extends Order {
  schedulerId: string;
  zone: string;
}

export interface ScheduledActivities {
  startScheduler(scheduler: Scheduler): Promise<Place>;
  stopScheduler(name: string): Promise<void>;
  startBySchedule(start: ScheduledStart, scheduledFor: string): Promise<ScheduledExecution>;
}

export function timetableId(taskQueue: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/timetable`;
}

export function scheduledId(taskQueue: string, name: string): string {
  const readable = name.replace(/[^\w.-]+/g, '-').slice(0, 40);
  return `${RESERVED_ID_PREFIX}${taskQueue}/scheduled/${readable}-${digest(name).slice(0, 12)}`;
}

export function placeOf(taskQueue: string, host: string): Place {
  return { nodeAddress: host, managerRefId: digest(JSON.stringify([taskQueue, host])) };
}

const SEARCHED = ['schedulerId', 'name', 'managerRefId', 'nodeAddress'] as const;

/** What executions are found by. */
export function executionTerms(fields: Partial<Record<(typeof SEARCHED)[number], string>>): string[] {
  return SEARCHED.flatMap((name) =>
    fields[name] === undefined ? [] : `s${digest(`${name}:${fields[name]}`)}`,
  );
}
