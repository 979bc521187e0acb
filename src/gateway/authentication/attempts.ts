import { createHmac, randomBytes } from 'node:crypto';
import { Problem } from '../problems';

export const USUAL_ATTEMPTS = 5;
const WINDOW = 15 * 60_000;
/** One address, and one user from all addresses, get this many times as much as one user from one address. */
const WIDER = 10;
const MAX_TALLIES = 100_000;

interface Tally {
  failures: number;
  until: number;
}

/** Limits the guessing of passwords. Each gateway counts for itself. */
export class Attempts<T> {
  /** The oldest first. */
  private readonly tallies = new Map<string, Tally>();
  private readonly underWay = new Map<string, Promise<T | null>>();
  private readonly salt = randomBytes(16);

  constructor(
    public limit = USUAL_ATTEMPTS,
    private readonly now = (): number => Date.now(),
  ) {}

  /** `check` gives `null` for a wrong password. Requests that bring the same one together are one attempt. */
  attempt(
    address: string,
    user: string,
    password: string,
    check: () => Promise<T | null>,
  ): Promise<T | null> {
    const key = createHmac('sha256', this.salt)
      .update(JSON.stringify([address, user, password]))
      .digest('base64');
    const result =
      this.underWay.get(key) ?? this.counting(address, user, check).finally(() => this.underWay.delete(key));
    this.underWay.set(key, result);
    return result;
  }

  private async counting(address: string, user: string, check: () => Promise<T | null>): Promise<T | null> {
    // A directory takes many spellings for one name.
    const name = user
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s\p{C}]+/gu, '')
      .slice(0, 100);
    const [pair, ofUser, ofAddress] = [
      this.tally(`${address} ${name}`),
      this.tally(`user:${name}`),
      this.tally(address),
    ];
    const full = [pair, ofUser, ofAddress].filter(
      (tally) => tally.failures >= this.limit * (tally === pair ? 1 : WIDER),
    );
    if (full.length > 0) {
      const seconds = Math.ceil((Math.max(...full.map(({ until }) => until)) - this.now()) / 1000);
      const message = `There have been too many wrong passwords. Try again in ${Math.ceil(seconds / 60)} minutes.`;
      throw new Problem(429, 'too-many-attempts', message, { headers: { 'Retry-After': String(seconds) } });
    }
    // Counted in advance, or guesses that come together would all pass. Many people can share an address, so not there.
    const count = (failures: number): void => [pair, ofUser].forEach((tally) => (tally.failures += failures));
    count(1);
    const result = await check().finally(() => count(-1));
    if (result !== null) return result;
    count(1);
    ofAddress.failures += 1;
    return null;
  }

  private tally(key: string): Tally {
    const now = this.now();
    for (const [each, { until }] of this.tallies) {
      if (until > now && this.tallies.size < MAX_TALLIES) break;
      this.tallies.delete(each);
    }
    const tally = this.tallies.get(key) ?? { failures: 0, until: 0 };
    // The window begins with the first failure.
    if (tally.failures === 0 && this.tallies.delete(key)) tally.until = 0;
    if (tally.until === 0) tally.until = now + WINDOW;
    this.tallies.set(key, tally);
    return tally;
  }
}
