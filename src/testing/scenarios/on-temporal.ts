/**
 * Plays scenarios on a Temporal server, through the same workflow and activities as any instance.
 * A worker and a task queue of their own keep them apart from real instances, and give each its stubs.
 */
import { randomUUID } from 'node:crypto';
import { openLink } from '../../client/link';
import type { Log } from '../../worker/log';
import { startPoller } from '../../worker/poller';
import { registerSearchAttributes } from '../../worker/search-attributes';
import type { Theatre } from './stage';
import { TemporalStage } from './temporal-stage';

export async function openTemporalTheatre(address: string | undefined, log: Log): Promise<Theatre> {
  const taskQueue = `tokenway-test-${randomUUID().slice(0, 8)}`;
  const link = await openLink({ address, taskQueue });
  const playing = new Map<string, TemporalStage>();
  const castOf = (instance: string): TemporalStage => {
    const cast = playing.get(instance.split('.')[0] ?? '');
    if (!cast) throw new Error(`No scenario has started ${instance}.`);
    return cast;
  };

  await registerSearchAttributes(link, log);
  const poller = await startPoller(link, {
    address,
    servicesFor: (instance) => castOf(instance).services,
    print: (instance, stream, lines) =>
      stream === 'out' && lines.forEach((line) => castOf(instance).observations.printed.push(line)),
    fired: (instance, rules) => rules.forEach((rule) => castOf(instance).observations.fired.push(rule)),
    needsSettings: () => false,
  });

  return {
    capacity: 8,

    stageFor(scenario, observations) {
      if (scenario.clock !== undefined || scenario.steps.some((step) => 'advance' in step))
        return "a server's clock cannot be set or moved";
      const name = `${taskQueue}-${playing.size + 1}`;
      const stage = new TemporalStage(name, link, scenario, observations);
      playing.set(name, stage);
      return stage;
    },

    /** Nothing will poll this task queue again, so what still runs on it is ended. */
    async close(): Promise<void> {
      await Promise.all([...playing.values()].map((stage) => stage.close()));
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
