/** Partial matches. They are only ever made and dropped: a fact that changes leaves the network, and comes in again. */
import type { Value } from '../../model/values';
import type { AlphaMemory } from './alpha-memory';
import type { Fact } from './fact';
import type { Node } from './node';
import type { Pile } from './pile';

/** What one condition adds to a match: a fact, a member of a list, or a result. */
export class Entry {
  isDead = false;
  /** The head of the list of tuples that have it. */
  firstUse: Tuple | undefined = undefined;
  /** The tuples whose `not` or `exists` it decides. */
  witnessed: Pile<Tuple> | undefined = undefined;
  fact: Fact | undefined = undefined;
  memory: AlphaMemory | undefined = undefined;
  /** Counts the entries of its memory. */
  number = 0;

  constructor(
    readonly value: Value,
    /** Tells it from the other entries that could stand in its place. */
    readonly id: number,
    readonly stamp: number,
    /** A match that comes back with another version fires again. */
    readonly version: number,
  ) {}

  dropUses(): void {
    while (this.firstUse) this.firstUse.drop();
  }
}

/** For conditions that add nothing. It is never dropped, so it keeps no list. */
export const NOTHING = new Entry(null, 0, 0, 0);

export class Tuple {
  isDead = false;
  /** The latest of its entries' stamps. */
  readonly stamp: number;
  /** What its node has to remember of it. */
  memo: unknown = undefined;

  private firstChild: Tuple | undefined = undefined;
  private previous: Tuple | undefined = undefined;
  private next: Tuple | undefined = undefined;
  private previousUse: Tuple | undefined = undefined;
  private nextUse: Tuple | undefined = undefined;

  constructor(
    readonly parent: Tuple | undefined,
    readonly entry: Entry,
    /** The node that it goes into. */
    readonly node: Node | undefined,
  ) {
    this.stamp = parent && parent.stamp > entry.stamp ? parent.stamp : entry.stamp;
    if (!parent) return;
    if ((this.next = parent.firstChild)) this.next.previous = this;
    parent.firstChild = this;
    if (entry === NOTHING) return;
    if ((this.nextUse = entry.firstUse)) this.nextUse.previousUse = this;
    entry.firstUse = this;
  }

  static root(node?: Node, entry = NOTHING): Tuple {
    return new Tuple(undefined, entry, node);
  }

  get hasChildren(): boolean {
    return this.firstChild !== undefined;
  }

  /** Takes it out of the network, with all that was built on it. It keeps its entries and its parent. */
  drop(): void {
    const { previous, next, parent } = this;
    if (previous) previous.next = next;
    else if (parent) parent.firstChild = next;
    if (next) next.previous = previous;
    this.die();
  }

  dropChildren(): void {
    let child = this.firstChild;
    this.firstChild = undefined;
    while (child) {
      const { next } = child;
      child.die();
      child = next;
    }
  }

  private die(): void {
    const { previousUse, nextUse, entry } = this;
    this.isDead = true;
    if (previousUse) previousUse.nextUse = nextUse;
    else if (entry.firstUse === this) entry.firstUse = nextUse;
    if (nextUse) nextUse.previousUse = previousUse;
    this.previous = this.next = this.previousUse = this.nextUse = undefined;
    this.node?.lose(this);
    if (this.firstChild) this.dropChildren();
  }
}

export function ancestorOf(tuple: Tuple, generations: number): Tuple {
  for (; generations > 0; generations--) tuple = tuple.parent as Tuple;
  return tuple;
}

/** In the order of the conditions. */
export function entriesOf(tuple: Tuple): Entry[] {
  const entries: Entry[] = [];
  for (let at = tuple; at.parent; at = at.parent) entries.push(at.entry);
  return entries.reverse();
}

export function factsOf(tuple: Tuple): Fact[] {
  return entriesOf(tuple).flatMap(({ fact }) => fact ?? []);
}

/** Older first. It goes by the facts alone, so it is the same in a network that has been rebuilt. */
export function byAge(a: Tuple, b: Tuple): number {
  return a.stamp - b.stamp || byEntries(a, b);
}

function byEntries(a: Tuple | undefined, b: Tuple | undefined): number {
  return a === b || !a || !b ? 0 : byEntries(a.parent, b.parent) || a.entry.id - b.entry.id;
}

/** A hash of the ids of its last entries and, if wanted, of their versions. Snapshots hold it, so it must stay as it is. */
export function digestOf(tuple: Tuple, levels: number, withVersions: boolean): number {
  let hash = levels;
  for (let at = tuple; levels > 0 && at.parent; at = at.parent, levels--) {
    hash = mix(hash, at.entry.id);
    if (withVersions) hash = mix(hash, at.entry.version);
  }
  return hash >>> 0;
}

function mix(hash: number, part: number): number {
  const mixed = Math.imul(hash ^ Math.imul(part | 0, 0x9e3779b1), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) + 1;
}
