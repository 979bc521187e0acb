/** An XML element that keeps how it was written: what is not changed is printed letter for letter. */

/** `lead` is all from the end of what is before it to its opening quote. */
export interface Attribute {
  name: string;
  lead: string;
  quoted: string;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const CDATA = '<![CDATA[';

function unescaped(raw: string): string {
  return raw.replace(/&(?:#x([\da-fA-F]+)|#(\d+)|(lt|gt|amp|quot|apos));/g, (_, hex, decimal, name) =>
    name
      ? (ENTITIES[name] ?? '')
      : String.fromCodePoint(Math.min(hex ? parseInt(hex, 16) : +decimal, 0x10ffff)),
  );
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => {
    const name = Object.keys(ENTITIES).find((each) => ENTITIES[each] === character);
    return name ? `&${name};` : `&#${character.charCodeAt(0)};`;
  });
}

function isBlank(piece: Tag | string | undefined): piece is string {
  return typeof piece === 'string' && piece.trim() === '';
}

export class Tag {
  parent: Tag | undefined;
  /** A string is text, a CDATA section, a comment or an instruction, as it is written. */
  content: (Tag | string)[] = [];
  /** The space before the `>` of its closing tag. Undefined for one that closes itself. */
  closing: string | undefined;

  constructor(
    public qualifiedName: string,
    public attributes: Attribute[] = [],
    private readonly space = '',
  ) {}

  get name(): string {
    return this.qualifiedName.slice(this.prefix.length);
  }

  /** With its colon. */
  get prefix(): string {
    return this.qualifiedName.slice(0, this.qualifiedName.indexOf(':') + 1);
  }

  get id(): string {
    return this.get('id') ?? '';
  }

  get(name: string): string | undefined {
    const quoted = this.attributes.find((each) => each.name === name)?.quoted;
    return quoted && unescaped(quoted.slice(1, -1).replace(/[\t\n]/g, ' '));
  }

  /** Undefined removes it. */
  set(name: string, value: string | undefined): this {
    if (value === this.get(name)) return this;
    const old = this.attributes.find((each) => each.name === name);
    const quoted = `"${escaped(value?.replace(NOT_XML, '') ?? '', /[<>&"\t\n\r]/g)}"`;
    if (value === undefined) this.attributes = this.attributes.filter((each) => each !== old);
    else if (old) old.quoted = quoted;
    else this.attributes.push({ name, lead: ` ${name}=`, quoted });
    return this;
  }

  get text(): string {
    const textOf = (piece: Tag | string): string => {
      if (typeof piece !== 'string') return '';
      if (piece.startsWith(CDATA)) return piece.slice(CDATA.length, -3);
      return piece.startsWith('<') ? '' : unescaped(piece);
    };
    return this.content.map(textOf).join('');
  }

  set text(given: string) {
    if (given === this.text) return;
    const text = given.replace(NOT_XML, '');
    const hadSection = this.content.some((piece) => typeof piece === 'string' && piece.startsWith(CDATA));
    this.content = this.content.filter((piece) => typeof piece !== 'string' || /^<(!--|\?)/.test(piece));
    const isSection = hadSection && !/\]\]>|\r/.test(text);
    if (text !== '') this.content.push(isSection ? `${CDATA}${text}]]>` : escaped(text, /[<>&\r]/g));
  }

  /** With no names, all. */
  children(...names: string[]): Tag[] {
    return this.content.filter(
      (piece): piece is Tag =>
        typeof piece !== 'string' && (names.length === 0 || names.includes(piece.name)),
    );
  }

  child(...names: string[]): Tag | undefined {
    return this.children(...names)[0];
  }

  descendants(): Tag[] {
    return this.children().flatMap((child) => [child, ...child.descendants()]);
  }

  /** Itself first. */
  ancestry(): Tag[] {
    return [this, ...(this.parent?.ancestry() ?? [])];
  }

  /** On a line of its own, after one of its children or else first. */
  insert(child: Tag, after?: Tag): Tag {
    const [before, own] = [child.indent, this.indent];
    child.remove();
    const unit = this.ancestry().at(-2)?.child()?.indent || '  ';
    const indent = (after ?? this.child())?.indent ?? `${own ?? ''}${unit}`;
    if (this.content.every(isBlank)) this.content = [`\n${own ?? ''}`];
    this.content.splice(after ? this.content.indexOf(after) + 1 : 0, 0, `\n${indent}`, child);
    child.parent = this;
    child.shift(before ?? child.innerMargin, indent);
    return child;
  }

  remove(): void {
    const { parent } = this;
    if (!parent) return;
    const index = parent.content.indexOf(this);
    const lead = Number(isBlank(parent.content[index - 1]));
    parent.content.splice(index - lead, lead + 1);
    if (parent.content.every(isBlank)) Object.assign(parent, { content: [], closing: undefined });
    this.parent = undefined;
  }

  toString(): string {
    const inside = this.content.join('');
    if (this.qualifiedName === '') return inside;
    const opening = `<${this.qualifiedName}${this.attributes.map(({ lead, quoted }) => lead + quoted).join('')}`;
    if (inside === '' && this.closing === undefined) return `${opening}${this.space}/>`;
    return `${opening}${this.space}>${inside}</${this.qualifiedName}${this.closing ?? ''}>`;
  }

  private get indent(): string | undefined {
    const before = this.parent?.content[this.parent.content.indexOf(this) - 1];
    return typeof before === 'string' ? /\n([ \t]*)$/.exec(before)?.[1] : undefined;
  }

  /** Of a copy, which has no line before it to tell its indent. */
  private get innerMargin(): string {
    return /\n([ \t]*)$/.exec(String(this.content.at(-1)))?.[1] ?? '';
  }

  /** Only between elements: the lines of a script stay as they are. */
  private shift(from: string, to: string): void {
    if (from === to || !this.child()) return;
    this.content = this.content.map((piece) =>
      isBlank(piece) ? piece.replaceAll(`\n${from}`, `\n${to}`) : piece,
    );
    for (const child of this.children()) child.shift(from, to);
  }
}
