/** The tests that jBPM's condition editor writes. A number is compared with one that is spelled as text. */
import { Decimal } from '../../model/decimal';
import type { Value } from '../../model/values';
import { isNumeric, Rank, rankOf } from '../conversion';
import { javaException } from '../errors';
import type { Method, Runtime } from '../runtime';
import { textOf } from '../text';
import { needed, text, type LibraryClass } from './arguments';

function order(number: Value, spelled: Value | undefined, runtime: Runtime): number {
  const own = isNumeric(number) && Decimal.parse(textOf(number, runtime));
  if (!own) throw needed('A number', number);
  const other = Decimal.parse(text(spelled));
  const isWhole = (rankOf(number) ?? Infinity) <= Rank.long;
  if (!other || (isWhole && !/^[+-]?\d+$/.test(text(spelled))))
    throw javaException('NumberFormatException', `For input string: "${text(spelled)}"`);
  return own.compare(other);
}

function comparing(holds: (order: number) => boolean): Method<unknown> {
  return (_, [number = null, spelled], runtime) => number !== null && holds(order(number, spelled, runtime));
}

function searching(holds: (whole: string, part: string) => boolean): Method<unknown> {
  return (_, [whole = null, part = null]) =>
    whole === null || part === null ? whole === part : holds(text(whole), text(part));
}

export const kieFunctions: LibraryClass = {
  name: 'org.drools.core.util.KieFunctions',
  methods: {
    isNull: (_, [value]) => value === null,
    isTrue: (_, [value]) => value === true,
    isFalse: (_, [value]) => value === false,
    isEmpty: (_, [value]) => value === null || value === '',
    equalsTo: (_, [value = null, spelled], runtime) =>
      isNumeric(value) ? order(value, spelled, runtime) === 0 : value === spelled,
    contains: searching((whole, part) => whole.includes(part)),
    startsWith: searching((whole, part) => whole.startsWith(part)),
    endsWith: searching((whole, part) => whole.endsWith(part)),
    greaterThan: comparing((sign) => sign > 0),
    greaterOrEqualThan: comparing((sign) => sign >= 0),
    lessThan: comparing((sign) => sign < 0),
    lessOrEqualThan: comparing((sign) => sign <= 0),
    between: (_, [number = null, least, most], runtime) =>
      number !== null && order(number, least, runtime) >= 0 && order(number, most, runtime) <= 0,
  },
};
