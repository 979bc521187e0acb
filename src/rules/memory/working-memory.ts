/** The facts of a session, and which patterns each passes. A change is tested when the network is next needed. */
import { Bean, Native, type Value } from '../../model/values';
import { ScriptError } from '../../script/errors';
import type { Scope } from '../../script/scope';
import { Heap } from '../heap';
import { AlphaMemory } from '../network/alpha-memory';
import { passes, wakes } from '../network/alpha-tree';
import { newEntry, type Entry } from '../network/entry';
import { DEFAULT_ENTRY_POINT, Fact } from '../network/fact';
import type { Changed } from '../network/runtime';
import type { Alpha } from '../network/steps';
import { dropEntry } from '../network/tuple';
import type { RuleBase } from '../rule-base';

export type FactChange = 'inserted' | 'updated' | 'retracted';

/** An event's end, or its leaving a window. */
interface Lapse {
  time: number;
  fact: Fact;
  entry?: Entry;
}

const FACT_HANDLE = 'org.kie.api.runtime.rule.FactHandle';

export function handleOf({ id }: Fact): Bean {
  const handle = new Bean(FACT_HANDLE);
  handle.fields.set('id', id);
  return handle;
}

/** Undefined for a value that has no identity: two equal ones are two facts. Java keeps one object of each small number. */
function identityOf(value: Value): unknown {
  if (typeof value === 'object') return value instanceof Native ? value.subject : value;
  return typeof value === 'boolean' || (typeof value === 'number' && (value << 24) >> 24 === value)
    ? value
    : undefined;
}

export class WorkingMemory {
  /** By id, oldest first. */
  readonly facts = new Map<number, Fact>();
  lastId = 0;
  /** The stamp of the latest change. */
  stamp = 0;

  private readonly byIdentity = new Map<string, Map<unknown, Fact>>();
  private readonly memories: (AlphaMemory | undefined)[] = [];
  private lastEntry = 0;
  /** By kin, the memories that the fact in hand enters. */
  private readonly entering: (AlphaMemory[] | undefined)[] = [];
  private unheard: Fact[] = [];
  private readonly overdue: Fact[] = [];
  private readonly lapses = new Heap<Lapse>((a, b) => a.time - b.time || a.fact.id - b.fact.id);

  constructor(
    private readonly base: RuleBase,
    private readonly scope: Scope,
    private readonly onChange: (change: FactChange, fact: Fact) => void,
  ) {}

  get hasUnheard(): boolean {
    return this.unheard.length > 0;
  }

  get alphaMemories(): AlphaMemory[] {
    return this.memories.filter((each) => each !== undefined);
  }

  /** When an event next expires or leaves a window. */
  get nextLapse(): number | undefined {
    const { lapses } = this;
    while (lapses.top && (lapses.top.fact.isRetracted || lapses.top.entry?.isDead)) lapses.pop();
    return lapses.top?.time;
  }

  /** The fact that has this very object, or that this is the handle of. */
  factOf(value: Value): Fact | undefined {
    if (value instanceof Bean && value.type === FACT_HANDLE) return this.facts.get(value.get('id') as number);
    const identity = identityOf(value);
    for (const facts of this.byIdentity.values()) {
      const fact = facts.get(identity);
      if (fact) return fact;
    }
    return undefined;
  }

  /** An object that is a fact already stays that one fact. */
  insert(value: Value, entryPoint = DEFAULT_ENTRY_POINT): Fact {
    if (value === null) throw new ScriptError('Null cannot be a fact.');
    const known = this.byIdentity.get(entryPoint)?.get(identityOf(value));
    if (known) return known;
    const time = this.base.annotations.timeOf(value, this.scope.runtime);
    const fact = new Fact(++this.lastId, value, entryPoint, ++this.stamp);
    fact.time = time;
    this.admit(fact);
    this.onChange('inserted', fact);
    return fact;
  }

  /** Takes in a fact that is new, or that comes out of a snapshot. */
  admit(fact: Fact): void {
    this.facts.set(fact.id, fact);
    this.identify(fact);
    if (fact.unheard) this.unheard.push(fact);
    if (fact.time?.isOverdue) this.overdue.push(fact);
    else if (fact.time?.expiry !== undefined) this.lapses.push({ time: fact.time.expiry, fact });
  }

  /** Given a value, that takes the place of the fact's. */
  update(fact: Fact, changed?: Changed, value = fact.value): void {
    if (fact.isRetracted) return;
    if (value !== fact.value) {
      this.byIdentity.get(fact.entryPoint)?.delete(identityOf(fact.value));
      fact.value = value;
      this.identify(fact);
    }
    const earlier = fact.unheard;
    const properties =
      changed && (earlier ? earlier.properties && [...earlier.properties, ...changed] : changed);
    if (!earlier) this.unheard.push(fact);
    if (!earlier?.isInsertion)
      fact.unheard = {
        stamp: ++this.stamp,
        properties: properties && earlier ? [...new Set(properties)] : properties,
      };
    this.onChange('updated', fact);
  }

