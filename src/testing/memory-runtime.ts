import type { MigrateOptions, Variables } from '../client/options';
import { storing } from '../client/stored';
import type { CommandName, Commands } from '../engine/commands/shapes';
import { Refusal } from '../engine/faults';
import { withChildren, type InstanceView } from '../engine/instance-view';
import { createInstance } from '../engine/lifecycle';
import type { Answer, Effect, EffectOf, Environment, Input, SentEvent, Start } from '../engine/messages';
import { checkMigration, migrate, type MigrationReport } from '../engine/migration';
import { answersOf, type Questions } from '../engine/questions';
import type { Delivery } from '../engine/process-events';
import { restore, save, type Snapshot } from '../engine/snapshot';
import type { InstanceState } from '../engine/state';
import { hasWork, step } from '../engine/step';
import { nextDeadline } from '../engine/timers';
import { deliveriesOf } from '../engine/trail';
import { TRAIL_TYPE, type TrailEntry } from '../engine/trail/entries';
import { Trail } from '../engine/trail/store';
import { isFinished, viewOf } from '../engine/view';
import type { Definition } from '../model/definition';
import { quoted } from '../model/diagnostics';
import type { JsonObject } from '../model/json';
import { boundTo, isRuleSet } from '../model/rule-set';
import type { Settings } from '../model/settings';
import type { Application } from '../../activities';
import { postMail } from '../../activities/mail';
import { evaluateSnippet } from '../../activities/snippets';
import type { Job } from '../executor/job';
import { callListeners, listenersFor, typesWantedBy } from '../handlers/listeners';
import { Storage } from '../storage/storage';
import { MemoryActivities } from './memory-activities';
import { MemoryExecutor } from './memory-executor';
import { MemoryPost } from './memory-post';
import type { Observations } from './outside';

interface Instance {
  definition: Definition;
  state: InstanceState;
  trail: Trail;
}

const BUDGET = 100_000;

/** Does for the engine in memory what the process workflow does on Temporal, on a clock that moves only when told. */
export class MemoryRuntime {
  readonly executor = new MemoryExecutor(() => this.now);

  private readonly activities: MemoryActivities;
  private readonly versions = new Map<string, Definition[]>();
  private readonly instances = new Map<string, Instance>();
  private readonly withRules = new Map<Definition, Definition>();
  private readonly unfinished = new Set<Instance>();
  /** The ids of the sessions that kjars' instances share. */
  private readonly shared = new Set<string>();
  private readonly post: MemoryPost;
  private readonly pending: { from: string; effect: Effect }[] = [];
  /** The engine would take what a listener throws, such as a failed expectation, for a fault of the process. */
  private readonly thrownByListeners: unknown[] = [];
  private lastNumber = 0;

  constructor(
    public now: number,
    private readonly services: Application,
    private readonly observations: Pick<Observations, 'printed' | 'fired'>,
    /** Writes the state to JSON and reads it back after each step, as continue-as-new would. */
    private readonly persists: boolean,
  ) {
    this.activities = new MemoryActivities(services, {
      jobs: this.executor,
      now: () => this.now,
      print: (line) => observations.printed.push(line),
    });
    this.post = new MemoryPost(
      {
        now: () => this.now,
        running: () => [...this.unfinished].map(({ state }) => state),
        hand: (instance, event) => this.deliver(instance, { kind: 'event', event }),
        launch: (process, start) => {
          const id = this.freeId(process);
          this.create(process, undefined, { ...start, id });
          return id;
        },
      },
      services.settings,
    );
  }

  /** Of the instances that no other has called, oldest first. */
  get roots(): string[] {
    return [...this.instances].flatMap(([id, { state }]) => (state.caller || this.shared.has(id) ? [] : id));
  }

  get storage(): Storage {
    return this.services.storage ?? Storage.NONE;
  }

  /** Sends values as a client does: with a reference for each that a strategy accepts. */
  storing<T>(values: Variables | undefined, send: (variables: JsonObject) => Promise<T>): Promise<T> {
    return storing(this, undefined, [undefined], values, send);
  }

  freeId(process: string): string {
    let id: string;
    do id = `${process}-${++this.lastNumber}`;
    while (this.instances.has(id));
    return id;
  }

  deploy(definition: Definition): void {
    this.versions.set(definition.name, [...(this.versions.get(definition.name) ?? []), definition]);
    this.withRules.clear();
    this.post.register(definition);
  }

