/** Which facts are events, and how long each is kept. */
import { Bean, simpleName, type Value } from '../../model/values';
import type { Classes } from '../../script/application-class';
import { classOf, isInstance } from '../../script/classes';
import { toDouble } from '../../script/conversion';
import { timeOf } from '../../script/library/calendars';
import { getProperty } from '../../script/members';
import type { Runtime } from '../../script/runtime';
import { parseRuleDate } from '../../time/rule-date';
import type { EventTime } from '../network/fact';
import { expiryText } from '../parsing/declarations';
import type { TypeDeclaration } from '../parsing/syntax';
import { durationOf } from '../parsing/tokens';
import type { Range } from './temporal';

/** A pattern of a rule that may match events. */
export interface TimedPattern {
  type: string;
  window?: number;
  isNegated: boolean;
  /** How long after another pattern's event its own can come. */
  relations: { to: TimedPattern; range: Range }[];
}

export class Annotations {
  private readonly byType = new Map<string, Map<string, string>>();
  /** By the type of a pattern: for how long after its end a rule can still use an event. */
  private readonly lifetimes = new Map<string, number>();
  private readonly timings = new Map<string, Timing | null>();

  constructor(
    declarations: readonly TypeDeclaration[],
    private readonly classes: Classes,
  ) {
    for (const { type, annotations } of declarations)
      this.byType.set(type.name, new Map([...(this.byType.get(type.name) ?? []), ...annotations]));
  }

  /** The type's own, or else that of the nearest type that it extends. */
  of(type: string, annotation: string): string | undefined {
    for (const name of this.classes.get(type)?.ancestors ?? []) {
      const text = this.byType.get(name)?.get(annotation);
      if (text !== undefined) return text;
    }
    return undefined;
  }

  isEvent(type: string): boolean {
    return /event$/i.test(this.of(type, 'role') ?? '');
  }

  /** Takes note of the patterns of one rule. */
  infer(patterns: readonly TimedPattern[]): void {
    const events = patterns.filter(({ type }) => this.isEvent(type));
    const reach = furthestApart(events);
    const needs = events.map((_, from) => Math.max(...(reach[from] ?? []).filter((__, to) => to !== from)));
    for (const pattern of patterns) {
      const at = events.indexOf(pattern);
      // An event that blocks a `not` has to outlast the one that it blocks, or its end would unblock that.
      const blocked = pattern.isNegated
        ? pattern.relations.map(({ to }) => needs[events.indexOf(to)] ?? Infinity)
        : [];
      const need = Math.max(needs[at] ?? -1, ...blocked);
      const lifetime =
        need >= 0 && need < Infinity ? Math.max(need + 1, pattern.window ?? 0) : (pattern.window ?? Infinity);
      this.lifetimes.set(pattern.type, Math.max(lifetime, this.lifetimes.get(pattern.type) ?? 0));
    }
  }

  /** Undefined for a fact that is no event. */
  timeOf(value: Value, runtime: Runtime): EventTime | undefined {
    if (this.byType.size === 0 || !(value instanceof Bean)) return undefined;
    let timing = this.timings.get(value.type);
    if (timing === undefined) this.timings.set(value.type, (timing = this.timingOf(value)));
    if (!timing) return undefined;
    const read = (field: string | undefined): number | undefined => {
      const held = field === undefined ? null : getProperty(value, field, runtime);
      const given = typeof held === 'string' ? (parseRuleDate(held, runtime.host.zone) ?? held) : held;
      return given === null ? undefined : (timeOf(given) ?? toDouble(given));
    };
    const start = read(timing.timestamp) ?? runtime.host.now;
    const end = start + (read(timing.duration) ?? 0);
    return { start, end, expiry: timing.lifetime < Infinity ? end + timing.lifetime : undefined };
  }

  private timingOf(value: Value): Timing | null {
    const type = simpleName(classOf(value));
    if (!this.isEvent(type)) return null;
    const uses = [...this.lifetimes].filter(
      ([name]) => name !== 'Object' && isInstance(value, { name, dimensions: 0 }, this.classes),
    );
    const inferred = uses.length > 0 ? Math.max(...uses.map(([, lifetime]) => lifetime)) : Infinity;
    const expires = this.of(type, 'expires');
    const declared = (durationOf(expiryText(expires ?? '*')) ?? Infinity) + 1;
    const isSoft = expires === undefined || /TIME_SOFT/.test(expires);
    return {
      timestamp: this.of(type, 'timestamp'),
      duration: this.of(type, 'duration'),
      lifetime: isSoft && inferred < Infinity ? inferred : declared,
    };
  }
}

interface Timing {
  timestamp?: string;
  duration?: string;
  lifetime: number;
}

/** For each two patterns, how long after the first's event the second's can come: the shortest path through the relations. */
function furthestApart(events: readonly TimedPattern[]): number[][] {
  const reach = events.map((_, from) => events.map((__, to): number => (from === to ? 0 : Infinity)));
  const bound = (from: number, to: number, most: number): void => {
    const row = reach[from];
    if (row && most < (row[to] ?? -Infinity)) row[to] = most;
  };
  for (const [own, { relations }] of events.entries()) {
    for (const { to, range } of relations) {
      bound(events.indexOf(to), own, range[1]);
      bound(own, events.indexOf(to), -range[0]);
    }
  }
  for (const via of events.keys())
    for (const from of events.keys())
      for (const to of events.keys())
        bound(from, to, (reach[from]?.[via] ?? Infinity) + (reach[via]?.[to] ?? Infinity));
  return reach;
}
