import { parseDate } from '../model/packing';
import { lenientTime, parseDateFields } from './date-pattern';

const PATTERNS = ['dd-MMM-yyyy HH:mm:ss', 'dd-MMM-yyyy HH:mm', 'dd-MMM-yyyy'];

export function looksLikeDate(text: string): boolean {
  return /^\d\d?-[a-z]{3,9}-\d{2,4}\b|^\d{4}-\d\d-\d\d/i.test(text);
}

/** A date as rules write it, `05-Jan-2026`, with or without a time of day; or in ISO 8601. */
export function parseRuleDate(text: string, zone: string): Date | undefined {
  if (!looksLikeDate(text)) return undefined;
  for (const pattern of /^\d{4}-/.test(text) ? ['yyyy-MM-dd'] : PATTERNS) {
    const parsed = parseDateFields(text, pattern);
    if (parsed?.rest === '') return new Date(lenientTime(parsed.fields, zone));
  }
  return parseDate(text);
}
