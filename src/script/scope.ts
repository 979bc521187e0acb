import type { Value } from '../model/values';
import { assignable } from './conversion';
import type { Runtime } from './runtime';
import type { TypeName } from './syntax';

export type ScriptFunction = (args: Value[]) => Value;

export function signatureOf(name: string, arity: number): string {
  return `${name}/${arity}`;
}

interface Slot {
  name: string;
  value: Value;
  type?: TypeName;
}

const FEW = 16;

/** The names of a script, a function's body or a block. */
export class Scope {
  /** Most scopes have a name or two, for which a list is quicker to make and to search than a map. */
  private readonly slots: Slot[] = [];
  /** Only where there are many. */
  private index: Map<string, Slot> | undefined;
  private functions: Map<string, ScriptFunction> | undefined;

  constructor(
    readonly runtime: Runtime,
    private readonly outer?: Scope,
    private readonly isBlock = false,
  ) {}

  block(): Scope {
    return new Scope(this.runtime, this, true);
  }

  /** `undefined` for a name that was never set. */
  get(name: string): Value | undefined {
    return this.slot(name)?.value;
  }

  declare(name: string, value: Value, type?: TypeName): void {
    const slot = { name, value: type ? assignable(value, type) : value, type };
    const earlier = this.ownSlot(name);
    if (earlier) Object.assign(earlier, slot);
    else if (this.index) this.index.set(name, slot);
    else if (this.slots.push(slot) > FEW) this.index = new Map(this.slots.map((each) => [each.name, each]));
  }

  typeOf(name: string): TypeName | undefined {
    return this.slot(name)?.type;
  }

  /** As in BeanShell, a name that is assigned without being declared outlives its block. */
  set(name: string, value: Value): Value {
    const slot = this.slot(name);
    if (slot) return (slot.value = slot.type ? assignable(value, slot.type) : value);
    if (this.isBlock && this.outer) return this.outer.set(name, value);
    this.declare(name, value);
    return value;
  }

  define(name: string, arity: number, body: ScriptFunction): void {
    (this.functions ??= new Map()).set(signatureOf(name, arity), body);
  }

  functionNamed(signature: string): ScriptFunction | undefined {
    return this.functions?.get(signature) ?? this.outer?.functionNamed(signature);
  }

  private slot(name: string): Slot | undefined {
    return this.ownSlot(name) ?? this.outer?.slot(name);
  }

  private ownSlot(name: string): Slot | undefined {
    if (this.index) return this.index.get(name);
    for (const slot of this.slots) if (slot.name === name) return slot;
    return undefined;
  }
}
