/** The places where a simulation counts: nodes, and the staff who work at them. */
import type { Task } from '../../engine/state';
import { readDistribution, type Distribution } from '../parameters/distributions';
import { Random } from '../parameters/random';
import type { Part } from '../rehearsal/outline';
import type { Rehearsal } from '../rehearsal/rehearsal';
import type { NodeSetup, ResourceSetup } from '../results';
import { Shift } from './shift';

/** One simulated instance. */
export interface Case {
  number: number;
  rehearsal: Rehearsal;
  arrivedAt: number;
  jobs: Job[];
  /** The id of its newest task. */
  lastTask: number;
  /** When it is on the calendar for, apart from its jobs: for its earliest timer, or for the end of its delays. */
  alarm: number | undefined;
  waited: number;
  hasEnded: boolean;
}

/** One open task. */
export interface Job {
  case: Case;
  task: Task;
  station: Station;
  pool: Pool | undefined;
  createdAt: number;
  /** Of the work. */
  length: number;
  /** A `passive` one waits for what the instance itself throws. */
  state: 'queued' | 'begun' | 'passive' | 'over';
  begunAt: number;
}

export class Waits {
  count = 0;
  total = 0;
  max = 0;

  add(wait: number): void {
    this.count += 1;
    this.total += wait;
    if (wait > this.max) this.max = wait;
  }
}

export class Pool {
  readonly staff: number;
  readonly shift: Shift;
  readonly waits = new Waits();
  busy = 0;
  queued = 0;
  maxQueued = 0;
  /** The time that tasks have spent in its queue. */
  queueTime = 0;
  worked = 0;
  /** When its first task came and its last one ended, and when its last one came. */
  first = Infinity;
  last = 0;
  lastOffer = 0;

  private queue: Job[] = [];
  private head = 0;

  constructor(readonly setup: ResourceSetup) {
    this.staff = setup.staff === 'unlimited' ? Infinity : setup.staff;
    this.shift = new Shift(setup.hoursPerDay);
  }

  enqueue(job: Job): void {
    this.queue.push(job);
    if (++this.queued > this.maxQueued) this.maxQueued = this.queued;
  }

  /** The oldest task that is still wanted. */
  dequeue(): Job | undefined {
    if (this.head > 1_024 && this.head * 2 > this.queue.length) {
      this.queue = this.queue.slice(this.head);
      this.head = 0;
    }
    while (this.head < this.queue.length) {
      const job = this.queue[this.head++];
      if (job?.state === 'queued') return job;
    }
    return undefined;
  }
}

export class Station {
  readonly duration: Distribution | undefined;
  readonly choices: Random;
  /** Of the options of its split. Absent if they race. */
  readonly odds: number[] | undefined;
  readonly waits = new Waits();
  /** Its time is added up, and no task stands for it. */
  isDelay = false;
  visits = 0;
  worked = 0;
  /** What the staff's time here has cost. */
  wages = 0;

  private readonly durations: Random;

  constructor(
    readonly part: Part,
    readonly setup: NodeSetup | undefined,
    readonly pools: Pool[],
    seed: number,
  ) {
    const { duration, branches } = setup ?? {};
    this.duration = typeof duration === 'string' ? readDistribution(duration) : undefined;
    this.durations = new Random(seed, `duration ${part.node.id}`);
    this.choices = new Random(seed, `choice ${part.node.id}`);
    const odds = branches?.flatMap(({ probability }) => probability ?? []);
    this.odds = odds?.length ? odds : undefined;
  }

  /** A duration, in milliseconds. */
  draw(): number {
    return this.duration ? Math.round(this.duration(this.durations)) : 0;
  }
}
