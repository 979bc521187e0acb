/** Which changes to a fact are news to a pattern, beyond the properties that the pattern reads itself. */
import { accessorNamed } from '../../script/members';
import { dottedName, expressionsIn, namesIn, type Expression } from '../../script/syntax';
import type { Condition, Pattern } from '../parsing/syntax';
import { EVERYTHING } from './expressions';

/** By binding, the properties that other patterns read through it. As in Drools, what an accumulate, an eval or a `from` reads does not count. */
export function readThroughBindings(
  conditions: readonly Condition[],
  found = new Map<string, Set<string>>(),
): Map<string, Set<string>> {
  const add = (name: string, property: string): unknown =>
    found.get(name)?.add(property) ?? found.set(name, new Set([property]));
  for (const condition of conditions) {
    if (condition.kind === 'and' || condition.kind === 'or') readThroughBindings(condition.conditions, found);
    if (condition.kind === 'not' || condition.kind === 'exists')
      readThroughBindings([condition.condition], found);
    if (condition.kind !== 'pattern') continue;
    const { source } = condition;
    const parts = partsOf(condition);
    const whole =
      source?.kind === 'expression' && source.items.kind === 'name' ? source.items.name : undefined;
    if (whole !== undefined) for (const name of parts.flatMap(namesIn)) add(whole, name);
    for (const node of parts.flatMap(expressionsIn)) {
      if ((node.kind !== 'member' && node.kind !== 'call') || node.target?.kind !== 'name') continue;
      const property = node.kind === 'member' ? node.name : accessorNamed(node.name, node.args.length)?.field;
      if (property !== undefined) add(node.target.name, property);
    }
  }
  return found;
}

function partsOf({ positional, constraints }: Pattern): Expression[] {
  return [...positional, ...constraints].flatMap(({ test, bindings }) => [
    ...(test ? [test] : []),
    ...bindings.map(({ value }) => value),
  ]);
}

/** Drools tells every change to a rule's first pattern when an `eval` or a `from` comes straight after it. */
export function hearsAllBefore(next: Condition | undefined, first: Pattern): boolean {
  if (next?.kind === 'not' || next?.kind === 'exists') return hearsAllBefore(next.condition, first);
  if (next?.kind !== 'pattern') return next?.kind === 'eval';
  const { source, type } = next;
  return (
    source?.kind === 'expression' && !(type === first.type && dottedName(source.items) === first.binding)
  );
}

/** Applies `@watch( a, !b, * )`. Undefined stands for all properties. */
export function watchedBy(
  read: Set<string>,
  annotation: readonly string[] = [],
  fields: Iterable<string>,
): Set<string> | undefined {
  const watched = new Set([
    ...(annotation.includes('!*') ? [] : read),
    ...annotation.filter((each) => !each.startsWith('!')),
  ]);
  const unwanted = annotation
    .filter((each) => each.startsWith('!') && each !== '!*')
    .map((each) => each.slice(1));
  if (watched.delete(EVERYTHING)) {
    const all = [...fields];
    if (unwanted.length === 0 || all.length === 0) return undefined;
    for (const name of all) watched.add(name);
  }
  for (const name of unwanted) watched.delete(name);
  return watched;
}
