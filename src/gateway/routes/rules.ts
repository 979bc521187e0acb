/** A rule session is an instance too, so the routes about facts serve both. */
import { z } from 'zod';
import type { DeployedRuleSet } from '../../client';
import { idFor } from '../../client/instances';
import { fromJavaScript } from '../../model/plain';
import { RULE_SET_PREFIX } from '../../model/rule-set';
import { name, variables } from '../requests';
import { API, route, type Route } from '../route';
import { instanceView, pageOf, text, texts, time, values } from '../shapes';
import { processOfInstance, shownTo } from '../visibility';
import { knownTo } from './deployments';
import { INSTANCES, started } from './instances';

const facts = z.array(z.unknown());
const version = z.int32().positive().optional();
const fields = variables.unwrap();
const firing = {
  limit: z.int32().min(0).optional(),
  focus: name.optional(),
  rules: z.array(name).optional(),
};
const factPath = z.object({
  id: name,
  handle: z.coerce
    .number()
    .int()
    .min(1)
    .max(2 ** 31 - 1),
});

const changing = { needs: 'signal', process: processOfInstance, isKeyed: true } as const;
const reading = { needs: 'read', process: processOfInstance } as const;

export const ruleRoutes: Route[] = [
  route({
    method: 'get',
    path: `${API}/rule-sets`,
    name: 'listRuleSets',
    summary: 'The latest version of each rule set that the caller may start or read',
    needs: 'sign-in',
    answer: pageOf<DeployedRuleSet>(z.object({ ruleSet: text, version: z.int(), deployedAt: time })),
    handle: async ({ client, caller }) =>
      knownTo(caller, await client.rules.list(), ({ ruleSet }) => RULE_SET_PREFIX + ruleSet),
  }),
  route({
    method: 'post',
    path: `${API}/rule-sets/:name/executions`,
    name: 'executeRules',
    summary: 'Fire a rule set on facts, and keep nothing',
    needs: 'start',
    body: z.strictObject({
      facts: facts.default([]),
      globals: variables,
      version,
      select: name.optional(),
      ...firing,
    }),
    process: ({ params }) => RULE_SET_PREFIX + params.name,
    answer: z.object({ version: z.int(), facts, globals: values, fired: texts, printed: texts }),
    handle: async ({ client, params, body: { facts: given, ...options } }) =>
      fromJavaScript(await client.rules.execute(params.name, given, options)),
  }),
  route({
    method: 'post',
    path: `${API}/rule-sets/:name/sessions`,
    name: 'openRuleSession',
    summary: 'Open a durable rule session',
    needs: 'start',
    isKeyed: true,
    body: z.strictObject({
      id: name.optional(),
      version,
      facts: facts.optional(),
      globals: variables,
      firesAtOnce: z.boolean().optional(),
    }),
    process: ({ params }) => RULE_SET_PREFIX + params.name,
    status: 201,
    answer: instanceView,
    async handle(call) {
      const { client, params, body, key } = call;
      const { id } = await client.rules.openSession(params.name, {
        id: key && idFor(params.name, key.digest),
        ...body,
      });
      return started(call, await client.get(id));
    },
  }),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/close`,
    name: 'closeRuleSession',
    summary: 'End a rule session',
    ...changing,
    answer: instanceView,
    async handle({ client, caller, params, key }) {
      await client.rules.session(params.id).close({ id: key?.command });
      return shownTo(caller, await client.get(params.id));
    },
  }),
  route({
    method: 'get',
    path: `${INSTANCES}/:id/facts`,
    name: 'listFacts',
    summary: 'The facts of an instance or a session',
    ...reading,
    query: z.strictObject({ type: name.optional() }),
    answer: pageOf(z.object({ handle: z.int(), entryPoint: text.optional(), fact: z.unknown() })),
    handle: async ({ client, params, query }) => ({
      items: fromJavaScript(await client.rules.session(params.id).facts(query.type)),
      next: null,
    }),
  }),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/facts`,
    name: 'insertFacts',
    summary: 'Insert facts',
    ...changing,
    body: z.strictObject({ facts, entryPoint: name.optional() }),
    status: 201,
    answer: z.object({ handles: z.array(z.int()) }),
    handle: async ({ client, params, body: { facts: given, entryPoint }, key }) => ({
      handles: await client.rules.session(params.id).insert(given, { entryPoint, id: key?.command }),
    }),
  }),
  route({
    method: 'patch',
    path: `${INSTANCES}/:id/facts/:handle`,
    name: 'updateFact',
    summary: "Set the body's fields in a fact",
    ...changing,
    params: factPath,
    body: fields,
    status: 204,
    handle: ({ client, params, body, key }) =>
      client.rules.session(params.id).update(params.handle, body, { id: key?.command }),
  }),
  route({
    method: 'delete',
    path: `${INSTANCES}/:id/facts/:handle`,
    name: 'retractFact',
    summary: 'Retract a fact',
    ...changing,
    params: factPath,
    status: 204,
    handle: ({ client, params, key }) =>
      client.rules.session(params.id).retract(params.handle, { id: key?.command }),
  }),
  route({
    method: 'patch',
    path: `${INSTANCES}/:id/globals`,
    name: 'setGlobals',
    summary: "Set the body's globals",
    ...changing,
    body: fields,
    status: 204,
    handle: ({ client, params, body, key }) =>
      client.rules.session(params.id).setGlobals(body, { id: key?.command }),
  }),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/fire`,
    name: 'fireRules',
    summary: 'Fire the rules that match',
    ...changing,
    body: z.strictObject(firing),
    answer: z.object({ fired: z.int() }),
    handle: async ({ client, params, body, key }) => ({
      fired: await client.rules.session(params.id).fire({ ...body, id: key?.command }),
    }),
  }),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/queries/:name`,
    name: 'runQuery',
    summary: 'The rows of a DRL query',
    ...reading,
    body: z.strictObject({ arguments: z.array(z.unknown()).default([]) }),
    answer: pageOf(values),
    handle: async ({ client, params, body }) => ({
      items: fromJavaScript(await client.rules.session(params.id).query(params.name, ...body.arguments)),
      next: null,
    }),
  }),
];
