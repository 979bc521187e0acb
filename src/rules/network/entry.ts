import type { Value } from '../../model/values';
import type { AlphaMemory } from './alpha-memory';
import type { Fact } from './fact';
import type { Tuple } from './tuple';

/** What one condition adds to a match: a fact, a member of a list, or a result. */
export interface Entry {
  readonly value: Value;
  /** Tells it from the other entries that could stand in its place. */
  readonly id: number;
  readonly stamp: number;
  /** A match that comes back with another version fires again. */
  readonly version: number;
  isDead: boolean;
  /** The head of the list of tuples that have it. */
  firstUse: Tuple | undefined;
  /** The head of the list of what it is the witness of. */
  firstTestimony: Testimony | undefined;

  fact: Fact | undefined;
  nextOfFact: Entry | undefined;
  /** The patterns that watch the same properties of a fact share its entry, since they all lose it at once. */
  memories: readonly AlphaMemory[];
  /** A later entry of the session has a higher one. */
  number: number;
  /** The keys that an index has last read from it, and their hash. */
  hashedBy: string | undefined;
  hash: number | undefined;
}

const NO_MEMORIES: AlphaMemory[] = [];

/** A literal, for the reason that a tuple is one. */
export function newEntry(value: Value, id = 0, stamp = 0, version = 0): Entry {
  return {
    value,
    id,
    stamp,
    version,
    isDead: false,
    firstUse: undefined,
    firstTestimony: undefined,
    fact: undefined,
    nextOfFact: undefined,
    memories: NO_MEMORIES,
    number: 0,
    hashedBy: undefined,
    hash: undefined,
  };
}

/** For conditions that add nothing. It is never dropped, so it keeps no list. */
export const NOTHING = newEntry(null);

/** That a fact decides a tuple's `not` or `exists`. */
export class Testimony {
  private previous: Testimony | undefined = undefined;
  private next: Testimony | undefined;

  constructor(
    private readonly witness: Entry,
    readonly tuple: Tuple,
  ) {
    if ((this.next = witness.firstTestimony)) this.next.previous = this;
    witness.firstTestimony = this;
  }

  withdraw(): void {
    const { previous, next } = this;
    if (previous) previous.next = next;
    else this.witness.firstTestimony = next;
    if (next) next.previous = previous;
    this.previous = this.next = undefined;
  }
}