  retract(fact: Fact): void {
    if (fact.isRetracted) return;
    fact.isRetracted = true;
    this.facts.delete(fact.id);
    this.byIdentity.get(fact.entryPoint)?.delete(identityOf(fact.value));
    fact.removeEntries(() => true);
    if (this.unheard.length > 2 * this.facts.size + 64)
      this.unheard = this.unheard.filter((each) => !each.isRetracted);
    if (this.lapses.size > 8 * this.facts.size + 64)
      this.lapses.replace(this.lapses.all.filter((each) => !each.fact.isRetracted && !each.entry?.isDead));
    this.onChange('retracted', fact);
  }

  /** Tells the network of the changes. A fact whose test fails stays to be told, with those after it. */
  propagate(): void {
    const { unheard } = this;
    if (unheard.length === 0) return;
    let told = 0;
    try {
      for (; told < unheard.length; told++) this.route(unheard[told] as Fact);
    } finally {
      this.unheard = unheard.slice(told);
    }
  }

  /** Lets go of what has lapsed by then. An event that is newer than `shownUpTo` only becomes overdue. */
  lapse(upTo: number, shownUpTo: number): void {
    while ((this.nextLapse ?? Infinity) <= upTo) {
      const { fact, entry } = this.lapses.pop() as Lapse;
      if (entry) dropEntry(entry);
      else if (fact.id > shownUpTo) this.spare(fact);
      else this.retract(fact);
    }
  }

  /** False if there was none. */
  dropOverdue(): boolean {
    const facts = this.overdue.splice(0).sort((a, b) => a.id - b.id);
    for (const fact of facts) this.retract(fact);
    return facts.length > 0;
  }

  /** One that is first asked for late, by a query, is filled with the facts that the network has heard of. */
  memoryOf(alpha: Alpha): AlphaMemory {
    const known = this.memories[alpha.id];
    if (known) return known;
    const members =
      this.facts.size === 0
        ? []
        : [...this.facts.values()].filter(
            (fact) => !fact.unheard?.isInsertion && passes(alpha, fact, this.scope),
          );
    const memory = (this.memories[alpha.id] = new AlphaMemory(alpha, this.scope));
    for (const fact of members) this.enter([memory], fact);
    return memory;
  }

  /** The memories are kin. With `wasThere`, it goes into a time window even if its time there has passed, to leave when the others do. */
  enter(memories: readonly AlphaMemory[], fact: Fact, wasThere = false): void {
    const { window, takesOverdue, watched } = (memories[0] as AlphaMemory).alpha;
    const leaves = window?.kind === 'time' && fact.time ? fact.time.start + window.size : undefined;
    if (fact.time?.isOverdue && !takesOverdue) return;
    if (leaves !== undefined && !wasThere && leaves <= this.scope.runtime.host.now) return;
    const stamp = fact.stampFor(watched);
    const entry = newEntry(fact.value, fact.id, stamp, stamp);
    entry.fact = fact;
    entry.memories = memories;
    entry.number = ++this.lastEntry;
    entry.nextOfFact = fact.firstEntry;
    fact.firstEntry = entry;
    for (const memory of memories) memory.add(entry);
    if (leaves !== undefined) this.lapses.push({ time: leaves, fact, entry });
  }

  private spare(fact: Fact): void {
    fact.time &&= { ...fact.time, isOverdue: true };
    this.overdue.push(fact);
    fact.removeEntries(({ memories }) => !memories[0]?.alpha.takesOverdue);
  }

  private identify(fact: Fact): void {
    const identity = identityOf(fact.value);
    let facts = this.byIdentity.get(fact.entryPoint);
    if (!facts) this.byIdentity.set(fact.entryPoint, (facts = new Map<unknown, Fact>()));
    if (identity !== undefined) facts.set(identity, fact);
  }

  private route(fact: Fact): void {
    if (fact.isRetracted || !fact.unheard) return;
    const { stamp, properties } = fact.unheard;
    const passed: Alpha[] = [];
    this.base.alphas.route(fact, properties, this.scope, passed);
    fact.unheard = undefined;
    if (properties) for (const property of properties) (fact.changes ??= new Map()).set(property, stamp);
    else [fact.stamp, fact.changes] = [stamp, undefined];
    if (fact.firstEntry) fact.removeEntries(({ memories }) => wakes(memories[0]?.alpha.watched, properties));
    const { entering } = this;
    for (const { id, kin } of passed) {
      const memory = this.memories[id];
      if (memory && entering[kin]?.push(memory) === undefined) entering[kin] = [memory];
    }
    for (const { kin } of passed) {
      const memories = entering[kin];
      entering[kin] = undefined;
      // A list that has grown has room to spare, and this one is kept.
      if (memories) this.enter(memories.length > 1 ? memories.slice() : memories, fact);
    }
  }
}
