/** Variables live on tasks and tokens. A name is looked for from there up to the root token, which holds the process's. */
import type { JsonObject } from '../model/json';
import { readVariables, ValueError } from '../model/packing';
import { weigh } from '../model/value-graph';
import { EnumConstant, Native, type Value, type Variables } from '../model/values';
import { aClassOf } from '../script/classes';
import { LimitError } from '../script/errors';
import { fault } from './faults';
import { figure, MAX_VARIABLE_SIZE } from './limits';
import type { Task, Token } from './state';

export type Holder = Token | Task;

function outer(holder: Holder): Token | undefined {
  return holder.entity === 'task' ? holder.token : holder.parent;
}

/** Most tokens have no variables of their own. */
function declares({ variables }: Holder, name: string): boolean {
  return variables.size > 0 && variables.has(name);
}

/** The nearest scope that has the name, or else the process's. */
export function scopeOf(holder: Holder, name: string): Variables {
  for (let next = outer(holder); next && !declares(holder, name); next = outer(holder)) holder = next;
  return holder.variables;
}

/** `undefined` if no scope has it. */
export function getVariable(holder: Holder, name: string): Value | undefined {
  return scopeOf(holder, name).get(name);
}

export function setVariable(holder: Holder, name: string, value: Value): void {
  store(scopeOf(holder, name), name, value);
}

export function store(scope: Variables, name: string, value: Value): void {
  if (typeof value === 'number' || typeof value === 'boolean') return void scope.set(name, value);
  if (value instanceof Native && !(value instanceof EnumConstant))
    throw fault(
      'not-allowed',
      `The variable "${name}" cannot hold ${aClassOf(value)}, which lives only while a script runs.`,
    );
  if (scope.get(name) !== value && isTooLarge(value)) throw new LimitError(tooLarge(name));
  scope.set(name, value);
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
  return `The variable "${name}" is larger than the limit of ${figure(MAX_VARIABLE_SIZE)} characters. Store it elsewhere, and keep a reference.`;
}

export function visibleVariables(holder: Holder): Variables {
  const visible: Variables = new Map();
  for (let scope: Holder | undefined = holder; scope; scope = outer(scope)) {
    for (const [name, value] of scope.variables) if (!visible.has(name)) visible.set(name, value);
  }
  return visible;
}
