/** The values of BPSim's parameters: constants and distributions. */
import type { Diagnostics } from '../../model/diagnostics';
import type { XmlElement } from '../../readers/xml/element';
import { given } from '../../readers/xml/queries';
import { lengthText } from '../../windows/policy/lengths';
import { Mistake } from '../../windows/policy/policy';
import { lengthOf, readDistribution } from './distributions';

const UNITS = new Map(
  Object.entries({ ms: 1, s: 1_000, min: 60_000, hour: 3_600_000, day: 86_400_000, year: 365 * 86_400_000 }),
);

/** Each with the attributes that are its values, in our order. */
const FAMILIES = new Map(
  Object.entries({
    UniformDistribution: 'uniform min max',
    TriangularDistribution: 'triangular min mode max',
    NormalDistribution: 'normal mean standardDeviation',
    TruncatedNormalDistribution: 'normal mean standardDeviation min max',
    LogNormalDistribution: 'lognormal mean standardDeviation',
    NegativeExponentialDistribution: 'exponential mean',
    GammaDistribution: 'gamma shape scale',
    WeibullDistribution: 'weibull shape scale',
  }),
);

export class Values {
  constructor(
    private readonly diagnostics: Diagnostics,
    /** The scenario's `baseTimeUnit`. */
    private readonly baseUnit = 'min',
  ) {}

  /** A parameter can also just ask for a result. */
  of(parameter: XmlElement | undefined): XmlElement | undefined {
    return parameter?.elements.find(({ name }) => name !== 'ResultRequest');
  }

  number(parameter: XmlElement | undefined): number | undefined {
    return this.read(parameter, (value) => {
      if (/^(Floating|Numeric)Parameter$/.test(value.name)) return amountIn(value, 'value');
      throw new Mistake(`<${value.name}> is not a number.`, 'Use a <FloatingParameter>.');
    });
  }

  /** A cost for each unit of time, as one for each hour. */
  hourly(parameter: XmlElement | undefined): number | undefined {
    const cost = this.number(parameter);
    return cost && this.read(parameter, (value) => (cost * 3_600_000) / this.unitOf(value));
  }

  length(parameter: XmlElement | undefined): string | undefined {
    return this.read(parameter, (value) => lengthText(lengthOf(this.textOf(value))));
  }

  distribution(parameter: XmlElement | undefined): string | undefined {
    return this.read(parameter, (value) => {
      const text = this.textOf(value);
      readDistribution(text);
      return text;
    });
  }

  private unitOf(value: XmlElement): number {
    const name = given(value, 'timeUnit') ?? this.baseUnit;
    const unit = UNITS.get(name);
    if (unit === undefined)
      throw new Mistake(`"${name}" is not a unit of time.`, `Use ${[...UNITS.keys()].join(', ')}.`);
    return unit;
  }

  private textOf(value: XmlElement): string {
    const unit = this.unitOf(value);
    const length = (attribute: string): string => lengthText(amountIn(value, attribute) * unit);
    switch (value.name) {
      case 'FloatingParameter':
      case 'NumericParameter':
        return length('value');
      case 'DurationParameter':
        return lengthText(lengthOf(value.attribute('value') ?? ''));
      case 'PoissonDistribution':
        return `poisson ${length('mean')} ${lengthText(unit)}`;
      case 'ErlangDistribution': {
        const stages = amountIn(value, 'k');
        return `gamma ${stages} ${lengthText((amountIn(value, 'mean') * unit) / (stages || 1))}`;
      }
      default: {
        const [family, ...attributes] = FAMILIES.get(value.name)?.split(' ') ?? [];
        if (family === undefined)
          throw new Mistake(`Tokenway does not draw from a <${value.name}>.`, 'Use another distribution.');
        return [
          family,
          ...attributes.map((each) => (each === 'shape' ? amountIn(value, each) : length(each))),
        ].join(' ');
      }
    }
  }

  /** A value that cannot be used is reported, and the default takes its place. */
  private read<T>(parameter: XmlElement | undefined, convert: (value: XmlElement) => T): T | undefined {
    const value = this.of(parameter);
    if (!value) return undefined;
    try {
      return convert(value);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      const message = `${error.message} This <${parameter?.name ?? ''}> is left out.`;
      this.diagnostics.warning('invalid-value', value.at, message, error.hint);
      return undefined;
    }
  }
}

/** jBPM's editors leave out an attribute that is 0. */
function amountIn(value: XmlElement, attribute: string): number {
  const text = given(value, attribute) ?? '0';
  if (Number(text) >= 0 && Number(text) <= 1e12) return Number(text);
  throw new Mistake(`${attribute}="${text.slice(0, 50)}" is not a number from 0 up.`, 'Write one.');
}
