import { JavaMap } from '../model/collections';
import { own } from '../model/json';
import { Char, type Value } from '../model/values';
import { isInstance } from './classes';
import { compileArray } from './compile-array';
import { compileProjection } from './compile-projection';
import { cast, PRIMITIVES, toPrimitive } from './conversion';
import { ENTRY_FUEL, paid } from './costs';
import type { Dialect } from './dialects';
import { elText } from './el-operators';
import { ScriptError } from './errors';
import { Handle } from './handle';
import { construct, isRecord, libraryClass, STATIC_SIDE } from './library';
import { printTo } from './library/system';
import { accessorNamed, callMethod, getElement, runMethod, setElement, setProperty } from './members';
import { MVEL_OPERATIONS } from './mvel-operators';
import { setField } from './records';
import type { Method } from './runtime';
import { signatureOf, type Scope } from './scope';
import { dottedName, SUBJECT, type Expression, type ExpressionOf } from './syntax';
import { textOf } from './text';

export type Evaluate = (scope: Scope) => Value;

export function compileExpression(node: Expression, dialect: Dialect): Evaluate {
  const compile = (part: Expression): Evaluate => compileExpression(part, dialect);
  switch (node.kind) {
    case 'literal': {
      const { value } = node;
      return () => value;
    }
    case 'void':
      return () => undefinedName('void');
    case 'name': {
      const { name } = node;
      return (scope) => {
        const value = scope.get(name);
        return value !== undefined ? value : dialect.forgiving ? null : undefinedName(name);
      };
    }
    case 'member': {
      const target = compileTarget(node.target, dialect);
      const get = dialect.property;
      return (scope) => get(target(scope), node.name, scope.runtime);
    }
    case 'index': {
      const [target, index] = [compile(node.target), compile(node.index)];
      const get = dialect.element;
      return (scope) => get(target(scope), index(scope), scope.runtime);
    }
    case 'call':
      return compileCall(node, dialect);
    case 'new': {
      const args = node.args.map(compile);
      return (scope) =>
        construct(
          node.type,
          args.map((arg) => arg(scope)),
          scope.runtime,
        );
    }
    case 'array':
      return compileArray(node.type, node.lengths.map(compile), node.items?.map(compile));
    case 'unary': {
      const [operation, operand] = [dialect.unary(node.operator), compile(node.operand)];
      return (scope) => operation(scope.runtime.handle(operand(scope)), scope.runtime);
    }
    case 'binary':
      return compileBinary(node, dialect);
    case 'logical': {
      const [left, right, decisive] = [compile(node.left), compile(node.right), node.operator === '||'];
      return (scope) => (dialect.truth(left(scope)) === decisive ? decisive : dialect.truth(right(scope)));
    }
    case 'conditional': {
      const [test, then, otherwise] = [compile(node.test), compile(node.then), compile(node.otherwise)];
      return (scope) => (dialect.truth(test(scope)) ? then(scope) : otherwise(scope));
    }
    case 'assign':
      return compileAssignment(node, dialect);
    case 'cast': {
      const operand = compile(node.operand);
      return (scope) => cast(operand(scope), node.type);
    }
    case 'instanceof': {
      const operand = compileVoidable(node.operand, dialect);
      return (scope) => isInstance(operand(scope) ?? null, node.type, scope.runtime.host.classes);
    }
    case 'template': {
      const parts = node.parts.map(compile);
      return (scope) =>
        parts.reduce((text, part) => scope.runtime.join(text, elText(part(scope), scope.runtime)), '');
    }
    case 'mvel': {
      const [left, right, operation] = [
        compile(node.left),
        compile(node.right),
        paid(node.operator, MVEL_OPERATIONS[node.operator]),
      ];
      return (scope) => operation(left(scope), right(scope), scope.runtime);
    }
    case 'list': {
      const items = node.items.map(compile);
      return (scope) => {
        scope.runtime.spend(1 + items.length / 4);
        return items.map((item) => scope.runtime.handle(item(scope)));
      };
    }
    case 'map': {
      const entries = node.entries.map(([key, value]) => [compile(key), compile(value)] as const);
      return (scope) => {
        const { runtime } = scope;
        runtime.spend(ENTRY_FUEL * (entries.length + 2));
        return new JavaMap(
          'hash',
          entries.map(([key, value]) => [runtime.handle(key(scope)), runtime.handle(value(scope))]),
        );
      };
    }
    case 'prepared':
      return node.evaluate;
    case 'projection':
      return compileProjection(node, compile);
    case 'unless-null': {
      const [guard, value] = [compile(node.guard), compile(node.value)];
      return (outer) => {
        const scope = outer.block();
        scope.declare(SUBJECT, guard(outer));
        return scope.get(SUBJECT) === null ? null : value(scope);
      };
    }
  }
}

function undefinedName(name: string): never {
  throw new ScriptError(`"${name}" is not defined.`);
}

/** For the places where BeanShell lets an unset name stand. It is `undefined` there. */
export function compileVoidable(node: Expression, dialect: Dialect): (scope: Scope) => Value | undefined {
  if (node.kind === 'void') return () => undefined;
  return node.kind === 'name' && dialect.hasVoid
    ? (scope) => scope.get(node.name)
    : compileExpression(node, dialect);
}

