/** The pending work of tokens that flow by BPMN's rules. */
import type { Flow, NodeOf, Script } from '../../model/definition';
import type { Result } from '../../model/events';
import type { FlowNode } from '../../model/flow';
import type { Variables } from '../../model/values';
import type { Frame, Op, Operation, Operations } from '../frames';
import type { HeardEvent, SentEvent } from '../messages';
import type { Call, Subscription, Task, Timer, Token } from '../state';

interface In {
  node: FlowNode;
}

/** An event's data travels as the one variable of a scope, which keeps it exact in a snapshot. */
export interface FlowDetails {
  beginProcess: { node?: FlowNode; data?: Variables };
  arrive: In & { released?: boolean };
  activate: In;
  reopen: In;
  listenAnew: object;
  arm: In & { visit: number };
  perform: In & { visit?: number };
  runScript: { script: Script };
  finish: In & { results?: Variables; flows?: Flow[] };
  flowOut: In & { flows?: Flow[] };
  checkScope: object;
  beginLoop: In & { visit: number };
  iterate: In;
  endIteration: In;
  undo: object;
  bringAbout: { result: Result; data: Variables };
  broadcast: { event: SentEvent };
  hear: { event: HeardEvent; data: Variables; sentAt?: number };
  happen: { subscription: Subscription; data: Variables; timer?: Timer };
  review: object;
  testJoin: object;
  testCondition: { subscription: Subscription };
  dispatchWork: { task: Task };
  abortWork: { task: Task };
  closeWork: { task: Task; results?: Variables };
  callProcess: { node: NodeOf<'call-activity'>; call?: Call };
  returnProcess: { call: Call };
}

/** The operations that take a token on its way. The others only look on, or outlast it. */
export const FLOW_MOVES: readonly Op[] = [
  'beginProcess',
  'arrive',
  'activate',
  'reopen',
  'arm',
  'perform',
  'runScript',
  'finish',
  'flowOut',
  'checkScope',
  'beginLoop',
  'iterate',
  'endIteration',
  'undo',
  'bringAbout',
  'closeWork',
  'leaveRules',
  'callProcess',
  'returnProcess',
];

/** An event can end a token between any two frames. What was planned for it is then void. */
export function whileAlive<K extends Op>(operations: Operations<K>): Operations<K> {
  for (const operation of Object.values<Operation<K>>(operations)) operation.needsToken = true;
  return operations;
}

export function finishing(token: Token, node: FlowNode, results?: Variables, flows?: Flow[]): Frame {
  return { op: 'finish', token, node, results, flows };
}
