import type { Node, NodeKind } from '../../model/definition';
import { leave } from '../routing';
import { action } from './action';
import { scriptTask, subProcess, unsupported, workItem } from './activities';
import type { Behaviour } from './behaviour';
import { call } from './call';
import { callActivity } from './call-activity';
import { decision } from './decision';
import { end } from './end';
import { catchEvent, origin, throwEvent } from './events';
import { fork } from './fork';
import { gateway } from './gateway';
import { group } from './group';
import { interleaveEnd, interleaveStart } from './interleave';
import { join } from './join';
import { milestone } from './milestone';
import { ruleTask } from './rule-task';
import { tasks } from './tasks';

const waits = { execute: (): void => undefined };

const ofModule: Behaviour<NodeKind> = {
  execute: (node, token, run) => run.push({ op: 'runModuleNode', token, node }),
};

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

  'call-activity': callActivity,
  catch: catchEvent,
  gateway,
  origin,
  rules: ruleTask,
  script: scriptTask,
  'sub-process': subProcess,
  throw: throwEvent,
  unsupported,
  work: workItem,
};

export function behaviourOf(node: Node): Behaviour<NodeKind> {
  return (node.module ? ofModule : BEHAVIOURS[node.kind]) as Behaviour<NodeKind>;
}