  /** Gives the ids of the instances that it started. */
  async send(event: SentEvent): Promise<string[]> {
    const started = this.post.send(event);
    await this.settle();
    return started;
  }

  async start(process: string, start: Omit<Start, 'version'>, version?: number): Promise<void> {
    if (!this.instances.has(start.id)) this.create(process, version, start);
    await this.settle();
  }

  async command<K extends CommandName>(id: string, name: K, command: Commands[K]): Promise<void> {
    this.deliver(id, { kind: 'command', name, command });
    await this.settle();
  }

  checkMigration(id: string, options: MigrateOptions): MigrationReport {
    const { definition, state } = this.instance(id);
    return checkMigration(definition, state, { ...options, ...this.find(definition.name, options.version) });
  }

  async migrate(id: string, options: MigrateOptions): Promise<void> {
    const instance = this.instance(id);
    const migration = { ...options, ...this.find(instance.definition.name, options.version) };
    const noted = instance.trail.count;
    instance.definition = migrate(instance.definition, instance.state, migration, this.environment(instance));
    this.passOnTrail(instance, noted);
    this.deliver(id, { kind: 'continue' });
    await this.settle();
  }

  /** Fires the timers on the way, each at its own time. */
  async advanceTo(time: number): Promise<void> {
    await this.settle(time);
    this.now = time;
  }

  view(id: string): InstanceView {
    const { definition, state } = this.instance(id);
    const view = viewOf(definition, state);
    return withChildren(
      view,
      view.children.map((child) => this.view(child)),
    );
  }

  answers(id: string): Questions {
    const { definition, state } = this.instance(id);
    return answersOf(definition, state, { now: this.now, settings: this.services.settings, budget: BUDGET });
  }

  trail(id: string): TrailEntry[] {
    return this.instance(id).trail.entriesAfter(0);
  }

  private instance(id: string): Instance {
    const instance = this.instances.get(id);
    if (!instance) throw new Refusal('not-found', `There is no instance ${id}.`);
    return instance;
  }

  private find(process: string, wanted: number | undefined): { definition: Definition; version: number } {
    const versions =
      this.versions.get(process) ??
      [...this.versions.values()].findLast((each) => each.at(-1)?.title === process) ??
      [];
    const version = wanted ?? versions.length;
    const deployed = versions[version - 1];
    if (!deployed)
      throw new Refusal(
        'not-found',
        `The process "${process}" is not deployed. Deployed are ${quoted(this.versions.keys()) || 'none'}.`,
      );
    return { definition: this.bound(deployed), version };
  }

  private create(process: string, wanted: number | undefined, start: Omit<Start, 'version'>): void {
    const { definition, version } = this.find(process, wanted);
    const instance = {
      definition,
      state: createInstance(definition, { ...start, version }, this.now, this.instances.size + 1),
      trail: new Trail(),
    };
    this.instances.set(start.id, instance);
    this.unfinished.add(instance);
    this.deliver(start.id, { kind: 'continue' });
  }

  /** One object for all its instances, so that its scripts and rules are compiled once. */
  private bound(definition: Definition): Definition {
    const known =
      this.withRules.get(definition) ??
      boundTo(
        [...this.versions.values()].flatMap((each) => each.at(-1) ?? []),
        definition,
      );
    this.withRules.set(definition, known);
    return known;
  }

  private tell(definition: Definition, event: Delivery): void {
    try {
      for (const call of callListeners(listenersFor(this.services, definition.kjar?.listeners), [event]))
        Promise.resolve(call).catch((error: unknown) => this.thrownByListeners.push(error));
    } catch (error) {
      this.thrownByListeners.push(error);
    }
  }

  private settingsOf(definition: Definition): Settings {
    const { settings } = this.services;
    return definition.kjar?.listeners
      ? { ...settings, listensTo: typesWantedBy(listenersFor(this.services, definition.kjar.listeners)) }
      : settings;
  }

  private environment({ definition, trail }: Instance): Environment {
    return {
      trail,
      now: this.now,
      settings: this.settingsOf(definition),
      budget: BUDGET,
      listener: (event) => this.tell(definition, event),
    };
  }

