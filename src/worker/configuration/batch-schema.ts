import { z } from 'zod';
import type { BatchConfig } from '../../../activities/batch/locations';
import { intervalSchema, VARIABLE_NAME } from '../../batch/schema';
import { BACKENDS } from '../../batch/spec';
import { quoted } from '../../model/diagnostics';
import { queueName } from './handler-schemas';

const text = z.string().min(1).optional();

const any = {
  default: z.boolean().optional(),
  pollInterval: intervalSchema.optional(),
  taskQueue: queueName.optional(),
  timeoutSeconds: z.number().positive().max(86_400).optional(),
};

const host = {
  ...any,
  ssh: z
    .strictObject({
      host: z.string().regex(/^[\w[][\w.:[\]%-]*$/, 'expected the name or the address of a host'),
      port: z.int().min(1).max(65_535).optional(),
      user: text,
      identityFile: text,
      knownHostsFile: text,
      configFile: text,
      users: z.record(z.string(), z.strictObject({ identityFile: text })).optional(),
    })
    .optional(),
  env: z.record(z.string().regex(VARIABLE_NAME), z.string()).optional(),
  workingDirectory: text,
  stateDirectory: text,
  keepFiles: z.boolean().optional(),
};

const location = z.discriminatedUnion(
  'backend',
  [
    z.strictObject({ backend: z.literal('script'), ...host }),
    z.strictObject({
      backend: z.literal('slurm'),
      ...host,
      defaultJobName: text,
      requireAccount: z.boolean().optional(),
      singularity: text,
    }),
    z
      .strictObject({
        backend: z.literal('kubernetes'),
        ...any,
        kubeconfig: text,
        context: text,
        server: z.url({ protocol: /^https?$/ }).optional(),
        token: text,
        caFile: text,
        inCluster: z.boolean().optional(),
        namespace: text,
      })
      .refine(
        ({ kubeconfig, server, inCluster }) => [kubeconfig, server, inCluster].filter(Boolean).length === 1,
        'expected one of kubeconfig, server and inCluster: no cluster is taken by default',
      ),
  ],
  { error: `expected a backend: one of ${quoted(BACKENDS)}` },
);

export const batchSchema: z.ZodType<BatchConfig> = z.strictObject({
  locations: z.record(z.string(), location).refine((locations) => {
    const defaults = Object.values(locations).flatMap((each) => (each.default ? each.backend : []));
    return new Set(defaults).size === defaults.length;
  }, 'expected at most one default for each back end'),
});
