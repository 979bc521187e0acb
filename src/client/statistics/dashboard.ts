/** Throughput and durations over a period, beside what is open now. These shapes are public. */
import { iso } from '../../time/iso';
import { literal } from '../visibility';
import { entryOf, noCounts, type CensusResult, type OpenCounts } from './census';
import type { Scanner } from './scanner';

const HOUR = 3_600_000;

/** How many steps each has, of how many milliseconds. */
export const PERIODS = {
  hour: [30, HOUR / 30],
  day: [24, HOUR],
  week: [28, 6 * HOUR],
  month: [30, 24 * HOUR],
} as const;

export type DashboardPeriod = keyof typeof PERIODS;

export interface ProcessStatistics extends OpenCounts {
  process: string;
  /** A number for each of the `steps`. */
  started: number[];
  completed: number[];
  aborted: number[];
  /** In seconds, of the instances that completed in the period. `null` if none did. */
  durations: { mean: number; median: number; p95: number; max: number } | null;
}

export interface Dashboard {
  /** When it was counted. */
  at: string;
  /** When each step begins. The last is still under way. */
  steps: string[];
  stepSeconds: number;
  /** There was too much to go through, so some counts are too low. */
  isPartial: boolean;
  /** By name: the processes that have an open instance, or one that ended in the period. */
  items: ProcessStatistics[];
}

export interface Ending {
  id: string;
  process: string;
  startedAt: number;
  endedAt: number;
  isCompleted: boolean;
}

export interface Endings {
  all: Ending[];
  isPartial: boolean;
}

function stepsOf(period: DashboardPeriod, now: number): number[] {
  const [count, length] = PERIODS[period];
  return Array.from({ length: count }, (_, index) => (Math.floor(now / length) + index + 1 - count) * length);
}

export async function findEndings(scanner: Scanner, period: DashboardPeriod): Promise<Endings> {
  const [from = 0] = stepsOf(period, Date.now());
  const all: Ending[] = [];
  const conditions = [
    `ExecutionStatus != 'Running'`,
    `ExecutionStatus != 'ContinuedAsNew'`,
    `CloseTime >= ${literal(iso(from))}`,
  ];
  const isAll = await scanner.scan(conditions, ({ id, state, startedAt, closedAt = startedAt }, memo) =>
    all.push({
      id,
      process: memo.process,
      startedAt: Date.parse(memo.startedAt ?? startedAt),
      endedAt: Date.parse(closedAt),
      isCompleted: state === 'completed',
    }),
  );
  return { all, isPartial: !isAll };
}

function durationsOf(seconds: number[]): ProcessStatistics['durations'] {
  if (seconds.length === 0) return null;
  seconds.sort((a, b) => a - b);
  const rank = (share: number): number => seconds[Math.ceil(share * seconds.length) - 1] ?? 0;
  const mean = Math.round((seconds.reduce((sum, each) => sum + each) / seconds.length) * 1000) / 1000;
  return { mean, median: rank(0.5), p95: rank(0.95), max: rank(1) };
}

export function dashboardOf(
  period: DashboardPeriod,
  census: CensusResult,
  endings: Endings,
  now: number,
): Dashboard {
  const [steps, length] = [stepsOf(period, now), PERIODS[period][1]];
  const [from = 0] = steps;
  const tally = (times: number[]): number[] => {
    const counts = steps.map(() => 0);
    for (const time of times) {
      // Temporal's clock can be ahead of this one.
      const index = Math.min(Math.floor((time - from) / length), steps.length - 1);
      if (index >= 0) counts[index] = (counts[index] ?? 0) + 1;
    }
    return counts;
  };
  const byProcess = new Map([...census.counts.keys()].map((process): [string, Ending[]] => [process, []]));
  for (const each of endings.all)
    if (each.endedAt >= from) entryOf(byProcess, each.process, () => []).push(each);

  const items = [...byProcess].map(([process, ended]): ProcessStatistics => {
    // One that ended between the two lists is in both.
    const starts = new Map(census.starts.get(process));
    for (const { id, startedAt } of ended) starts.set(id, startedAt);
    const completed = ended.filter(({ isCompleted }) => isCompleted);
    return {
      process,
      ...(census.counts.get(process) ?? noCounts()),
      started: tally([...starts.values()]),
      completed: tally(completed.map(({ endedAt }) => endedAt)),
      aborted: tally(ended.flatMap(({ isCompleted, endedAt }) => (isCompleted ? [] : endedAt))),
      durations: durationsOf(
        completed.map(({ startedAt, endedAt }) => Math.max(endedAt - startedAt, 0) / 1000),
      ),
    };
  });
  return {
    at: iso(census.at),
    steps: steps.map(iso),
    stepSeconds: length / 1000,
    isPartial: census.isPartial || endings.isPartial,
    items: items.sort((a, b) => (a.process < b.process ? -1 : 1)),
  };
}
