import { Bean, type Value } from '../model/values';
import { aClassOf } from './classes';
import { compileExpression, compileVoidable } from './compile-expression';
import { assignable, defaultValue } from './conversion';
import { depthOf, paid, turnCost } from './costs';
import type { Dialect } from './dialects';
import { exceptionOf, LimitError, ScriptError, Thrown } from './errors';
import { exceptionExtends } from './exceptions';
import { MAX_CALL_DEPTH, MAX_STACK_DEPTH } from './runtime';
import { Scope } from './scope';
import type { Statement, StatementOf } from './syntax';

/** How a statement ended, if not by running to its end. */
export interface Jump {
  kind: 'break' | 'continue' | 'return';
  label?: string;
  value?: Value;
}

/** Throwing captures a stack, which takes far longer than a call. */
const THROW_FUEL = 50;

export type Execute = (scope: Scope) => Jump | undefined;

export function compileSequence(statements: readonly Statement[], dialect: Dialect): Execute {
  const steps = statements.map((statement) => compileStatement(statement, dialect));
  if (steps.length === 1 && steps[0]) return steps[0];
  return (scope) => {
    for (const step of steps) {
      const jump = step(scope);
      if (jump) return jump;
    }
    return undefined;
  };
}

function compileStatement(node: Statement, dialect: Dialect): Execute {
  switch (node.kind) {
    case 'expression': {
      const evaluate = compileVoidable(node.expression, dialect);
      return (scope) => void evaluate(scope);
    }
    case 'declare': {
      const variables = node.variables.map(({ name, type, value }) => ({
        name,
        type,
        value: value && compileExpression(value, dialect),
      }));
      return (scope) => {
        for (const { name, type, value } of variables)
          scope.declare(name, value ? value(scope) : defaultValue(type), type);
        return undefined;
      };
    }
    case 'block': {
      const body = compileSequence(node.body, dialect);
      return node.body.some(({ kind }) => kind === 'declare')
        ? (scope): Jump | undefined => body(scope.block())
        : body;
    }
    case 'if': {
      const [test, then, otherwise] = [
        compileExpression(node.test, dialect),
        compileStatement(node.then, dialect),
        node.otherwise && compileStatement(node.otherwise, dialect),
      ];
      return (scope) => (dialect.truth(test(scope)) ? then(scope) : otherwise?.(scope));
    }
    case 'loop':
      return compileLoop(node, dialect);
    case 'each':
      return compileEach(node, dialect);
    case 'switch':
      return compileSwitch(node, dialect);
    case 'labelled': {
      const body = compileStatement(node.body, dialect);
      return (scope) => afterBreak(body(scope), node.label);
    }
    case 'break':
    case 'continue':
      return () => node;
    case 'return': {
      const value = node.value && compileExpression(node.value, dialect);
      return (scope) => ({ kind: 'return', value: value?.(scope) });
    }
    case 'throw': {
      const value = compileExpression(node.value, dialect);
      return (scope) => {
        const exception = value(scope);
        throw exception instanceof Bean
          ? new Thrown(exception)
          : new ScriptError(`Only an exception can be thrown, not ${aClassOf(exception)}.`);
      };
    }
    case 'try':
      return compileTry(node, dialect);
    case 'function':
      return compileFunction(node, dialect);
  }
}

function afterBreak(jump: Jump | undefined, label?: string): Jump | undefined {
  return jump?.kind === 'break' && jump.label === label ? undefined : jump;
}

function leavesLoop(jump: Jump | undefined, label: string | undefined): boolean {
  return (
    jump !== undefined && !(jump.kind === 'continue' && (jump.label === undefined || jump.label === label))
  );
}

function compileLoop(node: StatementOf<'loop'>, dialect: Dialect): Execute {
  const [setup, update, body] = [
    compileSequence(node.setup, dialect),
    compileSequence(node.update, dialect),
    compileStatement(node.body, dialect),
  ];
  const test = node.test && compileExpression(node.test, dialect);
  const cost = turnCost(node.test, node.body, ...node.update);
  return (outer) => {
    const scope = outer.block();
    setup(scope);
    for (let exempt = node.testsLast; exempt || !test || dialect.truth(test(scope)); exempt = false) {
      scope.runtime.spend(cost);
      const jump = body(scope);
      if (leavesLoop(jump, node.label)) return afterBreak(jump);
      update(scope);
    }
    return undefined;
  };
}

