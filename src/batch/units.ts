/** Lengths of time and amounts of memory, as Yorc's files write them. */
import { parseSpan } from '../time/span';

const DAY = 86_400_000;
const GO_UNITS: Record<string, number> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1e3, m: 6e4, h: 3.6e6 };
const GO_PART = /(\d+(?:\.\d+)?)(ns|us|µs|ms|s|m|h)/g;

/** Go's `1.5s`, and all that timers take. `undefined` unless it is above nothing and at most a day. */
export function intervalOf(text: string): number | undefined {
  let milliseconds = 0;
  const rest = text.replace(GO_PART, (_, amount: string, unit: string) => {
    milliseconds += Number(amount) * (GO_UNITS[unit] ?? 0);
    return '';
  });
  try {
    if (rest !== '') {
      const span = parseSpan(text);
      milliseconds = (span.months * 30 + span.days) * DAY + span.milliseconds;
    }
  } catch {
    return undefined;
  }
  // A bare number would be milliseconds, which nobody means here.
  return milliseconds > 0 && milliseconds <= DAY && !/^\s*\d+\s*$/.test(text)
    ? Math.ceil(milliseconds)
    : undefined;
}

/** For `--mem`. TOSCA's sizes become KiB, and Slurm's own stay as they are. */
export function slurmMemoryOf(text: string): string | undefined {
  if (/^\d{1,15}[KMGT]?$/i.test(text)) return text;
  const [, amount, prefix = '', binary] = /^(\d{1,15}(?:\.\d+)?)\s*(?:([KMGT])(i)?)?B$/i.exec(text) ?? [];
  if (amount === undefined) return undefined;
  const power = prefix === '' ? 0 : 'KMGT'.indexOf(prefix.toUpperCase()) + 1;
  return `${BigInt(Math.ceil((Number(amount) * (binary ? 1024 : 1000) ** power) / 1024)).toString()}K`;
}
