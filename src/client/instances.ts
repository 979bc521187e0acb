import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import {
  ApplicationFailure,
  QueryNotRegisteredError,
  WithStartWorkflowOperation,
  WorkflowExecutionAlreadyStartedError,
  WorkflowFailedError,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
  type WorkflowHandle,
} from '@temporalio/client';
import {
  ANSWER_TOO_LARGE,
  LOOK_UPDATE,
  MIGRATE_UPDATE,
  REHEARSE_UPDATE,
  RESERVED_ID_PREFIX,
  SETTLE_UPDATE,
  SETTLED,
  startMemo,
  VIEW_QUERY,
  workflowTypeOf,
  type Deployed,
  type Look,
  type MigrateInput,
  type ProcessInput,
} from '../../workflows/contract';
import { numberOf, type TaskRoll } from '../../workflows/listed-tasks';
import { ACTIVE } from '../../workflows/search-index';
import type { Command, CommandName, Commands, Person } from '../engine/commands/shapes';
import { checkStart } from '../engine/commands/start';
import { withChildren, type InstanceView, type TaskView } from '../engine/instance-view';
import type { Start } from '../engine/messages';
import type { MigrationReport } from '../engine/migration';
import { parseTaskId } from '../engine/names';
import type { Question, Questions } from '../engine/questions';
import type { JsonObject } from '../model/json';
import { referencesIn, STORE_OUTSIDE, type Reference } from '../model/references';
import { TokenwayError, unlessMissing } from './errors';
import type { Link } from './link';
import { lacksKey } from './payload-keys';
import { ownerOf, scopesOf } from './stored';
import { variantOf } from './variant';

/** SQL stores hold 255 characters, and called processes add to their caller's id. */
const MAX_ID_LENGTH = 128;
const MAX_REQUEST_SIZE = 1_900_000;
const LOOKING_INTERVAL = 2_500;
const RETURN_PATIENCE = 1_000;

type Update = CommandName | 'migrate';

export function randomSuffix(): string {
  return randomBytes(8).readBigUInt64BE().toString(36);
}

/** An id that says which process it is of. */
export function idFor(process: string, suffix: string): string {
  return `${process.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60)}-${suffix}`;
}

export function checkSize(request: unknown): void {
  if (Buffer.byteLength(JSON.stringify(request)) > MAX_REQUEST_SIZE) {
    throw new TokenwayError(
      'invalid',
      `The variables or facts are larger than Temporal's limit of 2 MiB for one call. ${STORE_OUTSIDE}`,
    );
  }
}

export function checkNewId(id: string): void {
  if (!/^\P{C}+$/u.test(id) || id.length > MAX_ID_LENGTH || id.startsWith(RESERVED_ID_PREFIX)) {
    throw new TokenwayError(
      'invalid',
      `An instance's id has 1 to ${MAX_ID_LENGTH} printable characters, and does not begin with "${RESERVED_ID_PREFIX}".`,
    );
  }
  if (/~\d+$|^\.\.?$/.test(id))
    throw new TokenwayError(
      'invalid',
      `An instance's id cannot be dots alone, or end in "~" and a number as those of called processes do.`,
    );
}

export function noSuchInstance(id: string): TokenwayError {
  return new TokenwayError('not-found', `There is no instance ${id}.`);
}

export function checkId(id: string): void {
  if (id === '' || id.length > 255 || id.startsWith(RESERVED_ID_PREFIX)) throw noSuchInstance(id);
}

export function answerIn(refusal: unknown): unknown {
  const { cause } = refusal as Error;
  return cause instanceof ApplicationFailure && cause.type === SETTLED
    ? (cause.details?.[0] ?? null)
    : undefined;
}

/** The id may be that of a workflow which is not Tokenway's. */
function isViewOf(id: string, result: unknown): result is InstanceView {
  const view = result as Partial<InstanceView> | null | undefined;
  return view?.id === id && Array.isArray(view.children);
}

/** Whether every token waits or has handed its work to an activity. A caller that waits for its child goes by the child. */
function isQuiet({ running, suspendedAt }: InstanceView): boolean {
  const hasActivityBelow = (instance: string): boolean =>
    running.some((work) => work.kind === 'activity' && work.instance.startsWith(`${instance}~`));
  return running.every(
    ({ kind, instance }) =>
      kind === 'activity' || (kind === 'child' && (suspendedAt !== undefined || hasActivityBelow(instance))),
  );
}

