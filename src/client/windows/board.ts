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
import { inLanes } from '../lanes';
import type { Link } from '../link';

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
export function askBoard<T>(link: Link, query: string, ...args: unknown[]): Promise<T | null> {
  return link.queryIfStarted(boardId(link.taskQueue), query, ...args);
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
