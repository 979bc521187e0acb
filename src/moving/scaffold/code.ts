/** Writes TypeScript. Whatever comes from an application's files goes through here, and so stays text. */
import path from 'node:path';
import { UNPORTED } from '../../handlers/unported';

/** Source that goes into {@link literal} as it is. */
export class Code {
  constructor(readonly source: string) {}
}

/** An object's entry with a comment above it. Without a value, there is only the comment. */
export class Remarked {
  constructor(
    readonly remark: string,
    readonly value?: unknown,
  ) {}
}

const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export function quote(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(UNSAFE, (character) => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`);
  return `'${escaped}'`;
}

export function keyOf(name: string): string {
  // Written plainly, it would set the object's prototype.
  if (name === '__proto__') return `[${quote(name)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** A `@` could begin a directive for the compiler. */
export function comment(lines: readonly string[], indent = ''): string {
  const safe = lines.map((line) =>
    line
      .replace(UNSAFE, ' ')
      .replaceAll('*/', '* /')
      .replace(/(^|\W)@/g, '$1(at)'),
  );
  if (safe.length === 1) return `${indent}/** ${safe.join('')} */`;
  return [`${indent}/**`, ...safe.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`].join('\n');
}

/** Entries that are undefined are left out. */
export function literal(value: unknown, indent = ''): string {
  if (value instanceof Code) return value.source;
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((item) => literal(item, indent)).join(', ')}]`;
  const inner = `${indent}  `;
  const lines = Object.entries(value).flatMap(([key, given]: [string, unknown]) => {
    const part = given instanceof Remarked ? given.value : given;
    return [
      ...(given instanceof Remarked ? [comment([given.remark], inner)] : []),
      ...(part === undefined ? [] : [`${inner}${keyOf(key)}: ${literal(part, inner)},`]),
    ];
  });
  return lines.length === 0 ? '{}' : `{\n${lines.join('\n')}\n${indent}}`;
}

export interface Member {
  name: string;
  type: string;
  isOptional: boolean;
  remark?: string;
}

export function interfaceOf(name: string, remark: string, members: readonly Member[]): string {
  const lines = members.flatMap((member) => [
    ...(member.remark === undefined ? [] : [comment([member.remark], '  ')]),
    `  ${member.name === '__proto__' ? quote(member.name) : keyOf(member.name)}${member.isOptional ? '?' : ''}: ${member.type};`,
  ]);
  return [comment([remark]), `export interface ${name} {`, ...lines, '}'].join('\n');
}

export function unported(file: string, indent: string): string {
  return `${indent}throw new Error(${quote(`${UNPORTED} write it in ${file}, and retry.`)});`;
}

/** With `/`, as imports and the configuration have it. */
export function relative(from: string, file: string): string {
  return path.relative(from, file).replaceAll(path.sep, '/');
}

const RESERVED =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|exports|extends|false|finally|for|from|function|if|implements|import|in|instanceof|interface|let|module|new|null|package|private|protected|public|require|return|static|super|switch|this|throw|true|try|type|typeof|undefined|var|void|while|with|yield)$/;

/** Gives out names of which no two are alike, even to a file system that ignores case. */
export class Names {
  private readonly taken = new Set<string>();

  /** Without its extension. */
  file(folder: string, parts: readonly string[]): string {
    const safe = parts.slice(-12).map(
      (part) =>
        part
          .replace(/[^\p{L}\p{N}_-]+/gu, '-')
          .replace(/^-|-$/g, '')
          .replace(/^(.{50}).*/u, '$1') || 'unnamed',
    );
    return this.unique([folder, ...safe].join('/'), '-');
  }

  identifier(file: string): string {
    const joined = path.basename(file).replace(/[^A-Za-z0-9]+(.?)/g, (_, next: string) => next.toUpperCase());
    const name = joined.replace(/^[A-Z]+(?=[A-Z][a-z]|$)|^./, (start) => start.toLowerCase());
    return this.unique(
      /^[a-z][A-Za-z0-9]*$/.test(name) && !RESERVED.test(name) ? name : `handler${joined.replace(/\W/g, '')}`,
      '',
    );
  }

  private unique(name: string, separator: string): string {
    let found = name;
    for (let number = 2; this.taken.has(found.toLowerCase()); number++)
      found = `${name}${separator}${number}`;
    this.taken.add(found.toLowerCase());
    return found;
  }
}

/** A file for the user to fill in, and where the configuration has it. */
export interface Stub {
  /** From the scaffold's folder, without `.ts`. */
  file: string;
  text: string;
  table: 'handlers' | 'workItems' | 'services' | 'commands' | 'mail';
  key: string;
}

/** The comment at the top of a stub. */
export function heading(
  what: string,
  java: string | undefined,
  places: readonly string[],
  out: string,
): string {
  const shown = [...new Set(places)];
  return comment([
    `Stands in for ${what}.`,
    ...(java === undefined ? [] : [`Its Java is ${relative(out, java)}.`]),
    ...shown.slice(0, 10).map((place) => `Used at ${relative(out, place)}`),
    ...(shown.length > 10 ? [`And at ${shown.length - 10} more places.`] : []),
  ]);
}
