/** A token's way through a node: it arrives, the node's behaviour does its part, it finishes, and it flows out. */
import type { Flow } from '../../model/definition';
import type { FlowNode } from '../../model/flow';
import { announceEntry, announceExit, announceLeaving } from '../announcing';
import { fault } from '../faults';
import type { Frame } from '../frames';
import { behaviourOf } from '../nodes';
import type { Run } from '../run';
import type { Token } from '../state';
import { noteFlow } from '../trail';
import { noteCompleted } from './compensation';
import { catchFault } from './errors';
import { finishing, whileAlive } from './frames';
import { addToken, dismiss, endHandler, withdraw } from './scopes';
import { conditionHolds, runSnippet } from './snippets';
import { subscribeToBoundaries, unsubscribe } from './subscriptions';
import { storeOutputs } from './transfers';

export const progressOperations = whileAlive<
  'arrive' | 'activate' | 'arm' | 'perform' | 'runScript' | 'finish' | 'flowOut'
>({
  arrive: {
    perform({ token, node, released }, run) {
      run.exert();
      run.state.unreviewed = true;
      token.enteredAt = run.now;
      if (node.async && !released)
        return run.spawn([{ op: 'arrive', token, node, released: true }], {
          token,
          job: { mode: node.async, after: run.strand.id },
        });
      announceEntry(run, token, node);
      if (isPlain(node) && !run.definition.modules) behaviourOf(node).execute(node, token, run);
      else run.push({ op: 'activate', token, node });
    },
    recover: catchFault,
    skip: ({ token, node }, run) => run.push(finishing(token, node)),
  },

  activate: {
    perform({ token, node }, run) {
      const isIteration = token.parent?.loop !== undefined;
      const isBody = node.loop !== undefined && !isIteration;
      if (!isBody) behaviourOf(node).arrive?.(node, token, run);
      const { visit } = token;
      run.next(runsScripts(node, isBody) ? scripts(token, node.onEntry) : []);
      // A boundary event's timer may need what the scripts have set.
      if (node.boundaries && !isIteration) run.push({ op: 'arm', token, node, visit });
      run.push({ op: isBody ? 'beginLoop' : 'perform', token, node, visit });
    },
    skip: ({ token, node }, run) => run.push({ op: 'flowOut', token, node }),
  },

  arm: {
    perform({ token, node, visit }, run) {
      if (visit === token.visit) subscribeToBoundaries(run, token, node.boundaries ?? []);
    },
  },

  perform: {
    perform({ token, node, visit = token.visit }, run) {
      // An on-entry script can set off all that an ad-hoc sub-process has to do, and so move its token on.
      if (visit === token.visit && !token.ending) behaviourOf(node).execute(node, token, run);
    },
    recover: catchFault,
    skip: ({ token, node }, run) => run.push(finishing(token, node)),
  },

  runScript: {
    perform({ token, script }, run) {
      run.state.unreviewed = true;
      runSnippet(run, script, token);
    },
    recover: catchFault,
  },

  finish: {
    perform({ token, node, results, flows }, run) {
      if (results) storeOutputs(run, token, node, results);
      finish(run, token, node, flows);
    },
    skip: ({ token, node, flows }, run) => finish(run, token, node, flows),
  },

  flowOut: {
    perform: ({ token, node, flows }, run) => flowOut(run, token, node, flows),
    skip: ({ token }, run) => dismiss(run, token),
  },
});

function isPlain({ kind, loop, onEntry, boundaries }: FlowNode): boolean {
  return !loop && !onEntry && !boundaries && kind !== 'sub-process';
}

function runsScripts({ loop }: FlowNode, isBody: boolean): boolean {
  return isBody === (loop?.kind === 'each' && loop.scriptsOnce === true);
}

function scripts(token: Token, all: FlowNode['onEntry'] = []): Frame[] {
  return all.map((script) => ({ op: 'runScript', token, script }));
}

/** The node's own part is done. Given `flows`, the token leaves by those. */
export function finish(run: Run, token: Token, node: FlowNode, flows?: Flow[]): void {
  announceLeaving(run, token);
  unsubscribe(run.state, token);
  if (token.race !== undefined) {
    const { race } = token;
    for (const rival of run.state.tokens.filter((each) => each.race === race && each !== token))
      withdraw(run, rival);
  }
  const hasScripts = node.onExit && runsScripts(node, token.loop !== undefined);
  if (hasScripts) run.next(scripts(token, node.onExit));
  // With nothing to decide, nothing can fail, and so no frame is needed to retry it by.
  if (hasScripts || !isCertain(node.outgoing)) run.push({ op: 'flowOut', token, node, flows });
  else flowOut(run, token, node, flows ?? node.outgoing);
}

function isCertain(flows: readonly Flow[]): boolean {
  return flows.length === 0 || (flows.length === 1 && !flows[0]?.condition);
}

function flowOut(run: Run, token: Token, node: FlowNode, given?: Flow[]): void {
  if (token.parent?.loop) return run.push({ op: 'endIteration', token, node });
  const flows = given ?? run.pilot?.choose(node) ?? chooseFlows(run, token, node);
  noteCompleted(token, node);
  if (node.kind === 'sub-process' && node.isHandler) return endHandler(run, token, node);
  if (flows.length > 1) return split(run, token, node, flows);
  if (flows[0]) run.push(moveOn(run, token, node, flows[0]));
  else dismiss(run, token);
}

function chooseFlows(run: Run, token: Token, node: FlowNode): Flow[] {
  const { outgoing } = node;
  if (isCertain(outgoing)) return outgoing;
  const takesOne = node.kind === 'gateway' ? node.splits === 'first' : node.kind === 'catch' && node.chooses;
  const chosen: Flow[] = [];
  for (const flow of outgoing) {
    if (flow.condition ? !conditionHolds(run, flow.condition, token) : flow.isDefault) continue;
    chosen.push(flow);
    if (takesOne) break;
  }
  const flows = chosen.length > 0 ? chosen : outgoing.filter(({ isDefault }) => isDefault);
  if (flows.length > 0) return flows;
  throw fault(
    'no-transition',
    `No condition holds on the flows from "${node.name ?? node.id}", and none is the default.`,
    node.at,
  );
}

/** Puts the token at the flow's end, with nothing left of the node that it was in. */
function moveOn(run: Run, token: Token, from: FlowNode, flow: Flow): Frame {
  run.pilot?.took(flow, from, token);
  const node = run.graph.flowNode(flow.to);
  announceExit(run, token);
  noteFlow(run, token, from, flow, node);
  token.node = node;
  token.from = from.id;
  token.visit += 1;
  token.forked = false;
  token.race = token.loop = token.completed = token.parameters = token.ending = undefined;
  if (token.variables.size > 0) token.variables = new Map();
  return { op: 'arrive', token, node };
}

/** Makes every token before it moves any, so that a quick one does not end the scope, or find itself alone in a join. */
function split(run: Run, token: Token, node: FlowNode, flows: readonly Flow[]): void {
  const race = node.kind === 'gateway' && node.splits === 'event' ? run.state.counters.token + 1 : undefined;
  const frames = flows.map((flow, index) => {
    const branch = index === 0 ? token : addToken(run, token.parent ?? run.state.root, node);
    const frame = moveOn(run, branch, node, flow);
    branch.race = race;
    branch.results = token.results;
    return frame;
  });
  // In jBPM, an event that comes straight after the split hears what another branch throws.
  const listens = (frame: Frame): number => Number(frame.token.node?.kind === 'catch');
  run.next(frames.sort((a, b) => listens(b) - listens(a)));
}
