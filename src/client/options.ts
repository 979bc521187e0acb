import { checkFields, PERSON, personNamed, readUserVariables, TEXT } from '../engine/commands/arguments';
import { eventNamedBy, sendEvent } from '../engine/commands/events';
import type { Command, Commands, Person, TokenCommand } from '../engine/commands/shapes';
import { DATA } from '../engine/flow/transfers';
import type { SentEvent, Start } from '../engine/messages';
import { pack, parseDate } from '../model/packing';
import { fromJavaScript } from '../model/plain';
import { checkOptions, TokenwayError } from './errors';

/** Plain values, `Date`s, `Set`s, `Map`s and `bigint`s. An object with a `$type` is a record of that class. */
export type Variables = Record<string, unknown>;

export interface DeployedProcess {
  process: string;
  /** Its name for people, where `process` is an id. */
  title?: string;
  version: number;
  deployedAt: string;
}

export interface CreateOptions {
  /** By default, one is made from the process's name. */
  id?: string;
  /** By default, the latest. */
  version?: number;
  variables?: Variables;
  /** The first facts of its working memory. Each object has a `$type`. */
  facts?: unknown[];
  /** The business key, by which messages find it too. */
  key?: string;
  /** Who starts it. The start task, if there is one, is theirs, and so is its swimlane. */
  by?: Person;
  /** Short for `by: { actor }`. */
  actor?: string;
}

export interface StartOptions extends CreateOptions {
  /** The way out of the start state. */
  transition?: string;
}

export interface SignalOptions extends Command {
  /** It can be left out if only one token waits. */
  node?: string;
  /** The token's path, such as `/left`, where several wait in one node. */
  token?: string;
  transition?: string;
  variables?: Variables;
  actor?: string;
}

/** A BPMN signal or message. With no address, it goes to every instance that waits for it, and to start events. */
export interface EventOptions extends Command {
  signal?: string;
  message?: string;
  data?: unknown;
  /** For this instance, or a process that it has called. */
  instance?: string;
  /** For the instances that have this `key` or, lacking one, this id. A message goes to one of them. */
  correlationKey?: string;
  /** How long a message with an address is kept if nothing waits for it yet. By default a day. */
  keepSeconds?: number;
}

export interface EventReceipt {
  id: string;
  /** The instances that an event with no address, or a signal, has started. */
  started: string[];
}

export type TaskOptions = Command;

export interface FailOptions extends TaskOptions {
  /** The code that an error event catches. By default `TaskFailed`. */
  error?: string;
  /** The reason. */
  text?: string;
}

export interface CompleteOptions extends Command {
  transition?: string;
  /** Set as the task's variables before it ends. */
  results?: Variables;
  /** Assigns the task to this actor first, without any check. */
  actor?: string;
}

export interface TaskUpdate extends Command {
  actor?: string | null;
  /** A time, or a duration from now such as `2 business days`. */
  due?: Date | string | null;
  priority?: number;
}

export interface IncidentOptions extends Command {
  incident?: number;
}

export type TokenOptions = TokenCommand;

export type AddTokenOptions = Omit<Commands['addToken'], 'to'>;

export interface MigrateOptions extends Command {
  /** By default, the latest. */
  version?: number;
  /** For each node that does not keep its id, the node that it becomes. */
  nodes?: Record<string, string>;
}

export interface WaitOptions {
  /** By default, it waits for ever. */
  timeoutSeconds?: number;
}

const START_OPTIONS = [
  'id',
  'version',
  'variables',
  'facts',
  'key',
  'actor',
  'by',
  'transition',
] satisfies (keyof StartOptions)[];

/** Throws unless they make sense. The variables are left to the caller, since some may have to be stored first. */
export function startOf(options: StartOptions): Omit<Start, 'id' | 'version' | 'variables'> {
  checkOptions(options, START_OPTIONS);
  const { key, actor, by = personNamed(actor), transition, facts } = options;
  return {
    key,
    by: by && checkPerson(by),
    transition,
    facts: facts?.map((fact) => fromJavaScript(fact)),
  };
}

/** Leaves out what else an application's own object has, since a person goes into histories. */
export function checkPerson(person: Person): Person {
  if (!PERSON.fits(person)) throw new TokenwayError('invalid', `A person is ${PERSON.is}.`);
  const { actor, groups, isAdministrator } = person;
  return { actor, groups, isAdministrator };
}

/** An event that is not for one instance, as it travels. */
export function sentEventOf(
  id: string,
  { correlationKey: key, data, ...command }: Omit<EventOptions, 'instance'>,
): SentEvent {
  checkFields(
    'sendEvent',
    { ...command, id, correlationKey: key },
    { ...sendEvent.fields, correlationKey: TEXT },
  );
  const variables = readUserVariables({ [DATA]: fromJavaScript(data) });
  const { keepSeconds, by } = command;
  return { ...eventNamedBy(command), id, key, keepSeconds, by, data: pack([variables]) };
}

/** An invalid `Date` becomes text that the instance refuses with its reason. */
export function whenText(due: Date | string): string {
  return typeof due === 'string' || Number.isNaN(due.getTime()) ? String(due) : due.toISOString();
}

/** In milliseconds since 1970, and NaN for what is no time. */
export function instantOf(given: Date | string): number {
  return (typeof given === 'string' ? parseDate(given) : new Date(given))?.getTime() ?? NaN;
}
