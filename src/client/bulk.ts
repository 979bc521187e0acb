import { WorkflowExecutionAlreadyStartedError, type WorkflowHandle } from '@temporalio/client';
import {
  BULK_TYPE,
  bulkWorkflowId,
  STOP_SIGNAL,
  type BulkOperation,
  type BulkOperationSummary,
  type BulkOrder,
} from '../../workflows/bulk/contract';
import { orderOf, type BulkRequest } from './bulk-order';
import { TokenwayError } from './errors';
import type { Instances } from './instances';
import { pollUntil, unlessClosed, viewOfJob } from './job-workflows';
import type { Link } from './link';
import type { WaitOptions } from './options';
import type { Page, Paging } from './paging';
import type { Registry } from './registry';
import { storesAny, storing } from './stored';
import { pageOfRuns } from './visibility';

export interface BulkWaitOptions extends WaitOptions {
  /** Called whenever it has got further. */
  onProgress?: (operation: BulkOperation) => void;
}

function hasEnded({ state }: BulkOperationSummary): boolean {
  return state !== 'selecting' && state !== 'running';
}

/** One that was terminated does not know that it has stopped. */
function asClosed<T extends BulkOperationSummary>(operation: T): T {
  return hasEnded(operation) ? operation : { ...operation, state: 'cancelled' };
}

/** One action on every instance that meets a filter. It runs on the workers, and so outlasts its caller. */
export class Bulk {
  /** @internal Use the client's `bulk`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
  ) {}

  /** Resolves once it cannot be lost. */
  async start(request: BulkRequest): Promise<BulkOperation> {
    const { link, instances } = this;
    if (request.action !== 'setVariables' || !request.options?.variables) return this.launch(request);
    const { options, dryRun, id } = request;
    // A dry run must store nothing either.
    const given = dryRun && storesAny(link, options.variables) ? {} : options.variables;
    // What a strategy accepts is stored once, and all the instances get its reference.
    return storing(link, instances.person, ['bulk', id], given, async (variables) =>
      this.launch({ ...request, options: { ...options, variables: await instances.admitted(variables) } }),
    );
  }

  /** Starts it, and waits for its end. Instances that refuse are in its `findings`, and are no error. */
  async run(request: BulkRequest, options: BulkWaitOptions = {}): Promise<BulkOperation> {
    return this.result((await this.start(request)).id, options);
  }

  get(id: string): Promise<BulkOperation> {
    return this.link.call(async () => {
      const operation = await viewOfJob<BulkOperation>(this.handleOf(id), asClosed);
      if (operation) return operation;
      throw new TokenwayError('not-found', `There is no bulk operation ${id}.`);
    });
  }

  async result(
    id: string,
    { timeoutSeconds = Infinity, onProgress }: BulkWaitOptions = {},
  ): Promise<BulkOperation> {
    let reported = '';
    const look = async (): Promise<BulkOperation> => {
      const operation = await this.get(id);
      const progress = [operation.state, operation.done + operation.skipped + operation.refused].join();
      if (progress !== reported) onProgress?.(operation);
      reported = progress;
      return operation;
    };
    const operation = await pollUntil(look, hasEnded, timeoutSeconds * 1000);
    if (!hasEnded(operation))
      throw new TokenwayError('timeout', `The bulk operation ${id} is still ${operation.state}.`);
    return operation;
  }

  /** The running first. Their filters have only the first few `instances`. */
  list(paging: Paging = {}): Promise<Page<BulkOperationSummary>> {
    return this.link.call(async () => {
      const { runs, next } = await pageOfRuns(this.link, [`WorkflowType = '${BULK_TYPE}'`], paging);
      const items = runs.flatMap(({ memo, isOpen }) => {
        const operation = memo.operation as BulkOperationSummary | undefined;
        return operation ? (isOpen ? operation : asClosed(operation)) : [];
      });
      return { items, next };
    });
  }

  /** It stops after the instances that it is at. What is done stays done. */
  async cancel(id: string): Promise<BulkOperation> {
    await this.link.call(() => this.handleOf(id).signal(STOP_SIGNAL).catch(unlessClosed));
    return pollUntil(() => this.get(id), hasEnded, this.link.timeout / 2);
  }

  private async launch(request: BulkRequest): Promise<BulkOperation> {
    const { temporal, taskQueue } = this.link;
    const order = await this.link.call(() => orderOf(this.registry, request, this.instances.person));
    await this.link.call(() =>
      temporal.workflow
        .start(BULK_TYPE, {
          workflowId: bulkWorkflowId(taskQueue, order.id),
          taskQueue,
          args: [order],
          workflowIdReusePolicy: 'REJECT_DUPLICATE',
          staticSummary: order.dryRun ? `Dry run of ${order.action}` : order.action,
        })
        .catch((error: unknown) => {
          if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
        }),
    );
    const operation = await this.get(order.id);
    const essence = ({ action, filter, dryRun }: BulkOrder | BulkOperation): string =>
      JSON.stringify([action, filter, dryRun]);
    if (essence(operation) !== essence(order))
      throw new TokenwayError('conflict', `The id ${order.id} is taken by another operation.`);
    return operation;
  }

  private handleOf(id: string): WorkflowHandle {
    return this.link.temporal.workflow.getHandle(bulkWorkflowId(this.link.taskQueue, id));
  }
}
