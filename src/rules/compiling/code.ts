/** Compiles the code of a rule file: consequences, functions, and the parts of an inline accumulate. */
import { interned, simpleName, type Value } from '../../model/values';
import { compileExpression, type Evaluate } from '../../script/compile-expression';
import { compileSequence } from '../../script/compile-statement';
import { JAVA, MVEL, type Dialect } from '../../script/dialects';
import { text } from '../../script/library/arguments';
import { accessorNamed } from '../../script/members';
import { Scope, signatureOf } from '../../script/scope';
import {
  dottedName,
  expressionsIn,
  mapParts,
  SUBJECT,
  type Expression,
  type ExpressionOf,
  type Statement,
} from '../../script/syntax';
import { ACTIONS, factNamed, helperOf, NAMED_PORTS } from '../api';
import { runtimeOf, type Changed } from '../network/runtime';
import { MODIFIED } from '../parsing/consequences';
import { literal, operatorOf, type RuleDialect } from '../parsing/syntax';
import type { Binding } from './terms';
import type { Vocabulary } from './vocabulary';

export interface Code {
  /** The bindings that it reads, which the caller must declare. */
  bindings: string[];
  /** Makes a scope for one run, with the globals that it names. As in Drools, assigning to one changes only that copy. */
  scopeIn(outer: Scope): Scope;
  declareNames(scope: Scope): void;
  run(scope: Scope): Value;
}

const HELPERS = ['drools', 'kcontext'];

/** `before` is code that has run in the same scope, and whose variables it can use. */
export function compileCode(
  body: Statement[],
  language: RuleDialect,
  vocabulary: Vocabulary,
  bindings: ReadonlyMap<string, Binding>,
  before: Statement[] = [],
): Code {
  const dialect = language === 'java' ? JAVA : MVEL;
  const rewriter = new Rewriter(body, dialect, vocabulary, bindings, localsIn([...before, ...body]));
  const execute = compileSequence(
    mapParts(body, (part) => rewriter.rewrite(part)),
    dialect,
  );
  const used = [...rewriter.used];
  const globals = used.filter((name) => !bindings.has(name) && vocabulary.shared.globals.has(name));
  const helpers = used.filter((name) => HELPERS.includes(name));
  const declareNames = (scope: Scope): void => {
    const { session } = runtimeOf(scope);
    for (const name of globals) scope.declare(name, session.globals.get(name) ?? null);
    for (const name of helpers) scope.declare(name, helperOf(session));
  };
  return {
    bindings: used.filter((name) => bindings.has(name)),
    declareNames,
    scopeIn(outer) {
      const scope = new Scope(outer.runtime, outer);
      declareNames(scope);
      return scope;
    },
    run: (scope) => execute(scope)?.value ?? null,
  };
}

/** The variables and functions that the code declares or assigns, each with its type where it names one. */
function localsIn(
  tree: unknown,
  found = new Map<string, string | undefined>(),
): Map<string, string | undefined> {
  if (typeof tree !== 'object' || tree === null) return found;
  const node = tree as Statement | Expression;
  const add = ({ name, type }: { name: string; type?: { name: string; dimensions: number } }): unknown =>
    found.set(name, type?.dimensions === 0 && !found.has(name) ? simpleName(type.name) : undefined);
  if (node.kind === 'literal') return found;
  if (node.kind === 'declare') node.variables.forEach(add);
  if (node.kind === 'each') add(node.variable);
  if (node.kind === 'try') node.catches.forEach(({ name }) => add({ name }));
  if (node.kind === 'function')
    [{ name: signatureOf(node.name, node.parameters.length) }, ...node.parameters].forEach(add);
  if (node.kind === 'assign' && node.target.kind === 'name' && !found.has(node.target.name))
    found.set(node.target.name, undefined);
  for (const part of Object.values(tree)) localsIn(part, found);
  return found;
}

