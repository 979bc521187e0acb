/** Talks to the workflow that holds the policies, the DSLs and the metric events. */
import {
  ApplicationFailure,
  WithStartWorkflowOperation,
  WorkflowNotFoundError,
  type WorkflowHandle,
} from '@temporalio/client';
import {
  BOARD_TYPE,
  boardId,
  CHANGE_UPDATE,
  OBJECTED,
  policyId,
  SCHEDULED_UPDATE,
} from '../../../workflows/windows/contract';
import type { Change, Objection } from '../../windows/board/catalog';
import { problemText, type Problem } from '../../windows/policy/policy';
import { TokenwayError } from '../errors';
import { checkSize } from '../instances';
import type { Link } from '../link';

/** The server allows one workflow only so many updates at once, and namespaces only so many calls on Schedules. */
const AT_ONCE = 8;

export async function inLanes<A, B>(items: readonly A[], work: (item: A) => Promise<B>): Promise<B[]> {
  const [queue, results] = [items.entries(), [] as B[]];
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  return results;
}

export function boardOptions({ taskQueue }: Link): {
  workflowId: string;
  taskQueue: string;
  staticSummary: string;
} {
  const staticSummary = 'Holds the policies of schedule windows, and the metric events. Leave it running.';
  return { workflowId: boardId(taskQueue), taskQueue, staticSummary };
}

export function policyHandle({ temporal, taskQueue }: Link, name: string): WorkflowHandle {
  return temporal.workflow.getHandle(policyId(taskQueue, name));
}

/** `null` until something has started the board. */
export async function askBoard<T>(link: Link, query: string, ...args: unknown[]): Promise<T | null> {
  try {
    return await link.temporal.workflow
      .getHandle(boardId(link.taskQueue))
      .query<T | null, unknown[]>(query, ...args);
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return null;
    throw error;
  }
}

export function refusalOf(problems: readonly Problem[]): TokenwayError {
  return new TokenwayError('invalid', problems.map(problemText).join('\n'));
}

/** Resolves once the Schedules are as the policies want them, with the names of the policies that have changed. */
export async function changeBoard(
  link: Link,
  change: Change,
  refusal: (objections: Objection[]) => TokenwayError = refusalOf,
): Promise<string[]> {
  checkSize(change);
  const news = await link.call(() =>
    link.temporal.workflow
      .executeUpdateWithStart<() => Promise<void>, string[], [Change]>(CHANGE_UPDATE, {
        args: [change],
        startWorkflowOperation: new WithStartWorkflowOperation(BOARD_TYPE, {
          ...boardOptions(link),
          workflowIdConflictPolicy: 'USE_EXISTING',
        }),
      })
      .catch((error: unknown) => {
        const { cause } = error as Error;
        const isRefusal = cause instanceof ApplicationFailure && cause.type === OBJECTED;
        throw isRefusal ? refusal(cause.details?.[0] as Objection[]) : error;
      }),
  );
  await inLanes([...(change.put ?? []).map(({ name }) => name), ...(change.remove ?? [])], (name) =>
    link.call(() =>
      policyHandle(link, name)
        .executeUpdate(SCHEDULED_UPDATE)
        .catch((error: unknown) => {
          // It has been deleted, by this change or by one after it.
          if (!(error instanceof WorkflowNotFoundError)) throw error;
        }),
    ),
  );
  return news;
}
