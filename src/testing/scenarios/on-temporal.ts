/**
 * Plays scenarios on a Temporal server, through the same workflow and activities as any instance.
 * A worker and a task queue of their own keep them apart from real instances, and give each its stubs.
 */
import { randomUUID } from 'node:crypto';
import type { Services } from '../../../activities';
import type { Deployed } from '../../../workflows/contract';
import { TokenwayError } from '../../client/errors';
import { Instances } from '../../client/instances';
import { openLink } from '../../client/link';
import type { Log } from '../../worker/log';
import { startPoller } from '../../worker/poller';
import { registerSearchAttributes } from '../../worker/search-attributes';
import type { Observations } from '../outside';
import type { Scenario } from './scenario';
import type { Theatre } from './stage';

const STEP_TIMEOUT = 120_000;

function findIn({ definitions }: Scenario, process: string, version?: number): Promise<Deployed> {
  const versions = definitions.filter(({ name }) => name === process);
  const definition = versions[(version ?? versions.length) - 1];
  if (!definition)
    return Promise.reject(
      new TokenwayError('not-found', `The process "${process}" is not among the scenario's definitions.`),
    );
  return Promise.resolve({ definition, version: version ?? versions.length, bindings: {} });
}

export async function openTemporalTheatre(address: string | undefined, log: Log): Promise<Theatre> {
  const taskQueue = `tokenway-test-${randomUUID().slice(0, 8)}`;
  const link = await openLink({ address, taskQueue });
  const instances = new Instances(link);
  const playing = new Map<string, { services: Services; observations: Observations }>();
  const castOf = (instance: string): { services: Services; observations: Observations } => {
    const cast = playing.get(instance.split('~')[0] ?? '');
    if (!cast) throw new Error(`No scenario has started ${instance}.`);
    return cast;
  };

  await registerSearchAttributes(link, log);
  const poller = await startPoller(link, {
    address,
    servicesFor: (instance) => castOf(instance).services,
    print: (instance, stream, lines) =>
      stream === 'out' && lines.forEach((line) => castOf(instance).observations.printed.push(line)),
  });

  return {
    capacity: 8,

    stageFor(scenario, observations) {
      if (scenario.clock !== undefined || scenario.steps.some((step) => 'advance' in step))
        return "a server's clock cannot be set or moved";
      const services: Services = {
        handlers: observations.stubbing(scenario.stubs),
        mailer: observations.mailer,
        settings: scenario.settings,
        findProcess: (process, version) => findIn(scenario, process, version),
      };
      return {
        async start(process, start): Promise<string> {
          const id = `${taskQueue}-${playing.size + 1}`;
          playing.set(id, { services, observations });
          await link.call(async () => instances.start(await findIn(scenario, process), { ...start, id }));
          return id;
        },
        command: (instance, name, command) => link.call(() => instances.command(instance, name, command)),
        advance: () => Promise.reject(new Error('The clock cannot be moved.')),
        rest: (instance) => instances.idle(instance, STEP_TIMEOUT),
      };
    },

    /** Nothing will poll this task queue again, so what still runs on it is ended. */
    async close(): Promise<void> {
      await poller.stop();
      try {
        for await (const { workflowId } of link.temporal.workflow.list({
          query: `TaskQueue = '${taskQueue}' AND ExecutionStatus = 'Running'`,
        })) {
          await link.temporal.workflow
            .getHandle(workflowId)
            .terminate('Its scenario is over.')
            .catch(() => undefined);
        }
      } finally {
        await link.connection.close();
      }
    },
  };
}
