import type { RecordType } from '../../model/data';
import { quoted, type Diagnostics } from '../../model/diagnostics';
import type { FlowDetails, FlowNode } from '../../model/flow';
import type { FlowReading } from '../flow/reading';
import type { XmlElement } from '../xml/element';
import { descendantsOf, given } from '../xml/queries';

/** The elements of a list such as `<variables>`, which a file may split into several. */
export function listed(owner: XmlElement, list: string, item: string): XmlElement[] {
  return owner.children(list).flatMap((each) => each.children(item));
}

/** Counts attributes as read that mean nothing when the process runs. */
export function passOver(element: XmlElement, ...attributes: string[]): void {
  for (const name of attributes) element.attribute(name);
}

export function isOff(element: XmlElement, attribute: string): boolean {
  return element.attribute(attribute)?.trim() === 'false';
}

/** Where a node stands: its own id in the graph, and that of the composite around it. */
export type Place = Pick<FlowNode, 'id' | 'parent' | 'name' | 'at'>;

/** The reading of one process. */
export class Reading implements FlowReading {
  readonly nodes: FlowNode[] = [];
  readonly knownNames: ReadonlySet<string>;
  readonly swimlanes = new Set<string>();
  /** Static methods that scripts call by their own name, each with its class. */
  readonly functions = new Map<string, string>();
  readsSettings = false;

  constructor(
    process: XmlElement,
    readonly diagnostics: Diagnostics,
    types: readonly RecordType[],
  ) {
    const naming = new Map([
      ['variable', 'name'],
      ['global', 'identifier'],
      ['forEach', 'variableName'],
    ]);
    this.knownNames = new Set([
      ...[...descendantsOf(process)].flatMap(
        ({ name, attributes }) => attributes.get(naming.get(name) ?? '')?.value ?? [],
      ),
      ...types.map(({ name }) => name),
    ]);
  }

  /** Adds a node to the graph, with a flow to each of `targets`. */
  add(place: Place, details: FlowDetails, ...targets: string[]): FlowNode {
    const node = { ...place, outgoing: targets.map((to) => ({ at: place.at, to })), ...details };
    this.nodes.push(node);
    return node;
  }

  required(element: XmlElement, attribute: string): string | undefined {
    const value = given(element, attribute)?.trim();
    if (value === undefined)
      this.diagnostics.error(
        'missing-attribute',
        element.attributeAt(attribute),
        `This <${element.name}> has no ${attribute}.`,
        'Give it one.',
      );
    return value;
  }

  /** What an attribute's value stands for. Without a `usual` value, the attribute is required. */
  oneOf<T>(
    element: XmlElement,
    attribute: string,
    meanings: Readonly<Record<string, T>>,
    usual?: string,
  ): T | undefined {
    const value =
      usual === undefined ? this.required(element, attribute) : (given(element, attribute)?.trim() ?? usual);
    if (value === undefined) return undefined;
    if (Object.hasOwn(meanings, value)) return meanings[value];
    this.diagnostics.error(
      'invalid-value',
      element.attributeAt(attribute),
      `This <${element.name}> cannot have the ${attribute} "${value}".`,
      `Use one of ${quoted(Object.keys(meanings))}.`,
    );
    return undefined;
  }
}
