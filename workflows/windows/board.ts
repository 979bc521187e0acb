/** The one workflow of a task queue that takes metric events, and holds the policies and DSLs. It never closes. */
import {
  allHandlersFinished,
  ApplicationFailure,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  defineUpdate,
  getExternalWorkflowHandle,
  setHandler,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import { Board, type Answer, type Question, type SavedBoard } from '../../src/windows/board/board';
import { changed, type Catalog, type Change } from '../../src/windows/board/catalog';
import { fitsPayload } from '../process/payload';
import { windowActivities } from './activities';
import {
  ASK_SIGNAL,
  boardId,
  CATALOG_QUERY,
  CHANGE_UPDATE,
  EXPLAIN_QUERY,
  METRIC_SIGNAL,
  METRICS_QUERY,
  OBJECTED,
  OBJECTIONS_QUERY,
  POLICY_TYPE,
  policyId,
  REVISE_SIGNAL,
  taskQueueIn,
  type BoardResume,
  type PolicyInput,
  type Revision,
} from './contract';
import { Waiting } from '../waiting';

/** A signal that comes while a run hands over forces a replay, and holds up its senders meanwhile. So runs are short. */
const MAX_HISTORY_LENGTH = 500;
const MAX_WORK = 10_000_000;
const TOLD_AT_ONCE = 5;

/** A request to cancel it is ignored: all policies depend on it. */
export function windowBoard(resume?: BoardResume): Promise<void> {
  return CancellationScope.nonCancellable(() => run(new Board(resume), resume?.undelivered ?? []));
}

function idOfPolicy(name: string): string {
  return policyId(taskQueueIn(workflowInfo().workflowId, boardId), name);
}

async function run(board: Board, carried: Answer[]): Promise<void> {
  const waiting = new Waiting('The next event to expire, or window to close');
  const undelivered = new Set<Answer[]>();
  // By an activity, since the server sends a workflow's own signals one by one, and backs off for seconds when they are many.
  const deliver = (verdicts: Answer[]): void => {
    if (verdicts.length === 0) return;
    undelivered.add(verdicts);
    void windowActivities.deliverVerdicts(verdicts).then(() => undelivered.delete(verdicts));
  };
  const mayLeave = (): boolean => {
    const { continueAsNewSuggested, historyLength } = workflowInfo();
    const isDue = continueAsNewSuggested || historyLength > MAX_HISTORY_LENGTH || board.work > MAX_WORK;
    return isDue && allHandlersFinished();
  };
  listen(board, waiting.stir);
  deliver(carried);
  while (!mayLeave()) {
    const { verdicts, next } = board.decide(Date.now());
    deliver(verdicts);
    await waiting.until(next, mayLeave);
  }
  // An activity that outlives its run has the worker log a warning, so it is waited for, unless it is stuck.
  const limit = workflowInfo().historyLength + MAX_HISTORY_LENGTH / 2;
  await condition(
    () => allHandlersFinished() && (undelivered.size === 0 || workflowInfo().historyLength > limit),
  );
  // A verdict that comes twice does no harm. A question that is open is answered by the next run at once.
  const resume = (saved: SavedBoard): BoardResume => ({ ...saved, undelivered: [...undelivered].flat() });
  await continueAsNew<typeof windowBoard>(
    resume(board.save(Date.now(), (saved) => fitsPayload(resume(saved)))),
  );
}

function listen(board: Board, stir: () => void): void {
  // The time of a query is that of the last workflow task, so its caller brings its own.
  const timeOf = (given: unknown): number => Math.max(Date.now(), typeof given === 'number' ? given : 0);
  setHandler(defineQuery(CATALOG_QUERY), () => board.catalog, { description: 'The policies and the DSLs' });
  setHandler(defineQuery<unknown, [number?]>(METRICS_QUERY), (now) => board.metricViews(timeOf(now)), {
    description: 'Each metric, with its newest value',
  });
  setHandler(
    defineQuery<unknown, [string, number?]>(EXPLAIN_QUERY),
    (name, now) => board.explain(name, timeOf(now)) ?? null,
    { description: "Which of a policy's conditions hold, and with what values" },
  );
  setHandler(
    defineQuery<unknown, [Change]>(OBJECTIONS_QUERY),
    (change) => changed(board.catalog, change).objections,
  );

  setHandler(
    defineSignal<[unknown]>(METRIC_SIGNAL),
    (batch) => {
      board.publish(batch, Date.now());
      stir();
    },
    { description: 'A metric event, { "label", "value" }, or several: { "events": [...] }' },
  );
  setHandler(defineSignal<[Question | undefined]>(ASK_SIGNAL), (question) => {
    if (typeof question?.until === 'number') board.ask(question);
    stir();
  });

  // In order, so that of two changes to one policy the later one stays.
  let telling: Promise<unknown> = Promise.resolve();
  setHandler(
    defineUpdate<string[], [Change]>(CHANGE_UPDATE),
    async (change) => {
      const before = board.catalog;
      board.take(changed(before, change).catalog);
      stir();
      const names = [...(change.put ?? []).map(({ name }) => name), ...(change.remove ?? [])];
      const revisions = names.map((name): Revision => ({ name, policy: board.entry(name)?.policy ?? null }));
      const policyIn = ({ entries }: Catalog, name: string): string =>
        JSON.stringify(entries.find((entry) => entry.name === name)?.policy ?? null);
      const news = names.filter((name) => policyIn(before, name) !== policyIn(board.catalog, name));
      await (telling = telling.then(() => CancellationScope.nonCancellable(() => tellAll(revisions))));
      return news;
    },
    {
      description:
        'Puts or deletes policies and DSLs, all or nothing. Gives the names of the policies that have changed',
      validator: (change: Change) => {
        const { objections } = changed(board.catalog, change);
        if (objections.length > 0)
          throw ApplicationFailure.nonRetryable('Nothing was changed.', OBJECTED, objections);
      },
    },
  );
}

async function tellAll(revisions: Revision[]): Promise<void> {
  for (let from = 0; from < revisions.length; from += TOLD_AT_ONCE)
    await Promise.all(revisions.slice(from, from + TOLD_AT_ONCE).map(tell));
}

/** A policy is told even if it is unchanged, which brings back a workflow or a Schedule that someone has removed. */
async function tell(revision: Revision): Promise<void> {
  const { name, policy } = revision;
  const workflowId = idOfPolicy(name);
  try {
    await getExternalWorkflowHandle(workflowId).signal(REVISE_SIGNAL, revision);
  } catch {
    if (!policy) return;
    const input: PolicyInput = { name, policy };
    // If this fails too, the client says so when it does not find the workflow.
    await startChild(POLICY_TYPE, {
      workflowId,
      args: [input],
      parentClosePolicy: 'ABANDON',
      cancellationType: 'ABANDON',
      staticSummary: 'The windows of one policy. Delete the policy to end it.',
    }).catch(() => undefined);
  }
}
