/** What scripts and rules know of an application's classes, ready to use. `class-table.ts` makes it. */
import type { EnumConstant, Value } from '../model/values';
import type { LibraryClass } from './library/arguments';
import type { Method, Runtime } from './runtime';

/** By name, without the package. */
export type Classes = ReadonlyMap<string, ApplicationClass>;

export interface ApplicationClass {
  name: string;
  /** Inherited ones first. */
  fields: ReadonlyMap<string, Field>;
  /** It may have other fields too. */
  isOpen: boolean;
  ancestors: ReadonlySet<string>;
  /** The fields that make two objects equal. With none, an object equals only itself. */
  keys: readonly string[];
  /** The fields in the order of a positional pattern. */
  positions: readonly string[];
  constructors: readonly (readonly string[])[];
  /** By signature, such as `total/1`. */
  methods: ReadonlyMap<string, Method<Value>>;
  statics: LibraryClass;
  /** Of an enum. */
  values?: ReadonlyMap<string, EnumConstant>;
}

export interface Field {
  name: string;
  /** Without its package. */
  type: string;
  isPrimitive: boolean;
  /** With `zeroesBoxes`, an Integer begins as 0, as it does in the empty constructor that Drools generates. */
  initial(runtime: Runtime, zeroesBoxes: boolean): Value;
}
