import { z } from 'zod';
import type { DeployedProcess, Deployment } from '../../client';
import type { Caller } from '../caller';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { diagnostic, pageOf, text, time } from '../shapes';
import { deployedWindows } from './window-shapes';

const versioned = { version: z.int(), isNew: z.boolean() };

export const deployment = z.object({
  processes: z.array(z.object({ process: text, ...versioned })),
  ruleSets: z.array(z.object({ ruleSet: text, ...versioned })),
  windows: deployedWindows.optional(),
  diagnostics: z.array(diagnostic),
}) satisfies z.ZodType<Deployment>;

/** Those that the caller may start or read. */
export async function knownTo<T>(
  caller: Caller,
  all: T[],
  processOf: (item: T) => string,
): Promise<{ items: T[]; next: null }> {
  const isKnown = await Promise.all(
    all.map(
      async (item) => (await caller.may('start', processOf(item))) || caller.may('read', processOf(item)),
    ),
  );
  return { items: all.filter((_, index) => isKnown[index]), next: null };
}

export const deploymentRoutes: Route[] = [
  route({
    method: 'post',
    path: `${API}/deployments`,
    name: 'deploy',
    summary: 'Deploy a file or an archive',
    needs: 'deploy',
    query: z.strictObject({
      filename: name.default('processdefinition.xml'),
      ruleSet: name.optional().describe('Makes one rule set of all its rule files.'),
    }),
    reads: 'bytes',
    body: z.custom<Buffer>(),
    status: 201,
    answer: deployment,
    handle({ client, query: { filename, ruleSet }, body: content }) {
      const file = { name: filename, content };
      return ruleSet === undefined ? client.deploy(file) : client.rules.deploy(ruleSet, file);
    },
  }),
  route({
    method: 'get',
    path: `${API}/processes`,
    name: 'listProcesses',
    summary: 'The latest version of each process that the caller may start or read',
    needs: 'sign-in',
    answer: pageOf<DeployedProcess>(z.object({ process: text, version: z.int(), deployedAt: time })),
    handle: async ({ client, caller }) =>
      knownTo(caller, await client.listProcesses(), ({ process }) => process),
  }),
];
