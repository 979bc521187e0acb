/** A value from a path or a shell. `Number` alone would take an empty text, `0x10` and `Infinity`. */
export function metricValueOf(text: string): number | undefined {
  const value = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
