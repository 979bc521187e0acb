import type { CommandName, Commands } from '../engine/commands/shapes';
import { Refusal } from '../engine/faults';
import { withChildren, type InstanceView } from '../engine/instance-view';
import { createInstance } from '../engine/lifecycle';
import type { Answer, Effect, EffectOf, Input, Start } from '../engine/messages';
import { restore, save, type Snapshot } from '../engine/snapshot';
import type { InstanceState } from '../engine/state';
import { hasWork, step } from '../engine/step';
import { nextDeadline } from '../engine/timers';
import { isFinished, viewOf } from '../engine/view';
import type { Definition } from '../model/definition';
import { quoted } from '../model/diagnostics';
import type { Services } from '../../activities';
import { postMail } from '../../activities/mail';
import { findHandler, invokeHandler } from '../handlers/invoke';

interface Instance {
  definition: Definition;
  state: InstanceState;
}

const BUDGET = 100_000;

/** Does for the engine in memory what the process workflow does on Temporal, on a clock that moves only when told. */
export class MemoryRuntime {
  private readonly versions = new Map<string, Definition[]>();
  private readonly instances = new Map<string, Instance>();
  private readonly pending: { from: string; effect: Effect }[] = [];

  constructor(
    public now: number,
    private readonly services: Omit<Services, 'findProcess'>,
    /** Gets the lines that scripts write to `System.out`. */
    private readonly printed: string[],
    /** Writes the state to JSON and reads it back after each step, as continue-as-new would. */
    private readonly persists: boolean,
  ) {}

  deploy(definition: Definition): void {
    this.versions.set(definition.name, [...(this.versions.get(definition.name) ?? []), definition]);
  }

  async start(process: string, start: Omit<Start, 'version'>, version?: number): Promise<void> {
    if (!this.instances.has(start.id)) this.create(process, version, start);
    await this.settle();
  }

  async command<K extends CommandName>(id: string, name: K, command: Commands[K]): Promise<void> {
    this.deliver(id, { kind: 'command', name, command });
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

  private instance(id: string): Instance {
    const instance = this.instances.get(id);
    if (!instance) throw new Refusal('not-found', `There is no instance ${id}.`);
    return instance;
  }

  private create(process: string, wanted: number | undefined, start: Omit<Start, 'version'>): void {
    const versions = this.versions.get(process) ?? [];
    const version = wanted ?? versions.length;
    const definition = versions[version - 1];
    if (!definition)
      throw new Refusal(
        'not-found',
        `The process "${process}" is not deployed. Deployed are ${quoted(this.versions.keys()) || 'none'}.`,
      );
    this.instances.set(start.id, {
      definition,
      state: createInstance(definition, { ...start, version }, this.now, this.instances.size + 1),
    });
    this.deliver(start.id, { kind: 'continue' });
  }

  private deliver(id: string, first: Input): void {
    const instance = this.instance(id);
    const { definition } = instance;
    const environment = { now: this.now, settings: this.services.settings, budget: BUDGET };
    for (let input = first; input === first || hasWork(instance.state); input = { kind: 'continue' }) {
      const { effects, refusal } = step(definition, instance.state, input, environment);
      if (refusal) throw refusal;
      if (this.persists)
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
  }

  private async settle(until = this.now): Promise<void> {
    for (;;) {
      for (let next = this.pending.shift(); next; next = this.pending.shift()) {
        const { from, effect } = next;
        const answer = await this.perform(effect);
        if (answer && 'request' in effect && effect.request !== undefined)
          this.deliver(from, { kind: 'answer', request: effect.request, answer });
      }
      const due = this.earliestTimer();
      if (!due || due.time > until) return;
      this.now = Math.max(this.now, due.time);
      this.deliver(due.id, { kind: 'tick' });
    }
  }

  private earliestTimer(): { id: string; time: number } | undefined {
    let earliest: { id: string; time: number } | undefined;
    for (const [id, { state }] of this.instances) {
      const time = nextDeadline(state);
      if (time !== undefined && time < (earliest?.time ?? Infinity)) earliest = { id, time };
    }
    return earliest;
  }

  private async perform(effect: Effect): Promise<Answer | undefined> {
    switch (effect.kind) {
      case 'invoke':
        return this.invoke(effect);
      case 'mail':
        return postMail(this.services.mailer, effect.mail);
      case 'start-child':
        return this.startChild(effect);
      case 'send':
        if (isFinished(this.instance(effect.to).state))
          return { failure: { code: 'call-failed', message: `${effect.to} has closed.` } };
        this.deliver(effect.to, effect.message);
        return undefined;
      case 'print':
        if (effect.stream === 'out') for (const line of effect.lines) this.printed.push(line);
        return undefined;
    }
  }

  private async invoke({ call }: EffectOf<'invoke'>): Promise<Answer> {
    const { handlers, settings } = this.services;
    const attempts = findHandler(handlers, call.handler.className)?.attempts ?? 1;
    for (let attempt = 1; ; attempt++) {
      const { outcome, failure } = await invokeHandler(handlers, call, settings);
      if (!failure || attempt >= attempts) return { outcome, failure };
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
