/** A value of a topology, as far as it is known before an instance runs. The rest of it is MVEL. */
import { isJsonObject, mapValues, type Json } from '../../model/json';
import type { Item } from './yaml';

export type Term = { item: Item } & (
  | { kind: 'constant'; value: string | number | boolean | null }
  | { kind: 'list'; items: Term[] }
  | { kind: 'map'; entries: Record<string, Term> }
  | { kind: 'concat'; parts: Term[] }
  | { kind: 'code'; mvel: string }
  /** What an earlier operation of the same job has set. The job passes that on by itself. */
  | { kind: 'own-output'; name: string }
);

export function termOf(value: Json, item: Item): Term {
  if (Array.isArray(value)) return { kind: 'list', items: value.map((each) => termOf(each, item)), item };
  return isJsonObject(value)
    ? { kind: 'map', entries: mapValues(value, (each) => termOf(each, item)), item }
    : { kind: 'constant', value, item };
}

export function isNothing(term: Term | undefined): boolean {
  return term === undefined || (term.kind === 'constant' && term.value === null);
}

/** Without the entries that are nothing. With none, it is nothing itself. */
export function mapOf(given: Record<string, Term | undefined>, item: Item): Term | undefined {
  const entries = Object.entries(given).filter(([, term]) => !isNothing(term)) as [string, Term][];
  return entries.length > 0 ? { kind: 'map', entries: Object.fromEntries(entries), item } : undefined;
}

export function partsOf(term: Term): Term[] {
  if (term.kind === 'list') return term.items;
  return term.kind === 'map' ? Object.values(term.entries) : term.kind === 'concat' ? term.parts : [];
}

export function isKnown(term: Term): boolean {
  return (
    term.kind === 'constant' ||
    ((term.kind === 'list' || term.kind === 'map') && partsOf(term).every(isKnown))
  );
}

/** What is not known yet is `standIn`. */
export function jsonOf(term: Term, standIn: Json = null): Json {
  if (term.kind === 'list') return term.items.map((each) => jsonOf(each, standIn));
  if (term.kind === 'map') return mapValues(term.entries, (each) => jsonOf(each, standIn));
  return term.kind === 'constant' ? term.value : standIn;
}

export function textOf(term: Term): string {
  const json = jsonOf(term);
  return typeof json === 'string' ? json : json === null ? '' : JSON.stringify(json);
}

export function concatenation(given: readonly Term[], item: Item): Term {
  const parts: Term[] = [];
  for (const part of given.flatMap((each) => (each.kind === 'concat' ? each.parts : each))) {
    const last = parts.at(-1);
    if (!isKnown(part)) parts.push(part);
    else if (last && isKnown(last)) parts[parts.length - 1] = termOf(textOf(last) + textOf(part), item);
    else parts.push(termOf(textOf(part), item));
  }
  return parts.every(isKnown) ? (parts[0] ?? termOf('', item)) : { kind: 'concat', parts, item };
}

/** An entry of a map, or an item of a list. */
export function inside(term: Term | undefined, key: string | number): Term | undefined {
  if (term?.kind === 'list') return term.items[Number(key)];
  if (term?.kind === 'map') return Object.hasOwn(term.entries, key) ? term.entries[key] : undefined;
  if (term?.kind !== 'code') return undefined;
  return { ...term, mvel: `(${term.mvel} == null ? null : ${term.mvel}[${JSON.stringify(key)}])` };
}

export function mvelOf(term: Term): string {
  switch (term.kind) {
    case 'constant': {
      const { value } = term;
      const isLong = Number.isSafeInteger(value) && Math.abs(Number(value)) >= 2 ** 31;
      return JSON.stringify(value) + (isLong ? 'L' : '');
    }
    case 'list':
      return `[${term.items.map(mvelOf).join(', ')}]`;
    case 'map': {
      const entries = Object.entries(term.entries).map(
        ([key, each]) => `${JSON.stringify(key)} : ${mvelOf(each)}`,
      );
      return entries.length > 0 ? `[${entries.join(', ')}]` : 'new java.util.HashMap()';
    }
    case 'concat': {
      const parts = term.parts.map((each) =>
        isKnown(each) ? mvelOf(each) : `(${mvelOf(each)} == null ? "" : ${mvelOf(each)})`,
      );
      return `("" + ${parts.join(' + ')})`;
    }
    case 'code':
      return term.mvel;
    case 'own-output':
      term.item.diagnostics.error(
        'unsupported-function',
        term.item.at,
        `"${term.name}" is this job's own output, which is not known when it is submitted.`,
        'It can be the whole of an input of "run" or "cancel".',
      );
      return 'null';
  }
}
