/** Signals and messages between instances, and from applications. The SDK sends them, and a worker's activities deliver them. */
import {
  WithStartWorkflowOperation,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
} from '@temporalio/client';
import {
  BROADCAST_TYPE,
  broadcastId,
  DELIVERED_UPDATE,
  MAILBOX_TYPE,
  mailboxId,
  OFFER_UPDATE,
  POST_SIGNAL,
  RELATIVE_SIGNAL,
  type Deployed,
} from '../../workflows/contract';
import { digest, eventTerm, HAS_MANY_EVENTS, INDEX_KEY, keyTerm } from '../../workflows/search-index';
import type { Message, SentEvent } from '../engine/messages';
import { starterFor } from '../model/inventory';
import { checkSize, idFor, type Instances } from './instances';
import type { Link } from './link';
import { literal } from './visibility';
import type { Registry } from './registry';

/** Signals that are on their way at once. */
const BATCH = 20;
/** Beyond these, an instance that is signalled twice knows it by the event's id. */
const MAX_REMEMBERED = 5_000;

/** Where an event may be wanted. */
export interface Directory {
  /** The instances that may be waiting for it. */
  listeners(event: SentEvent): AsyncIterable<string>;
  /** The start events that it sets off, each with the id of the instance. That must be the same at every try. */
  starts(event: SentEvent): Promise<{ deployed: Deployed; node: string; id: string }[]>;
}

export function directoryOf(link: Link, registry: Registry): Directory {
  return {
    async *listeners(event) {
      const conditions = [
        `TaskQueue = ${literal(link.taskQueue)} AND ExecutionStatus = 'Running'`,
        `${INDEX_KEY.name} IN ('${eventTerm(event)}', '${HAS_MANY_EVENTS}')`,
        ...(event.key === undefined ? [] : [`${INDEX_KEY.name} = '${keyTerm(event.key)}'`]),
      ];
      for await (const { workflowId } of link.temporal.workflow.list({ query: conditions.join(' AND ') }))
        yield workflowId;
    },

    async starts(event) {
      const found = (await registry.latest()).flatMap(({ process, version, starters = [] }) => {
        const starter = starterFor(starters, event);
        return starter ? { process, version, node: starter.node } : [];
      });
      return Promise.all(
        found.map(async ({ process, version, node }) => ({
          deployed: await registry.findAny(process, version),
          node,
          id: idFor(process, digest(event.id + process)),
        })),
      );
    },
  };
}

function unlessGone(error: unknown): false {
  if (error instanceof WorkflowNotFoundError) return false;
  throw error;
}

export class Events {
  constructor(
    private readonly link: Link,
    private readonly instances: Instances,
    private readonly directory: Directory,
  ) {}

  /** Resolves once the event cannot be lost. For a broadcast, that is when it has been round once, with the instances that it started. */
  async send(event: SentEvent): Promise<string[]> {
    const { temporal, taskQueue } = this.link;
    const { kind, name, key, instance } = event;
    checkSize(event);
    if (instance !== undefined) return this.notify(instance, event).then(() => []);
    if (kind === 'message' && key !== undefined) {
      await temporal.workflow.signalWithStart(MAILBOX_TYPE, {
        workflowId: mailboxId(taskQueue, name, key),
        taskQueue,
        signal: POST_SIGNAL,
        signalArgs: [event],
        memo: { message: name, correlationKey: key },
      });
      return [];
    }
    const workflowId = broadcastId(taskQueue, event.id);
    return temporal.workflow
      .executeUpdateWithStart<(event: SentEvent) => Promise<string[]>, string[], []>(DELIVERED_UPDATE, {
        startWorkflowOperation: new WithStartWorkflowOperation(BROADCAST_TYPE, {
          workflowId,
          taskQueue,
          args: [event],
          workflowIdConflictPolicy: 'USE_EXISTING',
          workflowIdReusePolicy: 'REJECT_DUPLICATE',
          memo: { [kind]: name },
        }),
      })
      .catch((error: unknown) => {
        if (!(
          error instanceof WorkflowExecutionAlreadyStartedError || error instanceof WorkflowNotFoundError
        ))
          throw error;
        return temporal.workflow.result(workflowId) as Promise<string[]>;
      });
  }

  /** Gives some of those that it has reached. */
  async notifyListeners(event: SentEvent, reached: readonly string[]): Promise<string[]> {
    const skipped = new Set([event.sender, ...reached]);
    const found = new Set(event.relatives);
    // Listed to the end first: an instance that takes the event leaves the list, which would shift its pages.
    for await (const id of this.directory.listeners(event)) found.add(id);
    const ids = [...found].filter((id) => !skipped.has(id));
    for (let next = 0; next < ids.length; next += BATCH)
      await Promise.all(ids.slice(next, next + BATCH).map((id) => this.notify(id, event)));
    return ids.slice(0, MAX_REMEMBERED);
  }

  async startInstances(event: SentEvent): Promise<string[]> {
    const starts = await this.directory.starts(event);
    for (const { deployed, node, id } of starts)
      await this.instances.launch(deployed, {
        id,
        key: event.key,
        by: event.by,
        event: { node, data: event.data },
      });
    return starts.map(({ id }) => id);
  }

  /** The instance that has taken the message, if one has. The longest-running is asked first. */
  async offer(event: SentEvent, expecting: readonly string[]): Promise<string | null> {
    const listed: string[] = [];
    for await (const id of this.directory.listeners(event)) listed.unshift(id);
    for (const id of new Set([...listed, ...expecting])) {
      const isTaken = await this.link.temporal.workflow
        .getHandle(id)
        .executeUpdate<unknown, [SentEvent]>(OFFER_UPDATE, { args: [event], updateId: digest(event.id) })
        .then(
          () => true,
          (error: unknown) => !(error instanceof WorkflowUpdateFailedError) && unlessGone(error),
        );
      if (isTaken) return id;
    }
    return null;
  }

  private async notify(instance: string, { relatives: _, ...event }: SentEvent): Promise<void> {
    const message: Message = { kind: 'event', event };
    await this.link.temporal.workflow.getHandle(instance).signal(RELATIVE_SIGNAL, message).catch(unlessGone);
  }
}
