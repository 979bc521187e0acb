/**
 * Holds the metric events for all policies, and judges the conditions of those that have asked. An event thus costs the
 * same however many policies there are, and a policy hears only what decides something.
 */
import { isJsonObject } from '../../model/json';
import { Judge, type ConditionView } from '../conditions/judge';
import {
  isLabel,
  MAX_EVENTS,
  Metrics,
  type MetricEvent,
  type Reach,
  type Series,
} from '../conditions/metrics';
import { reachFinder } from '../conditions/rules';
import { WINDOWS_FORMAT, type Verdict } from '../machine/state';
import { readLength } from '../policy/lengths';
import { EMPTY_CATALOG, type Catalog, type Entry } from './catalog';
import { metricPlot, metricView, type MetricPlot, type MetricView } from './view';

export interface Question {
  policy: string;
  ticket: number;
  until: number;
  isAnswered?: boolean;
}

export interface Answer {
  policy: string;
  verdict: Verdict;
}

/** Each of a series' times is counted from the one before. */
export interface SavedBoard {
  format: number;
  catalog: Catalog;
  series: Series[];
  questions: Question[];
  batchIds: string[];
}

export interface Explanation {
  conditions: ConditionView[];
  metrics: MetricPlot[];
}

const MAX_BATCH_IDS = 300;
/** Under a steady feed something is always about to expire, and each look costs a timer. */
const LAPSE_SPACING = 1_000;
/** Temporal allows a workflow 5 s at a time, and this takes a fraction of one. */
const WORK_AT_ONCE = 1_500_000;
const UNKNOWN = 'Its conditions are no longer known. Put or deploy the policy again.';

export class Board {
  catalog = EMPTY_CATALOG;

  private readonly metrics: Metrics;
  private readonly questions: Map<string, Question>;
  private readonly batchIds: string[];
  private judge!: Judge;
  private reachOf!: (label: string) => Reach | undefined;
  private ttl = 0;
  private earlierWork = 0;

  constructor(saved?: SavedBoard) {
    this.metrics = new Metrics(
      saved?.series.map((series) => {
        let time = 0;
        return { ...series, times: series.times.map((gap) => (time += gap)) };
      }),
    );
    this.questions = new Map(saved?.questions.map((question) => [question.policy, question]));
    this.batchIds = saved?.batchIds ?? [];
    this.adopt(saved?.catalog ?? EMPTY_CATALOG);
  }

  /** In tests of the rule engine. A replay has to do it all again. */
  get work(): number {
    return this.earlierWork + this.judge.work;
  }

  entry(name: string): Entry | undefined {
    return this.catalog.entries.find((entry) => entry.name === name);
  }

  take(catalog: Catalog): void {
    this.earlierWork = this.work;
    this.adopt(catalog);
    this.metrics.beginPlots((label) => this.reachOf(label) !== undefined);
  }

  /** Takes `{ id?, events }` or one event, from anyone who can send a signal. What is no event is left out. */
  publish(batch: unknown, now: number): void {
    if (!isJsonObject(batch)) return;
    const { id, events = [batch] } = batch;
    if (!Array.isArray(events) || (typeof id === 'string' && this.batchIds.includes(id))) return;
    if (typeof id === 'string' && this.batchIds.push(id.slice(0, 200)) > MAX_BATCH_IDS) this.batchIds.shift();
    const sound = events.filter(isJsonObject).flatMap(({ label, value, time = now }): MetricEvent[] => {
      const isSound = isLabel(label) && typeof value === 'number' && typeof time === 'number' && time > 0;
      return isSound ? [{ label, value, time: Math.floor(time) }] : [];
    });
    this.metrics.add(sound, now);
  }

  /** A policy has one question at a time. */
  ask({ policy, ticket, until }: Question): void {
    if (ticket >= (this.questions.get(policy)?.ticket ?? 0))
      this.questions.set(policy, { policy, ticket, until });
  }

  /** Gives the verdicts that are due, and when time alone can bring the next. */
  decide(now: number): { verdicts: Answer[]; next: number | undefined } {
    this.metrics.trim(this.reachOf, this.ttl, now);
    const verdicts = [];
    const mostWork = this.work + WORK_AT_ONCE;
    let next = Infinity;
    for (const question of [...this.questions.values()]) {
      if (this.work > mostWork) return { verdicts, next: now };
      const { policy, ticket, until, isAnswered } = question;
      const conditions = this.entry(policy)?.conditions;
      const failing = conditions?.find((condition) => !this.judge.holds(condition, now));
      const isLast = !failing || until <= now;
      if (isLast || !isAnswered) {
        const objection = conditions ? failing && this.judge.objection(conditions, now) : UNKNOWN;
        verdicts.push({ policy, verdict: { ticket, at: now, objection } });
      }
      // It goes to the end, so that those which had to wait come first next time.
      this.questions.delete(policy);
      if (isLast) continue;
      this.questions.set(policy, { ...question, isAnswered: true });
      next = Math.min(next, until, Math.max(this.judge.nextLapse(failing) ?? Infinity, now + LAPSE_SPACING));
    }
    return { verdicts, next: next === Infinity ? undefined : next };
  }

  /** With a judge of its own, since a query must leave no trace in what a replay does again. */
  explain(name: string, now: number): Explanation | undefined {
    const { conditions } = this.entry(name) ?? {};
    if (!conditions) return undefined;
    const judge = new Judge(conditions, this.metrics, this.ttl);
    const reachOf = reachFinder(conditions.flatMap(({ readings }) => readings));
    return {
      conditions: conditions.map((condition) => judge.explain(condition, now)),
      metrics: this.metrics.all.flatMap((series) =>
        reachOf(series.label) ? metricPlot(series, this.ttl, now) : [],
      ),
    };
  }

  metricViews(now: number): MetricView[] {
    return this.metrics.all
      .map((series) => metricView(series, this.ttl, now))
      .sort((a, b) => (a.label < b.label ? -1 : 1));
  }

  /** Lets go of events until it `fits`. */
  save(now: number, fits: (saved: SavedBoard) => boolean): SavedBoard {
    for (let most = MAX_EVENTS; ; most = Math.floor(most * 0.8)) {
      this.metrics.trim(this.reachOf, this.ttl, now, most);
      const series = this.metrics.all.map((each) => ({
        ...each,
        times: each.times.map((time, index) => time - (each.times[index - 1] ?? 0)),
      }));
      const { catalog, batchIds } = this;
      const saved = {
        format: WINDOWS_FORMAT,
        catalog,
        series,
        questions: [...this.questions.values()],
        batchIds,
      };
      if (most === 0 || fits(saved)) return saved;
    }
  }

  private adopt(catalog: Catalog): void {
    const conditions = catalog.entries.flatMap((entry) => entry.conditions);
    this.catalog = catalog;
    this.ttl = readLength(catalog.metricEventTtl);
    this.judge = new Judge(conditions, this.metrics, this.ttl);
    this.reachOf = reachFinder(conditions.flatMap(({ readings }) => readings));
  }
}
