/** YAML as a tree in which each value knows its place. Asking one for a shape that it has not is reported there. */
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
  type Document,
  type Node,
  type Scalar,
} from 'yaml';
import type { Diagnostics, Position } from '../../model/diagnostics';
import type { Json } from '../../model/json';
import { textOfFile } from '../encoding';
import type { FileTree } from '../source-file';

const MAX_SIZE = 500_000;
/** Aliases can make a small file a huge tree, or an endless one. */
const MAX_ITEMS = 200_000;
const CHARACTERS_OF_ITEM = 50;
const MAX_DEPTH = 100;

export interface Origin {
  diagnostics: Diagnostics;
  tree: FileTree | undefined;
}

type Constant = string | number | boolean | null;

export class Item {
  /** Of the key that it stands under. */
  keyAt: Position;

  constructor(
    readonly origin: Origin,
    readonly at: Position,
    readonly value: Constant | Item[] | Map<string, Item>,
  ) {
    this.keyAt = at;
  }

  get diagnostics(): Diagnostics {
    return this.origin.diagnostics;
  }

  get isMap(): boolean {
    return this.value instanceof Map;
  }

  /** Of a map. A key with nothing after it counts as absent. */
  get(key: string): Item | undefined {
    const found = this.value instanceof Map ? this.value.get(key) : undefined;
    return found?.value === null ? undefined : found;
  }

  entries(): [string, Item][] {
    if (this.value instanceof Map) return [...this.value];
    if (this.value !== null) this.misshapen('a map, with lines of "name: value"');
    return [];
  }

  items(): Item[] {
    if (Array.isArray(this.value)) return this.value;
    if (this.value !== null) this.misshapen('a list, with lines of "- value"');
    return [];
  }

  text(): string | undefined {
    if (typeof this.value !== 'object') return String(this.value);
    if (this.value !== null) this.misshapen('a single value');
    return undefined;
  }

  /** TOSCA's versions differ in whether named things are a map, or a list of maps whose first key is the name. */
  named(): [name: string, item: Item, holder?: Item][] {
    if (!Array.isArray(this.value)) return this.entries();
    return this.value.flatMap((holder) =>
      holder
        .entries()
        .slice(0, 1)
        .map(([name, item]): [string, Item, Item] => [name, item, holder]),
    );
  }

  json(): Json {
    const { value } = this;
    if (Array.isArray(value)) return value.map((item) => item.json());
    return value instanceof Map
      ? Object.fromEntries([...value].map(([key, item]) => [key, item.json()]))
      : value;
  }

  private misshapen(wanted: string): void {
    this.diagnostics.error(
      'invalid-value',
      this.at,
      `This has to be ${wanted}.`,
      'Check its indentation too.',
    );
  }
}

/** A number that would not be written back as it stands, such as the version `1.10`, stays text. */
function constantOf({ value, source }: Scalar): Constant {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  return typeof value === 'number' && String(value) === source ? value : (source ?? '');
}

class TooLarge extends Error {}

class Repeated extends Error {
  constructor(readonly offset: number | undefined) {
    super('Map keys must be unique');
  }
}

/** The library's parser keeps its own stack, but what it makes is then gone through by recursion. */
function nestsTooDeeply(text: string): boolean {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > 2 * MAX_DEPTH) return true;
  }
  return false;
}

/** What each alias stands for. The library would look through the whole document for each. */
function targetsIn(document: Document): Map<Node, Node | undefined> {
  const [anchors, targets] = [new Map<string, Node>(), new Map<Node, Node | undefined>()];
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor !== undefined) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

export function parseYaml(content: Uint8Array | string, origin: Origin): Item | undefined {
  const { diagnostics } = origin;
  const text = textOfFile(content, diagnostics);
  if (text.length > MAX_SIZE || nestsTooDeeply(text)) {
    const message = `The file has more than ${MAX_SIZE / 1000},000 characters, or more than ${MAX_DEPTH} levels.`;
    diagnostics.error('too-large', { line: 1, column: 1 }, message, 'Part it into files that one imports.');
    return undefined;
  }
  const lineCounter = new LineCounter();
  // The library would compare each key with all before it.
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: false, uniqueKeys: false });
  const placeOf = (offset = 0): Position => {
    const { line, col: column } = lineCounter.linePos(offset);
    return { line: Math.max(line, 1), column };
  };
  const malformed = (offset: number | undefined, message: string): void =>
    diagnostics.error(
      'malformed-yaml',
      placeOf(offset),
      `${message.replace(/\.$/, '')}.`,
      'Indent with spaces, and put quotes round text that has ": " or " #" in it.',
    );
  const [error] = document.errors;
  if (error) {
    malformed(error.pos[0], error.message);
    return undefined;
  }

  const targets = targetsIn(document);
  let count = 0;
  const convert = (node: Node | null, depth: number, fallback?: number): Item => {
    count += 1 + (isScalar(node) ? String(node.value).length / CHARACTERS_OF_ITEM : 0);
    if (count > MAX_ITEMS || depth > MAX_DEPTH) throw new TooLarge();
    const offset = node?.range?.[0] ?? fallback;
    const at = placeOf(offset);
    if (isAlias(node)) {
      const target = targets.get(node);
      if (!target) malformed(offset, `There is no anchor &${node.source} before this`);
      return convert(target ?? null, depth + 1, offset);
    }
    if (isSeq<Node>(node))
      return new Item(
        origin,
        at,
        node.items.map((each) => convert(each, depth + 1, offset)),
      );
    if (!isMap<Node | null, Node | null>(node))
      return new Item(origin, at, isScalar(node) ? constantOf(node) : null);
    const entries = new Map<string, Item>();
    const written = new Set<unknown>();
    for (const pair of node.items) {
      const name = isScalar(pair.key) ? pair.key.value : pair.key;
      if (written.has(name)) throw new Repeated(pair.key?.range?.[0]);
      written.add(name);
      const key = convert(pair.key, depth + 1, offset);
      const item = convert(pair.value, depth + 1, pair.key?.range?.[0]);
      item.keyAt = key.at;
      if (key.value !== '<<') entries.set(key.text() ?? '', item);
      else
        for (const merged of Array.isArray(item.value) ? item.value : [item])
          for (const [name, value] of merged.entries()) if (!entries.has(name)) entries.set(name, value);
    }
    return new Item(origin, at, entries);
  };
  try {
    return convert(document.contents, 0);
  } catch (thrown) {
    if (thrown instanceof Repeated) {
      malformed(thrown.offset, thrown.message);
      return undefined;
    }
    if (!(thrown instanceof TooLarge)) throw thrown;
    diagnostics.error(
      'too-large',
      placeOf(),
      'With its aliases written out, the file has too many values, or nests too deeply.',
      'Look for an alias inside what it stands for.',
    );
    return undefined;
  }
}
