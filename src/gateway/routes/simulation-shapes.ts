import { z } from 'zod';
import type { Paths, Preparation, Simulation } from '../../simulation/results';
import { diagnostic, text } from '../shapes';

const [amount, seconds] = [z.number(), z.number().describe('In seconds.')];
const outcome = z.enum(['completed', 'aborted', 'stuck', 'endless']);
const staff = z.union([z.int(), z.literal('unlimited')]);
const heading = {
  process: text,
  name: text,
  seed: z.int(),
  currency: text.nullable(),
  assumptions: z.array(text),
};

export const paths: z.ZodType<Paths> = z
  .object({
    process: text,
    items: z.array(
      z.object({
        nodes: z.array(text),
        flows: z.array(z.object({ id: text, name: text.nullable(), from: text, to: text })),
        choices: z.array(text),
        outcome,
      }),
    ),
    names: z.record(text, text).describe('By id, what people call the nodes.'),
    cutShort: text.nullable().describe('Why the list stops short, if it does.'),
  })
  .meta({ id: 'Paths' });

export const preparation: z.ZodType<Preparation> = z
  .object({
    setup: z.object({
      ...heading,
      instances: z.int(),
      period: text.nullable(),
      arrivals: text,
      arrivalHoursPerDay: amount,
      resources: z.array(z.object({ name: text, staff, hoursPerDay: amount, costPerHour: amount })),
      nodes: z.array(
        z.object({
          id: text,
          name: text,
          role: z.enum(['person', 'automatic', 'wait', 'timer', 'event', 'start', 'end', 'routing']),
          duration: text.nullable().optional(),
          resources: z.array(text).optional(),
          cost: amount.optional(),
          costPerHour: amount.optional(),
          probability: amount.nullable().optional(),
          repeats: z.int().optional(),
          takes: z.enum(['one', 'some']).optional(),
          branches: z.array(z.object({ id: text, name: text, probability: amount.nullable() })).optional(),
        }),
      ),
    }),
    scenarios: z.array(text).describe("The names of the file's BPSim scenarios."),
    diagnostics: z.array(diagnostic),
  })
  .meta({ id: 'SimulationSetup' });

const spread = z
  .object({
    mean: seconds,
    margin: seconds.nullable(),
    min: seconds,
    median: seconds,
    p90: seconds,
    p99: seconds,
    max: seconds,
  })
  .nullable();
const waits = { meanWait: seconds, maxWait: seconds, cost: amount };

const report = z.object({
  ...heading,
  instances: z.object({
    started: z.int(),
    completed: z.int(),
    aborted: z.int(),
    stuck: z.int(),
    endless: z.int(),
  }),
  elapsed: seconds,
  cycleTime: spread,
  waitingTime: spread,
  cost: z.object({ total: amount, perInstance: amount, idle: amount }),
  bottleneck: z.object({ node: text, resource: text.nullable(), share: amount, summary: text }).nullable(),
  nodes: z.array(
    z.object({
      id: text,
      name: text,
      resources: z.array(text),
      visits: z.int(),
      meanDuration: seconds,
      totalTime: seconds,
      ...waits,
    }),
  ),
  flows: z.array(z.object({ id: text, count: z.int() })),
  resources: z.array(
    z.object({
      name: text,
      staff,
      tasks: z.int(),
      utilisation: amount.nullable(),
      meanQueue: amount,
      maxQueue: z.int(),
      idleCost: amount,
      ...waits,
    }),
  ),
  histogram: z.array(z.object({ from: seconds, to: seconds, count: z.int() })),
  timeline: z.array(z.object({ at: seconds, instances: amount, queued: amount })),
  warnings: z.array(text),
});

export const simulation: z.ZodType<Simulation> = z
  .object({ reports: z.array(report), diagnostics: z.array(diagnostic) })
  .meta({ id: 'Simulation' });