  private passOnTrail({ definition, state, trail }: Instance, after: number): void {
    if (this.settingsOf(definition).listensTo?.includes(TRAIL_TYPE))
      for (const event of deliveriesOf(definition.name, state, trail.entriesAfter(after)))
        this.tell(definition, event);
  }

  private deliver(id: string, first: Input): void {
    const instance = this.instance(id);
    const { definition, trail } = instance;
    const environment = this.environment(instance);
    for (let input = first; input === first || hasWork(instance.state); input = { kind: 'continue' }) {
      const noted = trail.count;
      const { effects, refusal } = step(definition, instance.state, input, environment);
      if (refusal) throw refusal;
      this.passOnTrail(instance, noted);
      // A restored session would lose what Drools' recordings show: a collected list that goes on changing in a global.
      if (this.persists && !isRuleSet(definition.name))
        instance.state = restore(
          definition,
          JSON.parse(JSON.stringify(save(definition, instance.state))) as Snapshot,
        );
      for (const effect of effects) {
        this.pending.push({
          from: id,
          effect: this.persists ? (JSON.parse(JSON.stringify(effect)) as Effect) : effect,
        });
      }
    }
    if (isFinished(instance.state)) this.unfinished.delete(instance);
  }

  private async settle(until = this.now): Promise<void> {
    for (;;) {
      for (let next = this.pending.shift(); next; next = this.pending.shift()) {
        const { from, effect } = next;
        const answer = await this.perform(effect, from);
        if (answer && 'request' in effect && effect.request !== undefined)
          this.deliver(from, { kind: 'answer', request: effect.request, answer });
      }
      const due = this.earliestTimer();
      const job = this.executor.next;
      const time = Math.min(due?.time ?? Infinity, job?.due ?? Infinity, this.post.nextStart);
      // A listener's promise that is rejected already says so only in a later turn.
      if (this.services.listeners ?? this.services.listenerClasses) await Promise.resolve();
      if (this.thrownByListeners.length > 0) throw this.thrownByListeners.splice(0)[0];
      if (time > until) return;
      this.now = Math.max(this.now, time);
      if (job?.due === time) await this.attempt(job);
      else if (due?.time === time) this.deliver(due.id, { kind: 'tick' });
      else this.post.startNext();
    }
  }

  private async attempt(job: Job): Promise<void> {
    const answer = await this.executor.attempt(job, () => this.activities.command(job));
    if (answer && job.origin) this.deliver(job.origin.instance, { kind: 'job', item: job.origin.id, answer });
  }

  private earliestTimer(): { id: string; time: number } | undefined {
    let earliest: { id: string; time: number } | undefined;
    for (const { state } of this.unfinished) {
      const time = nextDeadline(state);
      if (time !== undefined && time < (earliest?.time ?? Infinity)) earliest = { id: state.id, time };
    }
    return earliest;
  }

  private async perform(effect: Effect, from: string): Promise<Answer | undefined> {
    switch (effect.kind) {
      case 'invoke':
        return this.activities.invoke(effect);
      case 'work':
      case 'abort-work':
        return this.activities.work(effect);
      case 'interrupt':
        this.activities.interrupt(from, effect.of);
        return undefined;
      case 'evaluate':
        return evaluateSnippet(effect.snippet);
      case 'publish':
        this.post.send(effect.event);
        return {};
      case 'expect':
        this.post.offerKept();
        return undefined;
      case 'mail':
        return postMail(this.services.mailer, effect.mail);
      case 'start-child':
        return this.startChild(effect);
      case 'send':
        if (effect.opens !== undefined && !this.instances.has(effect.to)) {
          this.shared.add(effect.to);
          this.create(effect.opens, undefined, { id: effect.to });
        }
        if (!this.instances.has(effect.to) || isFinished(this.instance(effect.to).state))
          return { failure: { code: 'call-failed', message: `${effect.to} has closed.` } };
        this.deliver(effect.to, effect.message);
        return undefined;
      case 'print':
        if (effect.stream === 'out') for (const line of effect.lines) this.observations.printed.push(line);
        return undefined;
      case 'fired':
        for (const rule of effect.rules) this.observations.fired.push(rule);
        return undefined;
    }
  }

  private startChild({ process, version, start }: EffectOf<'start-child'>): Answer | undefined {
    try {
      this.create(process, version, start);
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return { failure: { code: 'call-failed', message: error.message } };
      throw error;
    }
  }
}
