/** Checks a command's fields. One may have been typed into the Temporal UI, so nothing about it is taken on trust. */
import { messageOf, quoted } from '../../model/diagnostics';
import type { Node } from '../../model/definition';
import { isJsonObject, own, type Json, type JsonObject } from '../../model/json';
import { DEFAULT_SETTINGS } from '../../model/settings';
import type { Variables } from '../../model/values';
import type { Classes } from '../../script/application-class';
import { misfitIn } from '../../script/misfits';
import { timeNamed } from '../../time/when';
import { Refusal } from '../faults';
import type { Run } from '../run';
import { readBounded } from '../variables';
import type { Command, CommandName, Commands, Person, When } from './shapes';

/** A command that has passed its checks, and has not changed anything yet. */
export interface Plan {
  apply(): void;
  /** The node that the command would leave, if a guard or a blocking task may stand in the way. */
  doubtful?: Node;
  /** For the trail: what it is about, such as the transition. `null` where it makes its own entries. */
  subject?: string | null;
}

export interface CommandType<K extends CommandName> {
  /** For the Temporal UI. */
  description: string;
  fields: Record<Exclude<keyof Commands[K], keyof Command>, Field>;
  /** Throws a {@link Refusal}, or says what to do. It must not change the state. */
  plan(command: Commands[K], run: Run): Plan;
}

/** The name under which a frame keeps its one value. */
export const CONTENT = 'content';

export interface Field {
  is: string;
  fits(value: unknown): boolean;
  required?: boolean;
}

const isName = (value: unknown): boolean => typeof value === 'string' && value.length <= 1_000;

export const TEXT: Field = { is: 'a text of at most 1,000 characters', fits: isName };
export const TEXT_OR_NULL: Field = { is: 'a text or null', fits: (value) => value === null || isName(value) };
export const WHOLE: Field = {
  is: 'a whole number',
  fits: (value) => typeof value === 'number' && (value | 0) === value,
};
export const NAME_OR_NUMBER: Field = {
  is: 'a text or a number',
  fits: (value) => isName(value) || WHOLE.fits(value),
};
export const FLAG: Field = { is: 'true or false', fits: (value) => typeof value === 'boolean' };
export const OBJECT: Field = { is: 'an object', fits: isJsonObject };
export const PERSON: Field = {
  is: 'an object such as { "actor": "ann", "groups": ["sales"] }',
  fits: (value) =>
    isJsonObject(value) &&
    isName(value.actor) &&
    value.actor !== '' &&
    (value.isAdministrator === undefined || typeof value.isAdministrator === 'boolean') &&
    (value.groups === undefined || (Array.isArray(value.groups) && value.groups.every(isName))),
};

const OF_EVERY_COMMAND: Record<keyof Command, Field> = { by: PERSON, id: TEXT };

export function checkFields(
  name: string,
  command: unknown,
  fields: Record<string, Field>,
): asserts command is JsonObject {
  const expected = (): string =>
    `${name} takes one object, with ${quoted(Object.keys({ ...fields, ...OF_EVERY_COMMAND }))}.`;
  if (!isJsonObject(command)) throw new Refusal('invalid', expected());
  for (const key of Object.keys(command)) {
    const field = own(fields, key) ?? own(OF_EVERY_COMMAND, key);
    if (!field) throw new Refusal('invalid', `There is no field "${key}": ${expected()}`);
    if (command[key] !== undefined && !field.fits(command[key]))
      throw new Refusal('invalid', `"${key}" must be ${field.is}.`);
  }
  for (const key in fields) {
    if (fields[key]?.required && command[key] === undefined)
      throw new Refusal('invalid', `${name} needs "${key}".`);
  }
}

export function personNamed(actor: string | undefined): Person | undefined {
  return actor === undefined ? undefined : { actor };
}

export function readUserVariables(json: JsonObject = {}): Variables {
  return readBounded(json, (message) => new Refusal('invalid', message));
}

/** As the content of a frame. */
export function readFacts(facts: Json, classes: Classes | undefined): Variables {
  if (!Array.isArray(facts)) throw new Refusal('invalid', '"facts" must be a list.');
  const values = facts.map((fact, index) => {
    const objection = (message: string): Error =>
      new Refusal('invalid', message.replace(/^The variable ""/, `Fact ${index + 1} of the list`));
    if (fact === null) throw objection('The variable "" is null.');
    if (isJsonObject(fact) && !Object.keys(fact).some((key) => key.startsWith('$')))
      throw objection('The variable "" does not say its type. Give it a "$type", such as "Order".');
    const value = readBounded({ '': fact }, objection).get('') ?? null;
    const misfit = misfitIn(value, classes);
    if (misfit !== undefined) throw objection(`The variable "" does not fit its type. ${misfit}`);
    return value;
  });
  return new Map([[CONTENT, values]]);
}

export function checkWhen(when: When): void {
  try {
    if (/^[+-]\d{6}-/.test(when)) throw new Error('Its year must have four digits.');
    timeNamed(when, 0, DEFAULT_SETTINGS);
  } catch (error) {
    throw new Refusal(
      'invalid',
      `"due" must be a time with its offset, such as 2026-01-05T09:00:00Z, or a duration. ${messageOf(error)}`,
    );
  }
}

export function checkActive({ state }: Run): void {
  if (state.status !== 'active')
    throw new Refusal(
      'conflict',
      `The instance ${state.id} has ${state.status === 'aborted' ? 'been cancelled' : 'completed'}.`,
    );
}
