/** The one syntax tree of every script language. */
import type { Value } from '../model/values';
import type { Scope } from './scope';

export interface TypeName {
  /** As written, without type arguments. */
  name: string;
  dimensions: number;
  /** Lets text pass: an instance's id is a `long` in jBPM, and text here. */
  holdsIds?: boolean;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator;
/** `quotient` is MVEL's `/` where it does not know that both sides are whole. */
export type MvelOperator = 'quotient' | '**' | '#' | 'contains' | '~=' | 'or';
export type UnaryOperator = '-' | '+' | '!' | '~' | 'empty';

export type Expression =
  | { kind: 'literal'; value: Value }
  /** BeanShell's word for what an unset name equals. */
  | { kind: 'void' }
  | { kind: 'name'; name: string }
  | { kind: 'member'; target: Expression; name: string }
  | { kind: 'index'; target: Expression; index: Expression }
  | { kind: 'call'; target?: Expression; name: string; args: Expression[] }
  | { kind: 'new'; type: string; args: Expression[] }
  | { kind: 'array'; type: TypeName; lengths: Expression[]; items?: Expression[] }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: 'logical'; operator: '&&' | '||'; left: Expression; right: Expression }
  | { kind: 'conditional'; test: Expression; then: Expression; otherwise: Expression }
  /** `x++` is `x += 1` that yields the value from before. */
  | {
      kind: 'assign';
      target: Assignable;
      operator?: ArithmeticOperator;
      value: Expression;
      postfix?: boolean;
    }
  | { kind: 'cast'; type: TypeName; operand: Expression }
  | { kind: 'instanceof'; type: TypeName; operand: Expression }
  /** Text with expressions in it. */
  | { kind: 'template'; parts: Expression[] }
  | { kind: 'mvel'; operator: MvelOperator; left: Expression; right: Expression }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'map'; entries: [key: Expression, value: Expression][] }
  /** `(name in people if $.age > 17)` */
  | { kind: 'projection'; value: Expression; items: Expression; filter?: Expression }
  /** The value of `value`, or null if `guard` is: MVEL's `a.?b`. In `value`, {@link SUBJECT} names the guard. */
  | { kind: 'unless-null'; guard: Expression; value: Expression }
  /** A part that the rule engine has compiled itself. No parser makes it. */
  | { kind: 'prepared'; evaluate: (scope: Scope) => Value };

/** A name that no script can spell, for a value that a construct is working on. */
export const SUBJECT = '(subject)';

export type ExpressionOf<K extends Expression['kind']> = Extract<Expression, { kind: K }>;
export type Assignable = ExpressionOf<'name' | 'member' | 'index'>;

/** BeanShell lets the type be left out. */
export interface Binding {
  name: string;
  type?: TypeName;
}

export type Statement =
  | { kind: 'expression'; expression: Expression }
  | { kind: 'declare'; variables: (Binding & { value?: Expression })[] }
  | { kind: 'block'; body: Statement[] }
  | { kind: 'if'; test: Expression; then: Statement; otherwise?: Statement }
  | {
      kind: 'loop';
      label?: string;
      setup: Statement[];
      test?: Expression;
      update: Statement[];
      body: Statement;
      testsLast?: boolean;
    }
  | { kind: 'each'; label?: string; variable: Binding; items: Expression; body: Statement }
  | { kind: 'switch'; subject: Expression; cases: { match?: Expression; body: Statement[] }[] }
  | { kind: 'labelled'; label: string; body: Statement }
  | { kind: 'break' | 'continue'; label?: string }
  | { kind: 'return'; value?: Expression }
  | { kind: 'throw'; value: Expression }
  | {
      kind: 'try';
      body: Statement;
      catches: { types: string[]; name: string; body: Statement }[];
      cleanup?: Statement;
    }
  | { kind: 'function'; name: string; parameters: Binding[]; returns?: TypeName; body: Statement };

export type StatementOf<K extends Statement['kind']> = Extract<Statement, { kind: K }>;

/** `a.b.c` as text, if the expression is nothing more. It may be a class. */
export function dottedName(expression: Expression): string | undefined {
  if (expression.kind === 'name') return expression.name;
  const start = expression.kind === 'member' ? dottedName(expression.target) : undefined;
  return start !== undefined && expression.kind === 'member' ? `${start}.${expression.name}` : undefined;
}

/** Every expression in a tree, outer ones first. */
export function expressionsIn(tree: Statement[] | Expression): Expression[] {
  const found: Expression[] = [];
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    const kind = 'kind' in part ? String(part.kind) : '';
    if (EXPRESSION_KINDS.has(kind)) found.push(part as Expression);
    if (kind !== 'literal') Object.values(part).forEach(visit);
  };
  visit(tree);
  return found;
}

/** A copy of a tree in which each outermost expression below the top is replaced. */
export function mapParts<T extends Statement[] | Expression>(
  tree: T,
  replace: (part: Expression) => unknown,
): T {
  const copy = (part: unknown, isTop = false): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map((item) => copy(item));
    const kind = 'kind' in part ? String(part.kind) : '';
    if (!isTop && EXPRESSION_KINDS.has(kind)) return replace(part as Expression);
    if (kind === 'literal') return part;
    const fields: Record<string, unknown> = { ...part };
    for (const key in fields) fields[key] = copy(fields[key]);
    return fields;
  };
  return copy(tree, true) as T;
}

export function namesIn(tree: Statement[] | Expression): string[] {
  return [...new Set(expressionsIn(tree).flatMap((node) => (node.kind === 'name' ? node.name : [])))];
}

const EXPRESSION_KINDS = new Set<string>([
  'literal',
  'void',
  'name',
  'member',
  'index',
  'call',
  'new',
  'array',
  'unary',
  'binary',
  'logical',
  'conditional',
  'assign',
  'cast',
  'instanceof',
  'template',
  'mvel',
  'list',
  'map',
  'projection',
  'unless-null',
  'prepared',
] satisfies Expression['kind'][]);
