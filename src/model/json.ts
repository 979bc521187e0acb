export type Json = null | boolean | number | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Far more than a value may have. It keeps whatever goes through the JSON first off the end of the stack. */
const MAX_DEPTH = 500;

/** Parses JSON, and tags the numbers that JavaScript would spoil: `10.0` is a Double, and a Long keeps its digits. */
export function parseValues(text: string): Json {
  const plain = JSON.parse(text) as Json;
  let depth = 0;
  const tagged = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|[[\]{}]/g, (token) => {
    depth += token === '[' || token === '{' ? 1 : token === ']' || token === '}' ? -1 : 0;
    if (depth > MAX_DEPTH) throw new SyntaxError(`The JSON is nested more than ${MAX_DEPTH} levels deep`);
    if (token.startsWith('"') || !Number.isInteger(Number(token))) return token;
    if (/[.eE]/.test(token)) return `{"$double":${token}}`;
    if (Number.isSafeInteger(Number(token))) return token;
    return `{"${BigInt.asIntN(64, BigInt(token)) === BigInt(token) ? '$long' : '$integer'}":"${token}"}`;
  });
  return tagged === text ? plain : (JSON.parse(tagged) as Json);
}

/** Reads a key that came from a user, so that `constructor` and its kin find nothing. */
export function own<T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return table !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;
}

export function mapValues<A, B>(
  table: Readonly<Record<string, A>>,
  convert: (value: A, key: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, convert(value, key)]));
}
