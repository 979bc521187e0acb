/** Partial matches. They are only ever made and dropped: a fact that changes leaves the network, and comes in again. */
import { NOTHING, type Entry } from './entry';
import type { Fact } from './fact';
import type { Node } from './node';

export interface Tuple {
  readonly parent: Tuple | undefined;
  readonly entry: Entry;
  /** The node that it goes into. */
  readonly node: Node | undefined;
  /** The latest of its entries' stamps. */
  readonly stamp: number;
  isDead: boolean;
  /** What its node has to remember of it. */
  memo: unknown;

  firstChild: Tuple | undefined;
  /** Among its parent's children. */
  previous: Tuple | undefined;
  next: Tuple | undefined;
  /** Among the tuples that have its entry. */
  previousUse: Tuple | undefined;
  nextUse: Tuple | undefined;
}

/** A literal, and no class: once V8 has seen that the objects of a literal last, it makes them where its collector need not copy them. */
export function newTuple(parent?: Tuple, entry = NOTHING, node?: Node): Tuple {
  const isUse = parent !== undefined && entry !== NOTHING;
  const tuple: Tuple = {
    parent,
    entry,
    node,
    stamp: parent && parent.stamp > entry.stamp ? parent.stamp : entry.stamp,
    isDead: false,
    memo: undefined,
    firstChild: undefined,
    previous: undefined,
    next: parent?.firstChild,
    previousUse: undefined,
    nextUse: isUse ? entry.firstUse : undefined,
  };
  if (tuple.next) tuple.next.previous = tuple;
  if (tuple.nextUse) tuple.nextUse.previousUse = tuple;
  if (parent) parent.firstChild = tuple;
  if (isUse) entry.firstUse = tuple;
  return tuple;
}

/** Takes it out of the network, with all that was built on it. It keeps its entries and its parent. */
export function drop(tuple: Tuple): void {
  const { previous, next, parent } = tuple;
  if (previous) previous.next = next;
  else if (parent) parent.firstChild = next;
  if (next) next.previous = previous;
  die(tuple);
}

export function dropChildren(tuple: Tuple): void {
  let child = tuple.firstChild;
  tuple.firstChild = undefined;
  while (child) {
    const { next } = child;
    die(child);
    child = next;
  }
}

export function dropUses(entry: Entry): void {
  while (entry.firstUse) drop(entry.firstUse);
}

/** Takes it out of its memories, with all that was built on it. */
export function dropEntry(entry: Entry): void {
  if (entry.isDead) return;
  entry.isDead = true;
  dropUses(entry);
  for (let testimony; (testimony = entry.firstTestimony);) {
    testimony.withdraw();
    testimony.tuple.node?.doubt(testimony.tuple);
  }
  for (const memory of entry.memories) memory.lose();
}

function die(tuple: Tuple): void {
  const { previousUse, nextUse, entry } = tuple;
  tuple.isDead = true;
  if (previousUse) previousUse.nextUse = nextUse;
  else if (entry.firstUse === tuple) entry.firstUse = nextUse;
  if (nextUse) nextUse.previousUse = previousUse;
  tuple.previous = tuple.next = tuple.previousUse = tuple.nextUse = undefined;
  tuple.node?.lose(tuple);
  if (tuple.firstChild) dropChildren(tuple);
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
