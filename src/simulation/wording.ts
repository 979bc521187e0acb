/** Figures in words, for the command line and the console alike. */
import type { Report } from './results';

const UNITS = [
  ['d', 86_400],
  ['h', 3_600],
  ['m', 60],
  ['s', 1],
] as const;

/** In its two largest units, as `2h 5m`. */
export function timeText(seconds: number): string {
  if (seconds < 0.0005) return '0';
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)}ms`;
  if (seconds < 10) return `${Number(seconds.toFixed(1))}s`;
  const grain = UNITS[UNITS.findIndex(([, size]) => seconds >= size) + 1]?.[1] ?? 1;
  let rest = Math.round(seconds / grain) * grain;
  return UNITS.flatMap(([unit, size]) => {
    const count = Math.floor(rest / size);
    rest -= count * size;
    return count > 0 ? `${numberText(count)}${unit}` : [];
  }).join(' ');
}

export function numberText(value: number, digits = 0): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: digits });
}

export function shareText(share: number): string {
  return `${numberText(share * 100, share < 0.1 ? 1 : 0)}%`;
}

export function moneyText(amount: number, currency: string | null): string {
  const digits = amount >= 1_000 || amount === 0 ? 0 : 2;
  const text = amount.toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return currency ? `${text} ${currency}` : text;
}

/** How the second figure differs from the first. Empty where that cannot be said as a share. */
export function changeText(first: number | undefined, second: number | undefined): string {
  if (!first || second === undefined) return '';
  const change = Math.round((second / first - 1) * 100);
  return change === 0 ? 'same' : `${change > 0 ? '+' : '-'}${numberText(Math.abs(change))}%`;
}

/** Whether the mean cycle times of two runs differ by more than chance would make them. */
export function verdictOn(first: Report, second: Report): string | undefined {
  const [a, b] = [first.cycleTime, second.cycleTime];
  if (!a || !b || a.margin === null || b.margin === null) return undefined;
  const gap = b.mean - a.mean;
  if (Math.abs(gap) < 0.0005) return 'The mean cycle time is the same in both.';
  const difference = `The mean cycle time of "${second.name}" is ${a.mean > 0 ? `${shareText(Math.abs(gap) / a.mean)} ` : ''}${gap < 0 ? 'shorter' : 'longer'}`;
  return Math.abs(gap) > Math.hypot(a.margin, b.margin)
    ? `${difference}, which is more than chance explains.`
    : `${difference}, which may be chance. More instances would tell.`;
}
