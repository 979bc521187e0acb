/** The work item `async`, which hands its work to the executor, and stays open until the job answers. */
import { Refusal } from '../../src/engine/faults';
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import type { JobOrder } from '../../src/executor/job';
import { millisecondsIn, policyOf } from '../../src/executor/order';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import type { ForeignRoute } from '../../src/model/settings';
import { completed, type Surroundings } from './built-in';
import { Parameters } from './parameters';

/** A job cannot be started or stopped only while Temporal is in trouble. */
const ATTEMPTS = 20;

/** A retried item gets a new job, so that an activity that runs twice does not. */
export function jobIdOf({ id }: WorkItemCall, round: number): string {
  return round > 1 ? `${id}.${round}` : id;
}

export function troubled(error: unknown): never {
  throw new WorkFailure(messageOf(error), { attempts: ATTEMPTS });
}

export function illegalArgument(message: string, attempts?: number): WorkFailure {
  return new WorkFailure(message, {
    exception: { type: 'java.lang.IllegalArgumentException', message },
    attempts,
  });
}

export function submitCommand(
  surroundings: Surroundings,
  item: WorkItemCall,
  usual?: string,
): Promise<Answer> {
  const parameters = new Parameters(item);
  const command = parameters.text('CommandClass')?.trim() ?? usual;
  if (command === undefined) throw illegalArgument('The parameter CommandClass is missing.');
  const named = (name: string): [string, unknown] => [name, parameters.value(name)];
  try {
    return submit(surroundings, item, !parameters.flag('AutoComplete'), {
      command,
      due: surroundings.now() + millisecondsIn(named('Delay')),
      businessKey: parameters.text('BusinessKey'),
      ...policyOf({
        retries: named('Retries'),
        retryDelay: named('RetryDelay'),
        priority: named('Priority'),
      }),
    });
  } catch (error) {
    throw error instanceof Refusal ? illegalArgument(error.message) : error;
  }
}

export function submitWorkflow(
  surroundings: Surroundings,
  item: WorkItemCall,
  route: ForeignRoute,
): Promise<Answer> {
  const { type, attempts = 1, retryDelaySeconds: first = 1 } = route;
  return submit(surroundings, item, true, {
    command: type,
    route,
    due: 0,
    retries: attempts - 1,
    retryDelays: Array.from(
      { length: attempts - 1 },
      (_, index) => 1000 * Math.min(first * 2 ** index, Math.max(first, 60)),
    ),
  });
}

async function submit(
  { jobs }: Surroundings,
  item: WorkItemCall,
  isAwaited: boolean,
  order: Omit<JobOrder, 'id' | 'key' | 'data' | 'origin'>,
): Promise<Answer> {
  const { id, key, round, parameters: data, instance, insertions, webService } = item;
  const origin = { id, instance: instance.id, insertions, webService, isAwaited };
  // The job that failed must not be requeued beside its successor.
  if (round > 1) await jobs.withdraw(jobIdOf(item, round - 1)).catch(troubled);
  await jobs.submit({ ...order, id: jobIdOf(item, round), key, data, origin }).catch(troubled);
  return isAwaited ? {} : completed();
}

export async function withdrawJob({ jobs }: Surroundings, item: WorkItemCall): Promise<Answer> {
  await jobs.withdraw(jobIdOf(item, item.round)).catch(troubled);
  return {};
}
