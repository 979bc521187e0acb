import { Native } from '../model/values';
import type { Methods } from './runtime';

/** A Java class that is backed by an object of ours. */
export interface HandleClass<Self> {
  type: string;
  methods: Methods<Self>;
  describe?: (self: Self) => string;
  /** What `==` compares, if not the object itself. */
  subject?: (self: Self) => unknown;
}

/** Shows an object of ours to a script, through the methods of its class and nothing else. */
export class Handle<Self> extends Native {
  constructor(
    readonly of: HandleClass<Self>,
    readonly self: Self,
  ) {
    super();
  }

  get type(): string {
    return this.of.type;
  }

  get subject(): unknown {
    return this.of.subject ? this.of.subject(this.self) : this.self;
  }

  describe(): string {
    return this.of.describe?.(this.self) ?? this.type;
  }
}

/** The object behind a value, if the value is a handle of that class. */
export function behind<Self>(value: unknown, of: HandleClass<Self>): Self | undefined {
  return value instanceof Handle && value.of === of ? (value as Handle<Self>).self : undefined;
}