function compileEach(
  { variable: { name, type }, label, ...node }: StatementOf<'each'>,
  dialect: Dialect,
): Execute {
  const [items, body] = [compileExpression(node.items, dialect), compileStatement(node.body, dialect)];
  const cost = turnCost(node.body);
  return (outer) => {
    const scope = outer.block();
    for (const item of dialect.items(items(outer), scope.runtime)) {
      scope.runtime.spend(cost);
      if (type) scope.declare(name, item, type);
      else scope.set(name, item);
      const jump = body(scope);
      if (leavesLoop(jump, label)) return afterBreak(jump);
    }
    return undefined;
  };
}

function compileSwitch(node: StatementOf<'switch'>, dialect: Dialect): Execute {
  const [subject, same] = [compileExpression(node.subject, dialect), paid('==', dialect.binary('=='))];
  const cases = node.cases.map(({ match, body }) => ({
    match: match && compileExpression(match, dialect),
    body: compileSequence(body, dialect),
  }));
  const fallback = cases.findIndex(({ match }) => !match);
  return (outer) => {
    const scope = outer.block();
    const value = subject(scope);
    const matched = cases.findIndex(({ match }) => match && same(value, match(scope), scope.runtime));
    const first = matched >= 0 ? matched : fallback;
    for (const { body } of first < 0 ? [] : cases.slice(first)) {
      const jump = body(scope);
      if (jump) return afterBreak(jump);
    }
    return undefined;
  };
}

function compileTry(node: StatementOf<'try'>, dialect: Dialect): Execute {
  const body = compileStatement(node.body, dialect);
  const catches = node.catches.map((clause) => ({ ...clause, body: compileStatement(clause.body, dialect) }));
  const attempt: Execute = (scope) => {
    try {
      return body(scope);
    } catch (error) {
      const exception = exceptionOf(error);
      const clause =
        exception &&
        catches.find(({ types }) => types.some((type) => exceptionExtends(exception.type, type)));
      if (!clause) throw error;
      scope.runtime.spend(THROW_FUEL);
      const inner = scope.block();
      inner.declare(clause.name, exception);
      return clause.body(inner);
    }
  };
  if (!node.cleanup) return attempt;
  const cleanup = compileStatement(node.cleanup, dialect);
  return (scope) => {
    let jump: Jump | undefined;
    try {
      jump = attempt(scope);
    } catch (error) {
      if (!exceptionOf(error)) throw error;
      scope.runtime.spend(THROW_FUEL);
      const overriding = cleanup(scope);
      if (overriding) return overriding;
      throw error;
    }
    return cleanup(scope) ?? jump;
  };
}

function compileFunction(
  { name, parameters, returns, ...node }: StatementOf<'function'>,
  dialect: Dialect,
): Execute {
  const body = compileStatement(node.body, dialect);
  const [cost, depth] = [1 + turnCost(node.body) + parameters.length / 8, depthOf(node.body)];
  return (outer) => {
    const { runtime } = outer;
    outer.define(name, parameters.length, (args) => {
      if (runtime.callDepth >= MAX_CALL_DEPTH)
        throw new LimitError(`Calls of ${name}() are nested more than ${MAX_CALL_DEPTH} deep.`);
      if (runtime.stackDepth + depth > MAX_STACK_DEPTH)
        throw new LimitError(
          `Calls of ${name}() are nested too deeply for a function that is so deeply nested itself.`,
        );
      runtime.spend(cost);
      const scope = new Scope(runtime, outer);
      parameters.forEach((parameter, index) =>
        scope.declare(parameter.name, args[index] ?? null, parameter.type),
      );
      runtime.callDepth += 1;
      runtime.stackDepth += depth;
      try {
        const result = body(scope)?.value ?? null;
        return returns ? assignable(result, returns) : result;
      } finally {
        runtime.callDepth -= 1;
        runtime.stackDepth -= depth;
      }
    });
    return undefined;
  };
}
