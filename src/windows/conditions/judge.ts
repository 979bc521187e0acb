/** Says whether conditions hold, and with what values. */
import { lengthText } from '../policy/lengths';
import { Gauge, type Finding } from './gauge';
import { indexAfter, type Metrics } from './metrics';
import { objectionIn } from './objection';
import type { Reading } from './rules';
import type { Condition } from './sentences';

/** Times are ISO 8601 in UTC. */
export interface ConditionView {
  sentence: string;
  holds: boolean;
  /** What it compares: the last value, the average, or the result of an `accumulate` of your own. */
  value: number | null;
  /** The metrics that it names, each with its newest event that is alive. */
  metrics: { label: string; value: number | null; at: string | null }[];
  /** The values, in words. */
  detail: string;
}

/** A closing comparison is all that may tell apart the conditions of one session, since no other part can fail alone. */
function beginningOf({ drl }: Condition): string {
  return drl.replace(/\beval\s*\([^()]*\)[\s)]*$/, '');
}

function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(10)));
}

export class Judge {
  private readonly groups = new Map<string, { conditions: Set<string>; gauge?: Gauge }>();

  /** It judges only these conditions. */
  constructor(
    conditions: readonly Condition[],
    private readonly metrics: Metrics,
    private readonly ttl: number,
  ) {
    for (const condition of conditions) {
      const group = this.groups.get(beginningOf(condition)) ?? { conditions: new Set() };
      group.conditions.add(condition.drl);
      this.groups.set(beginningOf(condition), group);
    }
  }

  get work(): number {
    return [...this.groups.values()].reduce((sum, { gauge }) => sum + (gauge?.work ?? 0), 0);
  }

  holds(condition: Condition, now: number): boolean {
    return this.find(condition, now).holds;
  }

  /** When time alone can next change what it has last said of the condition. */
  nextLapse(condition: Condition): number | undefined {
    return this.gaugeOf(condition).nextLapse;
  }

  explain(condition: Condition, now: number): ConditionView {
    const { sentence, readings } = condition;
    const { holds, measures, error } = this.find(condition, now);
    const labels = [...new Set(readings.flatMap(({ label }) => label ?? []))];
    const metrics = labels.map((label) => {
      const series = this.metrics.of(label);
      const [time = -Infinity, value = null] = [series?.times.at(-1), series?.values.at(-1)];
      return time > now - this.ttl
        ? { label, value, at: new Date(time).toISOString() }
        : { label, value: null, at: null };
    });
    const isLastValue = readings.every(({ count }) => count === 1) && measures[0] === metrics[0]?.value;
    const parts = [
      ...(measures.length > 0 && !isLastValue
        ? [`it comes to ${measures.map(numberText).join(' and ')}`]
        : []),
      ...metrics.map((metric) => this.metricText(metric, readings, now)),
    ];
    const detail = error === undefined ? parts.join('; ') : `it cannot be evaluated: ${error}`;
    return { sentence, holds, value: measures[0] ?? null, metrics, detail };
  }

  objection(conditions: readonly Condition[], now: number): string | undefined {
    return objectionIn(conditions.map((condition) => this.explain(condition, now)));
  }

  private metricText(
    { label, value, at }: ConditionView['metrics'][number],
    readings: Reading[],
    now: number,
  ): string {
    const series = this.metrics.of(label);
    if (!series || value === null) return `"${label}" has no value from the last ${lengthText(this.ttl)}`;
    const last = `"${label}" was ${numberText(value)} at ${at ?? ''}`;
    const window = readings.find((each) => each.label === label && each.time)?.time;
    if (!window) return last;
    const span = Math.min(window, this.ttl);
    const count = series.times.length - indexAfter(series, now - span);
    const cut = window > this.ttl ? ', which is as long as events live' : '';
    return `${last}, and has ${count} event${count === 1 ? '' : 's'} in the last ${lengthText(span)}${cut}`;
  }

  private find(condition: Condition, now: number): Finding {
    return this.gaugeOf(condition).find(condition.drl, this.metrics, now);
  }

  private gaugeOf(condition: Condition): Gauge {
    const group = this.groups.get(beginningOf(condition));
    if (!group) throw new Error(`The judge was not given the condition: ${condition.sentence}`);
    return (group.gauge ??= new Gauge([...group.conditions], this.ttl));
  }
}
