/** The virtual clock: it goes from each arrival, end of work or timer to the next, and steps the instance that it is for. */
import { figure } from '../../engine/limits';
import { remove, type Task } from '../../engine/state';
import { nextDeadline } from '../../engine/timers';
import { Heap } from '../../rules/heap';
import { MAX_GIVEN_UP, MAX_UNDER_WAY, MAX_YEARS } from '../limits';
import { lengthOf, readDistribution, type Distribution } from '../parameters/distributions';
import { Random } from '../parameters/random';
import type { Outline } from '../rehearsal/outline';
import { EPOCH, Rehearsal } from '../rehearsal/rehearsal';
import type { Outcome, Setup } from '../results';
import { Dice } from './dice';
import { Shift } from './shift';
import { Staffing } from './staffing';
import type { Case, Job } from './stations';
import { Timeline } from './timeline';

/** The end of a job or, without one, an instance's alarm. */
interface Appointment {
  time: number;
  order: number;
  case: Case;
  job: Job | undefined;
}

const HORIZON = MAX_YEARS * 365 * 86_400_000;

export class Simulator {
  readonly dice: Dice;
  readonly timeline = new Timeline();
  readonly outcomes: Record<Outcome, number> = { completed: 0, aborted: 0, stuck: 0, endless: 0 };
  /** In the order of arrival. `NaN` for an instance that has not ended. */
  readonly cycleTimes: number[] = [];
  readonly waitingTimes: number[] = [];
  /** By the id of the node, the tokens that could not go on. */
  readonly stuckAt = new Map<string, number>();
  /** Why fewer instances arrived than were asked for. */
  stoppedBecause: string | undefined;
  lastArrival = 0;
  now = 0;

  private readonly calendar = new Heap<Appointment>((a, b) => a.time - b.time || a.order - b.order);
  private readonly staffing = new Staffing(this.timeline, (time, job) => this.book(time, job.case, job));
  private readonly gaps: Distribution;
  private readonly chance: Random;
  private readonly opening: Shift;
  private readonly period: number;
  private booked = 0;

  constructor(
    outline: Outline,
    readonly setup: Setup,
  ) {
    this.dice = new Dice(outline, setup);
    this.gaps = readDistribution(setup.arrivals);
    this.chance = new Random(setup.seed, 'arrivals');
    this.opening = new Shift(setup.arrivalHoursPerDay);
    this.period = setup.period === null ? Infinity : lengthOf(setup.period);
  }

  run(): void {
    const { calendar } = this;
    for (let arrival = 0; arrival < Infinity || calendar.size > 0;) {
      if (arrival < (calendar.top?.time ?? Infinity)) {
        this.arrive(arrival);
        arrival = this.nextArrival();
        continue;
      }
      const { time, case: of, job } = calendar.pop() as Appointment;
      if (job ? job.state === 'over' : of.alarm !== time) continue;
      this.advanceTo(time);
      if (job) this.complete(job);
      else {
        of.alarm = undefined;
        if (of.rehearsal.state.timers.length > 0) of.rehearsal.tick();
      }
      this.follow(of);
    }
  }

  private advanceTo(time: number): void {
    this.timeline.advanceTo(time);
    this.now = time;
    this.dice.environment.now = EPOCH + time;
  }

  private book(time: number, of: Case, job?: Job): void {
    this.calendar.push({ time, order: this.booked++, case: of, job });
  }

  private nextArrival(): number {
    const { opening, now } = this;
    const time = opening.after(opening.after(now, Math.round(this.gaps(this.chance))), 0);
    if (this.cycleTimes.length >= this.setup.instances || time >= this.period) return Infinity;
    if (this.timeline.instances >= MAX_UNDER_WAY)
      this.stoppedBecause = `${figure(MAX_UNDER_WAY)} were under way at once`;
    else if (this.outcomes.endless >= MAX_GIVEN_UP) this.stoppedBecause = `${MAX_GIVEN_UP} had been given up`;
    else if (time > HORIZON) this.stoppedBecause = `${figure(MAX_YEARS)} years had gone by`;
    return this.stoppedBecause === undefined ? time : Infinity;
  }

  private arrive(time: number): void {
    this.advanceTo(time);
    this.lastArrival = time;
    this.timeline.instances += 1;
    this.waitingTimes.push(NaN);
    const rehearsal = new Rehearsal(this.dice, this.dice.start());
    rehearsal.begin();
    this.follow({
      number: this.cycleTimes.push(NaN) - 1,
      rehearsal,
      arrivedAt: time,
      jobs: [],
      lastTask: 0,
      alarm: undefined,
      waited: 0,
      hasEnded: false,
    });
  }

  private complete(job: Job): void {
    remove(job.case.jobs, job);
    this.staffing.close(job, this.now);
    job.case.rehearsal.complete(job.task);
  }

  /** Takes in what a step has done to an instance's tasks and timers. */
  private follow(of: Case): void {
    if (this.dice.lag > 0) {
      this.book((of.alarm = this.now + this.dice.lag), of);
      this.dice.lag = 0;
      if (!of.rehearsal.isGivenUp) return;
    }
    const { state, isGivenUp } = of.rehearsal;
    this.matchJobs(of, isGivenUp ? [] : state.tasks);
    const due = isGivenUp || state.timers.length === 0 ? undefined : nextDeadline(state);
    const alarm = due === undefined ? undefined : Math.max(Math.ceil(due) - EPOCH, this.now);
    if (alarm !== undefined && alarm !== of.alarm) this.book(alarm, of);
    of.alarm = alarm;
    const isIdle = alarm === undefined && of.jobs.every((job) => job.state === 'passive');
    // What the instance has not thrown by now has to come from outside.
    if (isIdle && of.jobs[0]) this.book(this.now, of, of.jobs[0]);
    else if (isIdle && !isGivenUp && state.subscriptions.length > 0 && of.rehearsal.rescue())
      return this.follow(of);
    if (!of.hasEnded && (state.status !== 'active' || (isIdle && of.jobs.length === 0))) this.end(of);
  }

  private matchJobs(of: Case, tasks: readonly Task[]): void {
    let old = tasks.length;
    while (old > 0 && (tasks[old - 1] as Task).id > of.lastTask) old -= 1;
    if (old !== of.jobs.length) {
      const open = new Set(tasks);
      for (const job of of.jobs) if (!open.has(job.task)) this.staffing.close(job, this.now);
      of.jobs = of.jobs.filter((job) => job.state !== 'over');
    }
    for (let index = old; index < tasks.length; index++) {
      const task = tasks[index] as Task;
      of.lastTask = Math.max(of.lastTask, task.id);
      of.jobs.push(this.staffing.open(of, task, this.dice.station(task.node?.id ?? ''), this.now));
    }
  }

  private end(of: Case): void {
    const { outcome, state } = of.rehearsal;
    of.hasEnded = true;
    this.timeline.instances -= 1;
    this.outcomes[outcome] += 1;
    if (outcome === 'completed' || outcome === 'aborted') {
      this.cycleTimes[of.number] = this.now - of.arrivedAt;
      this.waitingTimes[of.number] = of.waited;
    } else if (outcome === 'stuck') {
      for (const { node, children } of state.tokens)
        if (node && children.length === 0) this.stuckAt.set(node.id, (this.stuckAt.get(node.id) ?? 0) + 1);
    }
  }
}
