/** Carries out a policy's effects, one after the other, so that a run is never cancelled before it has begun. */
import { CancellationScope, getExternalWorkflowHandle, sleep, workflowInfo } from '@temporalio/workflow';
import type { Question } from '../../src/windows/board/board';
import {
  runningRuns,
  waitingWindows,
  type Effect,
  type Input,
  type PolicyState,
  type Run,
} from '../../src/windows/machine/state';
import { windowActivities } from './activities';
import { ASK_SIGNAL, boardId, runId, type Launch } from './contract';

const ASK_AGAIN_AFTER = 5_000;
/** A run tells of its end, but not of an incident or of being terminated. So it is looked at after a tenth of its age. */
const LOOKS = { shortest: 2_000, longest: 300_000 };

function lookAfter({ startedAt }: Run, now: number): number {
  return now + Math.ceil(Math.min(Math.max((now - startedAt) / 10, LOOKS.shortest), LOOKS.longest));
}

export class Errands {
  private queue = Promise.resolve();
  private pending = 0;
  private lookedAt = Date.now();
  private isLooking = false;

  /** `feed` is called without an input when they have only come to rest. */
  constructor(
    private readonly state: PolicyState,
    private readonly feed: (input?: Input) => void,
  ) {}

  get isIdle(): boolean {
    return this.pending === 0;
  }

  /** None while a launch is under way, since its run could not be found. */
  get nextLook(): number {
    const times = runningRuns(this.state).map((run) =>
      lookAfter(run, Math.max(this.lookedAt, run.startedAt)),
    );
    return this.isIdle && !this.isLooking ? Math.min(...times) : Infinity;
  }

  add(effect: Effect): void {
    const { name, policy } = this.state;
    if (effect.kind === 'ask') return this.enqueue(() => this.ask(effect));
    if (effect.kind === 'cancel') return this.enqueue(() => this.cancel(effect.run));
    const { workflow_name, task_queue, inputs } = policy;
    const { run: id, replaces } = effect;
    this.enqueue(() => this.launch({ policy: name, id, replaces, workflow_name, task_queue, inputs }));
  }

  /** A question that could not be put is lost at continue-as-new, so a new run puts it again. */
  askAgain(): void {
    const asking = waitingWindows(this.state).filter(({ ticket }) => ticket !== undefined);
    const until = Math.max(Date.now(), ...asking.map(({ closesAt = 0 }) => closesAt));
    if (asking.length > 0) this.add({ kind: 'ask', ticket: this.state.lastTicket, until });
  }

  async look(): Promise<void> {
    this.isLooking = true;
    const runs = runningRuns(this.state).map(({ id, isForeign }) => ({ id, isForeign }));
    const ends = await windowActivities.lookAtRuns(runs);
    [this.isLooking, this.lookedAt] = [false, Date.now()];
    for (const ended of ends) this.feed({ ...ended, kind: 'ended' });
    this.feed();
  }

  private enqueue(errand: () => Promise<void>): void {
    this.pending += 1;
    this.queue = this.queue.then(async () => {
      await CancellationScope.nonCancellable(errand);
      this.pending -= 1;
      this.feed();
    });
  }

  private async launch(launch: Launch): Promise<void> {
    const error = await windowActivities.launchRun(launch);
    if (error !== null) this.feed({ kind: 'ended', run: launch.id, outcome: { state: 'failed', error } });
  }

  private async ask({ ticket, until }: Omit<Question, 'policy'>): Promise<void> {
    const question: Question = { policy: this.state.name, ticket, until };
    try {
      await getExternalWorkflowHandle(boardId(workflowInfo().taskQueue)).signal(ASK_SIGNAL, question);
    } catch {
      // The board was terminated, or is full of signals. Of several questions, only the latest is put again.
      void sleep(ASK_AGAIN_AFTER).then(() => ticket === this.state.lastTicket && this.askAgain());
    }
  }

  /** Of one that has closed already, a look will tell. */
  private async cancel(id: string): Promise<void> {
    const run = runningRuns(this.state).find((each) => each.id === id);
    if (!run) return;
    await getExternalWorkflowHandle(run.isForeign ? runId(workflowInfo().taskQueue, id) : id)
      .cancel()
      .catch(() => undefined);
  }
}
