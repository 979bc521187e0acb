/** The one syntax tree of every script language. */
import type { Value } from '../model/values';

export interface TypeName {
  /** As written, without type arguments. */
  name: string;
  dimensions: number;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator;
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
  | { kind: 'template'; parts: Expression[] };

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
] satisfies Expression['kind'][]);
