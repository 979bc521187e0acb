import type { Behaviour } from './behaviour';

export const action: Behaviour<'action'> = {
  execute(node, token, run) {
    if (node.action) {
      const context = node.leaves ? {} : { behaviourOf: node };
      run.next([{ op: 'act', token, action: node.action, owner: node, context }]);
    }
    if (node.leaves) run.next([{ op: 'leave', token, node, visit: token.visit }]);
  },
};
