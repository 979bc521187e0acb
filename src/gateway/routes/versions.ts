/** Deployments, processes and rule sets have their files and their activation in common. */
import { z } from 'zod';
import type { DeploymentTarget, Versioned } from '../../client';
import { name, paging } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf } from '../shapes';
import { deployedFile, deployedVersion, deploymentChange } from './deployment-shapes';

const version = z.coerce.number().int().min(1).optional();

interface Subject {
  path: `${string}/:name`;
  /** In the names of its routes. */
  noun: string;
  words: string;
  targetOf(name: string, version?: number): DeploymentTarget;
}

const DEPLOYMENT: Subject = {
  path: `${API}/deployments/:name`,
  noun: 'Deployment',
  words: 'a deployment',
  targetOf: (deployment) => ({ deployment }),
};
const PROCESS: Subject = {
  path: `${API}/processes/:name`,
  noun: 'Process',
  words: 'a process',
  targetOf: (process, number) => ({ process, version: number }),
};
const RULE_SET: Subject = {
  path: `${API}/rule-sets/:name`,
  noun: 'RuleSet',
  words: 'a rule set',
  targetOf: (ruleSet, number) => ({ ruleSet, version: number }),
};

function routesOf(subject: Subject): Route[] {
  const { path, noun, words } = subject;
  const params = z.object({ name });
  const versioned = (meaning: string): { version: typeof version } =>
    (subject === DEPLOYMENT ? {} : { version: version.describe(meaning) }) as { version: typeof version };
  const wanted = versioned('By default, the one that would start.');
  const reading = {
    method: 'get',
    // An archive may hold passwords, and only a whole deployment has all its files.
    needs: subject === DEPLOYMENT ? 'deploy' : 'read',
    params,
    ...(subject === PROCESS && { process: (call: { params: { name: string } }) => call.params.name }),
  } as const;
  const versions = route({
    ...reading,
    path: `${path}/versions`,
    name: `list${noun}Versions`,
    summary: `The versions of ${words}, the newest first`,
    query: z.strictObject(paging),
    answer: pageOf(deployedVersion),
    handle: ({ client, params: given, query }) =>
      client.deployments.versions(subject.targetOf(given.name) as Versioned, query),
  });
  return [
    ...(subject === DEPLOYMENT ? [] : [versions]),
    route({
      ...reading,
      path: `${path}/files`,
      name: `list${noun}Files`,
      summary: `The files of ${words}`,
      query: z.strictObject(wanted),
      answer: pageOf(deployedFile),
      handle: async ({ client, params: given, query }) => ({
        items: await client.deployments.files(subject.targetOf(given.name, query.version)),
        next: null,
      }),
    }),
    route({
      ...reading,
      path: `${path}/file`,
      name: `get${noun}File`,
      summary: `A file of ${words}, as it was deployed`,
      query: z.strictObject({
        ...wanted,
        path: name.optional().describe('By default, the first of its files.'),
      }),
      async handle({ client, params: given, query, response }) {
        const content = await client.deployments.file(
          subject.targetOf(given.name, query.version),
          query.path,
        );
        // Whatever it is, a browser must not run it as a page of the gateway's.
        response.attachment(query.path).type('application/octet-stream').send(content);
      },
    }),
    ...(['deactivate', 'activate'] as const).map((action) =>
      route({
        method: 'post',
        path: `${path}/${action}`,
        name: `${action}${noun}`,
        summary: `Let ${words} take ${action === 'activate' ? 'new starts again' : 'no new starts'}`,
        needs: 'deploy',
        params,
        query: z.strictObject(versioned('By default, all of them.')),
        answer: deploymentChange,
        handle: ({ client, params: given, query }) =>
          client.deployments[action](subject.targetOf(given.name, query.version)),
      }),
    ),
  ];
}

export const versionRoutes: Route[] = [DEPLOYMENT, PROCESS, RULE_SET].flatMap(routesOf);
