/** Variables live on tasks and tokens. A name is looked for from there up to the root token, which holds the process's. */
import type { JsonObject } from '../model/json';
import { readVariables, ValueError } from '../model/packing';
import { STORE_OUTSIDE } from '../model/references';
import { isMutable, weigh } from '../model/value-graph';
import { EnumConstant, Native, type Value, type Variables } from '../model/values';
import { aClassOf } from '../script/classes';
import { LimitError } from '../script/errors';
import { changingVariable } from './announcing';
import { fault } from './faults';
import { figure, MAX_VARIABLE_SIZE } from './limits';
import type { Run } from './run';
import type { Task, Token } from './state';
import { noteVariable } from './trail';

export type Holder = Token | Task;

function outer(holder: Holder): Token | undefined {
  return holder.entity === 'task' ? holder.token : holder.parent;
}

/** Most tokens have no variables of their own. */
function declares({ variables }: Holder, name: string): boolean {
  return variables.size > 0 && variables.has(name);
}

/** The nearest that has the name, or else the root token. */
export function holderOf(holder: Holder, name: string): Holder {
  for (let next = outer(holder); next && !declares(holder, name); next = outer(holder)) holder = next;
  return holder;
}

/** `undefined` if no scope has it. */
export function getVariable(holder: Holder, name: string): Value | undefined {
  return holderOf(holder, name).variables.get(name);
}

export function setVariable(run: Run, holder: Holder, name: string, value: Value): void {
  setLocally(run, holderOf(holder, name), name, value);
}

export function setLocally(run: Run, holder: Holder, name: string, value: Value): void {
  checkStorable(holder.variables, name, value);
  overwrite(run, holder, name, value);
}

/** For a value that has been checked already. It cannot fail. */
export function overwrite(run: Run, holder: Holder, name: string, value: Value): void {
  const { variables } = holder;
  // An object that is set again has often been changed inside.
  if (run.trail && holder.entity === 'token' && (isMutable(value) || (variables.get(name) ?? null) !== value))
    noteVariable(run, holder, name, value);
  if (!run.listener || holder.entity === 'task') return void variables.set(name, value);
  changingVariable(run, holder, name, variables.get(name) ?? null, value, () => variables.set(name, value));
}

export function deleteLocally(run: Run, holder: Holder, name: string): void {
  if (holder.variables.has(name)) overwrite(run, holder, name, null);
  holder.variables.delete(name);
}

export function store(scope: Variables, name: string, value: Value): void {
  checkStorable(scope, name, value);
  scope.set(name, value);
}

function checkStorable(scope: Variables, name: string, value: Value): void {
  if (typeof value === 'number' || typeof value === 'boolean') return;
  if (value instanceof Native && !(value instanceof EnumConstant))
    throw fault(
      'not-allowed',
      `The variable "${name}" cannot hold ${aClassOf(value)}, which lives only while a script runs.`,
    );
  if (scope.get(name) !== value && isTooLarge(value)) throw new LimitError(tooLarge(name));
}

/** A script can also grow a collection that a variable has already. */
export function checkSizes({ state }: Run): void {
  for (const { variables } of state.tokens)
    for (const [name, value] of variables) if (isTooLarge(value)) throw new LimitError(tooLarge(name));
}

/** Reads variables that come from outside, as JSON. */
export function readBounded(json: JsonObject, objection: (message: string) => Error): Variables {
  try {
    const variables = readVariables(json);
    for (const [name, value] of variables) if (isTooLarge(value)) throw new ValueError(tooLarge(name));
    return variables;
  } catch (error) {
    throw error instanceof ValueError ? objection(error.message) : error;
  }
}

function isTooLarge(value: Value): boolean {
  return (
    (typeof value === 'string' ? value.length : typeof value === 'object' ? weigh([value]) : 0) >
    MAX_VARIABLE_SIZE
  );
}

function tooLarge(name: string): string {
  return `The variable "${name}" is larger than the limit of ${figure(MAX_VARIABLE_SIZE)} characters. ${STORE_OUTSIDE}`;
}

export function visibleVariables(holder: Holder): Variables {
  const visible: Variables = new Map();
  for (let scope: Holder | undefined = holder; scope; scope = outer(scope)) {
    for (const [name, value] of scope.variables) if (!visible.has(name)) visible.set(name, value);
  }
  return visible;
}
