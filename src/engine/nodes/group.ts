import { fault } from '../faults';
import type { Behaviour } from './behaviour';

export const group: Behaviour<'group'> = {
  execute(node, token, run) {
    const first = run.graph.firstIn(node);
    if (!first) throw fault('no-transition', `"${node.id}" holds no node to enter.`, node.at);
    run.next([{ op: 'enter', token, node: first }]);
  },
};
