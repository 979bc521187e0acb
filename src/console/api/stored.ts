/** A setting in the browser's storage. A frame of another site may be denied that, and then has it in memory. */
export function stored<T>(
  area: 'localStorage' | 'sessionStorage',
  name: string,
): { get(): T | undefined; set(value: T | undefined): void } {
  const key = `tokenway.${name}`;
  let current: T | undefined;
  try {
    current = (JSON.parse(window[area].getItem(key) ?? 'null') as T | null) ?? undefined;
  } catch {
    current = undefined;
  }
  return {
    get: () => current,
    set(value) {
      current = value;
      try {
        if (value === undefined) window[area].removeItem(key);
        else window[area].setItem(key, JSON.stringify(value));
      } catch {
        // It holds until the page is loaded again.
      }
    },
  };
}
