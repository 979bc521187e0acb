import { randomUUID } from 'node:crypto';
import { WorkflowExecutionAlreadyStartedError, type WorkflowHandle } from '@temporalio/client';
import {
  BULK_ACTIONS,
  BULK_TYPE,
  bulkWorkflowId,
  STOP_SIGNAL,
  type BulkAction,
  type BulkFilter,
  type BulkOperation,
  type BulkOperationSummary,
  type BulkOrder,
} from '../../workflows/bulk/contract';
import { COMMANDS } from '../engine/commands';
import {
  checkFields,
  checkWhen,
  readUserVariables,
  TEXT,
  WHOLE,
  type Field,
} from '../engine/commands/arguments';
import { MAPPING, readMapping } from '../engine/migration/mapping';
import { quoted } from '../model/diagnostics';
import type { JsonObject } from '../model/json';
import { variablesFromJavaScript } from '../model/plain';
import { checkOptions, TokenwayError } from './errors';
import { timeOf } from './inbox/filter';
import { checkSize, idFor, randomSuffix, type Instances } from './instances';
import { pollUntil, unlessClosed, viewOfJob } from './job-workflows';
import type { Link } from './link';
import { whenText, type Variables, type WaitOptions } from './options';
import type { Page, Paging } from './paging';
import type { Registry } from './registry';
import { pageOfRuns } from './visibility';

/** What each action takes: the same as for one instance. */
interface Actions {
  retry: never;
  skip: { transition?: string };
  setVariables: { variables: Variables };
  suspend: never;
  resume: never;
  moveToken: { to: string; node?: string; token?: string };
  addToken: { to: string; parent?: string };
  cancelToken: { node?: string; token?: string };
  fireTimer: { timer?: string | number };
  moveTimer: { timer?: string | number; due: Date | string };
  migrate: { version?: number; nodes?: Record<string, string> };
  cancel: never;
}

export type BulkRequest = { [K in BulkAction]: { action: K; options?: Actions[K] } }[BulkAction] & {
  /** Of those whose workflows are open. It cannot be empty. */
  filter: BulkFilter;
  /** Changes nothing, and says which instances would refuse, and why. */
  dryRun?: boolean;
  /** By default, one is made. The same `id` again starts nothing. */
  id?: string;
};

export interface BulkWaitOptions extends WaitOptions {
  /** Called whenever it has got further. */
  onProgress?: (operation: BulkOperation) => void;
}

const FLAG: Field = { is: 'true or false', fits: (value) => typeof value === 'boolean' };
const FILTER_FIELDS: Record<keyof BulkFilter, Field> = {
  ...{ process: TEXT, version: WHOLE, key: TEXT, node: TEXT, cause: TEXT },
  ...{ incidents: FLAG, suspended: FLAG, startedFrom: TEXT, startedBefore: TEXT },
  instances: {
    is: 'a list of at most 5,000 ids',
    fits: (value) => Array.isArray(value) && value.length <= 5_000 && value.every((id) => TEXT.fits(id)),
  },
};

function hasEnded({ state }: BulkOperationSummary): boolean {
  return state !== 'selecting' && state !== 'running';
}

/** One that was terminated does not know that it has stopped. */
function asClosed<T extends BulkOperationSummary>(operation: T): T {
  return hasEnded(operation) ? operation : { ...operation, state: 'cancelled' };
}

function checkFilter(filter: BulkFilter): BulkFilter {
  checkOptions(filter, Object.keys(FILTER_FIELDS) as (keyof BulkFilter)[]);
  checkFields('filter', { ...filter }, FILTER_FIELDS);
  for (const name of ['startedFrom', 'startedBefore'] as const) timeOf(name, filter[name]);
  if (!Object.values(filter).some(Boolean))
    throw new TokenwayError('invalid', 'The filter would select every instance. Name the process, at least.');
  return { ...filter, instances: filter.instances && [...new Set(filter.instances)] };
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
    const { temporal, taskQueue } = this.link;
    const order = await this.link.call(() => this.orderOf(request));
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

  private handleOf(id: string): WorkflowHandle {
    return this.link.temporal.workflow.getHandle(bulkWorkflowId(this.link.taskQueue, id));
  }

  private async orderOf(request: BulkRequest): Promise<BulkOrder> {
    checkOptions(request, ['action', 'filter', 'options', 'dryRun', 'id']);
    const { action, dryRun = false } = request;
    if (!BULK_ACTIONS.includes(action))
      throw new TokenwayError('invalid', `"action" must be one of ${quoted(BULK_ACTIONS)}.`);
    const { id = idFor(action, randomSuffix()) } = request;
    if (!/^\P{C}{1,128}$/u.test(id))
      throw new TokenwayError('invalid', "A bulk operation's id has 1 to 128 printable characters.");
    checkFields('A bulk operation', { dryRun }, { dryRun: FLAG });
    const filter = checkFilter(request.filter);
    const options = await this.optionsOf(request, filter);
    const order = { id, action, filter, options, dryRun, by: this.instances.person, key: randomUUID() };
    checkSize(order);
    return order;
  }

  /** What every instance would refuse is refused once, here. */
  private async optionsOf(
    { action, options = {} }: BulkRequest,
    { process }: BulkFilter,
  ): Promise<JsonObject> {
    const { incident: _, ...fields }: Record<string, Field> =
      action === 'migrate' ? { version: WHOLE, nodes: MAPPING } : COMMANDS[action].fields;
    checkOptions<Record<string, unknown>>(options, Object.keys(fields));
    const { variables, due, version, nodes } = options as Partial<
      Actions['setVariables'] & Actions['moveTimer'] & Actions['migrate']
    >;
    const written = {
      ...options,
      variables: variables && variablesFromJavaScript(variables),
      due: due && whenText(due),
    };
    const given = JSON.parse(JSON.stringify(written)) as JsonObject;
    checkFields(action, given, fields);
    readUserVariables(written.variables);
    if (written.due !== undefined) checkWhen(written.due);
    if (action !== 'migrate') return given;

    if (process === undefined)
      throw new TokenwayError('invalid', 'The filter of a migration has to name the process.');
    // "The latest" is settled now, so that a deployment meanwhile does not split the instances.
    const target = await this.registry.findAny(process, version);
    readMapping(target.definition, { ...target, nodes });
    return { ...given, version: target.version };
  }
}