/** Talks to the workflows of instances. */
export class Instances {
  /** On whose behalf all that is done. */
  readonly person: Person | undefined;

  /** `onView` hears each view that an instance gives of itself. */
  constructor(
    private readonly link: Link,
    private readonly onView?: (view: InstanceView) => void,
  ) {}

  as(person: Person): this {
    return variantOf(this, { person });
  }

  async start(deployed: Deployed, start: Omit<Start, 'version'>): Promise<InstanceView> {
    return this.quiet(await this.launch(deployed, start));
  }

  /** Does not wait for the processes that it calls. */
  async launch(
    { definition, version, bindings }: Deployed,
    start: Omit<Start, 'version'>,
  ): Promise<InstanceView> {
    const { id } = start;
    checkNewId(id);
    checkStart(definition, start);
    const input: ProcessInput = {
      definition,
      bindings,
      start: { ...(await this.admitted(start)), version, by: this.person ?? start.by },
    };
    checkSize(input);
    const view = await this.link.temporal.workflow
      .executeUpdateWithStart<(input: ProcessInput) => Promise<InstanceView>, InstanceView, []>(
        SETTLE_UPDATE,
        {
          startWorkflowOperation: new WithStartWorkflowOperation(workflowTypeOf(definition.name), {
            workflowId: id,
            taskQueue: this.link.taskQueue,
            args: [input],
            workflowIdConflictPolicy: 'USE_EXISTING',
            workflowIdReusePolicy: 'REJECT_DUPLICATE',
            memo: { process: definition.name, version, ...startMemo(start) },
            typedSearchAttributes: ACTIVE,
            staticSummary: `Version ${version}`,
          }),
        },
      )
      .catch((error: unknown) => {
        const settled = answerIn(error);
        if (settled) return settled as InstanceView;
        if (error instanceof WorkflowExecutionAlreadyStartedError || error instanceof WorkflowNotFoundError)
          return this.ownView(id);
        throw error;
      });
    if (view.process !== definition.name)
      throw new TokenwayError('conflict', `The id ${id} is taken by an instance of another process.`);
    return this.seen(view);
  }

  async command<K extends CommandName>(
    instance: string,
    name: K,
    command: Commands[K],
  ): Promise<InstanceView> {
    return this.afterwards(await this.update(instance, name, command));
  }

  async migrate(instance: string, migration: MigrateInput): Promise<InstanceView> {
    return this.afterwards(await this.update(instance, 'migrate', migration));
  }

  /** Does not wait for the processes that it calls. */
  update(instance: string, name: Update, command: Command): Promise<InstanceView> {
    // Temporal forgets an update's id at continue-as-new, and the instance does not.
    const id = command.id ?? randomUUID();
    return this.send(instance, name, command, async (handle) =>
      handle.executeUpdate<InstanceView, [unknown]>(name === 'migrate' ? MIGRATE_UPDATE : name, {
        args: [{ ...(await this.admitted(command, instance)), id, by: this.person ?? command.by }],
        updateId: id,
      }),
    );
  }

  /** Rejects as the command would, and changes nothing. */
  rehearse(instance: string, name: Update, command: Command): Promise<unknown> {
    return this.send(instance, name, command, (handle) =>
      handle
        .executeUpdate<unknown, [string, unknown]>(REHEARSE_UPDATE, { args: [name, command] })
        .catch((error: unknown) => {
          const answer = answerIn(error);
          if (answer === undefined) throw error;
          return answer;
        }),
    );
  }

  checkMigration(instance: string, migration: MigrateInput): Promise<MigrationReport> {
    return this.rehearse(instance, 'migrate', migration) as Promise<MigrationReport>;
  }

