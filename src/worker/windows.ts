/** What the workflows of schedule windows need done outside themselves. */
import {
  WorkflowExecutionAlreadyStartedError,
  WorkflowFailedError,
  WorkflowNotFoundError,
} from '@temporalio/client';
import { workflowTypeOf, type ProcessInput } from '../../workflows/contract';
import { ACTIVE } from '../../workflows/search-index';
import {
  RUN_TYPE,
  runId,
  VERDICT_SIGNAL,
  type Launch,
  type WindowActivities,
} from '../../workflows/windows/contract';
import { TokenwayError } from '../client/errors';
import { checkSize, type Instances } from '../client/instances';
import { unlessClosed } from '../client/job-workflows';
import { inLanes } from '../client/lanes';
import type { Link } from '../client/link';
import type { Registry } from '../client/registry';
import { policyHandle } from '../client/windows/board';
import { checkStart } from '../engine/commands/start';
import type { JsonObject } from '../model/json';
import type { Outcome } from '../windows/machine/state';
import { outcomeOf } from '../windows/outcome';
import { scheduleWindows } from './window-schedules';

/** Within the timeout of the activities. */
const PATIENCE = 8_000;
const GONE: Outcome = { state: 'cancelled', error: 'It was terminated or deleted in Temporal.' };

export function windowActivities(link: Link, registry: Registry, instances: Instances): WindowActivities {
  const { temporal, taskQueue } = link;

  /** The id makes it happen once, however often this is tried. */
  async function start(launch: Launch): Promise<unknown> {
    const { id, policy, workflow_name, task_queue, inputs, replaces } = launch;
    const once = { taskQueue, workflowIdReusePolicy: 'REJECT_DUPLICATE' } as const;
    if (replaces !== undefined) await temporal.workflow.getHandle(replaces).cancel().catch(unlessClosed);
    if (task_queue !== undefined)
      return temporal.workflow.start(RUN_TYPE, {
        ...once,
        workflowId: runId(taskQueue, id),
        args: [launch],
        staticSummary: workflow_name,
      });
    const { definition, version, bindings } = await registry.find(workflow_name);
    const input: ProcessInput = {
      definition,
      bindings,
      start: { id, version, variables: inputs as JsonObject | undefined },
    };
    checkStart(definition, input.start);
    checkSize(input);
    return temporal.workflow.start(workflowTypeOf(definition.name), {
      ...once,
      workflowId: id,
      args: [input],
      memo: { process: definition.name, version, policy },
      typedSearchAttributes: ACTIVE,
      staticSummary: `Version ${version}, launched by the policy ${policy}`,
    });
  }

  async function look(id: string, isForeign: boolean | undefined): Promise<Outcome | undefined> {
    if (!isForeign) return outcomeOf(await instances.view(id));
    const handle = temporal.workflow.getHandle(runId(taskQueue, id));
    return (await handle.describe()).status.name === 'RUNNING'
      ? undefined
      : ((await handle.result()) as Outcome);
  }

  return {
    scheduleWindows: (name, wanted) => scheduleWindows(link, name, wanted),

    launchRun: (launch) =>
      link
        .call(() => start(launch), PATIENCE)
        .then(
          () => null,
          (error: unknown) => {
            if (error instanceof WorkflowExecutionAlreadyStartedError) return null;
            if (error instanceof TokenwayError && error.code !== 'unavailable') return error.message;
            throw error;
          },
        ),

    async lookAtRuns(runs) {
      const deadline = Date.now() + PATIENCE;
      const ends = await inLanes(runs, async ({ id, isForeign }) => {
        const outcome = await link
          .call(() => look(id, isForeign), deadline - Date.now())
          .catch((error: unknown) => {
            const isGone = error instanceof WorkflowFailedError || error instanceof WorkflowNotFoundError;
            // One that does not answer now is asked again at the next look.
            return isGone || (error instanceof TokenwayError && error.code === 'not-found')
              ? GONE
              : undefined;
          });
        return outcome ? [{ run: id, outcome }] : [];
      });
      return ends.flat();
    },

    async deliverVerdicts(verdicts) {
      await inLanes(verdicts, ({ policy, verdict }) =>
        link.call(
          () => policyHandle(link, policy).signal(VERDICT_SIGNAL, verdict).catch(unlessClosed),
          PATIENCE,
        ),
      );
    },
  };
}
