/** A node's inputs and outputs, each a port with the association that fills or empties it. */
import type { Bpmn } from './bpmn';
import type { Figure } from './figure';
import { removeAll } from './removing';
import type { Tag } from './tag';
import { referenceTo, variableAt } from './variables';
import { isEvent } from './vocabulary';

export type Direction = 'Input' | 'Output';

/** A text may have `#{ }` in it. An expression is a `<transformation>`. */
export type Source = 'variable' | 'text' | 'expression';

export interface Mapping {
  direction: Direction;
  name: string;
  /** Absent where an association names what the node does not declare. */
  port?: Tag;
  association?: Tag;
  source?: Source;
  /** For an output, the variable that gets it. */
  value: string;
}

/** The ends of an association: at the node, and at the variable. */
const ENDS = { Input: ['targetRef', 'sourceRef'], Output: ['sourceRef', 'targetRef'] } as const;

function valueOf(
  file: Bpmn,
  association: Tag | undefined,
  direction: Direction,
): Pick<Mapping, 'source' | 'value'> {
  const [transformation, assignment] = [
    association?.child('transformation'),
    association?.child('assignment'),
  ];
  const reference = association?.child(ENDS[direction][1])?.text.trim();
  if (direction === 'Input' && transformation) return { source: 'expression', value: transformation.text };
  const path = direction === 'Output' ? assignment?.child('to')?.text.trim() : undefined;
  if (path?.startsWith('#{')) return { source: 'variable', value: path };
  if (association && reference)
    return { source: 'variable', value: variableAt(file, association, reference) };
  return assignment ? { source: 'text', value: assignment.child('from')?.text ?? '' } : { value: '' };
}

export function mappingsOf(file: Bpmn, node: Tag, direction: Direction): Mapping[] {
  const ports = [node, ...node.children('ioSpecification')].flatMap((each) =>
    each.children(`data${direction}`),
  );
  const portOf = (association: Tag): string => association.child(ENDS[direction][0])?.text.trim() ?? '';
  const associations = node.children(`data${direction}Association`).filter((each) => portOf(each) !== '');
  const pairs = [
    ...ports.flatMap((port) => {
      const own = associations.filter((each) => portOf(each) === port.id);
      return (own.length > 0 ? own : [undefined]).map((association) => ({
        port,
        association,
        name: port.get('name') ?? port.id,
      }));
    }),
    ...associations
      .filter((each) => !ports.some(({ id }) => id === portOf(each)))
      .map((association) => ({ association, name: portOf(association) })),
  ];
  return pairs.map((pair) => ({ ...pair, direction, ...valueOf(file, pair.association, direction) }));
}

export function addPort(file: Bpmn, node: Tag, direction: Direction, name: string): Mapping & { port: Tag } {
  const holder = isEvent(node.name) ? node : file.need(node, 'ioSpecification');
  const id = file.freeId(`${node.id}_${name}${direction}X`);
  const port = file.add(holder, `data${direction}`, { id, name });
  if (holder !== node) for (const set of ['inputSet', 'outputSet']) file.need(holder, set);
  file.add(file.need(holder, `${direction.toLowerCase()}Set`), `data${direction}Refs`, {}, id);
  return { direction, name, port, value: '' };
}

export function removeMapping(file: Bpmn, node: Tag, { port, association, direction }: Mapping): void {
  if (association) removeAll(file, [association]);
  if (!port || mappingsOf(file, node, direction).some((each) => each.port === port && each.association))
    return;
  for (const set of port.parent?.children('inputSet', 'outputSet') ?? [])
    for (const reference of set.children()) if (reference.text.trim() === port.id) reference.remove();
  port.remove();
}

export function renameMapping({ port, association, direction }: Mapping, name: string): void {
  const near = association?.child(ENDS[direction][0]);
  if (port) port.set('name', name);
  else if (near) near.text = name;
}

/** An empty value leaves the port unmapped. */
export function setMapping(file: Bpmn, node: Tag, mapping: Mapping, source: Source, value: string): void {
  const { port, direction, name } = mapping;
  if (value === '' && port) return removeAll(file, mapping.association ? [mapping.association] : []);
  const [near, far] = ENDS[direction];
  const association = mapping.association ?? file.add(node, `data${direction}Association`);
  if (!association.child(near)) file.add(association, near, {}, port?.id ?? name);
  const isPath = direction === 'Output' && value.startsWith('#{');
  if (source !== mapping.source || isPath !== (direction === 'Output' && mapping.value.startsWith('#{')))
    for (const child of association.children(
      far,
      'assignment',
      ...(direction === 'Input' ? ['transformation'] : []),
    ))
      child.remove();

  if (source === 'expression') file.need(association, 'transformation').text = value;
  else if (source === 'variable' && !isPath) file.need(association, far).text = referenceTo(node, value);
  else {
    const assignment = file.need(association, 'assignment');
    const own = port?.id ?? name;
    const [from, to] = isPath ? [own, value] : [value, own];
    needExpression(file, assignment, 'from').text = from;
    needExpression(file, assignment, 'to').text = to;
  }
}

/** Only with this type does the schema let an expression name its language. */
export function needExpression(file: Bpmn, holder: Tag, name: string): Tag {
  const expression = file.need(holder, name);
  if (expression.text === '' && !expression.attributes.some((each) => each.name.endsWith(':type')))
    expression.set(file.qualified('xsi:type', expression), `${file.root.prefix}tFormalExpression`);
  return expression;
}

export function inputNamed(file: Bpmn, node: Tag, name: string): Mapping | undefined {
  return mappingsOf(file, node, 'Input').findLast((each) => each.name === name);
}

/** An input that the panel has a field for. There, a variable is `#{name}`. */
export function parameterOf(file: Bpmn, node: Tag, name: string): string {
  const { source, value = '' } = inputNamed(file, node, name) ?? {};
  return source === 'variable' || source === 'expression' ? `#{${value}}` : value;
}

export function setParameter(file: Bpmn, node: Tag, name: string, text: string): void {
  const mapping = inputNamed(file, node, name);
  if (text !== '') setMapping(file, node, mapping ?? addPort(file, node, 'Input', name), 'text', text);
  else if (mapping) removeMapping(file, node, mapping);
}

/** An arrow between a data object and a node is a mapping, under the object's name. */
export function connectData(file: Bpmn, association: Tag, { attributes }: Figure): void {
  const direction = association.name === 'dataInputAssociation' ? 'Input' : 'Output';
  const [near, far] = ENDS[direction];
  const [node, data] = [association.parent as Tag, attributes[far] ?? ''];
  const ports = mappingsOf(file, node, direction);
  if (!ports.some((each) => each.port && each.association === association))
    file.need(association, near).text = addPort(file, node, direction, variableAt(file, node, data)).port.id;
  file.need(association, far).text = data;
}
