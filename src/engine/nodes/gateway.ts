import { tryJoin } from '../flow/joins';
import type { Behaviour } from './behaviour';

/** Only the joining is its own. Choosing among flows is what every node does when its token leaves. */
export const gateway: Behaviour<'gateway'> = {
  execute(node, token, run) {
    if (node.joins === 'none') return run.push({ op: 'flowOut', token, node });
    token.forked = true;
    tryJoin(run, token, node);
  },
};
