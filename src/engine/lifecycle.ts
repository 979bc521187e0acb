/** How an instance begins, and how it is cancelled. */
import type { Definition, Node } from '../model/definition';
import { isFlowNode } from '../model/flow';
import { graphOf } from '../model/graph';
import { unpack } from '../model/packing';
import { isRuleSet } from '../model/rule-set';
import { proceeding } from './called';
import { checkStart } from './commands/start';
import { exitTasks, isWithHandler } from './flow/aborts';
import type { Frame, Operations } from './frames';
import type { Start } from './messages';
import { callHooks, hookFrames } from './module-hooks';
import { chooseFlow, signal } from './routing';
import { exchange } from './rules/consulting';
import { fireRules } from './rules/firing';
import { newStrand, SCHEMA_VERSION, SEMANTICS_VERSION, type InstanceState } from './state';
import { newTask, openTask } from './tasks';
import { endInstance, newToken } from './tokens';
import { setVariable } from './variables';

/** Makes an instance whose first work is on its agenda. A step then sets it going. */
export function createInstance(
  definition: Definition,
  start: Start,
  now: number,
  seed: number,
): InstanceState {
  const { id, version, key, by, caller, imported } = start;
  const { node, variables, facts, globals } = checkStart(definition, start);
  const token = newToken(1, definition.scope ? undefined : node, now, variables);
  const state: InstanceState = {
    schema: SCHEMA_VERSION,
    semantics: SEMANTICS_VERSION,
    id,
    version,
    key,
    status: 'active',
    startedAt: imported?.startedAt ?? now,
    startedBy: imported ? imported.startedBy : by?.actor,
    caller: caller && {
      instance: caller.instance,
      depth: caller.depth,
      wanted: caller.wanted,
      catches: caller.catches,
      origin: start.event?.node,
      question: caller.request,
      told: 'nothing',
    },
    root: token,
    tokens: [token],
    tasks: [],
    swimlanes: [],
    timers: [],
    calls: [],
    subscriptions: [],
    messages: [],
    isNew: !imported,
    firesAtOnce: start.firesAtOnce,
    unreviewed: false,
    agenda: [],
    counters: { token: 1, task: 0, timer: 0, call: 0, strand: 1, request: 0, incident: 0 },
    effort: 0,
    seed,
    revision: 0,
    commandIds: [],
    refusals: [],
  };
  const frames = firstFrames(definition, state, node, start);
  if (definition.modules && !caller && !imported)
    frames.unshift(...hookFrames(definition, 'processStarted', token));
  if (facts) frames.unshift({ op: 'insertFacts', token, content: facts });
  if (definition.kjar?.readsFacts) frames.unshift(exchange(token, 'refresh'));
  if (globals) frames.unshift({ op: 'setGlobals', token, globals });
  const fromCaller = caller?.variables ? proceeding(state, caller.variables, caller.handover) : [];
  // One that is imported takes its caller's facts, and is under way already.
  if (imported) frames.unshift(...fromCaller.filter(({ op }) => op !== 'proceed'));
  else frames.push(...fromCaller);
  if (start.firesAtOnce) frames.push(fireRules(token));
  const strand = newStrand(1, frames, { token, by });
  strand.started = true;
  state.agenda.push(strand);
  return state;
}

/** A called process does not get under way until it has its caller's variables. */
function firstFrames(
  definition: Definition,
  { root: token }: InstanceState,
  node: Node | undefined,
  { caller, transition, waits, event, imported }: Start,
): Frame[] {
  if (imported) return [{ op: 'import', token, json: JSON.stringify(imported) }];
  if (!node || isFlowNode(node))
    return caller ? [] : [{ op: 'beginProcess', token, node, data: event?.data && unpack(event.data)[0] }];
  const context = { source: definition, event: 'process-start' };
  return [
    ...graphOf(definition)
      .hearers(definition, context.event)
      .map(({ action, owner }): Frame => ({ op: 'act', token, action, owner, context })),
    node.kind !== 'start' || caller
      ? { op: 'execute', token, node, now: true }
      : { op: 'begin', token, node, transition, leaves: !waits },
  ];
}

export const lifecycleOperations: Operations<'begin' | 'proceed' | 'cancel'> = {
  begin: {
    perform({ token, node, transition, leaves }, run) {
      const { actor } = run;
      if (token.node !== node || token.ended) return;
      if (node.kind !== 'start' || !node.task || actor === undefined) {
        return leaves ? signal(run, token, transition, { token, context: {} }) : undefined;
      }
      const flow =
        transition === undefined
          ? undefined
          : (run.graph.flowNamedOrReaching(node, transition) ?? chooseFlow(run, node, transition));
      const task = newTask(run, node.task, token);
      task.closing = leaves;
      openTask(run, task);
      run.next([
        { op: 'reassignTask', token, task, actor },
        ...(leaves ? [{ op: 'endTask', token, task, flow } as const] : []),
      ]);
    },
  },

  proceed: {
    perform({ token, variables }, run) {
      variables.forEach((value, name) => setVariable(run, token, name, value));
      if (token.ended) return;
      callHooks(run, 'processStarted', token);
      const origin = run.state.caller?.origin;
      if (!run.definition.scope) run.push({ op: 'signal', token });
      else
        run.push({
          op: 'beginProcess',
          token,
          node: origin === undefined ? undefined : run.graph.flowNode(origin),
        });
    },
  },

  cancel: {
    perform({ closesTasks }, run) {
      const { state } = run;
      if (closesTasks) {
        state.agenda = state.agenda.filter((strand) => strand === run.strand || isWithHandler(strand));
        exitTasks(run, () => true);
      }
      // A rule session has no other way to end.
      endInstance(run, isRuleSet(run.definition.name) ? 'completed' : 'aborted', closesTasks);
    },
  },
};
