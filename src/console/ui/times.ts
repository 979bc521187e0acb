import { timeText } from '../../simulation/wording';

const UNITS = [
  ['year', 365 * 86_400_000],
  ['month', 30 * 86_400_000],
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

// In English, as the words around it are. Dates and numbers are in the reader's own format.
const relative = new Intl.RelativeTimeFormat('en');
const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** Such as "3 hours ago". */
export function relativeTime(time: number, now: number): string {
  const distance = Math.abs(time - now);
  const [unit, size] = UNITS.find(([, each]) => distance >= each * 0.99) ?? [];
  if (unit) return relative.format(Math.sign(time - now) * Math.round(distance / size), unit);
  // The server's clock may be a little ahead of the browser's.
  return time - now > 5_000 ? 'in under a minute' : 'just now';
}

export function absoluteTime(time: string | number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : absolute.format(date);
}

/** Its two largest units, such as "2 h 5 min": the command line's figures, with room to read them. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0.5) return '0 ms';
  return timeText(milliseconds / 1000).replace(/[a-z]+/g, (unit) => (unit === 'm' ? ' min' : ` ${unit}`));
}
