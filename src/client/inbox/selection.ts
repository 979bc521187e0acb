/** Filters, counts, sorts and pages open tasks. Temporal can do none of this, since its rows are instances. */
import { numberOf } from '../../../workflows/listed-tasks';
import { isFor, TASK_STATES, type TaskState, type TaskSummary } from '../../engine/instance-view';
import { quoted } from '../../model/diagnostics';
import { parseDate } from '../../model/packing';
import { checkOptions, TokenwayError } from '../errors';
import { badCursor, limitOf, type Page, type Paging } from '../paging';

export const TASK_SCOPES = ['mine', 'groups', 'all'] as const;
export const TASK_ORDERS = ['newest', 'oldest', 'priority', 'due'] as const;

export interface TaskFilter extends Paging {
  /** The tasks of this actor, and those that the actor could take. */
  actor?: string;
  /** The tasks that members of these groups could take. */
  groups?: string[];
  /** Only those that the actor owns; only those that are still to be taken; or everybody's. */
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

export interface TaskPage extends Page<TaskSummary> {
  /** On all its pages. */
  total: number;
  /** Of the tasks that pass every filter but `scope`. */
  counts: { mine: number; groups: number; all: number; overdue: number };
  /** There are too many instances to list, and these are the tasks of the newest. Narrow it to a process. */
  isPartial: boolean;
}

type Key = (string | number)[];

const NEVER = Number.MAX_SAFE_INTEGER;
const dueOf = ({ due }: TaskSummary): number => (due === null ? NEVER : Date.parse(due));

const KEYS: Record<(typeof TASK_ORDERS)[number], (task: TaskSummary) => number[]> = {
  newest: (task) => [-Date.parse(task.createdAt)],
  oldest: (task) => [Date.parse(task.createdAt)],
  priority: (task) => [task.priority, dueOf(task), Date.parse(task.createdAt)],
  due: (task) => [dueOf(task), task.priority, Date.parse(task.createdAt)],
};

function compare(a: Key, b: Key): number {
  const index = a.findIndex((part, each) => part !== b[each]);
  return index < 0 ? 0 : (a[index] ?? 0) < (b[index] ?? 0) ? -1 : 1;
}

function oneOf(field: string, given: unknown, choices: readonly string[]): void {
  if (given !== undefined && !choices.includes(given as string))
    throw new TokenwayError('invalid', `"${field}" must be one of ${quoted(choices)}.`);
}

function timeOf(field: string, given: Date | string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const time = (typeof given === 'string' ? parseDate(given) : new Date(given))?.getTime() ?? NaN;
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

/** A cursor names the last task that was given, so that a page is right though earlier tasks have been completed since. */
function keyIn(cursor: string, sort: string): Key {
  try {
    const [order, ...key] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Key;
    if (order === sort && key.length > 2) return key;
  } catch {
    // It is refused like any other that we did not make.
  }
  throw badCursor();
}

export class Selection {
  /** Whose tasks are wanted. Absent if everybody's are. */
  readonly person: { actor?: string; groups: string[] } | undefined;

  private readonly limit: number;
  private readonly after: Key | undefined;
  private readonly states: TaskState[];
  private readonly dueFrom: number | undefined;
  private readonly dueBefore: number | undefined;

  /** Throws unless the filter makes sense. */
  constructor(private readonly filter: TaskFilter) {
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
    const { actor, groups = [], scope, state = [], sort = 'newest', cursor } = filter;
    for (const field of texts) checkTexts(field, filter[field], false);
    for (const field of ['groups', 'changed'] as const) checkTexts(field, filter[field], true);
    oneOf('scope', scope, TASK_SCOPES);
    oneOf('sort', sort, TASK_ORDERS);
    this.states = [state].flat();
    for (const each of this.states) oneOf('state', each, TASK_STATES);
    if (scope === 'mine' && actor === undefined)
      throw new TokenwayError('invalid', 'The scope "mine" needs an actor.');
    this.person =
      scope === 'all' || (actor === undefined && groups.length === 0) ? undefined : { actor, groups };
    this.limit = limitOf(filter);
    this.after = cursor === undefined ? undefined : keyIn(cursor, sort);
    this.dueFrom = timeOf('dueFrom', filter.dueFrom);
    this.dueBefore = timeOf('dueBefore', filter.dueBefore);
  }

  /** Whatever its scope. */
  takes(task: TaskSummary): boolean {
    const { person, states, dueFrom, dueBefore } = this;
    const { process, name } = this.filter;
    return (
      (!person || isFor(task, person)) &&
      (process === undefined || process === task.process) &&
      (name === undefined || name === task.title || name === task.name) &&
      (states.length === 0 || states.includes(task.state)) &&
      (dueFrom === undefined || (task.due !== null && dueOf(task) >= dueFrom)) &&
      (dueBefore === undefined || dueOf(task) < dueBefore)
    );
  }

  pageOf(tasks: readonly TaskSummary[], now: number): Omit<TaskPage, 'isPartial'> {
    const { actor, groups = [], scope, sort = 'newest' } = this.filter;
    const { after, limit } = this;
    const isNamed = actor !== undefined || groups.length > 0;
    const all = tasks.filter((task) => this.takes(task));
    const mine = all.filter((task) => task.actor === actor);
    const offered = all.filter((task) => !task.actor && (!isNamed || isFor(task, { actor, groups })));
    const chosen = scope === 'mine' ? mine : scope === 'groups' ? offered : all;
    const sorted = chosen
      .map((task) => ({ task, key: [...KEYS[sort](task), task.instance, numberOf(task)] }))
      .filter(({ key }) => !after || compare(key, after) > 0)
      .sort((a, b) => compare(a.key, b.key));
    const last = sorted.length > limit ? sorted[limit - 1] : undefined;
    return {
      // The tasks are shared with other callers' lists.
      items: sorted.slice(0, limit).map(({ task }) => structuredClone(task)),
      next: last ? Buffer.from(JSON.stringify([sort, ...last.key])).toString('base64url') : null,
      total: chosen.length,
      counts: {
        mine: mine.length,
        groups: offered.length,
        all: all.length,
        overdue: all.filter((task) => dueOf(task) < now).length,
      },
    };
  }
}
