import { constantOf } from '../../model/data';
import { messageOf, type Position } from '../../model/diagnostics';
import type { TimerKind, Trigger } from '../../model/events';
import { TimeError } from '../../time/duration';
import { planTimer } from '../../time/timer-plan';
import type { FlowReading } from './reading';
import { templateOf } from './snippets';

export function reportTimer(message: string, at: Position, { diagnostics }: FlowReading): [] {
  const hint =
    'Write a duration as PT1H30M or 1h30m, a date as 2026-01-05T09:00:00Z, and a cycle as R3/PT1H or in cron.';
  diagnostics.error('invalid-timer', at, message, hint);
  return [];
}

/** None, if the text has no `#{ }` and cannot be read. */
export function timerTriggers(
  name: string,
  timer: TimerKind,
  written: string,
  at: Position,
  reading: FlowReading,
): Trigger[] {
  const text = templateOf(written, at, reading);
  const constant = constantOf(text);
  reading.readsSettings = true;
  try {
    if (constant !== undefined) planTimer(timer, constant, 0, { zone: 'UTC' });
    return [{ kind: 'timer', name, timer, text }];
  } catch (error) {
    if (!(error instanceof TimeError)) throw error;
    return reportTimer(messageOf(error), at, reading);
  }
}
