/** One policy: a shell that feeds its state machine, and keeps its Schedule as the policy wants it. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  defineUpdate,
  rootCause,
  setCurrentDetails,
  setHandler,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import { createState, type Input, type PolicyState, type Verdict } from '../../src/windows/machine/state';
import { nextDeadline, step } from '../../src/windows/machine/step';
import { summaryOf, windowView } from '../../src/windows/machine/view';
import type { WindowPolicy } from '../../src/windows/policy/policy';
import { nextOpening, timerOf } from '../../src/windows/policy/timer';
import { VIEW_QUERY } from '../contract';
import { windowActivities } from './activities';
import {
  ENDED_SIGNAL,
  POLICY_COMMANDS,
  REVISE_SIGNAL,
  RING_SIGNAL,
  SCHEDULED_UPDATE,
  VERDICT_SIGNAL,
  type Ended,
  type PolicyCommand,
  type PolicyInput,
  type PolicyTimeline,
  type Revision,
  type Ring,
  type WantedSchedule,
} from './contract';
import { Errands } from './errands';
import { watchWindows } from './measures';
import { measure } from '../measuring';
import { Waiting } from '../waiting';

const MAX_HISTORY_LENGTH = 1_000;
const MAX_COMMAND_IDS = 50;
/** A Schedule fires only at times that come after it has taken a change in. For one as near as this, the policy rings itself. */
const LEAD = 10_000;

/** A request to cancel it is ignored, since that would leave its Schedule and its entry on the board. */
export function windowPolicy(input: PolicyInput): Promise<void> {
  return CancellationScope.nonCancellable(() => new PolicyShell(input).run());
}

function freshState(name: string, policy: WindowPolicy): PolicyState {
  const prefix = `${name.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60)}-${uuid4().slice(0, 6)}`;
  return createState(name, policy, prefix, Date.now());
}

class PolicyShell {
  private readonly state: PolicyState;
  private readonly commandIds: string[];
  private readonly errands: Errands;
  private readonly waiting = new Waiting('The end of a window or of a delay, or a look at the runs');
  private scheduled: string;
  private isScheduling = false;
  private isDeleted = false;
  private fault: string | undefined;
  private ringAt: number | undefined;

  constructor(input: PolicyInput) {
    const resume = 'resume' in input ? input.resume : undefined;
    this.state = 'resume' in input ? input.resume.state : freshState(input.name, input.policy);
    this.commandIds = resume?.commandIds ?? [];
    this.scheduled = resume?.scheduled ?? '';
    this.errands = new Errands(this.state, (each) => this.feed(each));
    this.errands.askAgain();
    this.listen();
  }

  async run(): Promise<void> {
    const mayLeave = (): boolean => {
      const { continueAsNewSuggested, historyLength } = workflowInfo();
      const isDue =
        continueAsNewSuggested || (historyLength > MAX_HISTORY_LENGTH && this.ringAt === undefined);
      return (isDue || this.isDeleted) && this.isScheduled && this.errands.isIdle && allHandlersFinished();
    };
    while (!mayLeave()) {
      if ((this.ringAt ?? Infinity) <= Date.now()) {
        this.ringAt = undefined;
        this.feed({ kind: 'ring' });
      }
      if ((nextDeadline(this.state) ?? Infinity) <= Date.now()) this.feed({ kind: 'tick' });
      if (this.errands.nextLook <= Date.now()) void this.errands.look();
      if (!this.isScheduling && !this.isScheduled) void this.schedule();
      setCurrentDetails(summaryOf(this.state, Date.now()).reason);
      const due = Math.min(
        nextDeadline(this.state) ?? Infinity,
        this.ringAt ?? Infinity,
        this.errands.nextLook,
      );
      await this.waiting.until(due < Infinity && !this.isDeleted ? due : undefined, mayLeave);
    }
    const { state, commandIds, scheduled } = this;
    if (!this.isDeleted)
      await continueAsNew<typeof windowPolicy>({ resume: { state, commandIds, scheduled } });
  }

