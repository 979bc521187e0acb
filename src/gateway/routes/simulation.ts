/** Paths and simulations: of a deployed version, or of a file that is sent along. Nothing is stored. */
import { z } from 'zod';
import { TokenwayError } from '../../client';
import { isRuleSet } from '../../model/rule-set';
import { MAX_PATHS, SERVED, USUAL_PATHS } from '../../simulation/limits';
import { parametersUpTo } from '../../simulation/parameters/schema';
import type { Origin, Request } from '../../simulation/serving/requests';
import { Overrun, Threads } from '../../simulation/serving/threads';
import { invalid, Problem } from '../problems';
import { name } from '../requests';
import { API, route, type Call, type Route } from '../route';
import { paths, preparation, simulation } from './simulation-shapes';

const PROCESS = `${API}/processes/:name`;

const version = z.coerce.number().int().min(1).optional().describe('By default, the one that would start.');
const limit = z.coerce.number().int().min(1).max(MAX_PATHS).optional().describe(`By default ${USUAL_PATHS}.`);
const scenario = name.optional().describe("One of the file's BPSim scenarios. By default the first.");
const parameters = parametersUpTo(SERVED.instances).meta({ id: 'SimulationParameters' });
const scenarios = {
  scenario,
  parameters: parameters.optional(),
  compare: parameters.optional().describe('A second scenario: what differs from the first.'),
};
const file = {
  source: z.string().min(1).describe('The text of a definition.'),
  filename: name.default('processdefinition.xml'),
  process: name.optional().describe("One of the file's processes. By default the first."),
};

const ofProcess = {
  needs: 'read',
  process: ({ params }: { params: { name: string } }) => params.name,
} as const;

/** One pool for the program, however many gateways it has. */
const threads = new Threads();

async function ask({ response }: Pick<Call, 'response'>, request: Request): Promise<unknown> {
  const gone = new AbortController();
  if (response.closed) gone.abort();
  response.once('close', () => gone.abort());
  try {
    const reply = await threads.ask(request, gone.signal);
    if ('answer' in reply) return reply.answer;
    if ('refusal' in reply) {
      const { code, message, diagnostics } = reply.refusal;
      throw new TokenwayError(code, message, diagnostics);
    }
    const faults = reply.objections.map(({ path, message, hint }) => ({
      field: z.core.toDotPath(path),
      message: `${message} ${hint}`.replace(/\.$/, ''),
    }));
    throw invalid('body', faults);
  } catch (error) {
    if (gone.signal.aborted) return undefined;
    if (!(error instanceof Overrun)) throw error;
    throw error.of === 'requests'
      ? new Problem(429, 'busy', error.message, { headers: { 'Retry-After': '5' } })
      : new Problem(422, 'too-large', error.message);
  }
}

async function deployed(
  { client, params }: Call<{ name: string }>,
  number: number | undefined,
): Promise<Origin> {
  if (isRuleSet(params.name)) throw new TokenwayError('not-found', 'Rules are no process.');
  const { definition, version: found } = await client.definitionOf(params.name, number);
  const content = await client.deployments.file({ process: definition.name, version: found });
  return { definition, source: { name: definition.file, content } };
}

function sent({ source, filename, process }: { source: string; filename: string; process?: string }): Origin {
  return { source: { name: filename, content: source }, process };
}

export const simulationRoutes: Route[] = [
  route({
    ...ofProcess,
    method: 'get',
    path: `${PROCESS}/paths`,
    name: 'listProcessPaths',
    summary: 'Every way through a deployed process',
    query: z.strictObject({ version, limit }),
    answer: paths,
    handle: async (call) =>
      ask(call, { kind: 'paths', origin: await deployed(call, call.query.version), limit: call.query.limit }),
  }),
  route({
    ...ofProcess,
    method: 'get',
    path: `${PROCESS}/simulation-setup`,
    name: 'getSimulationSetup',
    summary: 'What a simulation of a deployed process goes by: its BPSim data, and defaults for the rest',
    query: z.strictObject({ version, scenario }),
    answer: preparation,
    handle: async (call) =>
      ask(call, {
        kind: 'preparation',
        origin: await deployed(call, call.query.version),
        scenario: call.query.scenario,
      }),
  }),
  route({
    ...ofProcess,
    method: 'post',
    path: `${PROCESS}/simulations`,
    name: 'simulateProcess',
    summary: 'Simulate a deployed process, in one scenario or two',
    body: z.strictObject({ version, ...scenarios }),
    answer: simulation,
    handle: async (call) =>
      ask(call, { ...call.body, kind: 'simulation', origin: await deployed(call, call.body.version) }),
  }),
  route({
    method: 'post',
    path: `${API}/paths`,
    name: 'listPaths',
    summary: 'Every way through a process that is not deployed',
    needs: 'deploy',
    body: z.strictObject({ ...file, limit }),
    answer: paths,
    handle: (call) => ask(call, { kind: 'paths', origin: sent(call.body), limit: call.body.limit }),
  }),
  route({
    method: 'post',
    path: `${API}/simulations`,
    name: 'simulate',
    summary: 'Simulate a process that is not deployed, in one scenario or two',
    needs: 'deploy',
    body: z.strictObject({ ...file, ...scenarios }),
    answer: simulation,
    handle({ body, response }) {
      const { source, ...asked } = body;
      return ask({ response }, { ...asked, kind: 'simulation', origin: sent(body) });
    },
  }),
];
