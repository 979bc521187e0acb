import { endInstance, endToken } from '../tokens';
import type { Behaviour } from './behaviour';

export const end: Behaviour<'end'> = {
  execute(node, token, run) {
    if (node.endsInstance) endInstance(run, 'completed');
    else endToken(run, token);
  },
};
