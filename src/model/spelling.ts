import { quoted } from './diagnostics';

export function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const above = row;
    row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min((row[j] ?? 0) + 1, (above[j + 1] ?? 0) + 1, (above[j] ?? 0) + Number(a[i] !== b[j])));
  }
  return row[b.length] ?? 0;
}

/** A hint for a name that is not known: the one that was probably meant, or else all that there are. */
export function hintFor(name: string, known: Iterable<string>, otherwise = ''): string {
  const all = [...known];
  const lower = name.slice(0, 200).toLowerCase();
  const [best] = all
    .map((each) => ({ each, far: distance(lower, each.slice(0, 200).toLowerCase()) }))
    .filter(({ far }) => far <= Math.min(3, name.length / 3))
    .sort((a, b) => a.far - b.far);
  if (best) return `Use "${best.each}".`;
  return (
    [otherwise, all.length > 0 ? `There are ${quoted(all, 25)}.` : ''].join(' ').trim() || 'There is none.'
  );
}
