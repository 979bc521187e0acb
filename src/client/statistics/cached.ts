import { setTimeout as delay } from 'node:timers/promises';

const LIFETIME = 10_000;
/** A result stands for at least this many times as long as it took, so that a large count is made seldom. */
const REST = 4;
const PATIENCE = 3_000;

/** A result that all who ask share for a while. */
export class Cached<T> {
  private known: { value: T; until: number } | undefined;
  private making: Promise<T> | undefined;

  constructor(private readonly make: () => Promise<T>) {}

  /** While a new one takes long, it gives the last. After a failure there is none, so an old one never stands for good. */
  async get(): Promise<T> {
    const { known } = this;
    if (known && performance.now() < known.until) return known.value;
    this.making ??= this.renew().finally(() => (this.making = undefined));
    return known ? Promise.race([this.making, delay(PATIENCE, known.value, { ref: false })]) : this.making;
  }

  private async renew(): Promise<T> {
    const begunAt = performance.now();
    try {
      const value = await this.make();
      const now = performance.now();
      this.known = { value, until: now + Math.max(LIFETIME, REST * (now - begunAt)) };
      return value;
    } catch (error) {
      this.known = undefined;
      throw error;
    }
  }
}
