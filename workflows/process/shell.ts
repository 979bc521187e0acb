import { allHandlersFinished, condition, makeContinueAsNewFunc, workflowInfo } from '@temporalio/workflow';
import type { Refusal } from '../../src/engine/faults';
import { wouldTake } from '../../src/engine/flow/events';
import type { InstanceView } from '../../src/engine/instance-view';
import type { Environment, Input, SentEvent } from '../../src/engine/messages';
import { checkMigration, migrate, type MigrationReport } from '../../src/engine/migration';
import { answersOf, type Questions } from '../../src/engine/questions';
import { save } from '../../src/engine/snapshot';
import { noteRefusal, type InstanceState } from '../../src/engine/state';
import { hasWork, refusalOf, step } from '../../src/engine/step';
import { nextDeadline } from '../../src/engine/timers';
import { isFinished, viewOf } from '../../src/engine/view';
import type { Definition } from '../../src/model/definition';
import type { Look, MigrateInput, ProcessInput } from '../contract';
import { Alarm } from './alarm';
import { Chronicle } from './chronicle';
import { Courier } from './courier';
import { lookAt } from './looks';
import { Outbox } from './outbox';
import { fitsPayload, fittingView } from './payload';
import { publish } from './publishing';
import { SettingsCache } from './settings';
import { Reminders } from './shared-session';

/** Frames between two chances for other work. Temporal allows 5 s, and this takes a fraction of one. */
const BUDGET = 100_000;
/** After this many budgets the run continues as new, so that a replay of it stays short. */
const BUDGETS_PER_RUN = 20;
/** A child that an earlier run started can be terminated unnoticed, so it is asked after this long. */
const PROBE_INTERVAL = 24 * 60 * 60 * 1000;

/**
 * Waits for a local activity, and for all else that comes with its result. A replay does not bring results in the
 * groups in which they first came, so nothing else may be begun or published while one is running.
 */
async function alone<T>(localActivity: Promise<T>): Promise<T> {
  let isOver = false;
  const over = (): boolean => (isOver = true);
  localActivity.then(over, over);
  await condition(() => isOver);
  return localActivity;
}

/** Feeds inputs to the engine, and carries out its effects. It decides nothing about the process. */
export class Shell {
  private definition: Definition;
  private readonly inbox: Input[];
  private readonly outbox: Outbox;
  private readonly courier: Courier;
  private readonly chronicle: Chronicle;
  private readonly settings: SettingsCache;
  private readonly reminders = new Reminders();
  private readonly alarm = new Alarm(() => this.stir());

  private stirred = false;
  private settled = false;
  private leaving = false;
  private budget = BUDGET;
  private budgetGivenAt = Date.now();
  private spent = 0;
  private probeAt: number | undefined;
  /** The length of the history when the state was last too large to carry over. */
  private tooLargeAt = -Infinity;

  constructor(
    input: ProcessInput,
    private readonly state: InstanceState,
  ) {
    const resume = 'resume' in input ? input.resume : undefined;
    this.definition = input.definition;
    this.inbox = resume?.inbox ?? [];
    const listenerClasses = (): string[] | undefined => this.definition.kjar?.listeners;
    this.settings = new SettingsCache(input.definition.readsSettings, resume?.settings, listenerClasses);
    this.outbox = new Outbox(
      input.bindings,
      resume?.outbox ?? [],
      () => this.settings.current,
      (answer) => (answer ? this.post(answer) : this.stir()),
    );
    this.courier = new Courier(resume?.events ?? [], () => this.stir(), listenerClasses);
    this.chronicle = new Chronicle(this.courier);
    this.probeAt = state.calls.length > 0 ? Date.now() + PROBE_INTERVAL : undefined;
    this.feed({ kind: 'continue' });
  }

  /** Nothing is left that a command's caller would wait for. */
  get isAtRest(): boolean {
    const isDue = (nextDeadline(this.state) ?? Infinity) <= Date.now();
    return !hasWork(this.state) && this.inbox.length === 0 && !isDue && !this.outbox.isSettling;
  }

