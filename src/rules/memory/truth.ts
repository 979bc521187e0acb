/** Truth maintenance: a logical fact stays for as long as a match holds it up. */
import { Bean, type Value } from '../../model/values';
import { classOf } from '../../script/classes';
import { equals } from '../../script/equality';
import type { Runtime } from '../../script/runtime';
import { hashKey } from '../comparison';
import type { Fact } from '../network/fact';
import type { FactChange, WorkingMemory } from './working-memory';

export class TruthMaintenance {
  /** By class and hash. A class is indexed from its first logical insertion on. */
  private readonly equals = new Map<string, Map<unknown, Set<Fact>>>();
  private readonly hashes = new Map<Fact, unknown>();

  constructor(
    private readonly memory: WorkingMemory,
    private readonly runtime: Runtime,
  ) {}

  /** Adds the fact to what a match supports. As in Drools, nothing is added where an equal fact has been stated. */
  support(value: Value, supported: Fact[]): Fact {
    const equal = this.equalTo(value);
    const known = equal.find(({ supports }) => supports > 0) ?? equal[0];
    if (known?.supports === 0) return known;
    const fact = known ?? this.memory.insert(value);

    if (known && supported.includes(fact)) return fact;
    fact.supports += 1;
    supported.push(fact);
    return fact;
  }

  withdraw(supported: readonly Fact[]): void {
    for (const fact of supported) if (--fact.supports === 0) this.memory.retract(fact);
  }

  equalTo(value: Value): Fact[] {
    const same = this.memory.factOf(value);
    if (same) return [same];
    if (value instanceof Bean && !this.runtime.host.classes?.get(value.type)?.keys.length) return [];
    const name = classOf(value);
    if (!this.equals.has(name)) {
      this.equals.set(name, new Map());
      for (const fact of this.memory.facts.values())
        if (classOf(fact.value) === name) this.follow('inserted', fact);
    }
    const alike = this.equals.get(name)?.get(hashKey(value, this.runtime)) ?? [];
    return [...alike].filter((fact) => equals(fact.value, value, this.runtime));
  }

  follow(change: FactChange, fact: Fact): void {
    const byHash = this.equals.size > 0 ? this.equals.get(classOf(fact.value)) : undefined;
    if (!byHash) return;
    const before = byHash.get(this.hashes.get(fact));
    if (before?.delete(fact) && before.size === 0) byHash.delete(this.hashes.get(fact));
    if (change === 'retracted') return void this.hashes.delete(fact);
    const hash = hashKey(fact.value, this.runtime);
    this.hashes.set(fact, hash);
    byHash.set(hash, (byHash.get(hash) ?? new Set<Fact>()).add(fact));
  }
}
