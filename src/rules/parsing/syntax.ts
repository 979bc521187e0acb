/** A DRL file as it is written. An `at` is an offset into its text. */
import type { RecordType } from '../../model/data';
import type { Expression, Statement } from '../../script/syntax';

export type RuleDialect = 'java' | 'mvel';

export interface RuleSource {
  package?: string;
  /** Functions and constants that are imported from classes: by name, the class. `*` imports all. */
  imports: { name: string; from: string }[];
  globals: { name: string; type: string }[];
  types: TypeDeclaration[];
  windows: { name: string; pattern: Pattern }[];
  functions: { at: number; declaration: Statement }[];
  rules: Rule[];
  queries: Query[];
  problems: Problem[];
}

export interface Problem {
  at: number;
  code:
    | 'rule-syntax'
    | 'unknown-field'
    | 'unknown-name'
    | 'duplicate-rule'
    | 'replaced-rule'
    | 'unsupported-rule';
  message: string;
  hint: string;
}

export interface TypeDeclaration {
  at: number;
  type: RecordType;
  /** By name in lower case, each with the text in its parentheses. */
  annotations: Map<string, string>;
}

export interface Rule {
  at: number;
  name: string;
  parent?: string;
  attributes: Attributes;
  conditions: Condition[];
  /** By name. The usual one has none. */
  consequences: Map<string, { at: number; body: Statement[] }>;
}

export interface Attributes {
  /** Its annotations. */
  metadata?: [name: string, text: string][];
  dialect?: RuleDialect;
  salience?: Expression;
  enabled?: Expression;
  noLoop?: boolean;
  lockOnActive?: boolean;
  autoFocus?: boolean;
  agendaGroup?: string;
  ruleflowGroup?: string;
  activationGroup?: string;
  effective?: string;
  expires?: string;
  calendars?: string[];
  timer?: Timer;
}

/** A delay or a period is in milliseconds, or a text such as `1h30m`. */
export interface Timer {
  cron?: string;
  delay?: Expression;
  period?: Expression;
  start?: Expression;
  end?: Expression;
  mostFirings?: number;
}

export interface Query {
  at: number;
  name: string;
  parameters: { name: string; type?: string }[];
  conditions: Condition[];
}

export type Condition =
  | Pattern
  | { kind: 'and' | 'or'; conditions: Condition[] }
  | { kind: 'not' | 'exists'; condition: Condition }
  | { kind: 'eval'; at: number; test: Expression; dialect: RuleDialect }
  | ({ kind: 'accumulate'; at: number; constraints: Constraint[] } & Accumulation)
  /** Fires a named consequence for what has matched so far. With `breaks`, the rule goes no further. */
  | { kind: 'branch'; at: number; cases: { test?: Constraint; consequence: string; breaks: boolean }[] };

export type ConditionOf<K extends Condition['kind']> = Extract<Condition, { kind: K }>;

/** It may also be the call of a query, which only the name tells. */
export interface Pattern {
  kind: 'pattern';
  at: number;
  type: string;
  binding?: string;
  positional: Constraint[];
  constraints: Constraint[];
  watch?: string[];
  window?: { kind: 'time' | 'length'; size: number };
  /** Where it draws on a declared window: so many of the constraints say what enters that. */
  entering?: number;
  source?: Source;
  /** `?query( ... )` is asked once, and does not follow later changes. */
  isPull?: boolean;
}

export type Source =
  | { kind: 'entry-point' | 'window'; name: string }
  | { kind: 'expression'; at: number; items: Expression }
  | { kind: 'collect'; pattern: Condition }
  | ({ kind: 'accumulate' } & Accumulation);

export interface Accumulation {
  inputs: Condition;
  functions: AccumulateFunction[];
}

export type AccumulateFunction = { at: number; binding?: string } & (
  | { name: string; args: Expression[] }
  | {
      dialect: RuleDialect;
      init: Statement[];
      action: Statement[];
      reverse?: Statement[];
      result: Expression;
    }
);

export interface Constraint {
  at: number;
  /** `unifies` is `:=`, which compares if the name is bound already. */
  bindings: { name: string; value: Expression; unifies: boolean }[];
  test?: Expression;
}

/** DRL's own operators are calls in the tree, under names that no file can spell. */
export function operatorCall(name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name: `(${name})`, args };
}

export function operatorOf(node: Expression): string | undefined {
  return node.kind === 'call' && node.name.startsWith('(') ? node.name.slice(1, -1) : undefined;
}

export function literal(value: Extract<Expression, { kind: 'literal' }>['value']): Expression {
  return { kind: 'literal', value };
}
