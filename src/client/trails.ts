/** Reads audit trails. Each run of an instance has its own part, and its memo names the run before it. */
import { QueryNotRegisteredError, WorkflowNotFoundError } from '@temporalio/client';
import { LOOK_UPDATE, type EarlierRun, type InstanceMemo, type Look } from '../../workflows/contract';
import {
  TRAIL_FORMAT,
  TRAIL_KINDS,
  type TrailEntry,
  type TrailKind,
  type TrailOwner,
  type TrailRecord,
} from '../engine/trail/entries';
import type { TrailAnswer, TrailQuestion } from '../engine/trail/store';
import { TokenwayError } from './errors';
import { listInstances, type InstanceFilter } from './instance-list';
import { answerIn, checkId, noSuchInstance } from './instances';
import type { Link } from './link';
import { badCursor, limitOf, type Page, type Paging } from './paging';

export interface TrailOptions extends Paging {
  /** Only the entries with a higher number. */
  after?: number;
  /** Only those of these kinds. */
  kinds?: TrailKind[];
}

export interface TrailPage extends Page<TrailEntry> {
  /** The number up to which it has read. Pass it as `after` for what happens later. */
  last: number;
  /** How many entries, of any kind, would come first, but have left Temporal's retention. */
  expired: number;
}

export interface TrailExportOptions
  extends Omit<InstanceFilter, keyof Paging>, Pick<TrailOptions, 'after' | 'kinds'> {
  /** These, in place of a filter. */
  instances?: string[];
  /** Called after each instance. */
  onProgress?: (done: number, total: number) => void;
}

/** A line of the kind `expired` stands for the `count` entries up to its number. */
export type TrailLine = TrailRecord | (TrailOwner & { kind: 'expired'; number: number; count: number });

interface RunOfChain {
  id: string;
  earlier: EarlierRun | undefined;
  process: string;
  isOpen: boolean;
}

type Reading = TrailAnswer & { expired: number; process: string; hasMore: boolean };

const MAX_KNOWN_RUNS = 10_000;

function checkOptions({ after = 0, kinds }: TrailOptions): void {
  if (!Number.isSafeInteger(after) || after < 0)
    throw new TokenwayError('invalid', '"after" must be the number of an entry, or 0.');
  if (kinds !== undefined && !(Array.isArray(kinds) && kinds.every((kind) => TRAIL_KINDS.includes(kind))))
    throw new TokenwayError('invalid', `The kinds of entry are ${TRAIL_KINDS.join(', ')}.`);
}

function entriesBefore({ earlier }: RunOfChain): number {
  return earlier?.entries ?? 0;
}

export class Trails {
  /** Runs that have handed over never change, so paging need not walk the chain again. */
  private readonly known = new Map<string, RunOfChain>();

  constructor(private readonly link: Link) {}

