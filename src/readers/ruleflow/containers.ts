/** The inside of a process, a composite, a dynamic node or a loop: its nodes, and where its tokens begin. */
import type { FlowDetails, Scope } from '../../model/flow';
import { mvel } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { connect, constrain, type Members } from './connections';
import { makeListener } from './events';
import { readNode, type Member } from './nodes';
import { addInPorts, addOutPorts, enter } from './ports';
import { addExceptionHandlers } from './reactions';
import type { Place, Reading } from './reading';
import { readVariables } from './values';

function readMembers(container: XmlElement, parent: string | undefined, reading: Reading): Members {
  const members = new Map<string, Member>();
  const elements = container
    .children('nodes')
    .flatMap((list) => list.children(...new Set(list.elements.map(({ name }) => name))));
  for (const element of elements) {
    const member = readNode(element, parent, reading);
    const first = members.get(member.key);
    if (!first) members.set(member.key, member);
    else
      reading.diagnostics.error(
        'duplicate-node',
        element.attributeAt('id'),
        `The node in line ${first.node.at.line} has the id ${member.key} too.`,
        'Give each node an id of its own.',
      );
  }
  return members;
}

/** `headers` hold the variables and the exception handlers. For a process, the `starts` are its start nodes. */
export function readScope(
  container: XmlElement,
  headers: readonly XmlElement[],
  id: string | undefined,
  reading: Reading,
): Scope {
  const variables = readVariables(headers, reading);
  const members = readMembers(container, id, reading);
  const connections = connect(container, members, reading);
  for (const { element, from, to } of connections)
    enter(to.node, from.junction.id, element, 'toType', reading);
  const inPort = id === undefined ? undefined : addInPorts(container, id, members, reading);
  if (id !== undefined) addOutPorts(container, id, members, reading);

  const isDynamic = container.name === 'dynamic';
  const scope: Scope = {
    ...variables,
    starts: inPort === undefined ? [] : [inPort],
    handlers: addExceptionHandlers(headers, id, reading),
    adHoc: isDynamic ? [] : undefined,
  };
  const entered = new Set(reading.nodes.flatMap(({ outgoing }) => outgoing.map(({ to }) => to)));
  for (const member of members.values()) {
    const { element, node, junction } = member;
    constrain(member, connections, reading);
    if (!isDynamic) checkWayOut(member, reading);
    if (element.name === 'start' && !isDynamic) {
      if (inPort === undefined) scope.starts.push(node.id);
    } else if (entered.has(junction.id)) {
      continue;
    } else if (element.name === 'eventNode') {
      makeListener(element, node);
      scope.handlers.push(node.id);
    } else if (scope.adHoc) {
      scope.adHoc.push(junction.id);
      if (member.startsByItself) scope.starts.push(junction.id);
    }
  }
  return scope;
}

function checkWayOut({ element, node, junction }: Member, { diagnostics }: Reading): void {
  if (junction.outgoing.length > 0 || /^(end|fault|state)$/.test(element.name)) return;
  diagnostics.warning(
    'dead-end',
    node.at,
    `No connection leaves "${node.name ?? node.id}", so a token ends there.`,
    'Connect it to an end node or an out-port. An instance does not end just because it has no token.',
  );
}

export function composite(element: XmlElement, reading: Reading, { id, name, at }: Place): FlowDetails {
  const scope = readScope(element, [element], id, reading);
  const hasPorts = element.child('in-ports')?.child('in-port') !== undefined;
  if (scope.starts.length === 0 && !scope.adHoc && !hasPorts)
    reading.diagnostics.warning(
      'no-start',
      at,
      `"${name ?? id}" has no in-port and no start node, so a token passes straight through it.`,
      'Give it an <in-port>.',
    );
  return { kind: 'sub-process', scope };
}

export function forEach(element: XmlElement, reading: Reading, place: Place): FlowDetails {
  const source = reading.required(element, 'collectionExpression') ?? '';
  const expression = reading.knownNames.has(source)
    ? undefined
    : mvel(source, element.attributeAt('collectionExpression'), reading);
  return {
    ...composite(element, reading, place),
    loop: {
      kind: 'each',
      sequential: false,
      items: { target: '', source, expression },
      item: { name: reading.required(element, 'variableName') ?? '' },
    },
  };
}
