/** The functions of `accumulate`, and what `collect` gathers into. */
import { JavaSet } from '../../model/collections';
import { Decimal } from '../../model/decimal';
import { double, isInt, type Value } from '../../model/values';
import { aClassOf } from '../../script/classes';
import { isNumeric, toDouble } from '../../script/conversion';
import { ScriptError } from '../../script/errors';
import { mvelOperation } from '../../script/mvel-operators';
import { converted } from '../../script/records';
import type { Runtime } from '../../script/runtime';
import { areEqual, hashKey, orderOf } from '../comparison';
import type { Accumulator } from '../network/steps';

/** `type` is that of the argument, where it is known. */
type Start = (runtime: Runtime, type: string | undefined) => Accumulator;

const [plus, minus, divide] = [mvelOperation('+'), mvelOperation('-'), mvelOperation('/')];

function number(value: Value): Value {
  if (!isNumeric(value)) throw new ScriptError(`A number is needed here, not ${aClassOf(value)}.`);
  return value;
}

const sum: Start = (runtime, type) => {
  const zero = converted(
    0,
    type === undefined || /^(String|Object|Number)$/.test(type) ? undefined : type,
    runtime,
  );
  let total = zero;
  return {
    add(value) {
      if (value !== null) total = plus(total, number(value), runtime);
    },
    remove(value) {
      // Taking a fraction away again would leave its rounding, or its scale, behind.
      if (value !== null && !((isInt(total) || typeof total === 'bigint') && typeof value === typeof total))
        return false;
      if (value !== null) total = minus(total, value, runtime);
      return true;
    },
    clear: () => (total = zero),
    result: () => total,
  };
};

export const count: Start = () => {
  let counted = 0;
  return {
    add: () => (counted += 1),
    remove: () => --counted >= 0,
    clear: () => (counted = 0),
    result: () => BigInt(counted),
  };
};

/** For those that go through all their numbers for a result. */
function statistic(of: (values: readonly Value[], runtime: Runtime) => Value): Start {
  return (runtime) => {
    let values: Value[] = [];
    return {
      add(value) {
        if (value !== null) values.push(number(value));
      },
      remove: () => false,
      clear: () => (values = []),
      result: () => (values.length === 0 ? null : of(values, runtime)),
    };
  };
}

const average: Start = (runtime) => {
  let [total, counted, isWhole]: [Value, number, boolean] = [0n, 0, true];
  return {
    add(value) {
      if (value === null) return;
      isWhole &&= isInt(value) || typeof value === 'bigint';
      total = plus(total, number(value), runtime);
      counted += 1;
    },
    remove(value) {
      if (value === null || !isWhole) return value === null;
      total = minus(total, value, runtime);
      return --counted >= 0;
    },
    clear: () => ([total, counted, isWhole] = [0n, 0, true]),
    result: () =>
      counted === 0
        ? null
        : total instanceof Decimal
          ? divide(total, counted, runtime)
          : double(toDouble(total) / counted),
  };
};

function varianceOf(values: readonly Value[]): number {
  const numbers = values.map(toDouble);
  const mean = numbers.reduce((total, each) => total + each, 0) / numbers.length;
  return numbers.reduce((total, each) => total + (each - mean) ** 2, 0) / numbers.length;
}

function extreme(sign: 1 | -1): Start {
  return (runtime) => {
    let best: Value = null;
    return {
      add(value) {
        if (best === null || sign * orderOf(value, best, runtime) > 0) best = value;
      },
      remove: (value) => value === null || orderOf(value, best, runtime) !== 0,
      clear: () => (best = null),
      result: () => best,
    };
  };
}

/** As in Drools, the result stays one object, which changes. */
const collectList: Start = () => {
  const items: Value[] = [];
  return {
    showsOrder: true,
    add: (value) => items.push(value),
    remove(value) {
      const index = items.indexOf(value);
      // Of two that are the same, it cannot be told which has gone.
      return index >= 0 && !items.includes(value, index + 1) && items.splice(index, 1).length > 0;
    },
    clear: () => (items.length = 0),
    result: () => items,
  };
};

const collectSet: Start = (runtime) => {
  const set = JavaSet.of('hash');
  const byKey = new Map<unknown, Value[]>();
  return {
    add(value) {
      const key = hashKey(value, runtime);
      const alike = byKey.get(key) ?? [];
      if (typeof value === 'object' && alike.some((each) => areEqual(each, value, runtime))) return;
      if (typeof value === 'object') byKey.set(key, [...alike, value]);
      set.members.set(value, true);
    },
    remove: () => false,
    clear() {
      set.members.clear();
      byKey.clear();
    },
    result: () => set,
  };
};

const sumOf =
  (type: string): Start =>
  (runtime) =>
    sum(runtime, type);

export const ACCUMULATE_FUNCTIONS: Readonly<Record<string, Start>> = {
  sum,
  count,
  average,
  min: extreme(-1),
  max: extreme(1),
  collectList,
  collectSet,
  variance: statistic((values) => double(varianceOf(values))),
  standardDeviation: statistic((values) => double(Math.sqrt(varianceOf(values)))),
  sumI: sumOf('int'),
  sumL: sumOf('long'),
  sumBD: sumOf('BigDecimal'),
  sumBI: sumOf('BigInteger'),
  averageBD: average,
};
