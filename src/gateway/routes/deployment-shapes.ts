import { z } from 'zod';
import type {
  DeployedFile,
  DeployedVersion,
  Deployment,
  DeploymentChange,
  DeploymentView,
} from '../../client';
import { diagnostic, text, time } from '../shapes';
import { deployedWindows } from './window-shapes';

export const strategy = z.enum(['singleton', 'per-instance']);

const published = { version: z.int(), isNew: z.boolean() };
const held = { version: z.int(), isActive: z.boolean() };
const versions = {
  processes: z.array(z.object({ process: text, ...held })),
  ruleSets: z.array(z.object({ ruleSet: text, ...held })),
};
const origin = { deployedAt: time, deployedBy: text.nullable() };

export const deployed: z.ZodType<Deployment> = z.object({
  id: z.int().nullable(),
  name: text,
  isNew: z.boolean(),
  session: text.optional(),
  processes: z.array(z.object({ process: text, ...published })),
  ruleSets: z.array(z.object({ ruleSet: text, ...published })),
  windows: deployedWindows.optional(),
  diagnostics: z.array(diagnostic),
});

export const deploymentView: z.ZodType<DeploymentView> = z
  .object({
    id: z.int(),
    name: text,
    strategy: strategy.nullable(),
    session: text.nullable(),
    isActive: z.boolean(),
    ...origin,
    ...versions,
  })
  .meta({ id: 'Deployment' });

export const deploymentChange: z.ZodType<DeploymentChange> = z
  .object({ deployments: z.array(z.int()), ...versions })
  .meta({ id: 'DeploymentChange' });

export const deployedVersion: z.ZodType<DeployedVersion> = z
  .object({ ...held, deployment: z.int(), ...origin })
  .meta({ id: 'DeployedVersion' });

export const deployedFile: z.ZodType<DeployedFile> = z
  .object({ path: text, size: z.int(), sha256: text, isSource: z.boolean() })
  .meta({ id: 'DeployedFile' });
