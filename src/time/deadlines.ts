/** jBPM's text for a task's deadlines: `[users:bob|groups:leads]@[4h,1d]^[…]@[…]`. */
import type { TimerKind } from '../model/events';
import { TimeError } from './duration';

export const DEADLINE_PARAMETERS = [
  'NotStartedNotify',
  'NotStartedReassign',
  'NotCompletedNotify',
  'NotCompletedReassign',
];

const KEYS = [
  'users',
  'groups',
  'tousers',
  'togroups',
  'toemails',
  'from',
  'replyto',
  'subject',
  'body',
] as const;

export interface DeadlineText {
  fields: Partial<Record<(typeof KEYS)[number], string>>;
  times: string;
}

/** Unlike jBPM, it lets a body have `@`, `|` and `^`, since only those that stand where syntax could are taken for it. */
export function parseDeadlines(written: string): DeadlineText[] {
  const deadlines: DeadlineText[] = [];
  for (let rest = written.trim(); rest !== '';) {
    const [whole, action = '', times = ''] = /^\[(.*?)\]\s*@\s*\[([^[\]]*)\]\s*(?:\^\s*|$)/s.exec(rest) ?? [];
    const entries = action
      .split(new RegExp(`\\|\\s*(?=(?:${KEYS.join('|')}|locale):)`))
      .map((part) => /^\s*(\w+):(.*)$/s.exec(part)?.slice(1) ?? []);
    const fields = Object.fromEntries(
      entries.filter(([key]) => KEYS.some((each) => each === key)),
    ) as DeadlineText['fields'];
    if (whole === undefined || Object.keys(fields).length === 0)
      throw new TimeError(`"${rest.slice(0, 100)}" is not a deadline such as [users:bob]@[4h].`);
    deadlines.push({ fields, times });
    rest = rest.slice(whole.length);
  }
  return deadlines;
}

export function timesIn(times: string): [TimerKind, string][] {
  return times
    .split(',')
    .map((each) => [/^\s*R/.test(each) ? 'cycle' : /^\s*\d{4}-/.test(each) ? 'date' : 'duration', each]);
}
