export const ROUNDING_MODES = [
  'UP',
  'DOWN',
  'CEILING',
  'FLOOR',
  'HALF_UP',
  'HALF_DOWN',
  'HALF_EVEN',
  'UNNECESSARY',
] as const;
export type RoundingMode = (typeof ROUNDING_MODES)[number];

/** Past this many digits, a single multiplication could hold the worker. */
export const MAX_DIGITS = 2_000;
const TOO_LARGE = 10n ** BigInt(MAX_DIGITS);

export class DecimalError extends Error {}

/** Java's BigDecimal. It keeps its scale (`1.50`), which JavaScript's decimal libraries drop. */
export class Decimal {
  constructor(
    readonly unscaled: bigint,
    readonly scale: number,
    /** Marks a BigInteger. */
    readonly whole = false,
  ) {
    if (magnitude(unscaled) >= TOO_LARGE || Math.abs(scale) > MAX_DIGITS) throw tooLarge();
  }

  static parse(text: string): Decimal | undefined {
    const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
    if (!match) return undefined;
    const [, sign, integer = '', fraction = '', exponent = '0'] = match;
    const digits = integer + fraction;
    const scale = fraction.length - Number(exponent);
    if (digits === '' || digits.length > MAX_DIGITS || Math.abs(scale) > MAX_DIGITS) return undefined;
    return new Decimal(sign === '-' ? -BigInt(digits) : BigInt(digits), scale);
  }

  /** The binary fraction's full expansion, as `new BigDecimal(0.1)` gives it. */
  static exactly(value: number): Decimal {
    if (!Number.isFinite(value)) throw new DecimalError('Infinite or NaN');
    let scale = 0;
    for (; !Number.isInteger(value); value *= 2) scale += 1;
    return new Decimal(BigInt(value) * 5n ** BigInt(scale), scale);
  }

  get sign(): number {
    return this.unscaled < 0n ? -1 : Number(this.unscaled > 0n);
  }

  get precision(): number {
    return magnitude(this.unscaled).toString().length;
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.widened(scale) + other.widened(scale), scale, this.whole && other.whole);
  }

  negate(): Decimal {
    return new Decimal(-this.unscaled, this.scale, this.whole);
  }

  multiply(other: Decimal): Decimal {
    return new Decimal(this.unscaled * other.unscaled, this.scale + other.scale, this.whole && other.whole);
  }

  divide(other: Decimal, scale: number, mode: RoundingMode): Decimal {
    if (other.unscaled === 0n) throw new DecimalError('Division by zero');
    const shift = scale - this.scale + other.scale;
    const dividend = this.unscaled * powerOfTen(Math.max(shift, 0));
    const divisor = other.unscaled * powerOfTen(Math.max(-shift, 0));
    return new Decimal(roundedQuotient(dividend, divisor, mode), scale, this.whole && other.whole);
  }

  divideExactly(other: Decimal): Decimal {
    const preferred = this.scale - other.scale;
    // A quotient that ends needs at most one more place for each factor 2 or 5 of the divisor.
    const quotient = this.divide(other, preferred + 4 * other.precision, 'DOWN');
    if (quotient.multiply(other).compare(this) !== 0) {
      throw new DecimalError('Non-terminating decimal expansion; no exact representable decimal result.');
    }
    return quotient.stripped(preferred);
  }

  remainder(other: Decimal): Decimal {
    return this.add(this.divide(other, 0, 'DOWN').multiply(other).negate());
  }

  withScale(scale: number, mode: RoundingMode): Decimal {
    return this.divide(new Decimal(1n, 0), scale, mode);
  }

  /** Drops trailing zeros, down to the given scale. */
  stripped(leastScale = -MAX_DIGITS): Decimal {
    const { unscaled, scale } = this;
    if (unscaled === 0n) return new Decimal(0n, Math.max(leastScale, 0));
    const digits = unscaled.toString();
    let zeros = 0;
    while (scale - zeros > leastScale && digits.at(-1 - zeros) === '0') zeros += 1;
    return new Decimal(unscaled / powerOfTen(zeros), scale - zeros);
  }

  compare(other: Decimal): number {
    const scale = Math.max(this.scale, other.scale);
    const difference = this.widened(scale) - other.widened(scale);
    return difference < 0n ? -1 : Number(difference > 0n);
  }

  toBigInt(): bigint {
    return this.withScale(0, 'DOWN').unscaled;
  }

  toNumber(): number {
    return Number(`${this.unscaled}e${-this.scale}`);
  }

  toPlainString(): string {
    if (this.scale <= 0) return this.widened(0).toString();
    const digits = magnitude(this.unscaled)
      .toString()
      .padStart(this.scale + 1, '0');
    return `${this.sign < 0 ? '-' : ''}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }

  toString(): string {
    const digits = magnitude(this.unscaled).toString();
    const exponent = digits.length - 1 - this.scale;
    if (this.scale >= 0 && exponent >= -6) return this.toPlainString();
    const mantissa = digits.length > 1 ? `${digits.charAt(0)}.${digits.slice(1)}` : digits;
    return `${this.sign < 0 ? '-' : ''}${mantissa}E${exponent >= 0 ? '+' : ''}${exponent}`;
  }

  private widened(scale: number): bigint {
    return this.unscaled * powerOfTen(scale - this.scale);
  }
}

function tooLarge(): DecimalError {
  return new DecimalError(`A BigDecimal can have at most ${MAX_DIGITS} digits.`);
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function powerOfTen(exponent: number): bigint {
  if (exponent > 3 * MAX_DIGITS) throw tooLarge();
  return 10n ** BigInt(exponent);
}

function roundedQuotient(dividend: bigint, divisor: bigint, mode: RoundingMode): bigint {
  const quotient = dividend / divisor;
  const remainder = magnitude(dividend % divisor);
  if (remainder === 0n) return quotient;
  if (mode === 'UNNECESSARY') throw new DecimalError('Rounding necessary');
  const negative = dividend < 0n !== divisor < 0n;
  const pastHalf = 2n * remainder - magnitude(divisor);
  const awayFromZero = {
    UP: true,
    DOWN: false,
    CEILING: !negative,
    FLOOR: negative,
    HALF_UP: pastHalf >= 0n,
    HALF_DOWN: pastHalf > 0n,
    HALF_EVEN: pastHalf > 0n || (pastHalf === 0n && quotient % 2n !== 0n),
  }[mode];
  return awayFromZero ? quotient + (negative ? -1n : 1n) : quotient;
}