/** The property that a change to this variable sets: undefined if it is no change to it, and `true` if it could be any. */
function propertySetBy(node: Expression, variable: string): string | true | undefined {
  const changed = node.kind === 'assign' ? node.target : node.kind === 'call' ? node : undefined;
  let first: Expression | undefined = changed;
  while (first && 'target' in first && first.target && first.target.kind !== 'name') first = first.target;
  if (
    !first ||
    (first.kind !== 'member' && first.kind !== 'call') ||
    dottedName(first.target ?? literal(null)) !== variable
  )
    return undefined;
  if (first.kind === 'member') return first.name;
  const accessor = accessorNamed(first.name, first.args.length);
  return accessor ? (accessor.verb === 'set' || first !== changed ? accessor.field : undefined) : true;
}

function changedBy(nodes: readonly Expression[], variable: string): Changed {
  const properties = nodes.map((node) => propertySetBy(node, variable)).filter((each) => each !== undefined);
  if (properties.length === 0 || properties.includes(true)) return undefined;
  return [...new Set(properties as string[])].map(interned);
}

class Rewriter {
  readonly used = new Set<string>();
  /** The type of the fact that the `modify` block in hand changes. */
  private modified: string | undefined;
  private readonly hasProjection: boolean;
  private readonly changes = new Map<string, Changed>();
  private readonly expressions: Expression[];

  constructor(
    body: Statement[],
    private readonly dialect: Dialect,
    private readonly vocabulary: Vocabulary,
    private readonly bindings: ReadonlyMap<string, Binding>,
    private readonly locals: ReadonlyMap<string, string | undefined>,
  ) {
    this.expressions = expressionsIn(body);
    this.hasProjection = this.expressions.some(({ kind }) => kind === 'projection');
  }

  rewrite(node: Expression): Expression {
    return this.typed(node)[0];
  }

  /** With the type of its value, where that is known. */
  private typed(node: Expression): [Expression, string?] {
    const { vocabulary } = this;
    switch (node.kind) {
      case 'name':
        return this.name(node);
      case 'member': {
        const owner = this.classIn(node.target);
        const constant = owner === undefined ? undefined : vocabulary.constant(owner, node.name);
        if (owner !== undefined) return [constant === undefined ? node : literal(constant)];
        const [target, type] = this.typed(node.target);
        return [{ ...node, target }, vocabulary.field(type, node.name)];
      }
      case 'call':
        return this.call(node);
      case 'index': {
        const table = dottedName(node.target) ?? '';
        const port = this.isVariable(table) ? undefined : NAMED_PORTS.get(table);
        if (!port) return [this.parts(node)];
        const name = this.compiled(node.index);
        return [{ kind: 'prepared', evaluate: (scope) => port(runtimeOf(scope).session, text(name(scope))) }];
      }
      case 'new':
        return [this.parts(node), vocabulary.construction(node.type, node.args.length)];
      case 'cast':
        return [this.parts(node), node.type.dimensions === 0 ? simpleName(node.type.name) : undefined];
      default:
        return [this.parts(node)];
    }
  }

  private parts(node: Expression): Expression {
    return mapParts(node, (part) => this.rewrite(part));
  }

  private isVariable(name: string): boolean {
    return (
      this.locals.has(name) ||
      this.bindings.has(name) ||
      this.vocabulary.shared.globals.has(name) ||
      HELPERS.includes(name)
    );
  }

  private classIn(node: Expression): string | undefined {
    const [first = ''] = dottedName(node)?.split('.') ?? [];
    return first === '' || this.isVariable(first) ? undefined : this.vocabulary.classIn(node);
  }