  /** What a person sends, once they are found to have a right to each reference in it. */
  async admitted<T extends object>(sent: T, instance?: string): Promise<T> {
    const owner = ownerOf(this.person);
    if (owner === undefined || referencesIn(sent).length === 0) return sent;
    const held = async (): Promise<Reference[] | undefined> => {
      if (instance === undefined) return [];
      const number = parseTaskId(String((sent as { task?: unknown }).task))?.number;
      const holder = await (number === undefined ? this.ownView(instance) : this.task(instance, number));
      return holder ? referencesIn(scopesOf(holder)) : undefined;
    };
    return (await this.link.storage.admit(sent as JsonObject, owner, held)) as T;
  }

  async ask<K extends Question>(
    id: string,
    question: K,
    ...args: Parameters<Questions[K]>
  ): Promise<ReturnType<Questions[K]>> {
    checkId(id);
    try {
      return await this.link.temporal.workflow
        .getHandle(id)
        .query<ReturnType<Questions[K]>, unknown[]>(question, ...args);
    } catch (error) {
      if (error instanceof Error && error.message.includes(ANSWER_TOO_LARGE))
        throw new TokenwayError('invalid', ANSWER_TOO_LARGE);
      throw error instanceof WorkflowNotFoundError || error instanceof QueryNotRegisteredError
        ? noSuchInstance(id)
        : error;
    }
  }

  async view(id: string): Promise<InstanceView> {
    return this.withDescendants(await this.ownView(id));
  }

  /** The view once no handler, mail or called process is under way. */
  async idle(id: string, timeout: number): Promise<InstanceView> {
    const view = await this.until(
      await this.link.call(() => this.view(id)),
      ({ running }) => running.length === 0,
      timeout,
    );
    if (view.running.length > 0)
      throw new TokenwayError(
        'timeout',
        `The instance ${id} is still busy with ${view.running[0]?.summary ?? ''}.`,
      );
    return view;
  }

  /** Goes by the instance's state: a task that outlives it keeps the workflow open, so the instance is asked now and then. */
  async result(id: string, timeout: number): Promise<InstanceView> {
    checkId(id);
    const deadline = Date.now() + timeout;
    const stop = new AbortController();
    let closing: Promise<unknown>[] = [
      this.link.connection
        .withAbortSignal(stop.signal, () => this.link.temporal.workflow.result(id))
        // Whatever went wrong, a look at the instance will tell.
        .catch(() => null),
    ];
    try {
      for (;;) {
        const pause = delay(Math.min(LOOKING_INTERVAL, deadline - Date.now()), undefined, {
          signal: stop.signal,
        });
        const outcome = await Promise.race([...closing, pause.catch(() => undefined)]);
        if (outcome !== undefined) closing = [];
        const isWhole = isViewOf(id, outcome) && outcome.children.length === 0;
        const view = isWhole ? outcome : await this.link.call(() => this.view(id));
        if (view.state !== 'active' && view.running.length === 0) return view;
        if (Date.now() >= deadline)
          throw new TokenwayError(
            'timeout',
            `The instance ${id} has not ended. ${view.incidents[0]?.message ?? ''}`.trim(),
          );
      }
    } finally {
      stop.abort();
    }
  }

  /** Without what its children wait for. */
  async ownView(id: string): Promise<InstanceView> {
    return this.seen(await this.look(id, null, (view) => view));
  }

  /** `null` unless it is open. */
  task(id: string, number: number): Promise<TaskView | null> {
    return this.look<TaskView | null>(id, { task: number }, () => null);
  }

  /** All its own open tasks, however many answers that takes. */
  async taskRoll(id: string, after = 0): Promise<TaskRoll> {
    const roll = await this.look<TaskRoll>(id, { tasksAfter: after }, ({ process, revision }) => ({
      process,
      revision,
      tasks: [],
      hasMore: false,
      beingHandled: [],
      children: [],
    }));
    const last = roll.tasks.at(-1);
    if (!roll.hasMore || !last) return roll;
    const rest = await this.taskRoll(id, numberOf(last));
    return { ...roll, tasks: [...roll.tasks, ...rest.tasks], hasMore: false };
  }

  private async afterwards(view: InstanceView): Promise<InstanceView> {
    if (this.onView && view.parent !== null) await this.followReturn(view).catch(() => undefined);
    return this.quiet(this.seen(view));
  }

