/** Does in memory what broadcasts, mailboxes and Schedules do on Temporal. */
import { wouldTake } from '../engine/flow/events';
import { KEPT_SECONDS } from '../engine/limits';
import type { SentEvent, Start } from '../engine/messages';
import type { InstanceState } from '../engine/state';
import type { Definition } from '../model/definition';
import { starterFor, startersOf, type Starter } from '../model/inventory';
import { afterFiring, planTimer, type Clock, type TimerPlan } from '../time/timer-plan';

/** What it needs of the runtime. */
export interface Addressees {
  now(): number;
  /** Oldest first. */
  running(): InstanceState[];
  hand(instance: string, event: SentEvent): void;
  /** Gives the instance's id. */
  launch(process: string, start: Pick<Start, 'event' | 'key'>): string;
}

export class MemoryPost {
  private readonly starters = new Map<string, Starter[]>();
  private timers: { process: string; node: string; plan: TimerPlan }[] = [];
  private kept: { event: SentEvent; until: number }[] = [];

  constructor(
    private readonly addressees: Addressees,
    private readonly clock: Clock,
  ) {}

  /** Its start events replace those of the process's earlier versions. */
  register(definition: Definition): void {
    const [process, starters] = [definition.name, startersOf(definition)];
    this.starters.set(process, starters);
    this.timers = this.timers.filter((timer) => timer.process !== process);
    for (const starter of starters) {
      const plan =
        starter.kind === 'timer' &&
        planTimer(starter.timer, starter.text, this.addressees.now(), this.clock, true);
      if (plan) this.timers.push({ process, node: starter.node, plan });
    }
  }

  /** Gives the ids of the instances that it started. */
  send(event: SentEvent): string[] {
    const { addressees } = this;
    const { kind, key, instance, sender, keepSeconds = KEPT_SECONDS } = event;
    if (kind === 'message' && key !== undefined && instance === undefined) {
      if (this.offer(event)) return [];
      const started = this.startInstances(event);
      if (started.length === 0) this.kept.push({ event, until: addressees.now() + keepSeconds * 1000 });
      return started;
    }
    for (const { id } of addressees.running())
      if (id === (instance ?? id) && id !== sender) addressees.hand(id, event);
    return instance === undefined ? this.startInstances(event) : [];
  }

  /** An instance has begun to wait for a message. */
  offerKept(): void {
    for (const message of this.kept) {
      if (message.until <= this.addressees.now() || this.offer(message.event))
        this.kept = this.kept.filter((each) => each !== message);
    }
  }

  get nextStart(): number {
    return Math.min(...this.timers.map(({ plan }) => plan.due));
  }

  startNext(): void {
    const due = this.nextStart;
    const timer = this.timers.find(({ plan }) => plan.due === due);
    if (!timer) return;
    const plan = afterFiring(timer.plan, this.addressees.now(), this.clock);
    this.timers = this.timers.flatMap((each) => (each !== timer ? each : plan ? { ...timer, plan } : []));
    this.addressees.launch(timer.process, { event: { node: timer.node } });
  }

  private offer(event: SentEvent): boolean {
    const taker = this.addressees.running().find((state) => wouldTake(state, event));
    if (taker) this.addressees.hand(taker.id, event);
    return taker !== undefined;
  }

  private startInstances({ kind, name, key, data }: SentEvent): string[] {
    return [...this.starters].flatMap(([process, starters]) => {
      const starter = starterFor(starters, { kind, name });
      return starter ? this.addressees.launch(process, { key, event: { node: starter.node, data } }) : [];
    });
  }
}
