import { z } from 'zod';
import type { DeployedProcess } from '../../client';
import type { Caller } from '../caller';
import { name, paging } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf, text, time } from '../shapes';
import { deployed, deploymentChange, deploymentView, strategy } from './deployment-shapes';
import { versionRoutes } from './versions';

const DEPLOYMENTS = `${API}/deployments`;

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
    path: DEPLOYMENTS,
    name: 'deploy',
    summary: 'Deploy a file or an archive, or a kjar by its coordinates',
    needs: 'deploy',
    query: z.strictObject({
      filename: name.default('processdefinition.xml'),
      ruleSet: name.optional().describe('Makes one rule set of all its rule files.'),
      coordinates: name
        .optional()
        .describe(
          '`group:artifact:version`, in place of a body. It is fetched from the configured repositories.',
        ),
      kbase: name.optional(),
      ksession: name.optional(),
      strategy: strategy.optional(),
    }),
    reads: 'bytes',
    body: z.custom<Buffer>(),
    status: 201,
    answer: deployed,
    handle: ({ client, query: { filename, coordinates, ...options }, body: content }) =>
      client.deployments.deploy(
        [
          ...(coordinates === undefined ? [] : [{ coordinates }]),
          ...(coordinates === undefined || content.length > 0 ? [{ name: filename, content }] : []),
        ],
        options,
      ),
  }),
  route({
    method: 'get',
    path: DEPLOYMENTS,
    name: 'listDeployments',
    summary: 'List deployments, the newest first',
    needs: 'read',
    query: z.strictObject(paging),
    answer: pageOf(deploymentView),
    handle: ({ client, query }) => client.deployments.list(query),
  }),
  route({
    method: 'get',
    path: `${DEPLOYMENTS}/:name`,
    name: 'getDeployment',
    summary: "A deployment, by its id or a kjar's coordinates",
    needs: 'read',
    answer: deploymentView,
    handle: ({ client, params }) => client.deployments.get(params.name),
  }),
  route({
    method: 'delete',
    path: `${DEPLOYMENTS}/:name`,
    name: 'undeploy',
    summary: 'Remove a deployment, and the versions that no other holds',
    needs: 'deploy',
    query: z.strictObject({ force: z.stringbool().optional().describe('Although instances are running.') }),
    answer: deploymentChange,
    handle: ({ client, params, query }) => client.deployments.undeploy(params.name, query),
  }),
  route({
    method: 'get',
    path: `${API}/processes`,
    name: 'listProcesses',
    summary: 'The latest active version of each process that the caller may start or read',
    needs: 'sign-in',
    answer: pageOf<DeployedProcess>(
      z.object({ process: text, title: text.optional(), version: z.int(), deployedAt: time }),
    ),
    handle: async ({ client, caller }) =>
      knownTo(caller, await client.listProcesses(), ({ process }) => process),
  }),
  ...versionRoutes,
];
