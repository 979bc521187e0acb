/** Parameters as users write them: in a file, or in the body of a request. */
import { z } from 'zod';
import { figure } from '../../engine/limits';
import { Mistake } from '../../windows/policy/policy';
import { MAX_INSTANCES, MAX_REPEATS } from '../limits';
import { lengthOf, readDistribution } from './distributions';

/** A gateway reads `1.0` as Java's Double, and YAML keeps `0.50` as text. */
function plain(given: unknown): unknown {
  if (typeof given === 'string' && /^\s*-?\d*\.?\d+\s*$/.test(given)) return Number(given);
  return typeof given === 'object' && given !== null && '$double' in given ? given.$double : given;
}

function between(min: number, max: number, kind: 'number' | 'whole number', tail = ''): z.ZodType<number> {
  const error = `This has to be a ${kind} from ${figure(min)} to ${figure(max)}${tail}`;
  const number = kind === 'number' ? z.number({ error }) : z.int({ error });
  return z.preprocess(plain, number.min(min, { error }).max(max, { error }));
}

function readBy(read: (text: string) => unknown, example: string): z.ZodType<string> {
  return z.preprocess(
    (given) => (typeof given === 'number' ? String(given) : given),
    z
      .string({ error: `This has to be a text such as "${example}"` })
      .max(200)
      .superRefine((text, context) => {
        try {
          read(text);
        } catch (error) {
          if (!(error instanceof Mistake)) throw error;
          context.addIssue(`${error.message} ${error.hint}`.replace(/\.$/, ''));
        }
      }),
  );
}

const name = z.preprocess(
  (given) => (typeof given === 'number' ? String(given) : given),
  z.string({ error: 'This has to be a name' }).min(1).max(1_000),
);
const distribution = readBy(readDistribution, 'uniform 5m 10m');
const money = between(0, 1e12, 'number');
const hours = between(0.1, 24, 'number');
const probability = z.preprocess(
  (given) =>
    typeof given === 'string' && /^\s*\d*\.?\d+\s*%\s*$/.test(given) ? parseFloat(given) / 100 : given,
  between(0, 1, 'number', ', or a share such as 30%'),
);
const staff = z.union([z.literal('unlimited'), between(1, 1_000_000, 'whole number')], {
  error: 'This has to be a whole number from 1 to 1,000,000, or "unlimited"',
});

const MAP = { error: 'This has to be a map, of names and their values' };

export const resourceParameters = z
  .strictObject({ staff, hoursPerDay: hours, costPerHour: money }, MAP)
  .partial();

export const nodeParameters = z
  .strictObject(
    {
      duration: distribution,
      resource: name,
      cost: money,
      costPerHour: money,
      probability,
      repeats: between(0, MAX_REPEATS, 'whole number'),
      branches: z
        .record(z.string(), probability, MAP)
        .describe('By the id or the name of a flow, or of its end.'),
    },
    MAP,
  )
  .partial();

export const parameters = z
  .strictObject(
    {
      name,
      seed: between(0, 2 ** 32 - 1, 'whole number'),
      instances: between(1, MAX_INSTANCES, 'whole number'),
      period: readBy(lengthOf, '30d').describe('For how long instances arrive.'),
      arrivals: distribution.describe('A rate such as `6 per hour`, or the time between two.'),
      arrivalHoursPerDay: hours,
      currency: name,
      resources: z.record(z.string(), resourceParameters, MAP),
      nodes: z.record(z.string(), nodeParameters, MAP).describe('By id or name.'),
    },
    MAP,
  )
  .partial();

export function parametersUpTo(instances: number): typeof parameters {
  return parameters.extend({ instances: between(1, instances, 'whole number').optional() });
}

export type Parameters = z.output<typeof parameters>;
export type NodeParameters = z.output<typeof nodeParameters>;
export type ResourceParameters = z.output<typeof resourceParameters>;

/** Something wrong in parameters, and the keys that lead to it. */
export interface Objection {
  path: string[];
  message: string;
  hint: string;
  /** It is about the last key, and not about its value. */
  isAboutKey?: boolean;
}
