import { evaluateText, holds } from '../evaluation';
import { leave } from '../routing';
import type { Behaviour } from './behaviour';

export const decision: Behaviour<'decision'> = {
  execute(node, token, run) {
    const { handler, expression } = node;
    if (expression) return leave(run, token, node, evaluateText(run, expression, token, {}));
    if (handler) {
      return run.next([
        {
          op: 'invoke',
          token,
          handler,
          role: 'decision',
          owner: node,
          context: { behaviourOf: node },
          visit: token.visit,
        },
      ]);
    }
    // A true condition wins wherever it stands. The default is only a fallback.
    const flow = node.outgoing.find(({ condition }) => condition && holds(run, condition, token, {}));
    run.next([{ op: 'leave', token, node, flow }]);
  },
};