  view(): InstanceView {
    const view = viewOf(this.definition, this.state);
    // Inputs can be waiting while a run hands over, and the instance is then not at rest.
    if (this.inbox.length > 0)
      view.running.push({ instance: view.id, node: null, kind: 'engine', summary: 'taking signals' });
    if (this.courier.isBehind && this.courier.hasFailed)
      view.running = [
        { instance: view.id, node: null, kind: 'activity', summary: 'waiting for a listener that fails' },
      ];
    return fittingView(view);
  }

  lookAt(look: Look): unknown {
    if ('trail' in look) return this.answers().trail(look.trail);
    return lookAt(this.definition, this.state, look);
  }

  async settledView(): Promise<InstanceView> {
    await condition(() => this.settled || this.leaving);
    return this.view();
  }

  answers(): Questions {
    return answersOf(this.definition, this.state, {
      now: Date.now(),
      settings: this.settings.current,
      budget: BUDGET,
      trail: this.chronicle.trail,
    });
  }

  refusalOf(command: Extract<Input, { kind: 'command' }>): Refusal | undefined {
    return refusalOf(this.definition, this.state, command, this.environment());
  }

  checkMigration({ bindings: _, ...migration }: MigrateInput): MigrationReport {
    return checkMigration(this.definition, this.state, migration);
  }

  migrate({ bindings, ...migration }: MigrateInput): void {
    const definition = migrate(this.definition, this.state, migration, {
      ...this.environment(),
      trail: this.chronicle.trail,
    });
    if (definition === this.definition) return;
    // The settings say which events the listeners of its kjar want.
    if (definition.kjar?.listeners?.join() !== this.definition.kjar?.listeners?.join())
      this.settings.expire();
    [this.definition, this.outbox.bindings] = [definition, bindings];
    if (definition.readsSettings) this.settings.require();
    this.feed({ kind: 'continue' });
  }

  /** One that it has taken already counts, since that offer's answer may have been lost. */
  takes(event: SentEvent): boolean {
    return this.state.commandIds.includes(event.id) || wouldTake(this.state, event);
  }

  /** Queues an input behind the engine's present work, so that signals sent one after another also act one after another. */
  post(input: Input): void {
    this.inbox.push(input);
    this.stir();
  }

  feed(input: Input): void {
    if (input.kind === 'command' && (input.name === 'moveTimer' || input.name === 'updateTask'))
      this.settings.require();
    if (input.kind === 'command' && input.name === 'retry') this.settings.expire();
    this.settings.askWorker();
    const environment = { ...this.environment(), listener: this.courier.take, trail: this.chronicle.trail };
    const isCancel = input.kind === 'command' && input.name === 'cancel';
    if (this.courier.isBehind && !isCancel) environment.budget = 0;
    const { effects, budget, refusal } = step(this.definition, this.state, input, environment);
    this.budget -= environment.budget - budget + 1;
    this.spent += environment.budget - budget;
    if (refusal && input.kind === 'command')
      noteRefusal(this.state, environment.now, input.name.slice(0, 100), refusal.message);
    this.passOn();
    this.outbox.add(effects);
    this.stir();
  }

  async run(): Promise<InstanceView> {
    for (;;) {
      this.stirred = false;
      this.passOn();
      if (this.shouldContinueAsNew() && this.outbox.isIdle && this.courier.isIdle) await this.continueAsNew();
      if (this.courier.isBehind) {
        this.dispatch();
        // A caller need not wait for a listener that may be down for hours.
        this.settled = this.courier.hasFailed;
        publish(this.definition, this.state);
        await condition(() => this.stirred);
        continue;
      }
      if (hasWork(this.state)) {
        if (this.budget <= 0 || this.settings.isStale) await this.pause();
        this.feed({ kind: 'continue' });
        continue;
      }
      const next = this.inbox.shift() ?? this.dueInput();
      if (next) {
        this.feed(next);
        continue;
      }
      const local = this.outbox.performLocally();
      if (local) {
        this.feed((await alone(local)) ?? { kind: 'continue' });
        continue;
      }

      this.dispatch();
      this.settled = !this.outbox.isSettling;
      publish(this.definition, this.state);
      this.reminders.plan(this.state);
      this.alarm.set(this.state, this.probeAt, this.reminders.due);
      const isDone = (): boolean =>
        this.settled && isFinished(this.state) && this.courier.isIdle && allHandlersFinished();
      await condition(() => this.stirred || isDone());
      if (isDone()) return this.view();
    }
  }

