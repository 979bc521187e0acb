/** Maven's order of versions, and its ways of asking for one without naming it. */
import { isRange, isSnapshot } from './coordinates';

const QUALIFIERS = ['alpha', 'beta', 'milestone', 'rc', 'snapshot', '', 'sp'];
const ALIASES = new Map(
  Object.entries({ a: 'alpha', b: 'beta', m: 'milestone', cr: 'rc', ga: '', final: '', release: '' }),
);

type Item = bigint | string;

/** Zeros before a qualifier or the end count for nothing: `1.0.0.Final` is `1`. */
function itemsOf(version: string): Item[] {
  const items: Item[] = [];
  for (const token of [...(version.toLowerCase().match(/\d+|[a-z]+/g) ?? []), '']) {
    const item = /^\d/.test(token) ? BigInt(token) : (ALIASES.get(token) ?? token);
    while (typeof item === 'string' && items.at(-1) === 0n) items.pop();
    if (item !== '') items.push(item);
  }
  return items;
}

/** Numbers come after all qualifiers, and unknown qualifiers after the known. */
function rankOf(item: Item): number {
  if (typeof item === 'bigint') return QUALIFIERS.length + 1;
  return QUALIFIERS.includes(item) ? QUALIFIERS.indexOf(item) : QUALIFIERS.length;
}

export function compareVersions(a: string, b: string): number {
  const [left, right] = [itemsOf(a), itemsOf(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [x = '', y = ''] = [left[index], right[index]];
    const order = rankOf(x) - rankOf(y) || Number(x > y) - Number(x < y);
    if (order !== 0) return Math.sign(order);
  }
  return 0;
}

/** It needs the list of what there is. */
export function isOpenEnded(version: string): boolean {
  return version === 'LATEST' || version === 'RELEASE' || isRange(version);
}

export function satisfies(version: string, wanted: string): boolean {
  if (wanted === 'LATEST') return true;
  if (wanted === 'RELEASE') return !isSnapshot(version);
  if (!isRange(wanted)) return version === wanted;
  return [...wanted.replace(/\s/g, '').matchAll(/([[(])([^,\])]*)(?:,([^\])]*))?([\])])/g)].some(
    ([, opening, low = '', high = low, closing]) =>
      (low === '' || compareVersions(version, low) >= Number(opening === '(')) &&
      (high === '' || compareVersions(high, version) >= Number(closing === ')')),
  );
}

export function highest(versions: readonly string[], wanted: string): string | undefined {
  return versions
    .filter((version) => satisfies(version, wanted))
    .sort(compareVersions)
    .at(-1);
}
