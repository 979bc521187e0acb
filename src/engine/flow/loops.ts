/** A looping activity is a token, the body, whose children are its iterations. */
import type { FlowNode, Loop } from '../../model/flow';
import { isInt, JavaArray, type Value, type Variables } from '../../model/values';
import { JavaSet } from '../../model/collections';
import { toInt } from '../../script/conversion';
import { LimitError } from '../../script/errors';
import { itemsOf } from '../../script/members';
import { conform } from '../../script/records';
import { Runtime } from '../../script/runtime';
import { aClassOf } from '../../script/classes';
import { fault } from '../faults';
import { figure, MAX_EFFORT, MAX_ITERATIONS_AT_ONCE, REQUEST_EFFORT } from '../limits';
import type { Run } from '../run';
import type { LoopState, Token } from '../state';
import { getVariable, setVariable } from '../variables';
import { noteCompleted } from './compensation';
import { finishing, whileAlive } from './frames';
import { addToken, withdraw, withdrawChildren } from './scopes';
import { conditionHolds } from './snippets';
import { valueOf } from './transfers';

type Each = Extract<Loop, { kind: 'each' }>;

export const loopOperations = whileAlive<'beginLoop' | 'iterate' | 'endIteration'>({
  beginLoop: {
    perform({ token, node }, run) {
      const items = node.loop?.kind === 'each' ? itemsFor(run, token, node, node.loop) : 0;
      const isCount = typeof items === 'number';
      const lists = new Map<string, Value>().set('items', isCount ? [] : items).set('outputs', []);
      token.loop = { count: isCount ? items : items.length, begun: 0, lists };
      token.forked = true;
      run.push({ op: 'iterate', token, node });
    },
    skip: ({ token, node }, run) => run.push({ op: 'flowOut', token, node }),
  },

  iterate: {
    perform({ token, node }, run) {
      const { loop } = node;
      const state = token.loop;
      if (!loop || !state || token.ending) return;
      const room = loop.kind === 'each' && !loop.sequential ? MAX_ITERATIONS_AT_ONCE : 1;
      if (token.children.length >= room) return;
      if (!hasMore(run, token, loop, state))
        return token.children.length === 0 ? endLoop(run, token, node) : undefined;

      run.exert();
      const iteration = addToken(run, token, node);
      iteration.results = token.results;
      iteration.variables.set('loopCounter', state.begun);
      if (loop.kind === 'each') {
        // The collection bounds this loop, so what one iteration asks of the outside does not count as endless work.
        if (state.begun > 0) run.state.effort = Math.max(run.state.effort - REQUEST_EFFORT, 0);
        const item = listIn(state, 'items')[state.begun];
        if (loop.output) iteration.variables.set(loop.output.name, null);
        if (loop.item)
          iteration.variables.set(
            loop.item.name,
            item === undefined ? state.begun : conform(item, loop.item.type, run),
          );
      }
      state.begun += 1;
      run.push({ op: 'activate', token: iteration, node });
      if (room > 1 && state.begun < state.count) run.push({ op: 'iterate', token, node });
    },
    skip: ({ token, node }, run) => endLoop(run, token, node),
  },

  endIteration: {
    perform({ token, node }, run) {
      const { parent: body } = token;
      if (!body?.loop) return;
      const loop = node.loop?.kind === 'each' ? node.loop : undefined;
      const output = loop?.output && (getVariable(token, loop.output.name) ?? null);
      const outputs = listIn(body.loop, 'outputs');
      const isDone =
        loop?.completion &&
        conditionHolds(
          run,
          loop.completion,
          token,
          progressOf(body, body.loop, loop, output === undefined ? outputs : [...outputs, output]),
        );
      if (output !== undefined) outputs.push(output);
      noteCompleted(token, node);
      withdraw(run, token);
      if (isDone) endLoop(run, body, node);
      else run.push({ op: 'iterate', token: body, node });
    },
    skip({ token, node }, run) {
      withdraw(run, token);
      if (token.parent) run.push({ op: 'iterate', token: token.parent, node });
    },
  },
});

function listIn({ lists }: LoopState, name: 'items' | 'outputs'): Value[] {
  return lists.get(name) as Value[];
}

export function itemsFor(run: Run, token: Token, node: FlowNode, loop: Each): Value[] | number {
  const given = valueOf(run, token, loop.items);
  if (given === null) return [];
  const count = isInt(given) || typeof given === 'bigint' ? toInt(given) : undefined;
  if (count !== undefined && count > MAX_EFFORT)
    throw new LimitError(`An activity can be repeated at most ${figure(MAX_EFFORT)} times.`);
  if (count !== undefined) return count;
  if (Array.isArray(given) || given instanceof JavaSet || given instanceof JavaArray)
    return [...itemsOf(given, new Runtime(run))];
  throw fault(
    'expression-failed',
    `"${node.name ?? node.id}" repeats for each item of a collection, and was given ${aClassOf(given)}.`,
    node.at,
  );
}

function hasMore(run: Run, body: Token, loop: Loop, { begun, count }: LoopState): boolean {
  if (loop.kind === 'each') return begun < count;
  if (begun >= (loop.most ?? Infinity)) return false;
  if (!loop.condition) return begun < (loop.most ?? 1);
  return (
    (begun === 0 && !loop.testsFirst) ||
    conditionHolds(run, loop.condition, body, new Map([['loopCounter', begun]]))
  );
}

/** What a completion condition can read: the standard's counts, in Activiti's spelling too, and the outputs so far. */
function progressOf(body: Token, { count, begun }: LoopState, loop: Each, outputs: Value[]): Variables {
  const active = body.children.length - 1;
  const counts = { Instances: count, ActiveInstances: active, CompletedInstances: begun - active };
  const names = new Map<string, Value>(
    Object.entries(counts).flatMap(([name, value]) => [
      [`numberOf${name}`, value],
      [`nrOf${name}`, value],
    ]),
  );
  return loop.outputs === undefined ? names : names.set(loop.outputs, outputs);
}

function endLoop(run: Run, body: Token, node: FlowNode): void {
  withdrawChildren(run, body);
  body.ending = 'done';
  const name = node.loop?.kind === 'each' ? node.loop.outputs : undefined;
  if (name !== undefined && body.loop?.begun) {
    const [existing, outputs] = [getVariable(body, name), listIn(body.loop, 'outputs')];
    if (existing instanceof JavaSet) for (const output of outputs) existing.members.set(output, true);
    else if (Array.isArray(existing)) for (const output of outputs) existing.push(output);
    else setVariable(run, body, name, outputs);
  }
  run.push(finishing(body, node));
}
