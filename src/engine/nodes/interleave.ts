/** Takes each flow of the start node once, one after another. The end node sends the token `back` until it is `done`. */
import { leave } from '../routing';
import { getVariable, setVariable } from '../variables';
import type { Behaviour } from './behaviour';

/** Where jBPM keeps the flows that are left. */
const REMAINING = 'interleave-transition-names';

export const interleaveStart: Behaviour<'interleave-start'> = {
  execute(node, token, run) {
    const stored = getVariable(token, REMAINING);
    const [next, ...rest] = Array.isArray(stored)
      ? stored
      : new Set(node.outgoing.map(({ name }) => name ?? null));
    leave(run, token, node, typeof next === 'string' ? next : undefined);
    setVariable(run, token, REMAINING, rest);
  },
};

export const interleaveEnd: Behaviour<'interleave-end'> = {
  execute(node, token, run) {
    const remaining = getVariable(token, REMAINING);
    if (Array.isArray(remaining) && remaining.length > 0) return leave(run, token, node, 'back');
    leave(run, token, node, 'done');
    setVariable(run, token, REMAINING, null);
  },
};