  private get wanted(): WantedSchedule | null {
    const { name, since, isPaused, policy } = this.state;
    const { timer_type, cron_expression, time_zone } = policy;
    return this.isDeleted ? null : { name, since, isPaused, timer_type, cron_expression, time_zone };
  }

  private get isScheduled(): boolean {
    return !this.isScheduling && this.scheduled === JSON.stringify(this.wanted);
  }

  private async schedule(): Promise<void> {
    const { wanted, state } = this;
    [this.isScheduling, this.scheduled] = [true, JSON.stringify(wanted)];
    this.fault = await windowActivities.scheduleWindows(state.name, wanted).then(
      () => undefined,
      (error: unknown) => `Its Schedule could not be made: ${rootCause(error) ?? ''}`,
    );
    this.isScheduling = false;
    const next = nextOpening(timerOf(state.policy, state.since), state.rungUpTo) ?? Infinity;
    if (next <= Date.now() + LEAD) this.ringAt = next;
    this.waiting.stir();
  }

  private feed(input?: Input): void {
    const changes = watchWindows(this.state);
    for (const effect of input && !this.isDeleted ? step(this.state, input, Date.now()) : [])
      this.errands.add(effect);
    measure(changes);
    this.waiting.stir();
  }

  private revise({ name, policy }: Revision): void {
    if (policy && this.isDeleted) Object.assign(this.state, freshState(name, policy));
    this.isDeleted = policy === null;
    this.scheduled = '';
    if (policy) this.feed({ kind: 'revise', policy });
    this.waiting.stir();
  }

  private command(kind: (typeof POLICY_COMMANDS)[number], given?: PolicyCommand | null): void {
    const { id, force } = given ?? {};
    if (typeof id === 'string' && this.commandIds.includes(id)) return;
    if (typeof id === 'string' && this.commandIds.push(id) > MAX_COMMAND_IDS) this.commandIds.shift();
    this.feed(kind === 'trigger' ? { kind, isForced: force === true } : { kind });
  }

  private view(now?: number, count = Infinity): PolicyTimeline {
    const summary = summaryOf(this.state, Math.max(Date.now(), now ?? 0));
    const windows = this.state.windows.slice(Math.max(this.state.windows.length - count, 0)).map(windowView);
    return { ...summary, reason: this.fault ?? summary.reason, windows };
  }

  private listen(): void {
    const untilScheduled = (): Promise<void> =>
      CancellationScope.nonCancellable(() => condition(() => this.isScheduled));
    setHandler(
      defineQuery<PolicyTimeline, [number?, number?]>(VIEW_QUERY),
      (now, count) => this.view(now, count ?? undefined),
      { description: 'What the policy waits for, and its windows and runs' },
    );
    setHandler(defineUpdate(SCHEDULED_UPDATE), untilScheduled);
    for (const kind of POLICY_COMMANDS) {
      const obey = (given?: PolicyCommand): void => this.command(kind, given);
      setHandler(defineSignal<[PolicyCommand?]>(kind), obey);
      setHandler(defineUpdate<unknown, [PolicyCommand?]>(kind), (given) => (obey(given), untilScheduled()));
    }
    setHandler(defineSignal<[Revision]>(REVISE_SIGNAL), (revision) => this.revise(revision));
    setHandler(defineSignal<[Verdict]>(VERDICT_SIGNAL), (verdict) =>
      this.feed({ ...verdict, kind: 'verdict' }),
    );
    setHandler(defineSignal<[Ended]>(ENDED_SIGNAL), (ended) => this.feed({ ...ended, kind: 'ended' }));
    setHandler(defineSignal<[Ring]>(RING_SIGNAL), ({ since, at }) => {
      this.feed({ kind: 'ring', at: since === this.state.since ? at : undefined });
    });
  }
}
