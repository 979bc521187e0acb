/** As much of an application's Java as helps to port it. It is searched, and not parsed. */
import path from 'node:path';
import type { Json } from '../model/json';
import { decodeText } from '../readers/encoding';
import { readSourceFile } from '../readers/files';

export interface JavaClass {
  /** The types of its fields, without packages and type arguments. */
  fields: Map<string, string>;
  /** Those whose value is a literal. */
  constants: Map<string, Json>;
  /** For each that only assigns its parameters, the fields that they go to. */
  constructors: string[][];
  /** Of an enum. */
  values?: string[];
}

const TEXT_OR_COMMENT = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//g;

/** Offsets stay as they are. */
export function withoutComments(text: string): string {
  return text.replace(TEXT_OR_COMMENT, (found) => (found.startsWith('/') ? found.replace(/./g, ' ') : found));
}

function literal(text: string): Json | undefined {
  if (/^(true|false)$/.test(text)) return text === 'true';
  if (/^"[^"\\]*"$/.test(text)) return text.slice(1, -1);
  if (/^-?(0|[1-9]\d{0,17})L$/i.test(text)) return { $long: text.slice(0, -1) };
  if (/^-?(0|[1-9]\d{0,9})$/.test(text)) return Number(text);
  return /^-?\d+(\.\d+[dD]?|[dD])$/.test(text) ? { $double: Number.parseFloat(text) } : undefined;
}

/** The declarations in the body that begins at an offset, each with its own block if it has one. */
function membersAt(text: string, start: number): { head: string; block: string }[] {
  const members: { head: string; block: string }[] = [];
  let [depth, from, opened] = [0, start, start];
  for (const { 0: token, index } of text
    .slice(start)
    .matchAll(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[{};]/g)) {
    const at = start + index;
    if (token === '{' && depth++ === 0) opened = at;
    const isLast = token === '}' && depth-- === 0;
    if (!isLast && (depth > 0 || (token !== '}' && token !== ';'))) continue;
    const hasBlock = token === '}' && !isLast;
    const head = text.slice(from, hasBlock ? opened : at).replace(/@[\w.]+(\([^)]*\))?/g, '');
    members.push({
      head: head.trim().replace(/\s+/g, ' '),
      block: hasBlock ? text.slice(opened + 1, at) : '',
    });
    if (isLast) break;
    from = at + 1;
  }
  return members;
}

function describe(text: string, name: string): JavaClass | undefined {
  const declaration = [...text.matchAll(/\b(class|enum|interface)\s+([\w$]+)[^{;]*\{/g)].find(
    (each) => each[2] === name,
  );
  if (!declaration) return undefined;
  const members = membersAt(text, declaration.index + declaration[0].length);
  const found: JavaClass = { fields: new Map(), constants: new Map(), constructors: [] };
  if (declaration[1] === 'enum')
    found.values = (members.shift()?.head ?? '').replace(/\([^)]*\)/g, '').match(/[\w$]+/g) ?? [];
  for (const { head, block } of members) {
    const plain = head.replace(/^((public|protected|private|static|final|transient|volatile) )+/, '');
    const [, type, field = '', value = ''] =
      /^(?:[\w$]+\.)*([\w$]+)(?:<.*>)? ([\w$]+)(?: ?= ?(.*))?$/.exec(plain) ?? [];
    const isStatic = /\bstatic /.test(head.slice(0, -plain.length)) || declaration[1] === 'interface';
    const constant = literal(value);
    if (type !== undefined && !/^(class|enum|interface)$/.test(type) && !isStatic)
      found.fields.set(field, type);
    if (type !== undefined && isStatic && constant !== undefined) found.constants.set(field, constant);
    if (!plain.startsWith(`${name}(`) && !plain.startsWith(`${name} (`)) continue;
    const assigned = [...block.matchAll(/(?:this\s*\.\s*)?([\w$]+)\s*=\s*([\w$]+)\s*;/g)];
    const parameters =
      /\((.*)\)/
        .exec(plain)?.[1]
        ?.replace(/<[^()]*?>/g, '')
        .match(/[\w$]+(?= ?(,|$))/g) ?? [];
    const targets = parameters.flatMap((each) => assigned.find((one) => one[2] === each)?.[1] ?? []);
    const doesMore = assigned.length !== block.replace(/super\(\);/, '').split(';').length - 1;
    if (targets.length === parameters.length && !doesMore) found.constructors.push(targets);
  }
  return found;
}

export class JavaSources {
  readonly files: string[];
  private readonly byName = new Map<string, string[]>();
  private readonly texts = new Map<string, string>();

  constructor(all: readonly string[]) {
    this.files = all.filter((file) => file.endsWith('.java'));
    for (const file of this.files) {
      const name = path.basename(file, '.java');
      this.byName.set(name, [...(this.byName.get(name) ?? []), file]);
    }
  }

  textOf(file: string): string {
    const text = this.texts.get(file) ?? withoutComments(decodeText(readSourceFile(file).content));
    this.texts.set(file, text);
    return text;
  }

  /** It goes by the `package` line, since Ant's layouts need not follow packages. A nested class is in its outer one's file. */
  fileOf(className: string): string | undefined {
    const parts = className.split(/[.$]/);
    for (const [index, name] of parts.entries()) {
      const files = this.byName.get(name) ?? [];
      const packageName = parts.slice(0, index).join('.');
      const found = files.find(
        (file) => (/^\s*package\s+([\w.]+)/m.exec(this.textOf(file))?.[1] ?? '') === packageName,
      );
      if (found ?? (index === 0 && files.length === 1)) return found ?? files[0];
    }
    return undefined;
  }

  /** Of a Seam or Spring component, by the name that expressions call it. */
  fileOfComponent(name: string): string | undefined {
    const annotated = this.files.find((file) =>
      [...this.textOf(file).matchAll(/@(?:Name|Named|Component|Service)\(\s*"([^"]*)"/g)].some(
        (each) => each[1] === name,
      ),
    );
    return annotated ?? this.fileOf(name.charAt(0).toUpperCase() + name.slice(1));
  }

  describe(className: string): JavaClass | undefined {
    const file = this.fileOf(className);
    return file === undefined ? undefined : describe(this.textOf(file), className.split(/[.$]/).at(-1) ?? '');
  }
}
