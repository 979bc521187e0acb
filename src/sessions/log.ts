import type { FactChange } from '../rules/memory/working-memory';
import type { FactHandle } from './options';

/** A fact in the log is a copy, as it was at that moment. */
export type LogEntry =
  | { kind: 'rule'; rule: string; facts: { handle: FactHandle; fact: unknown }[] }
  /** `rule` is the one whose consequence did it. */
  | { kind: FactChange; handle: FactHandle; fact: unknown; rule?: string }
  | { kind: 'node'; process: string; node: string };
