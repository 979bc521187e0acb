/** Conditions as rules of the rule engine. Only their matches matter, and none is ever fired. */
import { alphasOf, type Alpha } from '../../rules/network/steps';
import { RuleBase } from '../../rules/rule-base';
import type { Reach } from './metrics';

export const METRIC_EVENT = 'MetricEvent';

/** The rules are named `0`, `1` and so on. An event is gone `ttl` after its time. */
export function ruleBaseOf(conditions: readonly string[], ttl = 1): RuleBase {
  const declaration = `declare ${METRIC_EVENT} @role( event ) @timestamp( timestamp ) @expires( ${ttl - 1}ms )
    label : String  value : double  doubleValue : double  timestamp : java.util.Date
  end`;
  const rules = conditions.map((drl, index) => `rule "${index}" dialect "mvel" when\n${drl}\nthen end`);
  return new RuleBase([{ name: 'conditions', text: [declaration, ...rules].join('\n') }]);
}

/** What a condition reads. With no label, it is any. A `time` of `null` is as long as events live. */
export interface Reading {
  label: string | null;
  time: number | null;
  count: number;
}

function readingOf({ tests, window }: Alpha): Reading {
  const named = tests.find(({ selects }) => selects?.key === '.label(this)')?.selects?.constant;
  const label = typeof named === 'string' ? named : null;
  if (window?.kind === 'time') return { label, time: window.size, count: 0 };
  // The last few that pass some other test can be any number of events back.
  const isLastFew = window && tests.length === Number(label !== null);
  return isLastFew ? { label, time: 0, count: window.size } : { label, time: null, count: 0 };
}

export function readingsOf(base: RuleBase): Reading[] {
  return [...new Set(base.paths.flatMap(({ steps }) => alphasOf(steps)))].map(readingOf);
}

/** For each label, what the readings need of it together. */
export function reachFinder(readings: readonly Reading[]): (label: string) => Reach | undefined {
  const byLabel = new Map<string | null, Reach>();
  const wider = (a: Reach | undefined, b: Reach): Reach => ({
    time: Math.max(a?.time ?? 0, b.time),
    count: Math.max(a?.count ?? 0, b.count),
  });
  for (const { label, time, count } of readings)
    byLabel.set(label, wider(byLabel.get(label), { time: time ?? Infinity, count }));
  const any = byLabel.get(null);
  return (label) => (any ? wider(byLabel.get(label), any) : byLabel.get(label));
}
