/** The routes of Conductor's scheduledwf. Before its 2.0, they had no `/api`. */
import { z } from 'zod';
import { TokenwayError } from '../../client';
import { name, variables } from '../requests';
import { route, type Route } from '../route';
import { text } from '../shapes';
import {
  definition,
  execution,
  manager,
  refuse,
  resultsOf,
  scheduler,
  send,
  status,
} from './scheduled-shapes';

const DEFINITIONS = '/scheduling/metadata/scheduleWf';
const SCHEDULERS = '/scheduler/scheduled/workflows';

/** Java's clients write `null` for what they do not set. */
function unlessNull<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

// As in the original, a field or parameter that is not known is ignored.
const submission = z.object({
  wfName: name,
  wfVersion: unlessNull(
    z.union([z.int(), text.regex(/^\d+$/).transform(Number)], 'Expected a whole number'),
  ).describe('By default 1.'),
  status,
  cronExpression: text.min(1),
  wfInput: unlessNull(variables),
  ownerApp: unlessNull(text),
  createdBy: unlessNull(text),
  updatedBy: unlessNull(text),
});
const search = z.object({
  name: name.optional(),
  managerId: name.optional(),
  nodeAddress: name.optional(),
  schedulerId: name.optional().describe('It overrides the other three. One of the four is needed.'),
  start: z.coerce.number().int().min(0).optional(),
  size: z.coerce.number().int().min(0).optional().describe('By default 100. No more than 1,000 are given.'),
});

const withAndWithoutApi = [
  route({
    method: 'post',
    path: DEFINITIONS,
    name: 'createScheduledWorkflow',
    summary: 'Schedule a process',
    needs: 'operate',
    body: submission,
    async handle({ client, body, caller: { person } }) {
      const audit = person && { createdBy: person.actor, updatedBy: person.actor };
      await client.scheduledWorkflows.create({ ...body, ...audit });
    },
  }),
  route({
    method: 'get',
    path: DEFINITIONS,
    name: 'listScheduledWorkflows',
    summary: 'List scheduled workflows',
    needs: 'read',
    answer: z.array(definition),
    handle: async ({ client, response }) => send(response, await client.scheduledWorkflows.list()),
  }),
  route({
    method: 'get',
    path: `${DEFINITIONS}/:name`,
    name: 'getScheduledWorkflow',
    summary: 'A scheduled workflow, or an empty body if there is none',
    needs: 'read',
    answer: definition,
    async handle({ client, params, response }) {
      try {
        send(response, await client.scheduledWorkflows.get(params.name));
      } catch (error) {
        if (!(error instanceof TokenwayError && error.code === 'not-found')) throw error;
      }
    },
  }),
  route({
    method: 'put',
    path: `${DEFINITIONS}/:name`,
    name: 'setScheduledWorkflowStatus',
    summary: 'Start or stop a scheduled workflow',
    needs: 'operate',
    query: z.object({ status }),
    async handle({ client, params, query, caller }) {
      await client.scheduledWorkflows.setStatus(params.name, query.status, {
        updatedBy: caller.person?.actor,
      });
    },
  }),
  route({
    method: 'get',
    path: SCHEDULERS,
    name: 'searchSchedulers',
    summary: 'Search the times that a scheduled workflow was set running',
    needs: 'read',
    query: search,
    answer: resultsOf(scheduler),
    handle: async ({ client, query, response }) =>
      send(response, await client.scheduledWorkflows.schedulers(query)),
  }),
  route({
    method: 'get',
    path: `${SCHEDULERS}/executions`,
    name: 'searchScheduledExecutions',
    summary: 'Search the firings',
    needs: 'read',
    query: search,
    answer: resultsOf(execution),
    handle: async ({ client, query, response }) =>
      send(response, await client.scheduledWorkflows.executions(query)),
  }),
];

function managersRoute(path: string, id: string, nodeAddress: z.ZodType<string | undefined>): Route {
  return route({
    method: 'get',
    path,
    name: id,
    summary: 'List the machines that have workers',
    needs: 'read',
    query: z.object({ nodeAddress }),
    answer: z.array(manager),
    handle: ({ client, query }) => client.scheduledWorkflows.managers(query.nodeAddress),
  });
}

export const scheduledWorkflowRoutes: Route[] = [
  ...withAndWithoutApi.map((each) => ({ ...each, path: `/api${each.path}`, aliases: [each.path] })),
  // Its 2.0 made the parameter required.
  managersRoute('/api/scheduler/managers', 'searchSchedulerManagers', name),
  managersRoute('/scheduler/managers', 'listSchedulerManagers', name.optional()),
].map((each) => ({ ...each, refuse }));
