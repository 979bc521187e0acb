/** Says any set of days in a few products of years, months, days of the month and weekdays. */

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

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): [T, ...T[]][] {
  const groups = new Map<string, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function isLeap(year: number): boolean {
  return new Date(Date.UTC(year, 1, 29)).getUTCDate() === 29;
}

/** Joins those that differ in one field only. */
function joined(sets: DateSet[], field: 'months' | 'days' | 'weekdays'): DateSet[] {
  return groupBy(sets, (set) => JSON.stringify({ ...set, [field]: 0 })).map((group) => ({
    ...group[0],
    [field]: group.flatMap((set) => set[field]).sort((a, b) => a - b),
  }));
}

/** Within the years of the `horizon`, they hold exactly these days. `likelyYears` is a list worth trying. */
export function dateSetsOf(days: number[], horizon: number[], likelyYears: number[] = []): DateSet[] {
  const lists = [undefined, horizon.filter(isLeap), horizon.filter((year) => !isLeap(year)), likelyYears];
  const dates = days.map((day) => new Date(day)).filter((date) => horizon.includes(date.getUTCFullYear()));
  // A date and its weekday decide nearly everything. Where they do not, the years are listed.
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
  // Whole months are alike, however long they are.
  const byMonth = joined(joined(cells, 'weekdays'), 'days').map((set) =>
    set.days.length === new Date(Date.UTC(2000, set.months[0] ?? 1, 0)).getUTCDate()
      ? { ...set, days: numbers(1, 31) }
      : set,
  );
  return joined(byMonth, 'months');
}
