/** Holds a trail, or one run's part of it. It is no part of the state: whoever calls `step` keeps it, or keeps none. */
import { iso } from '../../time/iso';
import { MAX_TRAIL_ANSWER, MAX_TRAIL_SIZE } from '../limits';
import type { FlowEvent, NodeEvent, TrailEntry, TrailEvent, TrailKind } from './entries';

export interface TrailQuestion {
  /** A number. By default, from the first entry that is held. */
  after?: number;
  limit?: number;
  kinds?: TrailKind[];
}

export interface TrailAnswer {
  entries: TrailEntry[];
  /** The number up to which it has looked. */
  last: number;
  /** That of the latest entry. */
  count: number;
  /** Of the instance. */
  startedAt: string;
}

/** Roughly, in bytes of memory. */
const SLOT_SIZE = 24;
const EVENT_SIZE = 80;

export class Trail {
  /** Roughly, in bytes of memory. */
  size = 0;

  // In columns, since a loop makes millions: an entry about a node or a flow then needs no object of its own.
  private readonly events: (TrailEvent | NodeEvent | FlowEvent)[] = [];
  private readonly times: number[] = [];
  private readonly tokens: number[] = [];

  /** `before` is how many entries earlier runs have. */
  constructor(readonly before = 0) {}

  get count(): number {
    return this.before + this.events.length;
  }

  /** Only a script that never pauses, or a state too large to hand over, gets it this far. */
  get isOverfull(): boolean {
    return this.size > MAX_TRAIL_SIZE;
  }

  add(event: TrailEvent, at: number, extraSize = 0): void {
    this.push(event, at, 0);
    this.size += EVENT_SIZE + extraSize;
  }

  /** The event is one that all such entries share. */
  addMove(event: NodeEvent | FlowEvent, at: number, token: number): void {
    this.push(event, at, token);
  }

  /** Without numbers, times and tokens, which makes it cheap. */
  eventsAfter(after: number): readonly (TrailEvent | NodeEvent | FlowEvent)[] {
    return this.events.slice(after - this.before);
  }

  entriesAfter(after: number, most = Infinity): TrailEntry[] {
    const first = after - this.before;
    return Array.from({ length: Math.min(this.count - after, most) }, (_, index) =>
      this.entryAt(first + index),
    );
  }

  /** As many as are asked for, and fit one answer. */
  read({ after = 0, limit = Infinity, kinds }: TrailQuestion): Omit<TrailAnswer, 'startedAt'> {
    const entries: TrailEntry[] = [];
    let index = Math.max(Math.floor(after - this.before), 0);
    for (let size = 0; index < this.events.length && entries.length < limit; index++) {
      if (kinds && !kinds.includes((this.events[index] as TrailEvent).kind)) continue;
      const entry = this.entryAt(index);
      size += JSON.stringify(entry).length;
      if (size > MAX_TRAIL_ANSWER && entries.length > 0) break;
      entries.push(entry);
    }
    return { entries, last: this.before + index, count: this.count };
  }

  private push(event: TrailEvent | NodeEvent | FlowEvent, at: number, token: number): void {
    this.events.push(event);
    this.times.push(at);
    this.tokens.push(token);
    this.size += SLOT_SIZE;
  }

  private entryAt(index: number): TrailEntry {
    const token = this.tokens[index];
    const fields = Object.entries<unknown>({ ...this.events[index] }).filter(
      ([, each]) => each !== undefined,
    );
    return {
      number: this.before + index + 1,
      at: iso(this.times[index] ?? 0),
      ...Object.fromEntries(fields),
      ...(token ? { token } : {}),
    } as TrailEntry;
  }
}
