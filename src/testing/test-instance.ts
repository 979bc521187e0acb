import { randomUUID } from 'node:crypto';
import { refusedAsError, TokenwayError } from '../client/errors';
import {
  whenText,
  type AddTokenOptions,
  type CompleteOptions,
  type EventOptions,
  type FailOptions,
  type IncidentOptions,
  type MigrateOptions,
  type SignalOptions,
  type TaskUpdate,
  type TokenOptions,
  type Variables,
} from '../client/options';
import { loadValues } from '../client/stored';
import type { FireOptions } from '../client/working-memory';
import type { CommandName, Commands, TaskAction } from '../engine/commands/shapes';
import type { IncidentView, InstanceView, TaskView } from '../engine/instance-view';
import type { MigrationReport } from '../engine/migration';
import { factsIn } from '../engine/outcomes';
import type { TrailEntry } from '../engine/trail/entries';
import { mapValues } from '../model/json';
import { fromJavaScript, toJavaScript, variablesFromJavaScript } from '../model/plain';
import type { MemoryRuntime } from './memory-runtime';
import { findTask, ownerOfToken } from './targets';

type Addressed<K extends CommandName> = [instance: string, command: Commands[K]];

async function refusing<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw refusedAsError(error);
  }
}

/**
 * An instance in a {@link TestEngine}. Its properties are always current, and include the processes that it has
 * called. A command resolves once everything has come to rest, and rejects if it is refused.
 */
export class TestInstance {
  /** @internal Use {@link TestEngine.start}. */
  constructor(
    readonly id: string,
    private readonly runtime: MemoryRuntime,
  ) {}

  /** All of it, as the SDK would give it. */
  get view(): InstanceView {
    return this.runtime.view(this.id);
  }

  get state(): InstanceView['state'] {
    return this.view.state;
  }

  get waiting(): string[] {
    return this.view.waiting;
  }

  get tasks(): TaskView[] {
    return this.view.tasks;
  }

  get timers(): string[] {
    return this.view.timers;
  }

  get incidents(): IncidentView[] {
    return this.view.incidents;
  }

  get variables(): Variables {
    return mapValues(this.view.variables, toJavaScript);
  }

  /** Its variables, with what is stored outside in place of each reference. */
  loadVariables(): Promise<Variables> {
    return loadValues(this.runtime, this.view.variables);
  }

  /** Its own, oldest first. */
  get facts(): unknown[] {
    return this.runtime
      .answers(this.id)
      .facts()
      .map(({ value }) => toJavaScript(value));
  }

  /** Its own audit trail, whole. */
  get trail(): TrailEntry[] {
    return this.runtime.trail(this.id);
  }

  /** Gives their handles. */
  async insert(facts: unknown[], { entryPoint }: { entryPoint?: string } = {}): Promise<number[]> {
    const id = randomUUID();
    await this.command('insertFacts', () => [
      this.id,
      { id, entryPoint, facts: facts.map((fact) => fromJavaScript(fact)) },
    ]);
    return factsIn(this.runtime.answers(this.id).outcome(id));
  }

  update(handle: number, fields: Variables): Promise<void> {
    return this.command('updateFact', () => [
      this.id,
      { fact: handle, fields: variablesFromJavaScript(fields) },
    ]);
  }

  retract(handle: number): Promise<void> {
    return this.command('retractFact', () => [this.id, { fact: handle }]);
  }

  /** A rule that fails is an incident. */
  fire(options: FireOptions = {}): Promise<void> {
    return this.command('fireRules', () => [this.id, options]);
  }

  signal(options: SignalOptions = {}): Promise<void> {
    return this.runtime.storing(options.variables, (variables) =>
      this.command('signal', () => [ownerOfToken(this.view, options.node), { ...options, variables }]),
    );
  }

  /** Completes the oldest open task that has the name, or is of the node with that name. Without a name, the oldest of all. */
  complete(task?: string, options: CompleteOptions = {}): Promise<void> {
    return this.runtime.storing(options.results, (results) =>
      this.command('completeTask', () => this.toTask(task, { ...options, results })),
    );
  }