  async page(id: string, options: TrailOptions): Promise<TrailPage> {
    const { cursor, kinds } = options;
    checkOptions(options);
    if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) throw badCursor();
    const question = { after: Number(cursor ?? options.after ?? 0), limit: limitOf(options), kinds };
    const { entries, last, expired, hasMore } = await this.read(id, question);
    return { items: entries, next: hasMore ? String(last) : null, last, expired };
  }

  async *lines({
    instances,
    onProgress,
    after,
    kinds,
    ...filter
  }: TrailExportOptions): AsyncGenerator<TrailLine> {
    checkOptions({ after, kinds });
    if (instances && Object.values<unknown>(filter).some((each) => each !== undefined))
      throw new TokenwayError('invalid', 'Name instances or give a filter, not both.');
    const ids = instances ?? (await this.matching(filter));
    for (const [index, id] of ids.entries()) {
      try {
        yield* this.linesOf(id, { after, kinds });
      } catch (error) {
        if (!(error instanceof TokenwayError)) throw error;
        if (error.code !== 'not-found')
          throw new TokenwayError(error.code, `The trail of ${id} cannot be read. ${error.message}`);
        // A list can still show what retention has taken.
        if (instances) throw error;
      }
      onProgress?.(index + 1, ids.length);
    }
  }

  /** All at once, since an instance that ends or hands over meanwhile moves in the list. */
  private async matching(filter: InstanceFilter): Promise<string[]> {
    const ids = new Set<string>();
    let cursor: string | undefined;
    do {
      const page = await this.link.call(() => listInstances(this.link, { ...filter, limit: 1_000, cursor }));
      for (const { id } of page.items) ids.add(id);
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
    return [...ids];
  }

  private async *linesOf(instance: string, { after = 0, kinds }: TrailQuestion): AsyncGenerator<TrailLine> {
    for (;;) {
      const reading = await this.read(instance, { after, kinds, limit: 5_000 });
      const { process, startedAt, expired: count } = reading;
      const owner = { format: TRAIL_FORMAT, instance, process, startedAt };
      if (count > 0) yield { ...owner, number: after + count, kind: 'expired', count };
      for (const entry of reading.entries) yield { ...owner, ...entry };
      if (!reading.hasMore) return;
      after = reading.last;
    }
  }

  /** Retention takes the oldest runs first, so a reading has at most one gap, at its beginning. */
  private async read(
    id: string,
    question: TrailQuestion & { after: number; limit: number },
  ): Promise<Reading> {
    const { after, limit, kinds } = question;
    const runs = await this.runsBackTo(id, after);
    let reading: Reading | undefined;
    for (const run of runs) {
      const { entries = [], last = after } = reading ?? {};
      const answer = await this.ask(id, run, { after: last, limit: limit - entries.length, kinds });
      if (!answer && reading) return reading;
      if (!answer) continue;
      const isAtEnd = answer.last >= answer.count;
      reading = {
        ...answer,
        entries: [...entries, ...answer.entries],
        expired: reading?.expired ?? Math.max(entriesBefore(run) - after, 0),
        process: run.process,
        hasMore: !isAtEnd || run !== runs.at(-1),
      };
      if (!isAtEnd || reading.entries.length >= limit) break;
    }
    if (!reading) throw noSuchInstance(id);
    return reading;
  }

  /** Oldest first: from the run that has the entry after `after`, or the oldest that is left. */
  private async runsBackTo(id: string, after: number): Promise<RunOfChain[]> {
    checkId(id);
    const runs: RunOfChain[] = [];
    let run = await this.describe(id);
    while (run) {
      runs.push(run);
      if (!run.earlier || run.earlier.entries <= after) break;
      run = this.known.get(run.earlier.run) ?? (await this.describe(id, run.earlier.run));
    }
    return runs.reverse();
  }

  private describe(id: string, runId?: string): Promise<RunOfChain | undefined> {
    return this.unlessGone(async () => {
      const found = await this.link.temporal.workflow.getHandle(id, runId).describe();
      const { process, earlier } = (found.memo ?? {}) as Partial<InstanceMemo>;
      if (process === undefined || found.taskQueue !== this.link.taskQueue) return undefined;
      const run = { id: found.runId, earlier, process, isOpen: found.status.name === 'RUNNING' };
      if (this.known.size >= MAX_KNOWN_RUNS) this.known.clear();
      if (runId !== undefined && !run.isOpen) this.known.set(runId, run);
      return run;
    });
  }

  /** An open run is asked by an update, as for its view. A closed one takes only a query, for which a worker replays it. */
  private async ask(id: string, run: RunOfChain, trail: TrailQuestion): Promise<TrailAnswer | undefined> {
    const handle = this.link.temporal.workflow.getHandle(id, run.id);
    const look = (): Promise<unknown> =>
      handle.executeUpdate<unknown, [Look]>(LOOK_UPDATE, { args: [{ trail }] }).catch((error: unknown) => {
        const answer = answerIn(error);
        if (answer === undefined) throw error;
        return answer;
      });
    const answer = run.isOpen ? await this.unlessGone(look) : undefined;
    return (answer ?? (await this.unlessGone(() => handle.query('trail', trail)))) as TrailAnswer | undefined;
  }

  private unlessGone<T>(call: () => Promise<T>): Promise<T | undefined> {
    return this.link.call(() =>
      call().catch((error: unknown) => {
        if (error instanceof WorkflowNotFoundError || error instanceof QueryNotRegisteredError)
          return undefined;
        throw error;
      }),
    );
  }
}
