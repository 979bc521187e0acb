/** When a match may fire: its rule's dates, calendars and timer. */
import { quoted } from '../../model/diagnostics';
import { own } from '../../model/json';
import type { Value } from '../../model/values';
import { aClassOf } from '../../script/classes';
import type { Evaluate } from '../../script/compile-expression';
import { isNumeric, toDouble } from '../../script/conversion';
import { ScriptError } from '../../script/errors';
import { timeOf } from '../../script/library/calendars';
import type { Scope } from '../../script/scope';
import { includesTime, nextFiring, parseCron } from '../../time/cron';
import { parseRuleDate } from '../../time/rule-date';
import type { CompiledRule, TimerPlan } from '../compiling/rules';
import { runtimeOf } from '../network/runtime';
import { durationOf } from '../parsing/tokens';
import type { Timing } from './match';

export function isInEffect({ effective, expires }: CompiledRule, { runtime: { host } }: Scope): boolean {
  const time = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : parseRuleDate(text, host.zone)?.getTime();
  return host.now > (time(effective) ?? -Infinity) && host.now < (time(expires) ?? Infinity);
}

export function isInCalendars({ calendars = [] }: CompiledRule, scope: Scope): boolean {
  const { now, zone, ruleCalendars } = runtimeOf(scope).session.world;
  return calendars.every((name) => {
    const included = own(ruleCalendars, name);
    if (included === undefined)
      throw new ScriptError(
        `There is no calendar "${name}". "ruleCalendars" in the configuration has ${quoted(Object.keys(ruleCalendars ?? {})) || 'none'}.`,
      );
    return includesTime(parseCron(included), now, zone);
  });
}

function millisecondsOf(value: Value, zone: string): number {
  const found = isNumeric(value)
    ? toDouble(value)
    : typeof value === 'string'
      ? (parseRuleDate(value, zone)?.getTime() ?? durationOf(value))
      : timeOf(value);
  if (found === undefined || !Number.isFinite(found))
    throw new ScriptError(`A timer needs a duration or a time, not ${aClassOf(value)}.`);
  return found;
}

function read(part: Evaluate | undefined, scope: Scope): number | undefined {
  return part && millisecondsOf(part(scope), scope.runtime.host.zone);
}

export function firstTiming(timer: TimerPlan, scope: Scope): Timing {
  const { now, zone } = scope.runtime.host;
  const start = read(timer.start, scope) ?? now;
  if (timer.cron !== undefined)
    return ending(timer, nextFiring(parseCron(timer.cron), Math.max(start, now), zone), 0, scope);
  const first = read(timer.notBefore, scope) ?? start + (read(timer.delay, scope) ?? 0);
  return ending(timer, nextOf(first, read(timer.period, scope) ?? 0, now - 1) ?? first, 0, scope);
}

/** Firings that were missed, as while no worker ran, are not made up. */
export function timingAfter(timer: TimerPlan, { due = 0, firings }: Timing, scope: Scope): Timing {
  const { now, zone } = scope.runtime.host;
  const next =
    timer.cron === undefined
      ? nextOf(due, read(timer.period, scope) ?? 0, now)
      : nextFiring(parseCron(timer.cron), now, zone);
  return ending(timer, next, firings + 1, scope);
}

function nextOf(first: number, period: number, after: number): number | undefined {
  return period > 0 ? first + Math.max(0, Math.floor((after - first) / period) + 1) * period : undefined;
}

function ending(
  { end, mostFirings = Infinity }: TimerPlan,
  due: number | undefined,
  firings: number,
  scope: Scope,
): Timing {
  return due === undefined || firings >= mostFirings || due > (read(end, scope) ?? Infinity)
    ? { firings }
    : { due, firings };
}

export function repeats({ cron, period }: TimerPlan): boolean {
  return cron !== undefined || period !== undefined;
}
