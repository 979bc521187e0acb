import type { Definition, Node } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { Refusal } from '../faults';
import type { Start } from '../messages';
import { noSuchTransition } from '../routing';
import { readUserVariables } from './arguments';

/** The node where the instance would begin. Throws a {@link Refusal} if it cannot. */
export function checkStart(
  definition: Definition,
  { transition, variables }: Pick<Start, 'transition' | 'variables'>,
): Node {
  const graph = graphOf(definition);
  const node = graph.node(definition.start);
  if (!node)
    throw new Refusal(
      'conflict',
      `The process "${definition.name}" has no start-state, so it cannot be started.`,
    );
  const leaves =
    transition === undefined || (node.kind === 'start' && graph.flowNamedOrReaching(node, transition));
  if (!leaves) throw new Refusal('unknown-transition', noSuchTransition(graph, node, transition));
  readUserVariables(variables);
  return node;
}
