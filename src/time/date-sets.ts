/** Says any set of days in a few products of years, months, days of the month and weekdays. */
import { groupBy } from '../model/grouping';

/** The dates that fit all four. Weekdays count from Sunday, which is 0. */
export interface DateSet {
  /** Without them, every year. */
  years?: number[];
  months: number[];
  days: number[];
  weekdays: number[];
}

export function numbers(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function isLeap(year: number): boolean {
  return new Date(Date.UTC(year, 1, 29)).getUTCDate() === 29;
}

/** Joins those that differ in one field only. */
function joined(sets: DateSet[], field: keyof DateSet): DateSet[] {
  return groupBy(sets, (set) => JSON.stringify({ ...set, [field]: 0 })).map((group) => ({
    ...group[0],
    [field]: group.flatMap((set) => set[field] ?? []).sort((a, b) => a - b),
  }));
}

/** Whole months are alike, however long they are. */
function joinedByMonth(sets: DateSet[]): DateSet[] {
  const isWhole = ({ days, months: [month = 1] }: DateSet): boolean =>
    days.length === new Date(Date.UTC(2000, month, 0)).getUTCDate();
  return joined(
    sets.map((set) => (isWhole(set) ? { ...set, days: numbers(1, 31) } : set)),
    'months',
  );
}

/** Within the years of the `horizon`, they hold exactly these days. `likelyYears` is a list worth trying. */
export function dateSetsOf(days: number[], horizon: number[], likelyYears: number[] = []): DateSet[] {
  const dates = days.map((day) => new Date(day)).filter((date) => horizon.includes(date.getUTCFullYear()));
  const [regular, listed] = [byWeekday(dates, horizon, likelyYears), byYear(dates)];
  return listed.length < regular.length ? listed : regular;
}

/** A date and its weekday decide nearly everything. Where they do not, the years are listed. */
function byWeekday(dates: Date[], horizon: number[], likelyYears: number[]): DateSet[] {
  const lists = [undefined, horizon.filter(isLeap), horizon.filter((year) => !isLeap(year)), likelyYears];
  const cells = groupBy(
    dates,
    (date) => `${date.getUTCMonth()} ${date.getUTCDate()} ${date.getUTCDay()}`,
  ).map((group): DateSet => {
    const [month, day, weekday] = [group[0].getUTCMonth(), group[0].getUTCDate(), group[0].getUTCDay()];
    const wanted = group.map((date) => date.getUTCFullYear()).sort((a, b) => a - b);
    const possible = horizon.filter((year) => {
      const date = new Date(Date.UTC(year, month, day));
      return date.getUTCDate() === day && date.getUTCDay() === weekday;
    });
    const years = [...lists, wanted].find(
      (list) => String(possible.filter((year) => list?.includes(year) ?? true)) === String(wanted),
    );
    return { years, months: [month + 1], days: [day], weekdays: [weekday] };
  });
  return joinedByMonth(joined(joined(cells, 'weekdays'), 'days'));
}

/** For days that follow no such pattern, as where the clocks change with Ramadan. */
function byYear(dates: Date[]): DateSet[] {
  const months = groupBy(dates, (date) => `${date.getUTCFullYear()} ${date.getUTCMonth()}`).map(
    (group): DateSet => ({
      years: [group[0].getUTCFullYear()],
      months: [group[0].getUTCMonth() + 1],
      days: group.map((date) => date.getUTCDate()).sort((a, b) => a - b),
      weekdays: numbers(0, 6),
    }),
  );
  return joined(joinedByMonth(months), 'years');
}
