/** How things inside an instance are named outside it, and how lists of names are read. */
import { JavaSet } from '../model/collections';
import { JavaArray, type Value } from '../model/values';
import { aClassOf } from '../script/classes';
import { ScriptError } from '../script/errors';
import type { Run } from './run';

export function taskId(instance: string, number: number): string {
  return `${instance}:${number}`;
}

export function parseTaskId(id: string): { instance: string; number: number } | undefined {
  const [, instance, number] = /^(.+):(\d{1,15})$/s.exec(id) ?? [];
  return instance === undefined ? undefined : { instance, number: Number(number) };
}

export function childId(instance: string, number: number): string {
  return `${instance}~${number}`;
}

/** The instances that called one, the nearest first. */
export function ancestorsOf(instance: string, depth: number): string[] {
  const parts = instance.split('~');
  return Array.from({ length: depth }, (_, level) => parts.slice(0, -level - 1).join('~'));
}

/** The start time tells apart two instances that had one id, the first having left Temporal's retention. */
export function requestKey({ state }: Run, request: number): string {
  return `${state.id}/${state.startedAt}/${request}`;
}

/** The id of a command that came with an idempotency key, from the digests of that and of the request. */
export function keyedCommandId(key: string, request: string): string {
  return `keyed:${key}:${request}`;
}

export function reusesKey(command: string, earlier: readonly string[]): boolean {
  const key = /^keyed:[^:]+:/.exec(command)?.[0];
  return key !== undefined && earlier.some((each) => each.startsWith(key));
}

/** Actors or addresses, from a text with separators or from a collection. */
export function namesIn(value: Value | undefined, separator: RegExp): string[] {
  if (value === null)
    throw new ScriptError('It gives null: a variable is not set, or a swimlane has not been assigned yet.');
  const items =
    typeof value === 'string'
      ? value.split(separator)
      : value instanceof JavaSet
        ? value.items()
        : value instanceof JavaArray
          ? value.items
          : value;
  if (!Array.isArray(items) || !items.every((item) => typeof item === 'string')) {
    throw new ScriptError(`A text or a collection of texts is needed here, not ${aClassOf(value)}.`);
  }
  return items.map((item) => item.trim()).filter((item) => item !== '');
}
