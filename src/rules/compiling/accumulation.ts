/** `accumulate` in both its forms, and `collect`. */
import { own } from '../../model/json';
import { simpleName, type Value } from '../../model/values';
import type { Evaluate } from '../../script/compile-expression';
import { isNumeric } from '../../script/conversion';
import { converted } from '../../script/records';
import type { Scope } from '../../script/scope';
import type { Statement } from '../../script/syntax';
import type { Accumulator } from '../network/steps';
import type { AccumulateFunction, Accumulation, Condition, ConditionOf, Pattern } from '../parsing/syntax';
import { ACCUMULATE_FUNCTIONS, count } from './accumulators';
import type { Chain } from './chains';
import { compileCode } from './code';
import { termOf } from './expressions';
import { clausesOf, constrain, keyOf, testOf, typedTest } from './patterns';
import { keyOfAll } from './size';
import { bindingTerm, constantTerm, factTerm, memberTerm } from './terms';

interface Compiled {
  key: string;
  /** One for each way to meet the inner conditions. */
  args: Evaluate[];
  start: (scope: Scope) => Accumulator;
  type?: string;
}

const COLLECTED = '(collected)';
const RESULT_TYPES = new Map(
  Object.entries({ count: 'long', average: 'double', collectList: 'List', collectSet: 'Set' }),
);

export function collecting(inner: Condition, { type, at }: Pattern): Accumulation {
  const binding = (inner.kind === 'pattern' && inner.binding) || COLLECTED;
  const name = type.endsWith('Set') ? 'collectSet' : 'collectList';
  return {
    inputs: inner.kind === 'pattern' ? { ...inner, binding } : inner,
    functions: [{ at, name, args: [{ kind: 'name', name: binding }] }],
  };
}

/** `result` is the pattern before `from`, or the accumulate itself, with its constraints. */
export function accumulateStep(
  chain: Chain,
  { inputs, functions }: Accumulation,
  result: Pattern | ConditionOf<'accumulate'>,
): void {
  const inner = chain.inner(inputs);
  const place = chain.placeAt(result.at);
  const compiled = functions.map((each) =>
    'name' in each ? named(each, inner, chain) : inline(each, inner, chain),
  );
  const branches = inner.map(({ steps }, index) => ({
    steps,
    args: compiled.map(({ args }) => args[index] as Evaluate),
  }));
  const step = { kind: 'accumulate', branches, where: place.vocabulary.where } as const;
  const key = keyOfAll([
    keyOfAll(inner.map(({ keys }) => keyOfAll(keys))),
    JSON.stringify(compiled.map((each) => each.key)),
  ]);
  if (result.kind === 'pattern') {
    const type = simpleName(result.type);
    const { clauses, bindings } = constrain(result, place);
    const starts = compiled.map(({ start }) => givingA(type, start));
    // All lists are one kind of value here, and so are all sets.
    const test = typedTest(type.endsWith('Set') ? 'Set' : type, clauses);
    return chain.push({ ...step, functions: starts, test }, `${key} ${type} ${keyOf(clauses)}`, bindings);
  }
  const bindings = new Map(place.bindings);
  functions.forEach(({ binding }, index) => {
    const type = compiled[index]?.type;
    const term = functions.length === 1 ? factTerm(type) : memberTerm(index, type);
    if (binding !== undefined) bindings.set(binding, { depth: place.depth, term });
  });
  const clauses = result.constraints.flatMap((each) => clausesOf(each, { ...place, bindings }, bindings));
  const test = testOf(clauses) ?? ((): boolean => true);
  chain.push(
    { ...step, functions: compiled.map(({ start }) => start), test },
    `${key} ${keyOf(clauses)}`,
    bindings,
  );
}

/** Older files take every result for a Double, and a fact that came as JSON does not say that 5 is one. */
function givingA(type: string, start: Compiled['start']): Compiled['start'] {
  if (!/^(Double|Long|Float|BigDecimal)$/.test(type)) return start;
  return (scope) => {
    const accumulator = start(scope);
    const result = (): Value => {
      const value = accumulator.result();
      return isNumeric(value) ? converted(value, type, scope.runtime) : value;
    };
    return { ...accumulator, result };
  };
}

function named(
  { at, name, args: [arg] }: Extract<AccumulateFunction, { name: string }>,
  inner: Chain[],
  chain: Chain,
): Compiled {
  const start = own(ACCUMULATE_FUNCTIONS, name);
  if (!start) {
    const hint = `There are ${Object.keys(ACCUMULATE_FUNCTIONS).slice(0, 9).join(', ')}. Write any other with init, action and result.`;
    chain.vocabulary.at(at).report('unknown-name', name, `There is no accumulate function "${name}".`, hint);
  }
  const terms = inner.map((each) => (arg ? termOf(arg, each.placeAt(at)) : constantTerm(null)));
  const type = terms[0]?.type;
  return {
    key: `${name}(${terms.map(({ key }) => key).join()})`,
    args: terms.map(({ evaluate }) => evaluate),
    start: (scope) => (start ?? count)(scope.runtime, type),
    type: RESULT_TYPES.get(name) ?? type,
  };
}

function inline(
  given: Exclude<AccumulateFunction, { name: string }>,
  inner: Chain[],
  chain: Chain,
): Compiled {
  const { at, dialect, init, action, reverse, result } = given;
  const answer: Statement[] = [{ kind: 'return', value: result }];
  const [first = chain] = inner;
  const compile = (body: Statement[]): ReturnType<typeof compileCode> =>
    compileCode(body, dialect, chain.vocabulary.at(at), first.bindings, init);
  const [begin, add, remove, end] = [
    compile(init),
    compile(action),
    reverse && compile(reverse),
    compile(answer),
  ];
  const names = [...new Set([begin, add, remove, end].flatMap((code) => code?.bindings ?? []))];
  const readersIn = ({ bindings, depth }: Chain, wanted: readonly string[]): Evaluate[] =>
    wanted.map((name) => {
      const binding = bindings.get(name);
      return (binding ? bindingTerm(binding, depth) : constantTerm(null)).evaluate;
    });
  const [outerNames, innerNames] = [
    names.filter((name) => chain.bindings.has(name)),
    names.filter((name) => !chain.bindings.has(name)),
  ];
  const outerReaders = readersIn(chain, outerNames);
  return {
    key: `${chain.vocabulary.where.owner} ${at}`,
    args: inner.map((each): Evaluate => {
      const readers = readersIn(each, innerNames);
      return (scope) => readers.map((read) => read(scope));
    }),
    start(session) {
      const values = outerReaders.map((read) => read(session));
      let scope = session;
      const clear = (): void => {
        scope = begin.scopeIn(session);
        for (const code of [add, remove, end]) code?.declareNames(scope);
        outerNames.forEach((name, index) => scope.declare(name, values[index] ?? null));
        begin.run(scope);
      };
      const apply = (code: typeof add, input: Value): boolean => {
        const block = scope.block();
        innerNames.forEach((name, index) => block.declare(name, (input as Value[])[index] ?? null));
        code.run(block);
        return true;
      };
      clear();
      return {
        showsOrder: true,
        clear,
        add: (input) => void apply(add, input),
        remove: (input) => remove !== undefined && apply(remove, input),
        result: () => end.run(scope),
      };
    },
  };
}
