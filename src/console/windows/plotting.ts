import type { WindowView } from '../../client';

export type Stretch = readonly [from: number, to: number];

/** From its opening to the last of what happened in it, since a run can outlive its window. */
export function stretchOf({ openedAt, closesAt, endedAt, state, runs }: WindowView, now: number): Stretch {
  const isOver = state !== 'waiting' && state !== 'running';
  const ends = [isOver ? (endedAt ?? closesAt) : null, ...runs.map((run) => run.endedAt)].map((at) =>
    at === null ? -Infinity : Date.parse(at),
  );
  const from = Date.parse(openedAt);
  return [from, Math.max(from + 1, ...ends, isOver ? -Infinity : now)];
}

const COMPARISON =
  /metric\s+(["'])((?:(?!\1).)+)\1(?:\s+during last\s+(\S+))?\s+is\s+([<>=!]=?)\s*(-?\d+(?:\.\d+)?)/g;

/** What the built-in sentences compare a metric with. */
export function limitsOf(sentences: readonly string[], label: string): { name: string; value: number }[] {
  return sentences
    .flatMap((sentence) => [...sentence.matchAll(COMPARISON)])
    .filter((match) => match[2] === label)
    .map(([, , , length, operator, limit]) => ({
      name: `${length ? `mean of ${length} ` : ''}${operator} ${limit}`,
      value: Number(limit),
    }));
}
