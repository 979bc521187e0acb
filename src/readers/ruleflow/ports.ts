/** The ways into and out of a composite. Each port becomes a node inside it. */
import type { FlowNode } from '../../model/flow';
import type { XmlElement } from '../xml/element';
import { leave, memberAt, portOf, type Members } from './connections';
import { PLAIN_START } from './events';
import { listed, passOver, type Reading } from './reading';

function inPortId(composite: string, port: string | undefined): string {
  return `${composite}/(in${port === undefined ? '' : ` ${port}`})`;
}

/** Gives the id of the usual in-port's node, if there is one. */
export function addInPorts(
  element: XmlElement,
  parent: string,
  members: Members,
  reading: Reading,
): string | undefined {
  let usual: string | undefined;
  for (const port of listed(element, 'in-ports', 'in-port')) {
    const [name, to] = [portOf(port, 'type'), memberAt(port, 'nodeId', members, reading)];
    passOver(port, 'nodeInType');
    if (!to) continue;
    const { id } = reading.add(
      { id: inPortId(parent, name), parent, at: port.at },
      PLAIN_START,
      to.junction.id,
    );
    if (name === undefined) usual = id;
    enter(to.node, id, port, 'nodeInType', reading);
  }
  return usual;
}

export function addOutPorts(element: XmlElement, parent: string, members: Members, reading: Reading): void {
  for (const port of listed(element, 'out-ports', 'out-port')) {
    const [via, from] = [portOf(port, 'type'), memberAt(port, 'nodeId', members, reading)];
    passOver(port, 'nodeOutType');
    // The editor also links an end node, through which no token passes.
    if (!from || from.node.kind === 'throw') continue;
    const { id } = reading.add(
      { id: `${parent}/(out${via === undefined ? '' : ` ${via}`})`, parent, at: port.at },
      { kind: 'throw', results: [{ kind: 'terminate', endsInstance: false, via }] },
    );
    leave(from, id, port, 'nodeOutType');
  }
}

/** Has a token that comes from `source` enter a composite by the port that the attribute names. */
export function enter(
  node: FlowNode,
  source: string,
  element: XmlElement,
  attribute: string,
  reading: Reading,
): void {
  const port = portOf(element, attribute);
  if (port === undefined) return;
  const id = inPortId(node.id, port);
  if (node.kind === 'sub-process' && reading.nodes.some((each) => each.id === id)) {
    node.scope.entrances = { ...node.scope.entrances, [source]: [id] };
    return;
  }
  reading.diagnostics.error(
    'unknown-reference',
    element.attributeAt(attribute),
    `"${node.name ?? node.id}" has no in-port "${port}".`,
    `Name one of its <in-ports>, or remove ${attribute}.`,
  );
}
