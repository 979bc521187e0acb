/** What ties the nodes of one scope together: sequence flows, links, boundary events and compensation. */
import type { Flow } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import type { FlowNode } from '../../model/flow';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import { definitionsOf } from './events';
import type { Reading } from './reading';
import { readSnippet } from './snippets';

/** The nodes of a scope, each with its element. */
export type Members = ReadonlyMap<XmlElement, FlowNode>;

export function connect(container: XmlElement, members: Members, reading: Reading): void {
  const byId = new Map(
    [...members].reverse().map(([element, node]) => [element.attribute('id'), { element, node }]),
  );
  const member = (
    element: XmlElement,
    attribute: string,
  ): { element: XmlElement; node: FlowNode } | undefined => {
    const reference = element.attribute(attribute)?.trim() ?? '';
    const found = byId.get(reference) ?? byId.get(reference.slice(reference.indexOf(':') + 1));
    if (!found) reportDangling(element, attribute, members, reading);
    return found;
  };

  const priorities = new Map<Flow, number>();
  for (const element of container.children('sequenceFlow')) {
    const [source, target] = [member(element, 'sourceRef'), member(element, 'targetRef')];
    if (!source || !target || !isAllowed(element, source.element, target.element, reading)) continue;
    const id = given(element, 'id');
    const isUnconditional = /^(parallel|eventBased)Gateway$/.test(source.element.name);
    const flow: Flow = {
      id,
      at: element.at,
      to: target.node.id,
      condition: isUnconditional ? undefined : readSnippet(element.child('conditionExpression'), reading),
      isDefault: (id !== undefined && source.element.attribute('default') === id) || undefined,
    };
    priorities.set(flow, Number(reading.document.extension(element, 'priority')) || 0);
    source.node.outgoing.push(flow);
  }

  let catchers: ReturnType<typeof catchersIn> | undefined;
  for (const [element, node] of members) {
    node.outgoing.sort(
      (a, b) =>
        Number(!a.condition) - Number(!b.condition) ||
        (a.condition ? (priorities.get(a) ?? 0) - (priorities.get(b) ?? 0) : 0),
    );
    checkChoice(element, node, reading);
    if (element.name === 'intermediateThrowEvent')
      link(element, node, (catchers ??= catchersIn(members, reading)), reading);
    const host = element.name === 'boundaryEvent' ? member(element, 'attachedToRef')?.node : undefined;
    if (host && node.kind === 'origin' && node.triggers.some(({ kind }) => kind === 'compensation'))
      host.compensation = handlerOf(element, members, reading);
    else if (host) (host.boundaries ??= []).push(node.id);
  }
}

function reportDangling(
  element: XmlElement,
  attribute: string,
  members: Members,
  { document, diagnostics }: Reading,
): void {
  const reference = element.attribute(attribute) ?? '';
  diagnostics.error(
    'unknown-reference',
    element.attributeAt(attribute),
    `${attribute}="${reference}" refers to ${document.find(reference) ? 'something outside this process or sub-process' : 'no node'}.`,
    `Use one of ${quoted([...members.values()].map(({ id }) => id))}.`,
  );
}

function isAllowed(
  flow: XmlElement,
  source: XmlElement,
  target: XmlElement,
  { diagnostics }: Reading,
): boolean {
  const isWrongEnd = /^(start|boundary)Event$/.test(target.name);
  if (source.name !== 'endEvent' && !isWrongEnd) return true;
  diagnostics.error(
    'misplaced-transition',
    flow.at,
    `A sequence flow cannot ${isWrongEnd ? `lead to a <${target.name}>` : 'leave an <endEvent>'}.`,
    'Remove the flow.',
  );
  return false;
}

function checkChoice(element: XmlElement, { outgoing, name, id }: FlowNode, { diagnostics }: Reading): void {
  if (given(element, 'default') !== undefined && !outgoing.some(({ isDefault }) => isDefault)) {
    diagnostics.warning(
      'unknown-reference',
      element.attributeAt('default'),
      `The default of "${name ?? id}" is none of its flows, so it has no default.`,
      'Give the id of a flow that leaves it.',
    );
  }
  if (
    !/^(ex|in)clusiveGateway$/.test(element.name) ||
    outgoing.filter((flow) => !flow.condition && !flow.isDefault).length < 2
  )
    return;
  diagnostics.warning(
    'no-conditions',
    element.at,
    `Several flows from "${name ?? id}" have no condition, so it takes ${element.name === 'exclusiveGateway' ? 'only the first' : 'all'} of those.`,
    'Give each a condition, or make one the default.',
  );
}

function linkNameOf(event: XmlElement, reading: Reading): string | undefined {
  const definition = definitionsOf(event, reading).find(({ name }) => name === 'linkEventDefinition');
  return definition && (given(definition, 'name') ?? given(event, 'name') ?? '');
}

/** The events that catch links: the first for each name, and for each id of an event or its definition. */
function catchersIn(
  members: Members,
  reading: Reading,
): Record<'named' | 'byId', Map<string | undefined, FlowNode>> {
  const catchers = {
    named: new Map<string | undefined, FlowNode>(),
    byId: new Map<string | undefined, FlowNode>(),
  };
  for (const [element, node] of [...members].reverse()) {
    const name = element.name === 'intermediateCatchEvent' ? linkNameOf(element, reading) : undefined;
    if (name === undefined) continue;
    catchers.named.set(name, node);
    for (const part of [element, ...element.elements]) catchers.byId.set(part.attribute('id'), node);
  }
  return catchers;
}

function link(
  element: XmlElement,
  node: FlowNode,
  catchers: ReturnType<typeof catchersIn>,
  reading: Reading,
): void {
  const name = linkNameOf(element, reading);
  if (name === undefined) return;
  const wanted = element.child('linkEventDefinition')?.child('target')?.text.trim();
  const target = catchers.named.get(name) ?? (wanted === undefined ? undefined : catchers.byId.get(wanted));
  if (target) node.outgoing.push({ at: element.at, to: target.id });
  else
    reading.diagnostics.error(
      'unknown-reference',
      element.at,
      `Nothing in this scope catches the link "${name}".`,
      'Add a catching link event of that name.',
    );
}

/** The activity that an association leads to from a compensation event. */
function handlerOf(
  boundary: XmlElement,
  members: Members,
  { document, diagnostics }: Reading,
): string | undefined {
  const found = document.partnersOf(boundary).flatMap((other) => members.get(other) ?? []);
  if (found.length === 0)
    diagnostics.warning(
      'ignored',
      boundary.at,
      'No activity is associated with this compensation event, so it undoes nothing.',
      'Draw an association to the activity that compensates.',
    );
  return found[0]?.id;
}
