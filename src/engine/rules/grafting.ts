/** Brings another instance's copies of objects together with this one's own. */
import { JavaMap } from '../../model/collections';
import { plainValue } from '../../model/plain';
import { isMutable, walk } from '../../model/value-graph';
import { Bean, JavaArray, type Value, type Variables } from '../../model/values';
import { digestOf } from './subjects';

export function digest(value: Value): number {
  return digestOf(JSON.stringify(plainValue(value)));
}

/** Makes all that has come refer to this side's objects, in place of their copies. Gives the pairs. */
export function grafting(
  theirs: Variables,
  others: Variables,
  ownAt: (key: string) => Value | undefined,
): Map<Value, Value> {
  const pairs = new Map<Value, Value>();
  for (const [key, value] of theirs) {
    const own = ownAt(key);
    const isAlike =
      (own instanceof Bean && value instanceof Bean && own.type === value.type) ||
      (Array.isArray(own) && Array.isArray(value));
    if (isAlike) pairs.set(value, own);
  }
  const replace = (value: Value): Value => pairs.get(value) ?? value;
  const containers: Value[] = [];
  walk(
    [...theirs.values(), ...others.values()],
    (value, again) => !again && isMutable(value) && containers.push(value),
  );
  for (const each of containers) {
    const items = each instanceof JavaArray ? each.items : each;
    if (Array.isArray(items)) items.forEach((item, index) => (items[index] = replace(item)));
    else if (each instanceof Bean)
      each.fields.forEach((field, name) => each.fields.set(name, replace(field)));
    else if (each instanceof JavaMap) for (const [key, item] of each.inserted()) each.set(key, replace(item));
  }
  others.forEach((value, name) => others.set(name, replace(value)));
  return pairs;
}

/** Gives the fields that differed, if it is a record. Two processes that have each added to one list both keep their part. */
export function overwrite(own: Value, given: Value, from: number | undefined): string[] | undefined {
  if (Array.isArray(own) && Array.isArray(given)) {
    if (from === undefined) own.length = 0;
    for (const item of given.slice(from)) own.push(item);
  }
  if (!(own instanceof Bean && given instanceof Bean)) return undefined;
  const differing = [...given.fields].filter(
    ([name, value]) => value !== own.get(name) && digest(value) !== digest(own.get(name)),
  );
  for (const [name, value] of differing) own.fields.set(name, value);
  return differing.map(([name]) => name);
}
