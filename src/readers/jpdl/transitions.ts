import type { Flow, Node } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import type { XmlElement } from '../xml/element';
import { readActions, readExceptionHandlers, unlessEmpty } from './actions';
import { idIn, type ReadNode } from './nodes';
import type { Reading } from './reading';

type Nodes = ReadonlyMap<string, ReadNode>;

/** `foreign` holds the names of elements that are not jPDL 3, which have been reported already. */
export function readTransitions(
  { node, element }: ReadNode,
  nodes: Nodes,
  foreign: ReadonlySet<string>,
  reading: Reading,
): Flow[] {
  return element.children('transition').map((transition) => {
    if (node.kind === 'end')
      reading.diagnostics.error(
        'misplaced-transition',
        transition.at,
        'No transition can leave an end-state.',
        'Remove it, or make the node a state.',
      );
    const to = readTarget(transition, node, nodes, foreign, reading);
    return {
      at: transition.at,
      name: transition.attribute('name'),
      description: reading.description(transition),
      to: to?.id,
      parent: to && commonParent(node, to, nodes),
      [node.kind === 'decision' ? 'condition' : 'guard']: reading.condition(transition),
      listeners: unlessEmpty(
        readActions(transition, reading).map((action) => ({ event: 'transition', action })),
      ),
      exceptionHandlers: readExceptionHandlers(transition, reading),
    };
  });
}

function readTarget(
  transition: XmlElement,
  from: Node,
  nodes: Nodes,
  foreign: ReadonlySet<string>,
  { diagnostics }: Reading,
): Node | undefined {
  const path = transition.attribute('to');
  const at = transition.attributeAt('to');
  const target = path === undefined ? undefined : resolve(path, from, nodes);
  if (target?.kind === 'start')
    diagnostics.error(
      'misplaced-transition',
      at,
      'No transition can lead to the start-state.',
      'Lead it to the node after the start.',
    );
  if (target) return target;
  if (path !== undefined && foreign.has(path)) {
    diagnostics.warning(
      'unknown-target',
      at,
      `The transition from "${from.id}" leads to "${path}", which is not a jPDL 3 node. Taking it is an incident.`,
      'Replace that element with a jPDL 3 node.',
    );
    return undefined;
  }
  const all = [...nodes.values()]
    .map(({ node }) => node)
    .filter(({ kind, name }) => kind !== 'start' && name !== undefined);
  const spelled = ({ id, name = id, parent }: Node): string =>
    parent === from.parent ? name : from.parent === undefined ? id : `/${id}`;
  const alike = all.filter(({ name }) => name?.trim().toLowerCase() === path?.trim().toLowerCase());
  const hint =
    all.length === 0
      ? 'Add the node.'
      : `Use ${alike.length === 1 ? '' : 'one of '}${quoted((alike.length > 0 ? alike : all).map(spelled))}.`;
  if (path === undefined) {
    diagnostics.error('unknown-target', at, `The transition from "${from.id}" has no "to".`, hint);
  } else if (alike.some(({ name }) => name === path)) {
    // Files that jBPM has run for years have these, on paths that are never taken.
    diagnostics.warning(
      'unknown-target',
      at,
      `The transition from "${from.id}" leads to "${path}", which is in another super-state or outside this one. Taking it is an incident.`,
      hint,
    );
  } else {
    diagnostics.error(
      'unknown-target',
      at,
      `The transition from "${from.id}" leads to "${path}", which is not a node.`,
      hint,
    );
  }
  return undefined;
}

/** A target is named from the super-state that holds the source, as a file is from its folder. */
function resolve(path: string, from: Node, nodes: Nodes): Node | undefined {
  const literal = nodes.get(idIn(from.parent, path));
  if (literal) return literal.node;
  let place = path.startsWith('/') ? undefined : from.parent;
  for (const part of path.split('/').filter(Boolean)) {
    if (part === '..' && place === undefined) return undefined;
    place = part === '..' ? nodes.get(place ?? '')?.node.parent : idIn(place, part);
  }
  return place === undefined ? undefined : nodes.get(place)?.node;
}

/** A transition's events climb from the innermost super-state that is, or holds, both of its ends. */
function commonParent(from: Node, to: Node, nodes: Nodes): string | undefined {
  if (from === to) return from.parent;
  const lineage = (id: string | undefined): string[] =>
    id === undefined ? [] : [id, ...lineage(nodes.get(id)?.node.parent)];
  const aroundTarget = lineage(to.id);
  return lineage(from.id).find((id) => aroundTarget.includes(id));
}
