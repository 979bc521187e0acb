import { fault } from '../faults';
import { leave } from '../routing';
import { remove } from '../state';
import { retire } from '../tokens';
import type { Behaviour } from './behaviour';

export const join: Behaviour<'join'> = {
  arrive(_, token, run) {
    if (token.parent) retire(run, token);
  },

  execute(node, token, run) {
    const { parent } = token;
    if (!parent) {
      if (token.childNames.length > 0) return leave(run, token, node);
      throw fault('not-allowed', `The token reached the join "${node.id}" without passing a fork.`, node.at);
    }
    remove(parent.children, token);
    if (parent.ended || parent.children.length > 0) return;
    parent.forked = false;
    parent.node = node;
    run.next([{ op: 'leave', token: parent, node }]);
  },
};
