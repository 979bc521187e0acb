/** What ties the nodes of one container together, and the constraints on that. */
import type { Flow, Script } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { isChoice } from './gateways';
import type { Member } from './nodes';
import { listed, passOver, type Reading } from './reading';
import { readConstraint } from './snippets';

export type Members = ReadonlyMap<string, Member>;

export interface Connection {
  element: XmlElement;
  from: Member;
  to: Member;
  flow: Flow;
}

/** The name of a port. Undefined for the usual one. */
export function portOf(element: XmlElement, attribute: string): string | undefined {
  const name = given(element, attribute)?.trim();
  return name === 'DROOLS_DEFAULT' ? undefined : name;
}

export function memberAt(
  element: XmlElement,
  attribute: string,
  members: Members,
  reading: Reading,
): Member | undefined {
  const key = reading.required(element, attribute);
  const member = members.get(key ?? '');
  if (key !== undefined && !member)
    reading.diagnostics.error(
      'unknown-reference',
      element.attributeAt(attribute),
      `${attribute}="${key}" refers to no node of this process or composite.`,
      members.size > 0 ? `Use one of ${quoted(members.keys())}.` : 'Add the node to <nodes>.',
    );
  return member;
}

/** Makes a flow that leaves a member, by one of its ports if it has them. */
export function leave(from: Member, to: string, element: XmlElement, attribute: string): Flow {
  const { outgoing, id } = from.junction;
  const port = portOf(element, attribute);
  // A composite that ends without having reached an out-port leaves by the usual one.
  const flow = {
    id: `${id}.${outgoing.length + 1}`,
    at: element.at,
    to,
    name: port,
    isDefault: port === undefined ? undefined : true,
  };
  outgoing.push(flow);
  return flow;
}

export function connect(container: XmlElement, members: Members, reading: Reading): Connection[] {
  return listed(container, 'connections', 'connection').flatMap((element) => {
    passOver(element, 'bendpoints', 'fromType', 'toType');
    const [from, to] = ['from', 'to'].map((end) => memberAt(element, end, members, reading));
    if (!from || !to) return [];
    if (from.node.kind !== 'throw' && to.element.name !== 'start')
      return { element, from, to, flow: leave(from, to.junction.id, element, 'fromType') };
    reading.diagnostics.error(
      'misplaced-transition',
      element.at,
      `A connection cannot ${from.node.kind === 'throw' ? `leave this <${from.element.name}>` : 'lead to a <start>'}.`,
      'Remove the connection.',
    );
    return [];
  });
}

interface Constraint {
  element: XmlElement;
  condition?: Script;
  priority: number;
}

function priorityOf(constraint: XmlElement, { diagnostics }: Reading): number {
  const text = given(constraint, 'priority')?.trim() ?? '0';
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  diagnostics.error(
    'invalid-value',
    constraint.attributeAt('priority'),
    `The priority "${text}" is not a whole number.`,
    'Write one. The lowest comes first.',
  );
  return 0;
}

function readConstraints(
  { element: owner }: Member,
  leaving: readonly Connection[],
  reading: Reading,
): Map<Connection, Constraint> {
  const constraints = new Map<Connection, Constraint>();
  for (const element of listed(owner, 'constraints', 'constraint')) {
    const [key, port] = [reading.required(element, 'toNodeId'), portOf(element, 'toType')];
    const condition = readConstraint(element, reading, owner.name === 'split');
    const constraint = { element, condition, priority: priorityOf(element, reading) };
    const constrained = leaving.filter(
      (each) => each.to.key === key && portOf(each.element, 'toType') === port,
    );
    for (const connection of constrained) constraints.set(connection, constraint);
    if (key !== undefined && constrained.length === 0)
      reading.diagnostics.warning(
        'unknown-reference',
        element.attributeAt('toNodeId'),
        `No connection leads from this <${owner.name}> to the node ${key}, so the constraint has no effect.`,
        'Add the connection, or remove the constraint.',
      );
  }
  return constraints;
}

/** Puts the flows of a state or a choosing split in the order of their priorities, each with its condition. */
export function constrain(member: Member, connections: readonly Connection[], reading: Reading): void {
  const { element, node } = member;
  if (element.name !== 'state' && !isChoice(element)) return;
  const leaving = connections.filter(({ from }) => from === member);
  const constraints = readConstraints(member, leaving, reading);
  leaving.sort((a, b) => (constraints.get(a)?.priority ?? 0) - (constraints.get(b)?.priority ?? 0));
  const ordered = leaving.map(({ flow }) => flow);
  node.outgoing = [...ordered, ...node.outgoing.filter((flow) => !ordered.includes(flow))];
  for (const connection of leaving) {
    const { flow, to } = connection;
    const { element: written, condition } = constraints.get(connection) ?? {};
    flow.name = written ? given(written, 'name') : to.node.name;
    if (node.kind !== 'catch') flow.condition = condition;
    else if (condition) node.triggers.push({ kind: 'condition', condition, flow: flow.id });
    if (node.kind === 'gateway' && !textIn(written))
      reading.diagnostics.error(
        'no-conditions',
        (written ?? element).at,
        `The split "${node.name ?? node.id}" has no constraint for its connection to the node ${to.key}.`,
        `Give it a <constraint toNodeId="${to.key}">. For a default, write eval(true) with the highest priority number.`,
      );
  }
}
