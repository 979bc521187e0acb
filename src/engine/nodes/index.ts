import type { Node, NodeKind } from '../../model/definition';
import { leave } from '../routing';
import { action } from './action';
import type { Behaviour } from './behaviour';
import { call } from './call';
import { decision } from './decision';
import { end } from './end';
import { fork } from './fork';
import { group } from './group';
import { interleaveEnd, interleaveStart } from './interleave';
import { join } from './join';
import { milestone } from './milestone';
import { tasks } from './tasks';

const waits = { execute: (): void => undefined };

const BEHAVIOURS: { [K in NodeKind]: Behaviour<K> } = {
  start: waits,
  state: waits,
  merge: { execute: (node, token, run) => leave(run, token, node) },
  action,
  call,
  decision,
  end,
  fork,
  group,
  'interleave-start': interleaveStart,
  'interleave-end': interleaveEnd,
  join,
  milestone,
  tasks,
};

export function behaviourOf(node: Node): Behaviour<NodeKind> {
  return BEHAVIOURS[node.kind] as Behaviour<NodeKind>;
}
