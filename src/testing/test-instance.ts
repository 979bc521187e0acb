import { randomUUID } from 'node:crypto';
import { refusedAsError, TokenwayError } from '../client/errors';
import {
  whenText,
  type CompleteOptions,
  type EventOptions,
  type FailOptions,
  type IncidentOptions,
  type SignalOptions,
  type TaskUpdate,
  type Variables,
} from '../client/options';
import { loadValues } from '../client/stored';
import type { FireOptions } from '../client/working-memory';
import type { CommandName, Commands, TaskAction } from '../engine/commands/shapes';
import type { IncidentView, InstanceView, TaskView } from '../engine/instance-view';
import { factsIn } from '../engine/outcomes';
import type { TrailEntry } from '../engine/trail/entries';
import { mapValues } from '../model/json';
import { fromJavaScript, toJavaScript, variablesFromJavaScript } from '../model/plain';
import type { MemoryRuntime } from './memory-runtime';
import { findTask, ownerOfToken } from './targets';

type Addressed<K extends CommandName> = [instance: string, command: Commands[K]];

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
    return this.command('moveTimer', () => [
      this.view.timerDetails.find(({ name }) => name === timer)?.instance ?? this.id,
      { timer, due: whenText(due) },
    ]);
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

  private toTask<T>(name: string | undefined, command: T): [string, T & { task: string }] {
    const { view } = this;
    if (typeof (name ?? '') !== 'string')
      throw new TokenwayError('invalid', "The task's name comes first, and the options second.");
    const { id, instance } =
      view.tasks.find((task) => task.id === name || task.name === name) ?? findTask(view, name);
    return [instance, { ...command, task: id }];
  }

  private async command<K extends CommandName>(name: K, address: () => Addressed<K>): Promise<void> {
    try {
      const [instance, command] = address();
      await this.runtime.command(instance, name, command);
    } catch (error) {
      throw refusedAsError(error);
    }
  }
}
