/** Whether a value from outside can be what its field declares. One that cannot would make rules match wrongly, in silence. */
import { quoted } from '../model/diagnostics';
import { plainValue } from '../model/plain';
import { Bean, isInt, type Value } from '../model/values';
import { parseRuleDate } from '../time/rule-date';
import type { ApplicationClass, Classes } from './application-class';
import { isNumeric, toDouble } from './conversion';

export const NUMERAL = /^-?\d+(\.\d+)?$/;

function numberIn(value: Value): number {
  return isNumeric(value)
    ? toDouble(value)
    : typeof value === 'string' && NUMERAL.test(value)
      ? Number(value)
      : NaN;
}

function fits(value: Value, type: string, classes: Classes): boolean {
  switch (type) {
    case 'String':
      return typeof value === 'string' || isNumeric(value);
    case 'int':
    case 'Integer':
      return isInt(value) || (numberIn(value) | 0) === numberIn(value);
    case 'long':
    case 'Long':
    case 'BigInteger':
      return Number.isInteger(numberIn(value));
    case 'double':
    case 'Double':
    case 'float':
    case 'Float':
    case 'BigDecimal':
      return isNumeric(value) || !Number.isNaN(numberIn(value));
    case 'boolean':
    case 'Boolean':
      return typeof value === 'boolean' || value === 'true' || value === 'false';
    case 'Date':
      return typeof value === 'string' ? parseRuleDate(value, 'UTC') !== undefined : !isNumeric(value);
    default:
      return typeof value !== 'string' || (classes.get(type)?.values?.has(value) ?? true);
  }
}

/** Says what is wrong with giving a field this value, if anything is. */
export function misfitOf(
  type: ApplicationClass | undefined,
  name: string,
  value: Value,
  classes: Classes,
  seen?: Set<Value>,
): string | undefined {
  const declared = type?.fields.get(name)?.type;
  if (type && !type.isOpen && declared === undefined)
    return `${type.name} has no field "${name}". Its fields are ${quoted(type.fields.keys()) || 'none'}.`;
  if (type && declared !== undefined && value !== null && !fits(value, declared, classes))
    return `The field "${name}" of ${type.name} is of the type ${declared}, and cannot hold ${JSON.stringify(plainValue(value)).slice(0, 80)}.`;
  return typeof value === 'object' ? misfitIn(value, classes, seen ?? new Set()) : undefined;
}

/** The first misfit in a record, or in the records and lists inside it. */
export function misfitIn(value: Value, classes: Classes | undefined, seen?: Set<Value>): string | undefined {
  if (!classes || !(value instanceof Bean || Array.isArray(value)) || seen?.has(value)) return undefined;
  seen?.add(value);
  let found: string | undefined;
  if (Array.isArray(value)) {
    const known = seen ?? new Set([value]);
    for (const item of value) found ??= misfitIn(item, classes, known);
  } else {
    const type = classes.get(value.type);
    value.fields.forEach((field, name) => (found ??= misfitOf(type, name, field, classes, seen)));
  }
  return found;
}
