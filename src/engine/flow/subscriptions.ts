/** What tokens listen for, and what follows when it happens. */
import { constantOf } from '../../model/data';
import type { Trigger } from '../../model/events';
import type { FlowNode, Scope } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { JavaMap } from '../../model/collections';
import { Bean, type Value, type Variables } from '../../model/values';
import { afterFiring, planTimer } from '../../time/timer-plan';
import type { Operations } from '../frames';
import { taskId } from '../names';
import type { Run } from '../run';
import {
  correlationKeyOf,
  nextId,
  remove,
  type InstanceState,
  type Subscription,
  type Timer,
  type Token,
} from '../state';
import { checkRoom } from '../tokens';
import { noteTimer } from '../trail';
import { typeOfEvent } from './events';
import { finishing } from './frames';
import { addToken, beginningAt, beginScope, withdraw } from './scopes';
import { DATA, dataOf, expand, resultsOfEvent } from './transfers';

type Role = Subscription['role'];

/** Everything that can fail comes before the first change, so that a retry does not subscribe twice. */
export function subscribe(run: Run, token: Token, role: Role, nodes: readonly FlowNode[]): void {
  const { state } = run;
  const planned = nodes.flatMap((node) =>
    triggersOf(node).flatMap((trigger) => plan(run, token, role, node, trigger) ?? []),
  );
  checkRoom(state.subscriptions.length + planned.length, 'subscriptions');
  for (const [subscription, timer] of planned) {
    state.subscriptions.push(subscription);
    announce(run, subscription);
    if (!timer) continue;
    state.timers.push(timer);
    noteTimer(run, 'timer-set', timer);
  }
}

function announce({ effects, state }: Run, { kind, name }: Subscription): void {
  if (kind === 'message') effects.push({ kind: 'expect', message: name, key: correlationKeyOf(state) });
}

export function rename(run: Run, subscription: Subscription, name: string): void {
  if (name === subscription.name) return;
  Object.assign(subscription, { name, since: run.now });
  announce(run, subscription);
}

function plan(
  run: Run,
  token: Token,
  role: Role,
  node: FlowNode,
  trigger: Trigger,
): [[Subscription, Timer?]] | undefined {
  const common = { entity: 'subscription', token, node, role, since: run.now } as const;
  if (trigger.kind === 'signal' || trigger.kind === 'message')
    return [
      [
        {
          ...common,
          kind: trigger.kind,
          name: expand(run, trigger.name, token),
          isInternal: trigger.isInternal,
          template: constantOf(trigger.name) === undefined ? trigger.name : undefined,
        },
      ],
    ];
  if (trigger.kind === 'condition')
    return [[{ ...common, kind: 'condition', name: trigger.flow ?? '', condition: trigger.condition }]];
  // Errors and their kin are not listened for: they go looking for their handler.
  if (trigger.kind !== 'timer') return undefined;
  const subscription: Subscription = { ...common, kind: 'timer', name: trigger.name };
  const cycle = planTimer(
    trigger.timer,
    expand(run, trigger.text, token),
    run.now,
    run.settings,
    role === 'handler',
  );
  if (!cycle) return [[subscription]];
  const id = nextId(run.state, 'timer');
  return [
    [
      subscription,
      {
        entity: 'timer',
        id,
        definition: trigger,
        token,
        due: cycle.due,
        setAt: run.now,
        firing: false,
        cycle,
        subscription,
      },
    ],
  ];
}

export function subscribeToBoundaries(run: Run, token: Token, ids: readonly string[]): void {
  subscribe(
    run,
    token,
    'boundary',
    ids.map((id) => run.graph.flowNode(id)),
  );
}

export function subscribeToHandlers(
  run: Run,
  token: Token,
  { handlers, adHoc }: Pick<Scope, 'handlers' | 'adHoc'>,
): void {
  if (handlers.length > 0)
    subscribe(
      run,
      token,
      'handler',
      handlers.map((id) => run.graph.flowNode(id)),
    );
  for (const id of adHoc ?? []) {
    const node = run.graph.flowNode(id);
    run.state.subscriptions.push({
      entity: 'subscription',
      token,
      node,
      role: 'ad-hoc',
      kind: 'signal',
      name: node.name ?? id,
      since: run.now,
    });
  }
}

export function unsubscribe(state: InstanceState, token: Token): void {
  if (state.subscriptions.length === 0) return;
  state.subscriptions = state.subscriptions.filter((each) => each.token !== token);
  state.timers = state.timers.filter((timer) => timer.token !== token);
}

