/** Variables, and how data gets into and out of a node. */
import type { Script } from './definition';
import type { JsonObject } from './json';

export interface Declaration {
  name: string;
  /** A Java class, as the file names it. */
  type?: string;
  /** The process keeps it for itself, so no form asks for it. */
  isInternal?: true;
}

/** What is known of an application's class: from a `declare` block, or from the configuration. */
export interface RecordType {
  /** Without its package. */
  name: string;
  /** Its own, without those that it inherits. */
  fields: RecordField[];
  /** It may have other fields too. */
  isOpen?: boolean;
  supertypes?: string[];
  /** Of an enum. `args` is the MVEL for the constant's fields. */
  values?: { name: string; args?: string[] }[];
  constants?: JsonObject;
  /** For each, the fields that its arguments go to. */
  constructors?: string[][];
  /** MVEL by signature, such as `total(rate)`. */
  methods?: Record<string, string>;
}

export interface RecordField {
  name: string;
  type: string;
  isKey?: boolean;
  /** Its place in a positional pattern and in the constructor, if that is not its place in the list. */
  position?: number;
  /** MVEL for its first value. */
  initial?: string;
}

/** Text with `#{ }` in it. An expression that fails stays as it is written. */
export type Template = (string | Script)[];

/** From a variable to a node's input, or from a node's result to a variable. */
export interface Transfer {
  target: string;
  /** In place of setting the target: assigns {@link TRANSFERRED} to something inside a variable. */
  assignment?: Script;
  /** The variable or the result that is read. */
  source?: string;
  /** Read in place of the source. */
  text?: Template;
  /** Computes the value. It sees the results or, for an input, the source under the input's name too. */
  expression?: Script;
  /** An expression that fails gives null. */
  lenient?: boolean;
  /** The class of a user task's result, for its form. */
  type?: string;
}

export const TRANSFERRED = '$value';

/** The text of a template that has no expression. */
export function constantOf(template: Template): string | undefined {
  return template.every((part) => typeof part === 'string') ? template.join('') : undefined;
}
