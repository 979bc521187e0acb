/** What a run comes to. */
import { quoted } from '../../model/diagnostics';
import type { Outline } from '../rehearsal/outline';
import type { NodeResult, Report, ResourceResult, Setup } from '../results';
import { numberText, shareText } from '../wording';
import { Simulator } from './simulator';
import type { Pool, Station } from './stations';
import { histogramOf, measured, spreadOf } from './statistics';

const HOUR = 3_600_000;

const sumOf = <T>(items: readonly T[], valueOf: (item: T) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0);

function greatest<T>(items: readonly T[], valueOf: (item: T) => number): T | undefined {
  return items.toSorted((a, b) => valueOf(b) - valueOf(a)).find((item) => valueOf(item) > 0);
}

function nodeResult({ part, setup, pools, visits, waits, worked, wages }: Station): NodeResult {
  const count = Math.max(waits.count, 1);
  const { cost = 0, costPerHour = 0, repeats = 1 } = setup ?? {};
  return {
    id: part.node.id,
    name: part.label,
    resources: [...new Set(pools.map((pool) => pool.setup.name))],
    visits,
    meanWait: waits.total / count / 1000,
    maxWait: waits.max / 1000,
    meanDuration: worked / count / 1000,
    totalTime: (waits.total + worked) / 1000,
    cost: visits * repeats * cost + (worked / HOUR) * costPerHour + wages,
  };
}

/**
 * Staff are on duty for as long as instances arrive, or for as long as they have work if that is longer. The whole run would
 * count the wait for the last timer against them.
 */
function dutyOf({ first }: Pool, until: number, { lastArrival }: Simulator): [from: number, to: number] {
  return first === Infinity || until - first < lastArrival ? [0, lastArrival] : [first, until];
}

function capacityOf(pool: Pool, until: number, simulator: Simulator): number {
  const [from, to] = dutyOf(pool, until, simulator);
  return pool.staff * (pool.shift.workedBy(to) - pool.shift.workedBy(from));
}

function resourceResult(pool: Pool, simulator: Simulator): ResourceResult {
  const { setup, waits, worked } = pool;
  const isLimited = pool.staff < Infinity;
  const capacity = isLimited ? Math.max(capacityOf(pool, pool.last, simulator), worked) : worked;
  const [from, to] = dutyOf(pool, pool.last, simulator);
  return {
    name: setup.name,
    staff: setup.staff,
    tasks: waits.count,
    utilisation: isLimited ? worked / (capacity || 1) : null,
    meanWait: waits.total / (waits.count || 1) / 1000,
    maxWait: waits.max / 1000,
    meanQueue: pool.queueTime / (to - from || 1),
    maxQueue: pool.maxQueued,
    cost: (worked / HOUR) * setup.costPerHour,
    idleCost: ((capacity - worked) / HOUR) * setup.costPerHour,
  };
}

function bottleneckOf(stations: Station[], pools: Pool[], resources: ResourceResult[]): Report['bottleneck'] {
  const pool = greatest(pools, ({ waits }) => waits.total);
  const timeIn = ({ waits, worked }: Station): number => waits.total + worked;
  const worst = pool
    ? greatest(
        stations.filter((station) => station.pools.includes(pool)),
        ({ waits }) => waits.total,
      )
    : greatest(stations, timeIn);
  if (!worst) return null;
  const { node, label } = worst.part;
  if (!pool) {
    const share = timeIn(worst) / sumOf(stations, timeIn);
    const summary = `Nothing waits for staff. "${label}" takes the most time: ${shareText(share)} of all.`;
    return { node: node.id, resource: null, share, summary };
  }
  const { name, utilisation } = resources[pools.indexOf(pool)] as ResourceResult;
  const share = pool.waits.total / sumOf(pools, ({ waits }) => waits.total);
  const busy = utilisation === null ? '' : `, which is ${shareText(utilisation)} busy`;
  const place = label === name ? '' : `, mostly at "${label}"`;
  return {
    node: node.id,
    resource: name,
    share,
    summary: `${shareText(share)} of the waiting is for "${name}"${busy}${place}.`,
  };
}

function warningsOf(simulator: Simulator): string[] {
  const { outcomes, stuckAt, stoppedBecause, dice, cycleTimes, setup, lastArrival } = simulator;
  const started = numberText(cycleTimes.length);
  const overloads = dice.pools.flatMap((pool) => {
    const load = pool.worked / capacityOf(pool, pool.lastOffer, simulator);
    return load > 1 && lastArrival > 0 && pool.maxQueued >= 10
      ? `"${pool.setup.name}" gets ${shareText(load)} of the work that it can do. Its queue grows for as long as instances arrive, so times depend on how many do.`
      : [];
  });
  const places = [...stuckAt.keys()].flatMap((id) => dice.outline.parts.get(id)?.label ?? []);
  const isCapped = setup.period !== null && cycleTimes.length === setup.instances;
  return [
    ...overloads,
    outcomes.stuck > 0 &&
      `${numberText(outcomes.stuck)} of ${started} instances got stuck, at ${quoted(places)}.`,
    outcomes.endless > 0 &&
      `${numberText(outcomes.endless)} of ${started} instances were given up, since they went round and round, or made task after task.`,
    stoppedBecause !== undefined && `Arrivals stopped after ${started} instances, when ${stoppedBecause}.`,
    isCapped &&
      `Arrivals stopped at ${started} instances, before the period of ${setup.period ?? ''} was over.`,
  ].filter((each) => each !== false);
}

export function simulate(outline: Outline, setup: Setup): Report {
  const simulator = new Simulator(outline, setup);
  simulator.run();
  const { pools, traffic } = simulator.dice;
  const stations = [...simulator.dice.stations.values()];
  const nodes = stations.map(nodeResult);
  const resources = pools.map((pool) => resourceResult(pool, simulator));
  const cycleTimes = measured(simulator.cycleTimes);
  const cycleTime = spreadOf(cycleTimes);
  const started = simulator.cycleTimes.length;
  const total = sumOf(nodes, ({ cost }) => cost);
  const { process, name, seed, currency, assumptions } = setup;
  return {
    process,
    name,
    seed,
    currency,
    instances: { started, ...simulator.outcomes },
    elapsed: simulator.now / 1000,
    cycleTime,
    waitingTime: spreadOf(measured(simulator.waitingTimes)),
    cost: { total, perInstance: total / started, idle: sumOf(resources, ({ idleCost }) => idleCost) },
    bottleneck: bottleneckOf(stations, pools, resources),
    nodes,
    flows: [...traffic].map(([id, { count }]) => ({ id, count })),
    resources,
    histogram: histogramOf(cycleTimes, cycleTime),
    timeline: simulator.timeline.list(),
    assumptions,
    warnings: warningsOf(simulator),
  };
}