  private async send<T>(
    instance: string,
    name: Update,
    command: object,
    call: (handle: WorkflowHandle) => Promise<T>,
  ): Promise<T> {
    checkId(instance);
    checkSize(command);
    try {
      return await call(this.link.temporal.workflow.getHandle(instance));
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
      const { state } = await this.ownView(instance);
      throw new TokenwayError(
        'conflict',
        `The instance ${instance} has ${state === 'completed' ? 'completed' : 'been cancelled'}${name.endsWith('Task') ? ', and has no open task' : ''}.`,
      );
    }
  }

  private async look<T>(id: string, look: Look | null, ofClosed: (view: InstanceView) => T): Promise<T> {
    checkId(id);
    try {
      await this.link.temporal.workflow
        .getHandle(id)
        .executeUpdate<unknown, [Look | null]>(LOOK_UPDATE, { args: [look] });
    } catch (error) {
      const answer = answerIn(error);
      if (answer !== undefined) return answer as T;
      if (error instanceof WorkflowNotFoundError)
        return (await this.isRunning(id))
          ? this.look(id, look, ofClosed)
          : ofClosed(await this.closedView(id));
      if (!(error instanceof WorkflowUpdateFailedError) || lacksKey(error)) throw error;
    }
    throw noSuchInstance(id);
  }

  /** A called process that ends moves its caller on a moment later, and an inbox should show that too. */
  private async followReturn({ id, parent, state, tasks }: InstanceView): Promise<void> {
    if (parent === null || state === 'active' || tasks.length > 0) return;
    for (let pause = 10; pause < RETURN_PATIENCE; pause *= 2) {
      const view = await this.ownView(parent);
      if (!view.children.includes(id)) return this.followReturn(await this.quiet(view));
      await delay(pause);
    }
  }

  private seen(view: InstanceView): InstanceView {
    this.onView?.(view);
    return view;
  }

  /** An update is told the same of a workflow that has closed and of one that is about to start, whose result would be long in coming. */
  private async isRunning(id: string): Promise<boolean> {
    try {
      return (await this.link.temporal.workflow.getHandle(id).describe()).status.name === 'RUNNING';
    } catch (error) {
      throw error instanceof WorkflowNotFoundError ? noSuchInstance(id) : error;
    }
  }

  /** The workflow's result needs no worker. One that was terminated has none, and does not know that it has stopped. */
  private async closedView(id: string): Promise<InstanceView> {
    const { workflow } = this.link.temporal;
    try {
      const view: unknown = await workflow.result(id);
      if (!isViewOf(id, view)) throw noSuchInstance(id);
      return view;
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) throw noSuchInstance(id);
      if (!(error instanceof WorkflowFailedError)) throw error;
      const view = await workflow.getHandle(id).query<InstanceView>(VIEW_QUERY);
      return {
        ...view,
        state: view.state === 'active' ? 'aborted' : view.state,
        waiting: [],
        tasks: [],
        timers: [],
        tokens: [],
        timerDetails: [],
        running: [],
        incidents: [],
      };
    }
  }

  private async withDescendants(view: InstanceView): Promise<InstanceView> {
    // One may not have started yet, or have left Temporal's retention.
    const children = await Promise.all(view.children.map((child) => this.view(child).catch(unlessMissing)));
    return withChildren(
      view,
      children.filter((child) => child !== undefined),
    );
  }

  private async quiet(view: InstanceView): Promise<InstanceView> {
    // The command has taken effect, so a slow instance is shown as it is rather than made an error.
    return this.until(await this.withDescendants(view), isQuiet, this.link.timeout / 2);
  }

  /** Several instances cannot be read at one moment, so a view with children counts only when it is read twice alike. */
  private async until(
    first: InstanceView,
    holds: (view: InstanceView) => boolean,
    timeout: number,
  ): Promise<InstanceView> {
    const deadline = Date.now() + timeout;
    let [view, previous] = [first, NaN];
    for (let pause = 10; Date.now() < deadline; pause = Math.min(pause * 1.5, 500)) {
      if (holds(view) && (view.children.length === 0 || view.revision === previous)) break;
      if (!holds(view)) await delay(pause);
      previous = view.revision;
      view = await this.link.call(() => this.view(first.id));
    }
    return view;
  }
}
