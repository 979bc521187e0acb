/** The tree of tokens, and how tokens and the instance end. */
import type { Flow, Node } from '../model/definition';
import type { Variables } from '../model/values';
import { LimitError } from '../script/errors';
import { abandonMoves } from './agenda';
import { announceExit, endingProcess } from './announcing';
import { exitTasks } from './flow/aborts';
import { figure, MAX_AT_ONCE } from './limits';
import type { Run } from './run';
import { nextId, remove, type Token } from './state';

export function newToken(id: number, node: Node | undefined, now: number, variables: Variables): Token {
  return {
    entity: 'token',
    id,
    node,
    enteredAt: now,
    variables,
    children: [],
    childNames: [],
    visit: 0,
    ended: false,
    forked: false,
    // All tokens have one shape, which keeps the code that reads them fast.
    name: undefined,
    parent: undefined,
    from: undefined,
    race: undefined,
    loop: undefined,
    completed: undefined,
    ending: undefined,
    parameters: undefined,
    results: undefined,
    stay: undefined,
    entered: undefined,
    hookedIn: undefined,
  };
}

export function checkRoom(count: number, things: string): void {
  if (count > MAX_AT_ONCE)
    throw new LimitError(`An instance can have at most ${figure(MAX_AT_ONCE)} ${things} at once.`);
}

export interface Branch {
  name?: string;
  /** Without a flow, the child token is made and never moves. */
  flow?: Flow;
  variables?: Variables;
}

/** Makes every child before it moves any, so that a quick branch does not find itself the last in the join. */
export function fork(run: Run, parent: Token, node: Node, branches: readonly Branch[]): void {
  checkRoom(run.state.tokens.length + branches.length, 'tokens');
  parent.forked = true;
  announceExit(run, parent);
  run.next(
    branches.flatMap((branch) => {
      const [token, { flow }] = [addBranch(run, parent, node, branch), branch];
      return flow ? [{ op: 'depart', token, node, flow } as const] : [];
    }),
  );
}

export function addBranch(run: Run, parent: Token, node: Node, { name, variables }: Branch): Token {
  const token: Token = {
    ...newToken(nextId(run.state, 'token'), node, run.now, variables ?? new Map<string, never>()),
    parent,
    name: childName(parent, name),
  };
  parent.children.push(token);
  run.state.tokens.push(token);
  return token;
}

/** `left`, then `left2`. A child without a name is called by its number. */
export function childName({ childNames }: Token, name = ''): string {
  let entry = childNames.find(([taken]) => taken === name);
  if (!entry) childNames.push((entry = [name, 0]));
  entry[1] += 1;
  if (name === '') return String(childNames.reduce((sum, [, count]) => sum + count, 0));
  return entry[1] === 1 ? name : `${name}${entry[1]}`;
}

export function fullName(token: Token): string {
  const names: string[] = [];
  for (let each = token; each.parent; each = each.parent) names.push(each.name ?? String(each.id));
  return `/${names.reverse().join('/')}`;
}

/** Ends a token and all below it, but leaves it among its parent's children. */
export function retire(run: Run, token: Token, closesTasks = false): void {
  const { state } = run;
  // The loop also visits what is added while it runs.
  const ending = [token];
  for (const each of ending) {
    each.ended = true;
    if (each.children.length > 0) ending.push(...each.children.splice(0));
  }
  if (ending.length === 1) remove(state.tokens, token);
  else state.tokens = state.tokens.filter((each) => !each.ended);
  if (state.subscriptions.length > 0) {
    state.subscriptions = state.subscriptions.filter((each) => !each.token.ended);
    state.timers = state.timers.filter((timer) => !(timer.subscription && timer.token.ended));
  }
  abandonMoves(state, ending, run.strand);
  if (state.tasks.length > 0)
    exitTasks(run, (task) => task.token.ended && task.inputs !== undefined && task.signalling);
  if (run.listener ?? run.trail ?? run.definition.modules)
    for (const each of ending.toReversed()) announceExit(run, each);
  for (const task of state.tasks) if (task.token.ended) task.signalling = false;
  for (const call of state.calls) {
    const stops = closesTasks || (ending.includes(call.token) && call.awaited && !call.ended);
    if (stops && !call.independent)
      run.effects.push({ kind: 'send', to: call.child, message: { kind: 'stop', closesTasks } });
  }
}

/** A parent ends with its last living child, and the instance with its root token. */
export function endToken(run: Run, token: Token): void {
  if (token.ended) return;
  let last = token;
  while (last.parent?.children.every((sibling) => sibling === last || sibling.ended)) last = last.parent;
  if (!last.parent) return endInstance(run, 'completed');
  remove(last.parent.children, last);
  retire(run, last);
}

export function endInstance(run: Run, status: 'completed' | 'aborted', closesTasks = false): void {
  const { state } = run;
  retire(run, state.root, closesTasks);
  if (state.status !== 'active') return;
  endingProcess(run, () => (state.status = status));
  state.endedAt = run.now;
  state.timers = [];
  state.messages = [];
  run.next(run.firing(state.root, run.definition, 'process-end'));
}
