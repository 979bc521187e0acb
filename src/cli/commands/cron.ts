import { DateTime } from 'luxon';
import { checkZone } from '../../time/clock-changes';
import { CronError, nextFiring, parseCron, type Cron } from '../../time/cron';
import { TimeError } from '../../time/duration';
import { print, printError, printJson, table } from '../output';

export interface CronOptions {
  zone: string;
  after?: string;
  count: number;
  json?: boolean;
}

const MAX_COUNT = 10_000;

function timeOf(text: string, zone: string): number {
  const time = /^[1-9]\d{3}-/.test(text) ? DateTime.fromISO(text, { zone }).toMillis() : NaN;
  if (Number.isNaN(time))
    throw new TimeError(`--after: "${text}" is not a time such as 2026-01-05T09:00:00Z.`);
  return time;
}

function firingsOf(parsed: Cron, { zone, after, count }: CronOptions): number[] {
  checkZone(zone);
  if (count < 1 || count > MAX_COUNT) throw new TimeError(`--count must be from 1 to ${MAX_COUNT}.`);
  const times: number[] = [];
  for (let last = after === undefined ? Date.now() : timeOf(after, zone); times.length < count;) {
    const next = nextFiring(parsed, last, zone);
    if (next === undefined) break;
    times.push((last = next));
  }
  return times;
}

export function cron(expression: string, options: CronOptions): void {
  let times: number[];
  try {
    times = firingsOf(parseCron(expression), options);
  } catch (error) {
    if (!(error instanceof TimeError)) throw error;
    const { column, nearest } = error instanceof CronError ? error : ({} as Partial<CronError>);
    process.exitCode = 1;
    if (options.json) printJson({ error: { code: 'invalid', message: error.message, column, nearest } });
    printError(error.message);
    if (column !== undefined && expression.length <= 100)
      printError(`  ${expression.replace(/\s/g, ' ')}\n  ${'^'.padStart(column)}`);
    return;
  }
  if (options.json)
    return printJson(
      times.map((time) => new Date(time).toISOString()),
      0,
    );
  const rows = times.map((time) => {
    const local = DateTime.fromMillis(time, { zone: options.zone, locale: 'en-US' });
    return [local.toFormat('ccc yyyy-MM-dd HH:mm:ss ZZ'), new Date(time).toISOString().replace('.000', '')];
  });
  if (rows.length > 0) print(table(rows));
  if (rows.length < options.count)
    print(rows.length > 0 ? 'It does not fire after that.' : 'It does not fire.');
}
