/** Gathers open tasks from Temporal's index, which lags, and from what instances have told this client, which is later. */
import { fromListed } from '../../../workflows/listed-tasks';
import { actorTerm, administratorTerm, HAS_MANY, HAS_TASK, poolTerm } from '../../../workflows/search-index';
import type { TaskSummary } from '../../engine/instance-view';
import { TokenwayError } from '../errors';
import type { Instances } from '../instances';
import type { Selection, TaskPage } from './selection';
import type { Sightings } from './sightings';
import type { IndexedInstance, Listing, TaskIndex } from './task-index';

/** The index is taken to have caught up after the first of these, and as a rule has after the second. */
const LONGEST_LAG = 3_000;
const USUAL_LAG = 200;
/** Instances that are asked at once. */
const BATCH = 20;

interface OwnTasks {
  tasks: TaskSummary[];
  /** Those that an inbox shows. */
  listed: TaskSummary[];
  children: string[];
}

const NONE: OwnTasks = { tasks: [], listed: [], children: [] };

function unlessGone(error: unknown): OwnTasks {
  if (error instanceof TokenwayError && error.code === 'not-found') return NONE;
  throw error;
}

function termsOf({ audience: { person, isEverybody }, filter }: Selection): string[] {
  if (isEverybody) return [HAS_TASK];
  const own = person.actor === undefined ? [] : [person.actor];
  const names = [...own, ...person.groups];
  return filter.scope === 'administered'
    ? [HAS_MANY, ...names.map(administratorTerm)]
    : [HAS_MANY, ...own.map(actorTerm), ...names.map(poolTerm)];
}

export class Inbox {
  private readonly asking = new Map<string, Promise<OwnTasks>>();

  constructor(
    private readonly index: TaskIndex,
    private readonly instances: Instances,
    private readonly sightings: Sightings,
  ) {}

  async list(selection: Selection): Promise<TaskPage> {
    const { instance, process, changed = [] } = selection.filter;
    if (instance !== undefined)
      return { ...selection.pageOf(await this.withCalled(instance), Date.now()), isPartial: false };

    const find = (narrowedTo?: string): Promise<Listing[]> =>
      Promise.all(termsOf(selection).map((term) => this.index.find(term, narrowedTo)));
    const isPartial = (listings: Listing[]): boolean => listings.some((listing) => listing.isPartial);
    const [shared] = await Promise.all([find(), ...changed.map((id) => this.ask(id).catch(unlessGone))]);
    const listings = isPartial(shared) && process !== undefined ? await find(process) : shared;
    return {
      ...selection.pageOf(await this.latest(listings, selection), Date.now()),
      isPartial: isPartial(listings),
    };
  }

  /** Of each instance, the tasks by whichever source knows them best. */
  private async latest(listings: Listing[], selection: Selection): Promise<TaskSummary[]> {
    const begunAt = Math.min(...listings.map((listing) => listing.begunAt));
    const rows = new Map<string, IndexedInstance>();
    for (const row of listings.flatMap((listing) => listing.instances))
      if (row.revision >= (rows.get(row.id)?.revision ?? 0)) rows.set(row.id, row);

    const recent = new Set(this.sightings.since(begunAt - LONGEST_LAG));
    const known: TaskSummary[][] = [];
    const unknown: string[] = [];
    for (const id of new Set([...rows.keys(), ...recent])) {
      const [row, seen] = [rows.get(id), this.sightings.of(id)];
      const isSeenBetter = seen && seen.revision >= (row?.revision ?? 0) && (recent.has(id) || !row?.tasks);
      const tasks = isSeenBetter ? seen.tasks : row?.tasks;
      // The index should have had these by then, so someone else may have taken them.
      const isDoubtful =
        !row &&
        seen &&
        seen.at < begunAt - USUAL_LAG &&
        unknown.length < BATCH &&
        tasks?.some((task) => selection.takes(task));
      if (tasks && !isDoubtful) known.push(tasks);
      else unknown.push(id);
    }
    for (let next = 0; next < unknown.length; next += BATCH) {
      const answers = await Promise.all(unknown.slice(next, next + BATCH).map((id) => this.askOnce(id)));
      known.push(...answers.map(({ listed }) => listed));
    }
    return known.flat();
  }

  private async withCalled(id: string): Promise<TaskSummary[]> {
    const { tasks, children } = await this.ask(id);
    const below = await Promise.all(
      children.map((child) => this.withCalled(child).catch((error: unknown) => unlessGone(error).tasks)),
    );
    return [...tasks, ...below.flat()];
  }

  /** People who poll together share an answer. */
  private askOnce(id: string): Promise<OwnTasks> {
    const answer =
      this.asking.get(id) ??
      this.ask(id)
        .catch(unlessGone)
        .finally(() => this.asking.delete(id));
    this.asking.set(id, answer);
    return answer;
  }

  private async ask(id: string): Promise<OwnTasks> {
    const { process, revision, tasks, beingHandled, children } = await this.instances.taskRoll(id);
    const summaries = tasks.map((task) => fromListed(id, process, task));
    const hidden = new Set(beingHandled);
    const listed = summaries.filter((task) => !hidden.has(task.id));
    this.sightings.note(id, revision, listed);
    return { tasks: summaries, listed, children };
  }
}
