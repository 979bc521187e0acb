/** A rule session for conditions that begin alike. It is a cache: it takes from the metrics what it has not yet seen. */
import { DEFAULT_SETTINGS } from '../../model/settings';
import { Bean, double, type Value } from '../../model/values';
import { RuleFailure } from '../../rules/errors';
import type { Step } from '../../rules/network/steps';
import type { RuleBase } from '../../rules/rule-base';
import { Session } from '../../rules/session';
import type { World } from '../../rules/world';
import { isNumeric, toDouble } from '../../script/conversion';
import { firstInReach, type MetricEvent, type Metrics, type Reach, type Series } from './metrics';
import { METRIC_EVENT, reachFinder, readingsOf, ruleBaseOf } from './rules';

export interface Finding {
  holds: boolean;
  /** What its `accumulate`s have worked out. */
  measures: number[];
  /** A condition that cannot be evaluated does not hold. */
  error?: string;
}

/** A condition that joins events with events could otherwise hold the worker. */
const LIMITS = { mostWork: 1_000_000, mostPartialMatches: 500_000 };
/** After meeting a limit, it is not tried again for this long. */
const REST = 30_000;
/** Inserting an event takes as long as so many of the engine's tests. */
const INSERTION_WORK = 10;

export class Gauge {
  /** In tests of the rule engine. */
  work = 0;

  private readonly base: RuleBase;
  private readonly reachOf: (label: string) => Reach | undefined;
  private readonly world: World & { now: number };
  private readonly measures = new Map<Step, Value[]>();
  private readonly seen = new Map<Series, Pick<Series, 'received' | 'edition'>>();
  private session: Session | undefined;
  private rest: { until: number; finding: Finding } | undefined;

  constructor(
    private readonly conditions: readonly string[],
    private readonly ttl: number,
  ) {
    this.base = ruleBaseOf(conditions, ttl);
    this.reachOf = reachFinder(readingsOf(this.base));
    const { zone, calendar } = DEFAULT_SETTINGS;
    this.world = { now: 0, zone, calendar, print: () => undefined, send: () => undefined, random: () => 0 };
    for (const step of new Set(this.base.paths.flatMap(({ steps }) => steps))) this.watch(step);
  }

  /** When time alone can next change a finding. */
  get nextLapse(): number | undefined {
    return this.session ? this.session.memory.nextLapse : this.rest?.until;
  }

  find(drl: string, metrics: Metrics, now: number): Finding {
    if (this.rest && now < this.rest.until) return this.rest.finding;
    this.rest = undefined;
    const name = String(this.conditions.indexOf(drl));
    try {
      const session = this.catchUp(metrics, now);
      const paths = session.paths.filter(({ plan }) => plan.rule.name === name);
      session.guarded(() => {
        session.memory.propagate();
        for (const path of paths) path.evaluate();
      });
      const measures = [...new Set(paths.flatMap(({ plan }) => plan.steps))]
        .flatMap((step) => this.measures.get(step) ?? [])
        .flatMap((value) => (isNumeric(value) ? toDouble(value) : []));
      this.work += session.takeWork();
      return { holds: paths.some(({ matches }) => matches.length > 0), measures };
    } catch (error) {
      if (!(error instanceof RuleFailure)) throw error;
      const work = this.session?.takeWork() ?? 0;
      const reason = error.message.replace(/^(conditions:\d+:\d+: )?(A condition .*? failed[^.]*\. )?/, '');
      const finding = { holds: false, measures: [], error: reason.replace(/\.$/, '').slice(0, 300) };
      this.work += work;
      this.session = undefined;
      if (work > LIMITS.mostWork / 4) this.rest = { until: now + REST, finding };
      return finding;
    }
  }

  /** Takes note of an `accumulate`'s results, which a match shows only if they pass its test. */
  private watch(step: Step): void {
    if (step.kind !== 'accumulate') return;
    const results: Value[] = [];
    this.measures.set(step, results);
    step.functions = step.functions.map((start, index) => (scope) => {
      const accumulator = start(scope);
      return { ...accumulator, result: () => (results[index] = accumulator.result()) };
    });
  }

  private catchUp(metrics: Metrics, now: number): Session {
    this.world.now = now;
    const isOutdated = [...this.seen].some(
      ([series, { edition }]) => series.edition !== edition || metrics.of(series.label) !== series,
    );
    if (!this.session || isOutdated) {
      this.seen.clear();
      for (const results of this.measures.values()) results.length = 0;
      this.session = new Session(this.base, this.world, new Map(), LIMITS);
    }
    const { memory } = this.session;
    const news = metrics.all.flatMap((series) => this.newsOf(series, now)).sort((a, b) => a.time - b.time);
    for (const { label, value, time } of news) {
      const number = double(value);
      memory.insert(
        new Bean(METRIC_EVENT, { label, value: number, doubleValue: number, timestamp: new Date(time) }),
      );
    }
    this.work += news.length * INSERTION_WORK;
    memory.lapse(now, Infinity);
    return this.session;
  }

  private newsOf(series: Series, now: number): MetricEvent[] {
    const { label, times, values, received, edition } = series;
    const reach = this.reachOf(label);
    if (!reach) return [];
    const unseen = received - (this.seen.get(series)?.received ?? 0);
    const first = Math.max(times.length - unseen, firstInReach(series, reach, this.ttl, now));
    this.seen.set(series, { received, edition });
    return times.slice(first).map((time, index) => ({ label, time, value: values[first + index] as number }));
  }
}
