import type { Transfer } from '../../model/data';
import type { Position } from '../../model/diagnostics';
import { DEADLINE_PARAMETERS, parseDeadlines, timesIn } from '../../time/deadlines';
import { TimeError } from '../../time/duration';
import { planTimer } from '../../time/timer-plan';
import type { FlowReading } from './reading';

const UNKNOWN = '#{}';

/** As far as they are written out. jBPM loads a file with one that it cannot read, so that is only a warning. */
export function checkDeadlines(inputs: readonly Transfer[], at: Position, reading: FlowReading): void {
  for (const { target, text } of inputs) {
    if (!DEADLINE_PARAMETERS.includes(target) || text?.length === 0) continue;
    reading.readsSettings = true;
    const written = text?.map((part) => (typeof part === 'string' ? part : UNKNOWN)).join('') ?? UNKNOWN;
    try {
      for (const { times } of written.trim() === UNKNOWN ? [] : parseDeadlines(written))
        for (const [kind, time] of timesIn(times))
          if (!time.includes(UNKNOWN)) planTimer(kind, time, 0, { zone: 'UTC' });
    } catch (error) {
      if (!(error instanceof TimeError)) throw error;
      reading.diagnostics.warning(
        'invalid-value',
        at,
        `${target} is ignored: ${error.message}`,
        'Write [users:bob]@[4h], or [tousers:ann|subject:Late|body:Hurry]@[1d].',
      );
    }
  }
}
