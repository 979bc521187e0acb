import type { Person } from '../../engine/commands/shapes';
import { TASK_STATES, type TaskState } from '../../engine/instance-view';
import { quoted } from '../../model/diagnostics';
import { checkOptions, TokenwayError } from '../errors';
import type { Paging } from '../paging';
import { instantOf } from '../options';

export const TASK_SCOPES = ['mine', 'groups', 'administered', 'all'] as const;
export const TASK_ORDERS = ['newest', 'oldest', 'priority', 'due'] as const;

export interface TaskFilter extends Paging {
  /** The tasks of this actor, and those that the actor could take. */
  actor?: string;
  /** The tasks that members of these groups could take. */
  groups?: string[];
  /** Those that the actor owns; those still to be taken; those that name them as an administrator; or all that may be seen. */
  scope?: (typeof TASK_SCOPES)[number];
  process?: string;
  /** Its title, or its name. */
  name?: string;
  state?: TaskState | TaskState[];
  dueBefore?: Date | string;
  /** At this time or later. */
  dueFrom?: Date | string;
  /** By default `newest`. By `due`, those with no due date come last. */
  sort?: (typeof TASK_ORDERS)[number];
  /** Those of one instance and the processes that it has called, which are asked themselves. */
  instance?: string;
  /** Instances that have just been changed through another client. They are asked themselves, so that the list shows it. */
  changed?: string[];
}

function oneOf(field: string, given: unknown, choices: readonly string[]): void {
  if (given !== undefined && !choices.includes(given as string))
    throw new TokenwayError('invalid', `"${field}" must be one of ${quoted(choices)}.`);
}

export function timeOf(field: string, given: Date | string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const time = instantOf(given);
  if (Number.isNaN(time))
    throw new TokenwayError(
      'invalid',
      `"${field}" must be a time with its offset, such as 2026-01-05T09:00:00Z.`,
    );
  return time;
}

function checkTexts(field: string, given: unknown, isList: boolean): void {
  const fits = Array.isArray(given) === isList && [given].flat().every((each) => typeof each === 'string');
  if (given !== undefined && !fits)
    throw new TokenwayError('invalid', `"${field}" must be ${isList ? 'a list of texts' : 'a text'}.`);
}

export function checkFilter(filter: TaskFilter): void {
  const texts = ['actor', 'process', 'name', 'instance', 'cursor'] as const;
  checkOptions(filter, [
    ...texts,
    'groups',
    'scope',
    'state',
    'dueBefore',
    'dueFrom',
    'sort',
    'changed',
    'limit',
  ]);
  for (const field of texts) checkTexts(field, filter[field], false);
  for (const field of ['groups', 'changed'] as const) checkTexts(field, filter[field], true);
  oneOf('scope', filter.scope, TASK_SCOPES);
  oneOf('sort', filter.sort, TASK_ORDERS);
  for (const state of [filter.state].flat()) oneOf('state', state, TASK_STATES);
}

/** Whose list a filter asks for. */
export interface Audience {
  /** Whose "mine" and "groups" are. */
  person: { actor?: string; groups: string[] };
  isEverybody: boolean;
  /** Of the person's tasks, only those that are offered to one of these groups. */
  offeredTo?: string[];
}

/** `asker` is the person that the client acts as. */
export function audienceOf({ actor, groups = [], scope }: TaskFilter, asker: Person | undefined): Audience {
  const own = asker && { actor: asker.actor, groups: asker.groups ?? [] };
  const isOwn =
    own && (actor ?? own.actor) === own.actor && groups.every((group) => own.groups.includes(group));
  const seesAll = !asker || asker.isAdministrator === true;
  // All their groups count even then, since one of the others may be excluded.
  if (isOwn)
    return {
      person: own,
      isEverybody: seesAll && scope === 'all',
      offeredTo: groups.length > 0 && actor === undefined ? groups : undefined,
    };
  if (!seesAll) throw new TokenwayError('forbidden', `${asker.actor} may not list other people's tasks.`);
  if (scope === 'administered' && actor === undefined && groups.length === 0)
    throw new TokenwayError('invalid', 'The scope "administered" needs an actor or groups.');
  if (scope === 'mine' && actor === undefined)
    throw new TokenwayError('invalid', 'The scope "mine" needs an actor.');
  return {
    person: { actor, groups },
    isEverybody: scope === 'all' || (actor === undefined && groups.length === 0),
  };
}
