const UNITS = ['millisecond', 'second', 'minute', 'hour', 'day', 'week', 'month', 'year'] as const;
export type Unit = (typeof UNITS)[number];

const ROUGH_DAYS: Record<Unit, number> = {
  millisecond: 1e-8,
  second: 1e-5,
  minute: 7e-4,
  hour: 0.04,
  day: 1,
  week: 7,
  month: 30,
  year: 365,
};

export interface Duration {
  amount: number;
  unit: Unit;
  /** Counts working hours only. */
  business: boolean;
}

export class TimeError extends Error {}

/** Reads jPDL's spelling: `3 hours`, `1.5 business days`, `- 2 weeks`. */
export function parseDuration(text: string): Duration {
  const match = /^([+-]?)\s*(\d[\d,]*(?:\.\d*)?|\.\d+)\s*(business\s+)?([a-z]+?)s?$/i.exec(text.trim());
  const unit = UNITS.find((name) => name === match?.[4]?.toLowerCase());
  if (!match || !unit)
    throw new TimeError(`"${text}" is not a duration such as "3 hours" or "2 business days".`);
  const [, sign = '', quantity = '', business] = match;
  const amount = Number(sign + quantity.replaceAll(',', ''));
  if (!business && !Number.isInteger(amount) && (unit === 'month' || unit === 'year')) {
    throw new TimeError(`"${text}" has a fraction of a ${unit}, which has no fixed length.`);
  }
  if (Math.abs(amount) * ROUGH_DAYS[unit] > 1_000 * 366)
    throw new TimeError(`"${text}" is longer than a thousand years.`);
  return { amount, unit, business: business !== undefined };
}
