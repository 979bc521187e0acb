/** The events that a token passes through. */
import { finishing } from '../flow/frames';
import { testing } from '../flow/review';
import { subscribe } from '../flow/subscriptions';
import { dataOf, inputsOf } from '../flow/transfers';
import type { Frame } from '../frames';
import type { Behaviour } from './behaviour';

export const origin: Behaviour<'origin'> = {
  execute: (node, token, run) => run.push(finishing(token, node)),
};

export const catchEvent: Behaviour<'catch'> = {
  execute(node, token, run) {
    subscribe(run, token, 'own', [node]);
    if (node.testsOnEntry) run.next(testing(run.state.subscriptions.filter((each) => each.token === token)));
  },
};

export const throwEvent: Behaviour<'throw'> = {
  execute(node, token, run) {
    if (node.results.length === 0) return run.push({ op: 'flowOut', token, node });
    const [value = null] = inputsOf(run, token, node).values();
    const thrower = node.afterwards ? run.state.root : token;
    const throwing = node.results.map((result): Frame => ({
      op: 'bringAbout',
      token: thrower,
      result,
      data: dataOf(value),
    }));
    // Compensation that is waited for finishes the event itself.
    const waits = node.results.some((result) => result.kind === 'compensation' && result.waits);
    const leaving = waits ? [] : [finishing(token, node)];
    run.next(node.afterwards ? [...leaving, ...throwing] : [...throwing, ...leaving]);
  },
};
