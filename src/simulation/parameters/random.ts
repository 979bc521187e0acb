/** Seeded chance. Each purpose has a stream of its own, so that a change to one node leaves the draws of the others alone. */
export class Random {
  private a = 0x9e3779b9 | 0;
  private b: number;
  private c = 0;
  private counter = 1;

  constructor(seed: number, purpose: string) {
    this.b = seed | 0;
    for (let index = 0; index < purpose.length; index++) {
      this.c ^= purpose.charCodeAt(index);
      this.next();
    }
    for (let round = 0; round < 16; round++) this.next();
  }

  /** From 0 up to, and without, 1. This is Doty-Humphrey's sfc32. */
  next(): number {
    const { a, b, c } = this;
    const result = (a + b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = b ^ (b >>> 9);
    this.b = (c + (c << 3)) | 0;
    this.c = (((c << 21) | (c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  }

  /** An index, by its weight. Where all are 0, the first. */
  weighted(weights: readonly number[]): number {
    let sum = 0;
    for (const weight of weights) sum += weight;
    let left = this.next() * sum;
    for (let index = 0; index < weights.length; index++)
      if ((left -= weights[index] as number) < 0) return index;
    return 0;
  }

  /** With a mean of 1. */
  exponential(): number {
    return -Math.log(1 - this.next());
  }

  /** With a mean of 0 and a deviation of 1, by Box and Muller's method. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.next());
  }

  /** With a scale of 1, by Marsaglia and Tsang's method. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.next() ** (1 / shape);
    const base = shape - 1 / 3;
    for (;;) {
      const deviate = this.normal();
      const cube = (1 + deviate / Math.sqrt(9 * base)) ** 3;
      if (cube > 0 && -this.exponential() < deviate ** 2 / 2 + base * (1 - cube + Math.log(cube)))
        return base * cube;
    }
  }

  /** A large mean is taken from the normal distribution, which is then close. */
  poisson(mean: number): number {
    if (mean > 100) return Math.max(0, Math.round(mean + Math.sqrt(mean) * this.normal()));
    let count = 0;
    for (let time = this.exponential(); time < mean; time += this.exponential()) count += 1;
    return count;
  }
}
