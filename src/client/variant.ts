/** An object that is the original in all but the given fields, and so shares its caches and its connection. */
export function variantOf<T extends object>(original: T, fields: object): T {
  return Object.assign(Object.create(original) as T, fields);
}