/** Starts the event sub-process that a start event belongs to. An event with no way in just gets a token. */
export function startHandler(
  run: Run,
  scope: Token,
  start: FlowNode,
  data: Variables,
  code?: string,
): Token | undefined {
  const handler = run.graph.node(start.parent);
  if (handler?.kind !== 'sub-process' || handler === scope.node) {
    run.push(beginningAt(run, scope, start, data));
    return undefined;
  }
  const token = addToken(run, scope, handler);
  if (start.kind === 'origin' && start.interrupts) token.interruption = { code };
  beginScope(run, token, handler.scope, start, data);
  return token;
}

/** What jBPM offers to a boundary event's outputs, beside the event's data. */
function aboutActivity({ state }: Run, activity: Token): Variables {
  const task = state.tasks.find(({ token, signalling }) => token === activity && signalling);
  const { id = null, name = null } = activity.node ?? {};
  return new Map([
    ['nodeInstance', new Bean('NodeInstance', { nodeId: id, nodeName: name })],
    [
      'workItem',
      task
        ? new Bean('WorkItem', {
            id: taskId(state.id, task.id),
            name: task.name,
            parameters: new JavaMap('hash', task.inputs),
          })
        : null,
    ],
  ]);
}

export function crossBoundary(run: Run, activity: Token, boundary: FlowNode, data: Variables): void {
  const told =
    (boundary.outputs?.length ?? 0) > 1
      ? new Map([...data, ...aboutActivity(run, activity)])
      : dataOf(data.get(DATA) ?? null);
  run.push(beginningAt(run, activity.parent ?? run.state.root, boundary, told));
  if (boundary.kind === 'origin' && boundary.interrupts) withdraw(run, activity);
}

/** Whether the timer will fire again. */
function rearm(run: Run, timer: Timer): boolean {
  timer.cycle = timer.cycle && afterFiring({ ...timer.cycle, due: timer.due }, run.now, run.settings);
  if (!timer.cycle) return !remove(run.state.timers, timer);
  Object.assign(timer, { setAt: timer.due, due: timer.cycle.due, firing: false });
  return true;
}

function startAdHoc(run: Run, scope: Token, node: FlowNode, data: Value): void {
  const token = addToken(run, scope, node);
  const entries = data instanceof JavaMap ? data.inserted() : data === null ? [] : [['Data', data] as const];
  token.parameters = new Map(
    entries.flatMap(([key, value]) => (typeof key === 'string' ? [[key, value]] : [])),
  );
  token.parameters.forEach((value, name) => token.variables.set(name, value));
  run.push({ op: 'arrive', token, node });
}

/** A signal that names none of the flows changes nothing. */
function choose(run: Run, { token, node, kind, name }: Subscription, data: Variables): void {
  const isCondition = kind === 'condition';
  const flow = node.outgoing.find((each) => (isCondition ? each.id === name : each.name === data.get(DATA)));
  if (!flow) return;
  unsubscribe(run.state, token);
  // jBPM runs a state's on-exit actions only when a signal moves it.
  run.push(
    isCondition ? { op: 'flowOut', token, node, flows: [flow] } : finishing(token, node, undefined, [flow]),
  );
}

export const subscriptionOperations: Operations<'happen'> = {
  happen: {
    perform({ subscription, data, timer }, run) {
      const { state } = run;
      const { token, node, role } = subscription;
      if (!state.subscriptions.includes(subscription)) return;
      run.exert();
      const repeats = timer !== undefined && rearm(run, timer);
      if (role === 'boundary')
        return crossBoundary(run, token, node, new Map(data).set('signal', typeOfEvent(subscription)));
      if (role === 'ad-hoc')
        return token.ending ? undefined : startAdHoc(run, token, node, data.get(DATA) ?? null);
      if (role === 'handler') return void startHandler(run, token, node, data);
      if (node.kind === 'catch' && node.chooses) return choose(run, subscription, data);
      // While its cycle lasts, a timer event stays, and sends a token each time.
      if (repeats && token.race === undefined)
        return run.push(beginningAt(run, token.parent ?? state.root, node));
      unsubscribe(state, token);
      const task = state.tasks.find((each) => each.token === token && each.signalling);
      const results = resultsOfEvent(node, data);
      run.push(task ? { op: 'closeWork', token, task, results } : finishing(token, node, results));
    },
    skip({ timer }, { state }) {
      if (timer) remove(state.timers, timer);
    },
  },
};
