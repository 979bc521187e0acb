import { useSearchParams } from 'react-router';

/** A page's filters, kept in its address so that a link or a reload has them. Those at their default are left out. */
export function useFilters<T extends Record<string, string>>(
  defaults: T,
): [T, (changes: Partial<T>) => void] {
  const [search, setSearch] = useSearchParams();
  const values = Object.entries(defaults).map(([name, usual]) => [name, search.get(name) ?? usual]);
  const change = (changes: Partial<T>): void => {
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries<string | undefined>(changes))
      if (value === undefined || value === defaults[name]) next.delete(name);
      else next.set(name, value);
    // At once, or a field that shows the filter would lose its caret.
    setSearch(next, { replace: true, preventScrollReset: true, flushSync: true });
  };
  return [Object.fromEntries(values) as T, change];
}