  private name(node: ExpressionOf<'name'>): [Expression, string?] {
    const { vocabulary, locals, bindings } = this;
    const { name } = node;
    this.used.add(name);
    if (name === MODIFIED) return [node, this.modified];
    if (this.isVariable(name))
      return [
        node,
        locals.has(name)
          ? locals.get(name)
          : (bindings.get(name)?.term.type ?? vocabulary.shared.globals.get(name)),
      ];
    const imported = vocabulary.importOf(name, false);
    if (imported !== undefined) return [literal(vocabulary.constant(imported, name) ?? null)];
    if (name !== SUBJECT && !this.hasProjection && !/^\p{Lu}/u.test(name))
      vocabulary.report(
        'unknown-name',
        name,
        `"${name}" is not bound here.`,
        'Bind it in each way that the rule can match, or declare it as a variable or a global.',
      );
    return [node];
  }

  private call(node: ExpressionOf<'call'>): [Expression, string?] {
    const { vocabulary } = this;
    const { name } = node;
    if (operatorOf(node) === 'modify') return [this.modify(node.args)];
    const rewritten = (): Expression[] => node.args.map((arg) => this.rewrite(arg));
    const signature = signatureOf(name, node.args.length);
    if (!node.target && (vocabulary.shared.functions.has(signature) || this.locals.has(signature)))
      return [{ ...node, args: rewritten() }];
    const isOwn = !node.target || HELPERS.includes(dottedName(node.target) ?? '');
    const action = isOwn ? this.action(node) : undefined;
    if (action) return [action];
    const imported = node.target ? undefined : vocabulary.importOf(name, true);
    const owner = imported ?? (node.target && this.classIn(node.target));
    if (owner !== undefined) {
      vocabulary.staticMethod(owner, name, node.args.length);
      return [{ ...node, target: node.target ?? { kind: 'name', name: owner }, args: rewritten() }];
    }
    if (!node.target)
      vocabulary.report(
        'unknown-name',
        name,
        `There is no function ${name}() with ${node.args.length} parameters.`,
        'Declare it with "function", or import it.',
      );
    const [target, type] = node.target ? this.typed(node.target) : [];
    return [{ ...node, target, args: rewritten() }, vocabulary.method(type, name, node.args.length)];
  }

  /** `insert`, `update` and their kin. */
  private action({ name, args }: ExpressionOf<'call'>): Expression | undefined {
    const act = ACTIONS.get(name);
    const [first] = args;
    if (!act || !first) return undefined;
    const compiled = args.map((arg) => this.compiled(arg));
    const variable = name === 'update' && args.length === 1 ? dottedName(first) : undefined;
    // A text that is written out is one object in Java, which is a fact once.
    const hints = {
      changed: variable === undefined ? undefined : this.changesTo(variable),
      once: first.kind === 'literal',
    };
    return {
      kind: 'prepared',
      evaluate: (scope) =>
        act(
          runtimeOf(scope).session,
          compiled.map((arg) => arg(scope)),
          hints,
        ) ?? null,
    };
  }

  private changesTo(variable: string): Changed {
    if (!this.changes.has(variable)) this.changes.set(variable, changedBy(this.expressions, variable));
    return this.changes.get(variable);
  }

  private modify([fact = literal(null), ...changes]: Expression[]): Expression {
    const [target, type] = this.typed(fact);
    const read = compileExpression(target, this.dialect);
    const outer = this.modified;
    this.modified = type;
    const steps = changes.map((change) => this.compiled(change));
    this.modified = outer;
    const changed = changedBy(changes, MODIFIED);
    const evaluate: Evaluate = (outerScope) => {
      const { session } = runtimeOf(outerScope);
      const value = read(outerScope);
      const found = factNamed(session, value, 'modified');
      const scope = outerScope.block();
      scope.declare(MODIFIED, value);
      try {
        for (const step of steps) step(scope);
      } finally {
        // What a block has set before it failed is so all the same.
        if (found) session.memory.update(found, changed);
      }
      return null;
    };
    return { kind: 'prepared', evaluate };
  }

  private compiled(node: Expression): Evaluate {
    return compileExpression(this.rewrite(node), this.dialect);
  }
}
