/** A BPMN file as the editor holds it. Every edit is made in here, so whatever else the file has stays. */
import { parseTags, Undrawable } from './parse';
import { Tag } from './tag';
import * as is from './vocabulary';

const REFERRING_ATTRIBUTE = /^(default|bpmnElement|(source|target|attachedTo|process|activity|element)Ref)$/;
const REFERRING_ELEMENT = /^(incoming|outgoing|(flowNode|source|target)Ref)$/;

/** The elements directly inside one that can be drawn. */
export function partsOf(tag: Tag): Tag[] {
  return tag.children().flatMap((child) => {
    const { name } = child;
    if (name === 'laneSet' || name === 'childLaneSet') return child.children('lane');
    const isPart = is.isFlowNode(name) || is.isData(name) || is.isArtifact(name) || is.isConnection(name);
    return isPart || name === 'participant' ? child : [];
  });
}

export function allPartsOf(tag: Tag): Tag[] {
  return partsOf(tag).flatMap((part) => [part, ...allPartsOf(part)]);
}

export class Bpmn {
  readonly root: Tag;
  /** What can be drawn, by id. */
  readonly parts = new Map<string, Tag>();

  private readonly top: Tag;
  private readonly ids: Set<string>;

  constructor(text: string) {
    this.top = parseTags(text);
    this.root = this.top.child() as Tag;
    const roots = this.root.children('process', 'collaboration');
    if (this.root.name !== 'definitions' || roots.length === 0) throw new Undrawable('It has no process.');
    this.ids = new Set(this.top.descendants().map(({ id }) => id));
    for (const part of roots.flatMap((root) => [root, ...allPartsOf(root)])) {
      const isMapping = is.isDataAssociation(part.name);
      // jBPM's editors repeat the ids of mappings, or give none. Few of those are drawn.
      if (isMapping && (part.id === '' || this.parts.has(part.id))) continue;
      if (part.id === '' && part.name === 'process') throw new Undrawable('Its process has no id.');
      if (part.id === '') part.set('id', this.freeId(`${part.name}_1`));
      if (this.parts.has(part.id)) throw new Undrawable(`Two of its elements have the id "${part.id}".`);
      this.parts.set(part.id, part);
    }
  }

  toString(): string {
    return this.top.toString();
  }

  /** A reference is a qualified name, but an id can have a colon too. */
  part(reference: string | undefined): Tag | undefined {
    const id = reference?.trim() ?? '';
    return (
      this.parts.get(reference ?? '') ?? this.parts.get(id) ?? this.parts.get(id.slice(id.indexOf(':') + 1))
    );
  }

  /** Something that the processes share, such as a signal. */
  declared(name: string, reference: string | undefined): Tag | undefined {
    const all = this.root.children(name);
    return (
      all.find(({ id }) => id === reference) ?? all.find(({ id }) => id === reference?.replace(/^[^:]*:/, ''))
    );
  }

  hasId(id: string): boolean {
    return this.ids.has(id);
  }

  /** As near to the wish as XML and the other ids allow. */
  freeId(wish: string): string {
    const plain = wish.replace(/[^\p{L}\p{N}_.-]/gu, '_').replace(/^(?![\p{L}_])/u, '_');
    let id = plain;
    for (let number = 2; this.ids.has(id); number++) id = `${plain.replace(/_1$/, '')}_${number}`;
    this.ids.add(id);
    return id;
  }

  /** `name` is one of BPMN's own, or has the usual prefix of its namespace, as in `drools:global`. */
  add(parent: Tag, name: string, attributes: Record<string, string | undefined> = {}, text = ''): Tag {
    const tag = new Tag(name.includes(':') ? this.qualified(name, parent) : this.root.prefix + name);
    for (const [attribute, value] of Object.entries(attributes)) tag.set(attribute, value);
    tag.text = text;
    return this.place(parent, tag);
  }

  /** Where the schema has it. */
  place(parent: Tag, tag: Tag): Tag {
    const rank = parent.name === 'extensionElements' ? -1 : is.rankOf(tag.name);
    const others = parent.children().filter((each) => each !== tag);
    const isLater = (other: Tag): boolean => rank >= 0 && is.rankOf(other.name) > rank;
    const isShared = parent === this.root && !is.isRoot(tag.name);
    const next = others.findIndex(isLater);
    const sibling = isShared
      ? undefined
      : others.findLast((other) => is.rankOf(other.name) === rank && rank >= 0);
    return parent.insert(tag, sibling ?? (next < 0 ? others.at(-1) : others[next - 1]));
  }

  /** The child of this name, which is added if there is none. */
  need(parent: Tag, name: string): Tag {
    return parent.child(name.slice(name.indexOf(':') + 1)) ?? this.add(parent, name);
  }

  /** With the prefix that this file has for the namespace. One that it lacks is declared. */
  qualified(name: string, within: Tag): string {
    const [usual = '', local = ''] = name.split(':');
    const uri = is.NAMESPACES[usual as keyof typeof is.NAMESPACES];
    const declared = within
      .ancestry()
      .flatMap(({ attributes }) => attributes.flatMap((each) => /^xmlns:(.+)/.exec(each.name)?.[1] ?? []))
      .find((prefix) => this.namespaceOf(prefix, within) === uri);
    let prefix = declared ?? usual;
    while (!declared && this.namespaceOf(prefix, within) !== undefined) prefix += '2';
    if (!declared) this.root.set(`xmlns:${prefix}`, uri);
    return `${prefix}:${local}`;
  }

  /** One of jBPM's own attributes, under whatever prefix, or with none. */
  extension(tag: Tag, name: string): string | undefined {
    return tag.get(this.extensionName(tag, name) ?? name);
  }

  setExtension(tag: Tag, name: string, value: string): void {
    const existing = this.extensionName(tag, name);
    if (existing !== undefined) tag.set(existing, value || undefined);
    else if (value !== '') tag.set(this.qualified(`drools:${name}`, tag), value);
  }

  /** Each place that refers to something drawn: an attribute, or else the element's text. */
  references(): { tag: Tag; attribute?: string; to: Tag }[] {
    return this.root.descendants().flatMap((tag) =>
      [
        ...tag.attributes.flatMap(({ name }) => (REFERRING_ATTRIBUTE.test(name) ? name : [])),
        ...(REFERRING_ELEMENT.test(tag.name) ? [undefined] : []),
      ].flatMap((attribute) => {
        const to = this.part(attribute ? tag.get(attribute) : tag.text);
        // A mapping names a variable, whose id may well be that of a node too.
        const isVariable = to && !attribute && /^(source|target)Ref$/.test(tag.name) && !is.isData(to.name);
        return to && !isVariable ? { tag, attribute, to } : [];
      }),
    );
  }

  rename(part: Tag, id: string): void {
    for (const { tag, attribute } of this.references().filter(({ to }) => to === part))
      if (attribute) tag.set(attribute, id);
      else tag.text = id;
    this.parts.delete(part.id);
    this.parts.set(id, part.set('id', id));
    this.ids.add(id);
  }

  private namespaceOf(prefix: string, within: Tag): string | undefined {
    return within.ancestry().flatMap((each) => each.get(`xmlns:${prefix}`) ?? [])[0];
  }

  private extensionName(tag: Tag, name: string): string | undefined {
    const names = tag.attributes.map((each) => each.name);
    const isJbpms = (prefix: string): boolean => /drools|^tns$/.test(this.namespaceOf(prefix, tag) ?? prefix);
    return (
      names.find((each) => each.endsWith(`:${name}`) && isJbpms(each.slice(0, -name.length - 1))) ??
      names.find((each) => each === name)
    );
  }
}