/** What stands before a dot. It is a class if no variable has its first name. */
function compileTarget(node: Expression, dialect: Dialect): Evaluate {
  const dotted = dialect.forgiving ? undefined : dottedName(node);
  const evaluate = compileExpression(node, dialect);
  if (dotted === undefined) return evaluate;
  const [first = ''] = dotted.split('.');
  const owner = libraryClass(dotted);
  if (owner)
    return (scope) => (scope.get(first) === undefined ? new Handle(STATIC_SIDE, owner) : evaluate(scope));
  const unknownClass = unknownClassIn(dotted);
  if (unknownClass === undefined) return evaluate;
  const parts = dotted.split('.');
  return (scope) => {
    if (scope.get(first) !== undefined) return evaluate(scope);
    const { classes } = scope.runtime.host;
    const given = classes?.get(parts.at(-1) ?? '');
    if (given) return new Handle(STATIC_SIDE, given.statics);
    if (parts.some((part) => classes?.has(part))) return evaluate(scope);
    throw new ScriptError(`"${unknownClass}" is neither a variable nor a class that Tokenway provides.`);
  };
}

/** The part of `a.b.C.d` that looks like a class, if the library lacks it. */
export function unknownClassIn(dotted: string): string | undefined {
  const className = /^(?:\p{Ll}[^.]*\.)*\p{Lu}[^.]*/u.exec(dotted)?.[0];
  return className !== undefined && !libraryClass(className) ? className : undefined;
}

function compileCall({ target, name, args }: ExpressionOf<'call'>, dialect: Dialect): Evaluate {
  const compiled = args.map((arg) => compileExpression(arg, dialect));
  const evaluateArgs = (scope: Scope): Value[] => {
    const values: Value[] = [];
    for (const arg of compiled) values.push(arg(scope));
    return values;
  };
  if (!target) {
    const signature = signatureOf(name, args.length);
    return (scope) => {
      const declared = scope.functionNamed(signature);
      if (declared) return declared(evaluateArgs(scope));
      if (name !== 'print')
        throw new ScriptError(`The script declares no function ${name}() with ${args.length} parameters.`);
      printTo('out', `${textOf(evaluateArgs(scope)[0] ?? null, scope.runtime)}\n`, scope.runtime);
      return null;
    };
  }
  const receiver = compileTarget(target, dialect);
  const removesElement = name === 'remove' && args.length === 1 && args.every(isBoxed);
  // Most calls are on the engine's own objects, such as `kcontext`, and one place meets only one class.
  let known: { of: unknown; method: Method<Value> | undefined } | undefined;
  const accessor = accessorNamed(name, args.length);
  return (scope) => {
    const self = receiver(scope);
    if (accessor && isRecord(self)) {
      const stored = self.fields.get(accessor.field);
      if (stored !== undefined && accessor.verb === 'set') {
        setField(self, accessor.field, evaluateArgs(scope)[0] ?? null, scope.runtime);
        return null;
      }
      if (stored !== undefined && stored !== null) return stored;
    } else if (self instanceof Handle) {
      const { of, self: subject } = self as Handle<Value>;
      if (known?.of !== of) known = { of, method: own(of.methods, name) };
      if (known.method) return runMethod(known.method, subject, evaluateArgs(scope), scope.runtime);
    }
    if (self === null && dialect.forgiving) return null;
    return callMethod(
      self,
      removesElement && Array.isArray(self) ? 'removeElement' : name,
      evaluateArgs(scope),
      scope.runtime,
    );
  };
}

/** An int and an Integer are one value here, so only the spelling tells `remove(1)` from `remove(new Integer(1))`. */
function isBoxed(node: Expression): boolean {
  if (node.kind === 'call') return node.name === 'valueOf';
  return node.kind === 'new' || (node.kind === 'cast' && !PRIMITIVES.has(node.type.name));
}

function compileBinary({ operator, ...node }: ExpressionOf<'binary'>, dialect: Dialect): Evaluate {
  const operation = paid(operator, dialect.binary(operator), dialect.name);
  const [left, right] = [compileVoidable(node.left, dialect), compileVoidable(node.right, dialect)];
  return (scope) => {
    const a = left(scope);
    const b = right(scope);
    if (a !== undefined && b !== undefined) return operation(a, b, scope.runtime);
    if (operator === '==' || operator === '!=') return (a === b) === (operator === '==');
    if (operator === '+' && typeof (a ?? b) === 'string')
      return operation(a ?? 'void', b ?? 'void', scope.runtime);
    return undefinedName(dottedName(a === undefined ? node.left : node.right) ?? 'void');
  };
}

function compileAssignment(
  { target, operator, postfix, ...node }: ExpressionOf<'assign'>,
  dialect: Dialect,
): Evaluate {
  const value = compileExpression(node.value, dialect);
  const operation = operator && paid(operator, dialect.binary(operator), dialect.name);
  if (target.kind === 'name') {
    const { name } = target;
    if (!operation) return (scope) => scope.set(name, value(scope));
    const current = compileExpression(target, dialect);
    return (scope) => {
      const before = current(scope);
      const result = operation(before, value(scope), scope.runtime);
      const type = scope.typeOf(name);
      // `x += y` narrows to the type of x, which `x = x + y` does not.
      const after = scope.set(
        name,
        type && PRIMITIVES.has(type.name) ? cast(result, type) : keepChar(before, result),
      );
      return postfix ? before : after;
    };
  }
  const owner = compileExpression(target.target, dialect);
  const key = target.kind === 'index' ? compileExpression(target.index, dialect) : undefined;
  return (scope) => {
    const self = owner(scope);
    const index = target.kind === 'member' ? target.name : (key?.(scope) ?? null);
    const before = operation ? getElement(self, index, scope.runtime) : null;
    const after = operation ? keepChar(before, operation(before, value(scope), scope.runtime)) : value(scope);
    if (target.kind === 'member') setProperty(self, target.name, after, scope.runtime);
    else setElement(self, index, after, scope.runtime);
    return postfix ? before : after;
  };
}

function keepChar(before: Value, result: Value): Value {
  return before instanceof Char && typeof result === 'number' ? toPrimitive(result, 'char') : result;
}
