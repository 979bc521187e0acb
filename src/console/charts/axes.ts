import { formatDuration } from '../ui';

/** How one kind of value is written, and where its ticks go. */
export interface Axis {
  format(value: number): string;
  /** Where a tick is written shorter than a value. */
  formatTick?(value: number, step: number): string;
  /** The smallest round step that is at least so long. */
  stepOver(least: number): number;
  /** A value that has a tick. By default 0. */
  origin?(near: number): number;
}

const DAY = 86_400;
const SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1_800, 3_600, 7_200, 10_800, 21_600, 43_200];

function round(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((each) => each * power >= least) ?? 10);
}

function roundSeconds(least: number): number {
  if (least < 1) return round(least);
  return SECONDS.find((each) => each >= least) ?? DAY * Math.max(round(least / DAY), 1);
}

export const NUMBERS: Axis = {
  format: (value) =>
    value.toLocaleString(
      undefined,
      Math.abs(value) < 1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 2 },
    ),
  formatTick: (value) =>
    value.toLocaleString(undefined, { notation: 'compact', maximumSignificantDigits: 6 }),
  stepOver: round,
};

export const WHOLE_NUMBERS: Axis = { ...NUMBERS, stepOver: (least) => Math.max(round(least), 1) };

/** From 0 to 1. */
export const SHARES: Axis = {
  format: (value) =>
    value.toLocaleString(undefined, { style: 'percent', maximumFractionDigits: value < 0.1 ? 1 : 0 }),
  stepOver: round,
};

/** In seconds. */
export const DURATIONS: Axis = {
  format: (seconds) => (seconds === 0 ? '0' : formatDuration(seconds * 1000)),
  stepOver: roundSeconds,
};

/** In milliseconds since 1970, shown in the browser's time zone. */
export const TIMES: Axis = {
  format: (value) => new Date(value).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' }),
  formatTick(value, step) {
    const date = new Date(value);
    if (step >= DAY * 1000 || date.getHours() + date.getMinutes() + date.getSeconds() === 0)
      // Across a change of the clocks, a day's tick is an hour off midnight.
      return new Date(value + 7_200_000).toLocaleDateString(undefined, { day: 'numeric', month: 'short' });
    return date.toLocaleTimeString(undefined, { timeStyle: step < 60_000 ? 'medium' : 'short' });
  },
  stepOver: (least) => 1000 * Math.max(roundSeconds(least / 1000), 1),
  origin: (near) => new Date(near).setHours(0, 0, 0, 0),
};

export type Range = readonly [from: number, to: number];

/** One value, or none, still gives a range of some length. */
export function rangeOf(values: readonly number[]): Range {
  const finite = values.filter(Number.isFinite);
  const from = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const to = finite.reduce((a, b) => Math.max(a, b), from);
  return [from, to > from ? to : from + 1];
}

export interface Ticks {
  range: Range;
  ticks: { value: number; text: string }[];
}

/** At most about `most` of them. With `widens`, the range grows to end on ticks. */
export function ticksOf(axis: Axis, [from, to]: Range, most: number, widens = false): Ticks {
  const step = axis.stepOver((to - from) / Math.max(most, 1));
  const origin = axis.origin?.(from) ?? 0;
  const first = (widens ? Math.floor : Math.ceil)((from - origin) / step);
  const last = (widens ? Math.ceil : Math.floor)((to - origin) / step);
  const values = Array.from({ length: last - first + 1 }, (_, index) => origin + (first + index) * step);
  return {
    range: widens ? [values[0] ?? from, values.at(-1) ?? to] : [from, to],
    ticks: values.map((value) => ({ value, text: axis.formatTick?.(value, step) ?? axis.format(value) })),
  };
}