  /** Aborts a work item, which is found as for {@link complete}. */
  abort(task?: string): Promise<void> {
    return this.command('abortTask', () => this.toTask(task, {}));
  }

  sendEvent(event: Omit<EventOptions, 'instance' | 'correlationKey'>): Promise<void> {
    return this.runtime.storing({ data: event.data }, ({ data }) =>
      this.command('sendEvent', () => [
        this.view.subscriptions.find(({ kind, name }) => name === event[kind])?.instance ?? this.id,
        { ...event, data },
      ]),
    );
  }

  startTask(task?: string, options: Pick<CompleteOptions, 'by'> = {}): Promise<void> {
    return this.command('startTask', () => this.toTask(task, options));
  }

  /** Does to a task what the client's `claimTask`, `delegateTask` and the like do. */
  act(
    action: TaskAction,
    task?: string,
    { results, ...options }: FailOptions & { to?: string; results?: Variables } = {},
  ): Promise<void> {
    return this.runtime.storing(results, (stored) =>
      this.command('actOnTask', () => this.toTask(task, { ...options, action, results: results && stored })),
    );
  }

  updateTask(task: string | undefined, { due, ...update }: TaskUpdate): Promise<void> {
    return this.command('updateTask', () => this.toTask(task, { ...update, due: due && whenText(due) }));
  }

  moveTimer(timer: string, due: Date | string): Promise<void> {
    return this.command('moveTimer', () => [this.ownerOfTimer(timer), { timer, due: whenText(due) }]);
  }

  fireTimer(timer?: string): Promise<void> {
    return this.command('fireTimer', () => [this.ownerOfTimer(timer), { timer }]);
  }

  setVariables(variables: Variables): Promise<void> {
    return this.runtime.storing(variables, (stored) =>
      this.command('setVariables', () => [this.id, { variables: stored }]),
    );
  }

  cancel(): Promise<void> {
    return this.command('cancel', () => [this.id, {}]);
  }

  retry(options: IncidentOptions = {}): Promise<void> {
    return this.command('retry', () => [this.incidents[0]?.instance ?? this.id, options]);
  }

  skip(options: IncidentOptions & { transition?: string } = {}): Promise<void> {
    return this.command('skip', () => [this.incidents[0]?.instance ?? this.id, options]);
  }

  suspend(): Promise<void> {
    return this.command('suspend', () => [this.id, {}]);
  }

  resume(): Promise<void> {
    return this.command('resume', () => [this.id, {}]);
  }

  moveToken(to: string, options: TokenOptions = {}): Promise<void> {
    return this.command('moveToken', () => [this.id, { ...options, to }]);
  }

  addToken(to: string, options: AddTokenOptions = {}): Promise<void> {
    return this.command('addToken', () => [this.id, { ...options, to }]);
  }

  cancelToken(options: TokenOptions = {}): Promise<void> {
    return this.command('cancelToken', () => [this.id, options]);
  }

  /** Each deployment of a process is a new version of it. */
  async migrate(options: MigrateOptions = {}): Promise<void> {
    await refusing(() => this.runtime.migrate(this.id, options));
  }

  checkMigration(options: MigrateOptions = {}): Promise<MigrationReport> {
    return refusing(() => this.runtime.checkMigration(this.id, options));
  }

  private ownerOfTimer(timer: string | undefined): string {
    return this.view.timerDetails.find(({ name }) => (timer ?? name) === name)?.instance ?? this.id;
  }

  private toTask<T>(name: string | undefined, command: T): [string, T & { task: string }] {
    const { view } = this;
    if (typeof (name ?? '') !== 'string')
      throw new TokenwayError('invalid', "The task's name comes first, and the options second.");
    const { id, instance } =
      view.tasks.find((task) => task.id === name || task.name === name) ?? findTask(view, name);
    return [instance, { ...command, task: id }];
  }

  private command<K extends CommandName>(name: K, address: () => Addressed<K>): Promise<void> {
    return refusing(() => {
      const [instance, command] = address();
      return this.runtime.command(instance, name, command);
    });
  }
}
