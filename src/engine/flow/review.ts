/** What no single event sets off: it is looked at again whenever the instance has changed and come to rest. */
import type { Frame, Operations } from '../frames';
import type { Run } from '../run';
import { remove, type Subscription, type Token } from '../state';
import { hearing } from './events';
import { tryJoin } from './joins';
import { conditionHolds } from './snippets';
import { rename } from './subscriptions';
import { dataOf, expand } from './transfers';

/** Puts a review on the agenda, if one is due. */
export function planReview(run: Run): boolean {
  const { state } = run;
  if (state.suspendedAt !== undefined) return false;
  const isDue =
    state.unreviewed && state.status === 'active' && (run.graph.needsReview || state.messages.length > 0);
  state.unreviewed = false;
  if (isDue) run.spawn([{ op: 'review', token: state.root }], {});
  return isDue;
}

/** The frames that test those of the subscriptions that have a condition. */
export function testing(subscriptions: readonly Subscription[]): Frame[] {
  return subscriptions.flatMap((subscription): Frame[] => {
    if (!subscription.condition || subscription.isBeingTested) return [];
    subscription.isBeingTested = true;
    return [{ op: 'testCondition', token: subscription.token, subscription }];
  });
}

/** Neighbours that wait in one gateway would all get the same answer, so the first asks for them. */
function joinTests(tokens: readonly Token[]): Frame[] {
  return tokens
    .filter(({ forked, node }) => forked && node?.kind === 'gateway' && node.joins === 'possible')
    .filter(
      ({ node, parent }, index, all) => node !== all[index - 1]?.node || parent !== all[index - 1]?.parent,
    )
    .map((token) => ({ op: 'testJoin', token }));
}

export const reviewOperations: Operations<'review' | 'testJoin' | 'testCondition'> = {
  review: {
    perform(_, run) {
      const { state } = run;
      for (const subscription of state.subscriptions) {
        if (subscription.template)
          rename(run, subscription, expand(run, subscription.template, subscription.token));
      }
      state.messages = state.messages.filter(({ until }) => until > run.now);
      for (const message of state.messages) {
        const frames = hearing(state, { kind: 'message', name: message.name }, message.data);
        if (frames.length === 0) continue;
        remove(state.messages, message);
        state.unreviewed = true;
        run.strand.by = message.by;
        return run.next(frames);
      }
      run.next([
        ...joinTests(state.tokens),
        // A condition on facts is tested as it begins to wait, and then whenever rules fire.
        ...testing(
          state.subscriptions.filter(
            ({ condition, held }) => condition?.language !== 'drl' || held === undefined,
          ),
        ),
      ]);
    },
  },

  testJoin: {
    perform({ token }, run) {
      if (!token.ended && token.forked && token.node?.kind === 'gateway') tryJoin(run, token, token.node);
    },
  },

  testCondition: {
    perform({ token, subscription }, run) {
      const { condition, held } = subscription;
      if (!condition || !run.state.subscriptions.includes(subscription)) return;
      subscription.held = conditionHolds(run, condition, token);
      subscription.isBeingTested = false;
      if (subscription.held && !held) run.push({ op: 'happen', token, subscription, data: dataOf(null) });
    },
    skip: ({ subscription }) => void (subscription.isBeingTested = false),
  },
};
