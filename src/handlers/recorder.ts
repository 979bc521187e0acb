import type { Change } from '../engine/handler-protocol';
import { mapValues, type JsonObject } from '../model/json';
import type { Exchange } from '../storage/exchange';
import type { VariableScope } from './handler';

type Address = Pick<Extract<Change, { kind: 'set' }>, 'scope' | 'task'>;

/** Writes down what a handler changes. Values are written at the end, since it may change one after setting it. */
export class Recorder {
  private readonly changes: (() => Change)[] = [];
  private readonly watchers: (() => Change[])[] = [];

  /** `values` turns JSON into what the handler sees, and back. */
  constructor(readonly values: Pick<Exchange, 'read' | 'write'>) {}

  record(change: Change | (() => Change)): void {
    this.changes.push(typeof change === 'function' ? change : (): Change => change);
  }

  scope(variables: JsonObject, address: Address, outer?: RecordedScope): RecordedScope {
    const scope = new RecordedScope(this, variables, address, outer);
    this.watch(() => scope.changedInPlace());
    return scope;
  }

  /** For changes that no call announces. */
  watch(changes: () => Change[]): void {
    this.watchers.push(changes);
  }

  finish(): Change[] {
    return [...this.watchers.flatMap((changes) => changes()), ...this.changes.map((change) => change())];
  }
}

export class RecordedScope {
  private readonly values: Map<string, unknown>;
  /** The objects that the handler was given, each with how it began. */
  private readonly given: { name: string; value: unknown; before: string }[];

  constructor(
    private readonly recorder: Recorder,
    variables: JsonObject,
    private readonly address: Address,
    private readonly outer?: RecordedScope,
  ) {
    this.values = new Map(Object.entries(mapValues(variables, recorder.values.read)));
    this.given = [...this.values].flatMap(([name, value]) =>
      typeof value === 'object' ? { name, value, before: JSON.stringify(recorder.values.write(value)) } : [],
    );
  }

  /** The scope's methods, bound, so that they can be spread into an object or taken out of one. */
  methods(): VariableScope {
    return {
      getVariable: (name) => (this.holder(name).values.get(name) ?? null) as never,
      hasVariable: (name) => this.holder(name).values.has(name),
      getVariables: () => Object.fromEntries([...(this.outer?.values ?? []), ...this.values]),
      setVariable: (name, value) => this.holder(name).set(name, value, this.holder(name).address),
      setVariableLocally: (name, value) => this.set(name, value, { ...this.address, scope: 'local' }),
    };
  }

  delete(name: string): void {
    this.values.delete(name);
    this.recorder.record({ kind: 'delete', name });
  }

  changedInPlace(): Change[] {
    return this.given.flatMap(({ name, value, before }): Change[] => {
      const now = this.recorder.values.write(value);
      return JSON.stringify(now) === before
        ? []
        : [{ kind: 'set', name, value: now, inPlace: true, ...this.address }];
    });
  }

  private holder(name: string): RecordedScope {
    return this.values.has(name) ? this : (this.outer ?? this);
  }

  private set(name: string, value: unknown, address: Address): void {
    checkText(name, 'The name of a variable');
    // Fails here, in the handler's own stack, if the value cannot be stored.
    const { write } = this.recorder.values;
    write(value);
    this.values.set(name, value);
    this.recorder.record(() => ({ kind: 'set', name, value: write(value), ...address }));
  }
}

/** Handlers may be plain JavaScript, so what they pass is checked before it can reach an instance's state. */
export function checkText(value: unknown, what: string): string {
  if (typeof value !== 'string')
    throw new TypeError(`${what} must be a string, not ${value === null ? 'null' : typeof value}.`);
  return value;
}

export function checkTextOrNull(value: unknown, what: string): string | null {
  return value === null || value === undefined ? null : checkText(value, what);
}

export function checkTime(value: unknown, what: string): number {
  const time = Object.prototype.toString.call(value) === '[object Date]' ? (value as Date).getTime() : NaN;
  if (Number.isNaN(time)) throw new TypeError(`${what} must be a valid Date.`);
  return time;
}

/** A property that records each assignment. `write` checks the value, and gives the change. */
export function recorded<T>(recorder: Recorder, initial: T, write: (value: T) => Change): PropertyDescriptor {
  let current = initial;
  const began = JSON.stringify(initial);
  // A Date can be changed without being assigned.
  recorder.watch(() => (JSON.stringify(initial) === began ? [] : [write(initial)]));
  return {
    enumerable: true,
    get: () => current,
    set: (value: T): void => {
      recorder.record(write(value));
      current = value;
    },
  };
}
