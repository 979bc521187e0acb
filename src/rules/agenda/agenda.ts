/** Which match fires next: the group with the focus, then salience, then the conflict resolution. */
import { MAIN_GROUP } from '../compiling/rules';
import { Heap } from '../heap';
import type { TruthMaintenance } from '../memory/truth';
import type { WorkingMemory } from '../memory/working-memory';
import { byAge } from '../network/tuple';
import type { Match } from './match';
import type { Path } from './path';

/** `order` is Drools' since version 6: the rule's place in the files. `depth` takes the newest facts first, and `breadth` the oldest. */
export type ConflictResolution = 'order' | 'depth' | 'breadth';

interface Group {
  /** The paths whose rank is known without looking at their matches. */
  ranked: Heap<Path>;
  others: Path[];
}

export class Agenda {
  readonly withinRule: (a: Match, b: Match) => number;
  /** The main group lies under them. */
  focus: string[] = [];
  /** The stamp at which the top group got the focus, or at which firing began. Infinite while nothing fires. */
  focusedAt = Infinity;

  private readonly groups = new Map<string, Group>();
  private eager: Path[] = [];
  private claims: Match[] = [];
  private readonly timers = new Heap<{ due: number; match: Match }>(
    (a, b) => a.due - b.due || this.compare(a.match, b.match),
  );

  constructor(
    private readonly resolution: ConflictResolution,
    private readonly memory: WorkingMemory,
    private readonly truth: TruthMaintenance,
  ) {
    this.withinRule =
      resolution === 'depth'
        ? (a, b): number => b.salience - a.salience || byAge(b.tuple, a.tuple)
        : (a, b): number => b.salience - a.salience || byAge(a.tuple, b.tuple);
  }

  get focused(): string {
    return this.focus.at(-1) ?? MAIN_GROUP;
  }

  get nextDue(): number | undefined {
    const { timers } = this;
    while (
      timers.top &&
      (timers.top.match.status !== 'timed' || timers.top.due !== timers.top.match.timing?.due)
    )
      timers.pop();
    return timers.top?.due;
  }

  setFocus(group: string): void {
    if (group === this.focused) return;
    this.focus.push(group);
    this.refocus();
  }

  /** Has a path looked at when its turn comes. */
  list(path: Path): void {
    if (path.isEager && path.isStale) this.eager.push(path);
    if (path.isListed) return;
    path.isListed = true;
    const { ranked, others } = this.group(path.plan.rule.group);
    if (this.resolution === 'order' && typeof path.plan.salience === 'number') ranked.push(path);
    else others.push(path);
  }

  time(match: Match): void {
    const { timers, memory } = this;
    if (timers.size > 4 * memory.facts.size + 64 && timers.size % 64 === 0)
      timers.replace(timers.all.filter((each) => each.match.status === 'timed'));
    timers.push({ due: match.timing?.due ?? 0, match });
  }

  claimFocus(match: Match): void {
    this.claims.push(match);
  }

  /** Whether lock-on-active keeps it from firing: it comes of a change made while its group had the focus. */
  locks({ path, tuple }: Match): boolean {
    return path.plan.rule.group === this.focused && tuple.stamp > this.focusedAt;
  }

  withdraw(retired: readonly Match[]): void {
    for (const match of retired) {
      match.status = 'gone';
      if (match.supported) this.truth.withdraw(match.supported);
      match.supported = undefined;
    }
  }

  /** Looks at the eager paths. */
  catchUp(): void {
    while (this.eager.length > 0) {
      for (const path of [...this.eager].sort((a, b) => a.order - b.order)) path.evaluate();
      this.eager = this.eager.filter(({ isStale }) => isStale);
    }
    if (this.claims.length === 0) return;
    const claims = this.claims
      .splice(0)
      .sort((a, b) => a.tuple.stamp - b.tuple.stamp || a.path.order - b.path.order);
    // As in Drools, a group goes on top once, however many matches claim it.
    for (const group of new Set(claims.map(({ path }) => path.plan.rule.group))) this.setFocus(group);
  }

  /** The match whose timer is the earliest, if that is due. */
  due(now: number): Match | undefined {
    return (this.nextDue ?? Infinity) <= now ? this.timers.top?.match : undefined;
  }

  /** Groups that have nothing to fire lose the focus on the way. */
  next(): Match | undefined {
    for (;;) {
      const found = this.bestIn(this.group(this.focused));
      if (found === 'changed') this.catchUp();
      else if (found || this.focus.pop() === undefined) return found;
      else this.refocus();
    }
  }

  private bestIn(group: Group): Match | 'changed' | undefined {
    const { ranked, others } = group;
    let best: Match | undefined;
    for (const path of others) {
      if (path.isStale && this.hasChanged(path)) return 'changed';
      const { next } = path;
      if (next && (!best || this.compare(next, best) < 0)) best = next;
    }
    if (others.length > 0) group.others = others.filter((path) => (path.isListed = path.next !== undefined));
    for (let path = ranked.top; path; path = ranked.top) {
      if (best && (best.salience - (path.plan.salience as number) || path.order - best.path.order) > 0) break;
      if (path.isStale && this.hasChanged(path)) return 'changed';
      if (path.next) return path.next;
      (ranked.pop() as Path).isListed = false;
    }
    return best;
  }

  /** Looks at a path. True if that has withdrawn logical facts, which can change what any other has. */
  private hasChanged(path: Path): boolean {
    const { size } = this.memory.facts;
    path.evaluate();
    return this.memory.facts.size !== size;
  }

  compare(a: Match, b: Match): number {
    const age = this.resolution === 'order' ? 0 : a.tuple.stamp - b.tuple.stamp;
    return (
      b.salience - a.salience ||
      (this.resolution === 'depth' ? -age : age) ||
      a.path.order - b.path.order ||
      byAge(a.tuple, b.tuple)
    );
  }

  private refocus(): void {
    if (this.focusedAt !== Infinity) this.focusedAt = this.memory.stamp;
  }

  private group(name: string): Group {
    let group = this.groups.get(name);
    if (group) return group;
    const rank = (a: Path, b: Path): number =>
      (b.plan.salience as number) - (a.plan.salience as number) || a.order - b.order;
    this.groups.set(name, (group = { ranked: new Heap(rank), others: [] }));
    return group;
  }
}
