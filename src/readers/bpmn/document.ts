/** What the processes of one BPMN file share: the things that they refer to, and the vendors' prefixes. */
import type { RecordType } from '../../model/data';
import { quoted, type Diagnostics } from '../../model/diagnostics';
import type { XmlElement } from '../xml/element';
import { descendantsOf, given, textIn } from '../xml/queries';

export class BpmnDocument {
  readonly associations: XmlElement[] = [];
  readonly isJbpms: boolean;

  private readonly partners = new Map<XmlElement, Set<XmlElement>>();

  private readonly byId = new Map<string, XmlElement[]>();
  private readonly namespaces = new Map<string, string>();

  constructor(
    readonly root: XmlElement,
    readonly diagnostics: Diagnostics,
    readonly types: readonly RecordType[],
  ) {
    for (const element of [root, ...descendantsOf(root)]) {
      const id = element.attribute('id');
      if (element.name === 'association') this.associations.push(element);
      const namesakes = id === undefined ? undefined : this.byId.get(id);
      if (id !== undefined && !namesakes) this.byId.set(id, [element]);
      // Only the first of each kind is ever found.
      else if (namesakes?.every(({ name }) => name !== element.name)) namesakes.push(element);
      for (const [name, { value }] of element.attributes)
        if (name.startsWith('xmlns:')) this.namespaces.set(name.slice(6), value);
    }
    this.isJbpms = [...this.namespaces.values()].some((uri) => uri.includes('jboss.org/drools'));
    for (const association of this.associations) {
      const [from, to] = ['sourceRef', 'targetRef'].map((end) => this.find(association.attribute(end)));
      for (const [one, other] of from && to
        ? ([
            [from, to],
            [to, from],
          ] as const)
        : [])
        this.partners.set(one, (this.partners.get(one) ?? new Set<XmlElement>()).add(other));
    }
  }

  /** What associations tie an element to, either way. */
  partnersOf(element: XmlElement): XmlElement[] {
    return [...(this.partners.get(element) ?? [])];
  }

  /** Without a declaration, the prefix has to speak for itself. */
  namespaceOf(qualifiedName: string): string {
    const prefix = qualifiedName.slice(0, Math.max(qualifiedName.indexOf(':'), 0));
    return this.namespaces.get(prefix) ?? prefix;
  }

  /** A reference is a qualified name, but ids can have a colon too. */
  find(reference: string | undefined, ...names: string[]): XmlElement | undefined {
    const id = reference?.trim() ?? '';
    return [id, id.slice(id.indexOf(':') + 1)]
      .flatMap((each) => this.byId.get(each) ?? [])
      .find(({ name }) => names.length === 0 || names.includes(name));
  }

  /** What an attribute refers to. It is an error if it is set, and that is not there. */
  resolve(element: XmlElement, attribute: string, name: string): XmlElement | undefined {
    const reference = given(element, attribute);
    const found = this.find(reference, name);
    if (reference === undefined || found) return found;
    const known = [...this.byId].flatMap(([id, elements]) =>
      elements.some((each) => each.name === name) ? id : [],
    );
    this.diagnostics.error(
      'unknown-reference',
      element.attributeAt(attribute),
      `${attribute}="${reference}" refers to no <${name}>.`,
      known.length > 0 ? `Use one of ${quoted(known)}.` : `Declare <${name} id="${reference}"/> in the file.`,
    );
    return undefined;
  }

  /** The Java class of something that has an item definition. */
  typeOf(element: XmlElement, attribute = 'itemSubjectRef'): string | undefined {
    return (
      given(this.find(element.attribute(attribute), 'itemDefinition'), 'structureRef') ??
      this.extension(element, 'dtype')
    );
  }

  /** One of jBPM's own attributes, under whatever prefix. */
  extension(element: XmlElement, name: string): string | undefined {
    const key = [...element.attributes.keys()].find(
      (each) =>
        each.endsWith(`:${name}`) &&
        /drools|^tns$/.test(this.namespaceOf(each)) &&
        given(element, each) !== undefined,
    );
    return given(element, key ?? name);
  }

  extensions(element: XmlElement, name: string): XmlElement[] {
    return element.children('extensionElements').flatMap((each) => each.children(name));
  }

  metadata(element: XmlElement, name: string): string | undefined {
    return textIn(
      this.extensions(element, 'metaData')
        .find((each) => each.attribute('name') === name)
        ?.child('metaValue'),
    );
  }
}
