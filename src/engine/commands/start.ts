import type { Definition, Node } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { graphOf } from '../../model/graph';
import { own } from '../../model/json';
import { isRuleSet } from '../../model/rule-set';
import type { Variables } from '../../model/values';
import { classesOf } from '../../script/class-table';
import { Refusal } from '../faults';
import type { Start } from '../messages';
import { noSuchTransition } from '../routing';
import { readFacts, readUserVariables } from './arguments';

/** Where the instance would begin, and with what. Throws a {@link Refusal} if it cannot. */
export function checkStart(
  definition: Definition,
  { transition, variables, event, waits, facts, globals, caller, imported }: Omit<Start, 'id' | 'version'>,
): { node: Node | undefined; variables: Variables; facts?: Variables; globals?: Variables } {
  if (imported) return { node: undefined, variables: new Map() };
  const { name, scope } = definition;
  const graph = graphOf(definition);
  const node = graph.node(event?.node ?? definition.start);
  if (event && !node) throw new Refusal('not-found', `The process "${name}" has no node "${event.node}".`);
  if (!node && !scope)
    throw new Refusal('conflict', `The process "${name}" has no start-state, so it cannot be started.`);
  if (!node && !scope?.adHoc && !scope?.starts.length && !isRuleSet(name))
    throw new Refusal(
      'conflict',
      `The process "${name}" has no plain start event. Only its other start events start it.`,
    );
  if (scope && (waits || transition !== undefined))
    throw new Refusal(
      'invalid',
      `The process "${name}" has no start state to wait in, or to leave by a transition.`,
    );
  if (
    node &&
    transition !== undefined &&
    !(node.kind === 'start' && graph.flowNamedOrReaching(node, transition))
  )
    throw new Refusal('unknown-transition', noSuchTransition(graph, node, transition));
  // A called process gets its variables later.
  const missing = caller
    ? []
    : (definition.needs ?? []).filter((each) => (own(variables, each) ?? null) === null);
  if (missing.length > 0)
    throw new Refusal('invalid', `The process "${name}" needs a value for ${quoted(missing)}.`);
  if (facts && !scope) throw new Refusal('invalid', `The process "${name}" is in jPDL, which has no facts.`);
  return {
    node,
    variables: readUserVariables(variables),
    facts: facts && readFacts(facts, classesOf(definition.types)),
    globals: globals && readUserVariables(globals),
  };
}
