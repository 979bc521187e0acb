import type { JavaMap, JavaSet } from './collections';
import type { Decimal } from './decimal';

/**
 * A Java value. The common ones are bare JavaScript: a whole `number` is an Integer, any other
 * `number` a Double, a `bigint` a Long, and an array a List.
 */
export type Value =
  null | boolean | string | Numeric | Char | Date | Value[] | JavaArray | JavaSet | JavaMap | Bean | Native;

export type Numeric = number | bigint | Floating | Decimal;

export type Variables = Map<string, Value>;

/** A Float, or a Double that a bare number would pass off as an Integer, such as `5.0`. */
export class Floating {
  constructor(
    readonly value: number,
    readonly single: boolean,
  ) {}
}

export class Char {
  constructor(readonly code: number) {}
}

export class JavaArray {
  constructor(
    readonly elementType: string,
    readonly items: Value[],
  ) {}
}

/** An object of a named class, kept as its fields: an application's record, an exception, a Calendar. */
export class Bean {
  readonly fields: Variables;

  constructor(
    readonly type: string,
    fields?: Readonly<Record<string, Value>>,
  ) {
    this.fields = fields ? new Map(Object.entries(fields)) : new Map<string, Value>();
  }

  get(field: string): Value {
    return this.fields.get(field) ?? null;
  }
}

/** The type of the bean that has a builder's characters in its field `text`. */
export const STRING_BUILDER = 'java.lang.StringBuilder';

/** An object that lives only while a script runs, such as an iterator or a token. It cannot be stored. */
export abstract class Native {
  abstract readonly type: string;
  /** Two natives with one subject are the same object to a script. */
  abstract readonly subject: unknown;
  abstract describe(): string;
}

/** The one kind of native that can be stored. Its fields, if it has any, are in its class. */
export class EnumConstant extends Native {
  readonly subject: string;

  constructor(
    readonly type: string,
    readonly name: string,
    readonly ordinal: number,
  ) {
    super();
    this.subject = `\0e${type}.${name}`;
  }

  describe(): string {
    return this.name;
  }
}

const { isInteger } = Number;

export function isInt(value: Value | undefined): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

export function double(value: number): number | Floating {
  return isInteger(value) ? new Floating(value, false) : value;
}

export function float(value: number): Floating {
  return new Floating(Math.fround(value), true);
}

/** Reads a number from outside, which does not say its type: Integer if whole, Long if too large, else Double. */
export function numberFrom(value: number): Numeric {
  if ((value | 0) === value) return value | 0;
  return Number.isSafeInteger(value) ? BigInt(value) : double(value);
}

export function simpleName(className: string): string {
  return className.slice(Math.max(className.lastIndexOf('.'), className.lastIndexOf('$')) + 1);
}

/** The keys of objects are kept once, which lets a map find a field's name by its address. */
export function interned(name: string): string {
  return Object.keys({ __proto__: null, [name]: 0 })[0] ?? name;
}
