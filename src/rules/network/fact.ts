import type { Value } from '../../model/values';
import type { Entry } from './entry';
import { dropEntry } from './tuple';

export const DEFAULT_ENTRY_POINT = 'DEFAULT';

/** Each change to a working memory has a stamp, and a later one a higher. */
export class Fact {
  isRetracted = false;
  /** The stamp of its insertion, or of the last change to all its properties. */
  stamp: number;
  /** The stamps of later changes to single properties. */
  changes: Map<string, number> | undefined = undefined;
  /** The change that the network has not heard of yet. Without `properties`, it is to all. */
  unheard: { stamp: number; properties?: readonly string[]; isInsertion?: boolean } | undefined;
  /** The head of the list of its places in the memories of patterns. Some may be dead. */
  firstEntry: Entry | undefined = undefined;
  /** The number of matches that hold it up. A fact that was stated has none, and needs none. */
  supports = 0;
  /** Only an event has it. */
  time: EventTime | undefined = undefined;

  constructor(
    readonly id: number,
    public value: Value,
    readonly entryPoint: string,
    stamp: number,
  ) {
    this.stamp = stamp;
    this.unheard = { stamp, isInsertion: true };
  }

  removeEntries(isMeant: (entry: Entry) => boolean): void {
    let entry = this.firstEntry;
    this.firstEntry = undefined;
    while (entry) {
      const next = entry.nextOfFact;
      if (isMeant(entry)) dropEntry(entry);
      entry.nextOfFact = entry.isDead ? undefined : this.firstEntry;
      if (!entry.isDead) this.firstEntry = entry;
      entry = next;
    }
  }

  /** When it last changed, to a pattern that watches these properties, or all. */
  stampFor(watched: ReadonlySet<string> | undefined): number {
    let { stamp } = this;
    if (this.changes)
      for (const [property, at] of this.changes)
        if (at > stamp && (!watched || watched.has(property))) stamp = at;
    return stamp;
  }
}

export interface EventTime {
  start: number;
  end: number;
  /** It had expired before any rule saw it, and goes when the agenda is empty. */
  isOverdue?: boolean;
  /** The first moment at which it is gone. */
  expiry?: number;
}