  /** It comes last in a workflow task: an activity that is begun and cancelled around a local one does not replay. */
  private dispatch(): void {
    this.outbox.cancelInterrupted();
    // Activities that overlap without a gap would otherwise keep the run from ever continuing.
    if (!this.isOverdue()) this.outbox.dispatch();
    this.courier.dispatch();
  }

  private passOn(): void {
    this.chronicle.passOn(this.definition.name, this.state, this.settings.current);
  }

  private stir(): void {
    this.stirred = true;
    this.settled = false;
  }

  private environment(): Environment {
    const now = Date.now();
    // The clock moves only between workflow tasks, and each of those has a limit of its own.
    if (now !== this.budgetGivenAt) [this.budget, this.budgetGivenAt] = [BUDGET, now];
    // With no budget, the engine takes the input in and leaves the work until the settings are fresh.
    return {
      now,
      settings: this.settings.current,
      budget: this.settings.isStale ? 0 : Math.max(this.budget, 0),
    };
  }

  /** A local activity ends the activation, which gives other instances of this worker their turn. */
  private async pause(): Promise<void> {
    await alone(this.settings.refresh());
    this.budget = BUDGET;
  }

  private dueInput(): Input | undefined {
    if (this.probeAt !== undefined && this.probeAt <= Date.now()) {
      this.probeAt = this.state.calls.length > 0 ? Date.now() + PROBE_INTERVAL : undefined;
      this.outbox.add(
        this.state.calls.map(({ child }) => ({ kind: 'send', to: child, message: { kind: 'ask' } })),
      );
      return { kind: 'continue' };
    }
    // A deadline that has its timer waits for that. A replay takes workflow tasks with no commands for one, and so can see a later time.
    const hasCome = (due = Infinity): boolean => due <= Date.now() && !this.alarm.isSetFor(due);
    if (hasCome(nextDeadline(this.state))) return { kind: 'tick' };
    if (!hasCome(this.reminders.due)) return undefined;
    this.outbox.add(this.reminders.take(this.state));
    return { kind: 'continue' };
  }

  private shouldContinueAsNew(): boolean {
    const { continueAsNewSuggested, historyLength } = workflowInfo();
    const isDue =
      continueAsNewSuggested ||
      this.spent >= BUDGET * BUDGETS_PER_RUN ||
      this.chronicle.isFull(hasWork(this.state));
    // A run that has done nothing yet would only hand the same work on.
    const hasFuture = (this.spent > 0 && !isFinished(this.state)) || this.courier.hasFailed;
    return (
      isDue && hasFuture && historyLength > this.tooLargeAt && !this.chronicle.isOwing(this.settings.current)
    );
  }

  private isOverdue(): boolean {
    const { historyLength, historySize } = workflowInfo();
    return (historyLength > 6_000 || historySize > 15_000_000) && this.shouldContinueAsNew();
  }

  /** Returns only if it cannot be done now. */
  private async continueAsNew(): Promise<void> {
    this.leaving = true;
    await condition(allHandlersFinished);
    // A command can have come meanwhile.
    this.passOn();
    if (this.chronicle.isOwing(this.settings.current)) return void (this.leaving = false);
    const [{ definition }, { bindings }] = [this, this.outbox];
    const resume = {
      snapshot: save(definition, this.state),
      inbox: this.inbox,
      outbox: this.outbox.waiting,
      settings: this.settings.loaded,
      events: this.courier.backlog,
    };
    const input: ProcessInput = { definition, bindings, resume };
    // Without the memo, the new run would go back to the one that this run began with.
    const memo = {
      ...workflowInfo().memo,
      startedAt: new Date(this.state.startedAt).toISOString(),
      earlier: this.chronicle.asEarlier,
    };
    if (fitsPayload(input)) await makeContinueAsNewFunc({ memo })(input);
    this.tooLargeAt = workflowInfo().historyLength;
    this.chronicle.postpone();
    this.leaving = false;
  }
}
