/**
 * An instance as another engine has left it, in the form that a workflow's input has. Times are milliseconds.
 * docs/importing.md describes the fields.
 */
import type { Json, JsonObject } from '../../model/json';

export const IMPORT_FORMAT = 1;

export interface Imported {
  format: number;
  startedAt?: number;
  startedBy?: string;
  exportedAt?: number;
  suspended?: boolean;
  variables?: JsonObject;
  facts?: Json[];
  globals?: JsonObject;
  swimlanes: Record<string, ImportedAssignee>;
  tokens: ImportedToken[];
  tasks: ImportedTask[];
  timers: ImportedTimer[];
  completed: string[];
}

export interface ImportedAssignee {
  actor?: string | null;
  pool?: string[];
}

export interface ImportedToken {
  node: string;
  id?: string;
  parent?: string;
  name?: string;
  since?: number;
  ended?: boolean;
  pending?: boolean;
  variables?: JsonObject;
  from?: string;
  iteration?: number;
  loop?: { items?: Json[]; begun?: number; outputs?: Json[] };
  called?: ImportedCall;
}

export interface ImportedCall extends Imported {
  process?: string;
  version?: number;
  key?: string;
}

export interface ImportedTask extends ImportedAssignee {
  id?: string;
  node?: string;
  name?: string;
  token?: string;
  description?: string;
  priority?: number;
  due?: number | null;
  createdAt?: number;
  startedAt?: number;
  suspended?: boolean;
  signalling?: boolean;
  dispatch?: boolean;
  variables?: JsonObject;
  inputs?: JsonObject;
  draft?: JsonObject;
  comments?: { by: string | null; at: number; text: string }[];
}

export interface ImportedTimer {
  due: number | null;
  name?: string;
  node?: string;
  token?: string;
  task?: string;
  transition?: string | null;
  position?: number;
  left?: number;
}

/** A place in the JSON. */
export type Path = readonly (string | number)[];

export interface Remark {
  path: Path;
  message: string;
}
