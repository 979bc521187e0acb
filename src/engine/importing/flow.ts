/** Has each token of BPMN or Drools Flow wait as it would after entering its node, without entering it. */
import type { FlowNode, Scope } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { openScope } from '../flow/scopes';
import { subscribe, subscribeToBoundaries } from '../flow/subscriptions';
import type { Completed, Token } from '../state';
import { adoptCall } from './calls';
import { checkJoins, park } from './flow-joins';
import { rebuildLoop } from './flow-loops';
import { rebuildWorkItems } from './flow-tasks';
import { rebuildFlowTimers } from './flow-timers';
import { isBody, rebuildFlowTokens, type Placed } from './flow-tokens';
import { checkAbsent, evaluated, Misfit, type Rebuilding } from './rebuilding';
import type { Path } from './shapes';

function reopen(token: Token, scope: Scope, path: Path, rebuilding: Rebuilding): void {
  const run = rebuilding.asOf();
  if (token.children.length === 0 && !scope.staysOpen && !scope.adHoc)
    throw new Misfit(
      path,
      `No token is inside "${token.node?.id ?? run.definition.name}", so that would have ended.`,
    );
  evaluated(path, '', () => openScope(run, token, scope));
}

/** An event sub-process that is under way has yet to interrupt its scope. */
function interruptionBy(handler: FlowNode, { run }: Rebuilding): Token['interruption'] {
  const start = run.definition.nodes.find((node) => node.parent === handler.id && node.kind === 'origin');
  if (start?.kind !== 'origin' || !start.interrupts) return undefined;
  return { code: start.triggers.flatMap((trigger) => ('codes' in trigger ? trigger.codes : []))[0] };
}

function canWaitIn(node: FlowNode): boolean {
  if (node.kind === 'work') return node.task.signalling;
  if (node.kind === 'call-activity') return node.waits;
  if (node.kind === 'gateway') return node.joins !== 'none';
  return node.kind === 'catch' || node.kind === 'sub-process' || node.kind === 'rules';
}

function settle(token: Token, tokens: ReadonlyMap<Token, Placed>, rebuilding: Rebuilding): void {
  const placed = tokens.get(token) as Placed;
  const { entry, node, path } = placed;
  const { run } = rebuilding;
  const isIteration = entry.iteration !== undefined;
  if (entry.pending) {
    checkAbsent(entry, ['called', 'loop'], path, 'a token that is not "pending"');
    if (token.children.length > 0) throw new Misfit(path, 'A "pending" token has none inside it.');
    const frame = isIteration ? { op: 'activate' as const } : { op: 'arrive' as const, released: true };
    return run.spawn([{ ...frame, token, node }], { token, job: { mode: node.async ?? 'concurrent' } });
  }

  if (isBody(placed)) {
    checkAbsent(entry, ['called'], path, 'an iteration');
    rebuildLoop(token, tokens, rebuilding);
  } else {
    checkAbsent(entry, ['loop'], path, 'an activity that repeats, listed without an "iteration"');
    if (node.module || !canWaitIn(node))
      throw new Misfit(
        [...path, 'node'],
        `No token waits in "${node.id}". If it has yet to be run, add "pending": true.`,
      );
    adoptCall(token, placed, rebuilding);
    if (node.kind === 'gateway') park(token, placed, rebuilding);
    if (node.kind === 'sub-process') reopen(token, node.scope, path, rebuilding);
    if (node.kind === 'sub-process' && node.isHandler) token.interruption = interruptionBy(node, rebuilding);
    // In jBPM, a rule task waits for somebody to fire the rules.
    if (node.kind === 'rules') run.spawn([{ op: 'perform', token, node }], { token });
  }
  evaluated(path, '', () => {
    if (!isIteration) subscribeToBoundaries(rebuilding.asOf(), token, node.boundaries ?? []);
    if (!token.loop && triggersOf(node).length > 0) subscribe(rebuilding.asOf(), token, 'own', [node]);
  });
}

/** Notes what compensation can undo, under the sub-processes that it was in. */
function noteCompletions(rebuilding: Rebuilding): void {
  const { state, graph } = rebuilding.run;
  for (const [index, name] of rebuilding.imported.completed.entries()) {
    const node = rebuilding.node(name, ['completed', index]) as FlowNode;
    if (node.compensation === undefined) continue;
    const around = graph.groupsAround(node) as FlowNode[];
    const holders = around.map((each) => state.tokens.find((token) => token.node === each && !token.loop));
    const living = holders.findIndex((token) => token !== undefined);
    let list = ((holders[living] ?? state.root).completed ??= []);
    for (const scope of (living < 0 ? around : around.slice(0, living)).toReversed()) {
      if (list.at(-1)?.node !== scope)
        list.push({ node: scope, variables: new Map(), hasHandler: false, inner: [] });
      list = (list.at(-1) as Completed).inner;
    }
    // A sub-process completes after what is inside it.
    const own = node.kind === 'sub-process' && list.at(-1)?.node === node ? list.pop() : undefined;
    list.push({ node, variables: new Map(), inner: own?.inner ?? [], hasHandler: true });
  }
}

export function rebuildFlow(rebuilding: Rebuilding, scope: Scope): void {
  const { state } = rebuilding.run;
  const tokens = rebuildFlowTokens(rebuilding);
  reopen(state.root, scope, ['tokens'], rebuilding);
  for (const token of tokens.keys()) settle(token, tokens, rebuilding);
  rebuildWorkItems(rebuilding, tokens);
  rebuildFlowTimers(rebuilding, tokens);
  checkJoins(rebuilding, tokens);
  noteCompletions(rebuilding);
  // A condition that holds, and leaves its token where it is, has had its effect.
  for (const each of state.subscriptions) {
    const endsWait =
      each.role === 'own' ||
      (each.role === 'boundary' && each.node.kind === 'origin' && each.node.interrupts);
    if (each.condition && !endsWait) each.held = true;
  }
  state.unreviewed = true;
}
