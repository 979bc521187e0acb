/** Keeps what is being loaded too, so that a burst asks once. A failure is not kept. */
export class Cache {
  private readonly entries = new Map<string, { until: number; value: Promise<unknown> }>();

  constructor(private readonly most: number) {}

  /** Even if it has expired. */
  has(key: string): boolean {
    return this.entries.has(key);
  }

  get<T>(key: string, lifetime: number, load: () => Promise<T>): Promise<T> {
    const { entries } = this;
    const hit = entries.get(key);
    if (hit && performance.now() < hit.until) return hit.value as Promise<T>;
    const entry = { until: performance.now() + lifetime, value: load() };
    entries.delete(key);
    entries.set(key, entry);
    entry.value.catch(() => entries.get(key) === entry && entries.delete(key));
    const [oldest = key] = entries.keys();
    if (entries.size > this.most) entries.delete(oldest);
    return entry.value;
  }
}
