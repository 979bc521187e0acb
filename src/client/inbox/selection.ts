/** Filters, counts, sorts and pages open tasks. Temporal can do none of this, since its rows are instances. */
import { numberOf } from '../../../workflows/listed-tasks';
import type { Person } from '../../engine/commands/shapes';
import { isAmong, isFor, type TaskState, type TaskSummary } from '../../engine/instance-view';
import { badCursor, limitOf, type Page } from '../paging';
import { audienceOf, checkFilter, timeOf, type Audience, type TASK_ORDERS, type TaskFilter } from './filter';

export interface TaskPage extends Page<TaskSummary> {
  /** On all its pages. */
  total: number;
  /** Of the tasks that pass the filters, the same for the scopes `mine` and `groups`. */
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

/** A cursor names the last task that was given, so that a page is right though earlier tasks have been completed since. */
function keyIn(cursor: string, sort: string): Key {
  try {
    const [order, ...key] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Key;
    if (order === sort && key.length > 2 && key.every((part) => ['number', 'string'].includes(typeof part)))
      return key;
  } catch {
    // It is refused like any other that we did not make.
  }
  throw badCursor();
}

export class Selection {
  readonly audience: Audience;

  private readonly limit: number;
  private readonly after: Key | undefined;
  private readonly states: TaskState[];
  private readonly dueFrom: number | undefined;
  private readonly dueBefore: number | undefined;

  /** Throws unless the filter makes sense, and is for tasks that the asker may see. */
  constructor(
    readonly filter: TaskFilter,
    asker?: Person,
  ) {
    checkFilter(filter);
    const { state = [], sort = 'newest', cursor } = filter;
    this.audience = audienceOf(filter, asker);
    this.states = [state].flat();
    this.limit = limitOf(filter);
    this.after = cursor === undefined ? undefined : keyIn(cursor, sort);
    this.dueFrom = timeOf('dueFrom', filter.dueFrom);
    this.dueBefore = timeOf('dueBefore', filter.dueBefore);
  }

  /** Whether it is owned or still to be taken. */
  takes(task: TaskSummary): boolean {
    const { states, dueFrom, dueBefore } = this;
    const { person, isEverybody, offeredTo } = this.audience;
    const { process, name, scope } = this.filter;
    return (
      (isEverybody ||
        (scope === 'administered' ? isAmong(task.administrators, person) : isFor(task, person))) &&
      (!offeredTo || isFor(task, { groups: offeredTo })) &&
      (process === undefined || process === task.process) &&
      (name === undefined || name === task.title || name === task.name) &&
      (states.length === 0 || states.includes(task.state)) &&
      (dueFrom === undefined || (task.due !== null && dueOf(task) >= dueFrom)) &&
      (dueBefore === undefined || dueOf(task) < dueBefore)
    );
  }

  pageOf(tasks: readonly TaskSummary[], now: number): Omit<TaskPage, 'isPartial'> {
    const { scope, sort = 'newest' } = this.filter;
    const { actor, groups } = this.audience.person;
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
