import type { Report, Spread } from '../results';

const BATCHES = 20;
/** Student's t for a 95% interval, at one degree of freedom fewer than there are batches. */
const T_95 = 2.093;

/** Round widths for the bars of a histogram, in seconds. Each divides the next, so two histograms can be put on one scale. */
const WIDTHS = [
  0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 30, 60, 300, 600, 1_800, 3_600, 10_800, 21_600, 43_200,
];
const MOST_BARS = 50;

function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Instances that follow each other wait in the same queue. The means of long batches of them are nearly independent. */
function marginOf(values: Float64Array): number | null {
  const size = values.length / BATCHES;
  if (size < 5) return null;
  const means = Float64Array.from({ length: BATCHES }, (_, index) =>
    meanOf(values.subarray(Math.floor(index * size), Math.floor((index + 1) * size))),
  );
  const mean = meanOf(means);
  return T_95 * Math.sqrt(meanOf(means.map((each) => (each - mean) ** 2)) / (BATCHES - 1));
}

/** In seconds, without those that are missing. */
export function measured(milliseconds: readonly number[]): Float64Array {
  return Float64Array.from(milliseconds.filter((value) => !Number.isNaN(value))).map((value) => value / 1000);
}

/** The values are in the order of their instances' arrival. */
export function spreadOf(values: Float64Array): Spread | null {
  if (values.length === 0) return null;
  const sorted = values.toSorted();
  const at = (share: number): number => sorted[Math.max(Math.ceil(share * sorted.length) - 1, 0)] ?? 0;
  return {
    mean: meanOf(values),
    margin: marginOf(values),
    min: at(0),
    median: at(0.5),
    p90: at(0.9),
    p99: at(0.99),
    max: at(1),
  };
}

/** The last bar takes in a long tail. */
export function histogramOf(values: Float64Array, spread: Spread | null): Report['histogram'] {
  if (!spread) return [];
  const least = spread.p99 / MOST_BARS;
  const width =
    WIDTHS.find((each) => each > least) ?? 86_400 * 2 ** Math.max(Math.ceil(Math.log2(least / 86_400)), 0);
  const length = Math.min(Math.floor(spread.max / width), Math.floor(spread.p99 / width) + 1) + 1;
  const counts = new Array<number>(length).fill(0);
  for (const value of values) {
    const index = Math.min(Math.floor(value / width), length - 1);
    counts[index] = (counts[index] ?? 0) + 1;
  }
  return counts.map((count, index) => ({
    from: index * width,
    to: Math.max((index + 1) * width, index === length - 1 ? spread.max : 0),
    count,
  }));
}
