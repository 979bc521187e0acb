import type { Position } from '../../model/diagnostics';
import { Lines } from '../../model/lines';

export interface Attribute {
  value: string;
  /** Offsets in the document: of the name, and of the value's first character. */
  start: number;
  valueStart: number;
}

/** The text of a document. */
export class Source extends Lines {
  /** Finds, from `start` on, a character of text whose entities were decoded and whose white space may have changed. */
  positionInText(start: number, decoded: string, offset: number): Position {
    let left = decoded.slice(0, offset).replace(/[ \t\n\r]/g, '').length;
    let end = start;
    const pieces = /<!\[CDATA\[|\]\]>|<!--[^]*?-->|&#?\w+;|[^ \t\n\r]/g;
    pieces.lastIndex = start;
    for (let piece = pieces.exec(this.text); piece; piece = pieces.exec(this.text)) {
      if (/^(<!|\]\]>|&#(x0*[9ad]|x20|9|10|13|32);)/i.test(piece[0])) continue;
      if (left-- === 0) return this.position(offset < decoded.length ? piece.index : end);
      end = pieces.lastIndex;
    }
    return this.position(start);
  }
}

/** An element that remembers what has been read of it, so that a reader can report what it left. */
export class XmlElement {
  /** Without its prefix. */
  name: string;
  readonly attributes = new Map<string, Attribute>();
  readonly elements: XmlElement[] = [];
  /** The element's own text, without that of its children. */
  text = '';
  contentEnd: number;

  private readonly unreadAttributes = new Set<string>();
  private isRead = false;
  private isReadWhole = false;

  constructor(
    readonly qualifiedName: string,
    readonly source: Source,
    private readonly start: number,
    readonly contentStart: number,
  ) {
    this.name = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    this.contentEnd = contentStart;
  }

  get at(): Position {
    return this.source.position(this.start);
  }

  /** The content as it stands in the file. */
  get innerXml(): string {
    return this.source.text.slice(this.contentStart, this.contentEnd);
  }

  addAttribute(name: string, attribute: Attribute): void {
    this.attributes.set(name, attribute);
    if (!/^(xmlns(:|$)|xml:)|:(schemaLocation|noNamespaceSchemaLocation)$/.test(name))
      this.unreadAttributes.add(name);
  }

  attribute(name: string): string | undefined {
    this.unreadAttributes.delete(name);
    return this.attributes.get(name)?.value;
  }

  /** Where an attribute stands, or else the element. */
  attributeAt(name: string): Position {
    return this.source.position(this.attributes.get(name)?.start ?? this.start);
  }

  children(...names: string[]): XmlElement[] {
    const found = this.elements.filter(({ name }) => names.includes(name));
    for (const element of found) element.isRead = true;
    return found;
  }

  /** The first child with one of the names. Any others stay unread. */
  child(...names: string[]): XmlElement | undefined {
    const found = this.elements.find(({ name }) => names.includes(name));
    if (found) found.isRead = true;
    return found;
  }

  /** Has readers take it for another element. */
  readAs(name: string): void {
    this.name = name;
  }

  /** Hides the other children from readers. */
  keepOnly(stays: (child: XmlElement) => boolean): void {
    for (const child of this.elements.splice(0)) if (stays(child)) this.elements.push(child);
  }

  /** Counts all that is inside the element as read. */
  readContent(): void {
    this.isReadWhole = true;
  }

  *unread(): Generator<{ element: XmlElement; attribute?: string; parent?: XmlElement }> {
    for (const attribute of this.unreadAttributes) yield { element: this, attribute };
    if (this.isReadWhole) return;
    for (const element of this.elements) {
      if (element.isRead) yield* element.unread();
      else yield { element, parent: this };
    }
  }
}

/** Trims, and makes each run of white space one space, as dom4j's `getTextTrim` does. */
export function collapse(text: string): string {
  return text.replace(/[ \t\n\r\f]+/g, ' ').replace(/^ | $/g, '');
}
