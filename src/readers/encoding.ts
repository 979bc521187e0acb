/** From the bytes of a file to its text. docs/files.md has the rules. */
import { isAscii, isUtf8 } from 'node:buffer';
import type { Diagnostics, Position } from '../model/diagnostics';

/** UTF-32's mark begins as UTF-16's does. */
const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const XML_DECLARATION = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/;
const CODING_COMMENT = /^\s*(?:#!.*\s+)?(?:#|\/\/|\/\*)[ \t*-]*(?:en)?coding[ \t]*[:=][ \t]*([\w-]+)/;
const WIDE = /^(utf-?(16|32)|ucs-?[24]|iso-10646|unicode)/i;
const UTF_8 = /^utf-?8$/i;
const START = { line: 1, column: 1 };
const REPLACEMENT = '\uFFFD';

/** Why the text may not be what was written. */
export interface Doubt {
  /** `undeclared`: not UTF-8, and read as windows-1252. `stale`: read as declared, although it looks like UTF-8. */
  kind: 'unreadable' | 'undeclared' | 'stale';
  at: Position;
  message: string;
  hint: string;
}

export function markedEncoding(bytes: Buffer): string | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
}

/** The encoding that the first bytes give away, whatever the file may declare. */
export function evidentEncoding(bytes: Buffer): string | undefined {
  const [marked, head] = [markedEncoding(bytes), bytes.subarray(0, 1024)];
  if (marked || !head.includes(0)) return marked;
  // In UTF-16, each space, digit and bracket has a zero byte, and all on the same side.
  const zerosAt = (side: number): number => head.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) < Math.max(head.length / 20, 2)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export function declaredEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 1024);
  const declared = (XML_DECLARATION.exec(head) ?? CODING_COMMENT.exec(head))?.[1];
  // A declaration that could be read as single bytes is not in UTF-16, whatever it says.
  return declared !== undefined && WIDE.test(declared) ? undefined : declared;
}

/** Loaded when first needed, since most files are UTF-8. */
function iconv(): typeof import('iconv-lite') {
  return require('iconv-lite') as typeof import('iconv-lite');
}

export function isKnownEncoding(name: string): boolean {
  // The library has these too, which would make nonsense of any file.
  return UTF_8.test(name) || (!/^(base64|hex)$/i.test(name) && iconv().encodingExists(name));
}

function plain(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

function textIn(bytes: Buffer, encoding: string): string {
  return plain(UTF_8.test(encoding) ? bytes.toString() : iconv().decode(bytes, encoding));
}

export function positionIn(text: string, offset: number): Position {
  const before = text.slice(0, offset).split('\n');
  return { line: before.length, column: (before.at(-1) ?? '').length + 1 };
}

/** Where the bytes stop being in the encoding, if they do. Unicode can have the replacement character in its own right. */
function faultIn(bytes: Buffer, encoding: string, text: string): Position | undefined {
  if (WIDE.test(encoding)) return bytes.length % 2 === 0 ? undefined : positionIn(text, text.length);
  const offset = UTF_8.test(encoding) && isUtf8(bytes) ? -1 : text.indexOf(REPLACEMENT);
  return offset < 0 ? undefined : positionIn(text, offset);
}

/** `stated` is what came with the bytes, such as the charset of a request. */
export function decode(content: Uint8Array | string, stated?: string): { text: string; doubt?: Doubt } {
  if (typeof content === 'string') return { text: plain(content) };
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const named = evidentEncoding(bytes) ?? stated ?? declaredEncoding(bytes);
  if (named !== undefined && !isKnownEncoding(named)) {
    const [message, hint] = [
      `The encoding "${named}" is not known.`,
      'Save the file as UTF-8, and declare that.',
    ];
    return { text: textIn(bytes, 'utf-8'), doubt: { kind: 'unreadable', at: START, message, hint } };
  }
  const encoding = named ?? 'utf-8';
  const text = textIn(bytes, encoding);
  const at = faultIn(bytes, encoding, text);
  if (at && named === undefined) {
    const message = 'The bytes here are not UTF-8, and no other encoding is declared.';
    return {
      text: textIn(bytes, 'windows-1252'),
      doubt: { kind: 'undeclared', at, message, hint: adviceFor(text) },
    };
  }
  if (at) {
    const message = `The bytes here are not ${encoding.toUpperCase()}.`;
    return { text, doubt: { kind: 'unreadable', at, message, hint: adviceFor(text) } };
  }
  // Legacy text with accents is practically never valid UTF-8, so this file was saved again without its declaration being changed.
  if (!UTF_8.test(encoding) && !WIDE.test(encoding) && !isAscii(bytes) && isUtf8(bytes)) {
    const message = `The file declares ${encoding}, but its bytes look like UTF-8.`;
    const hint = 'Declare UTF-8, or its names will be garbled.';
    return { text, doubt: { kind: 'stale', at: START, message, hint } };
  }
  return { text };
}

function adviceFor(text: string): string {
  // JSON has no comments.
  if (/^\s*(\{|\[\s*[{\d"])/.test(text)) return 'Save the file as UTF-8.';
  const declaration = /^\s*</.test(text)
    ? 'as in <?xml version="1.0" encoding="GBK"?>'
    : 'by a first line such as // coding: GBK, or # coding: GBK where comments begin so';
  return `Save the file as UTF-8, or declare the encoding that it is in, ${declaration}.`;
}

/** The best guess, with no complaint: for telling what a file is, and for one that has been checked before. */
export function decodeText(content: Uint8Array | string): string {
  return decode(content).text;
}

/**
 * Java read such files in its machine's code page, and often only their comments are not ASCII. So one that does not
 * say which is read all the same, with a warning.
 */
export function textOfFile(content: Uint8Array | string, diagnostics?: Diagnostics): string {
  const { text, doubt } = decode(content);
  if (!doubt) return text;
  const { kind, at, message, hint } = doubt;
  const guess = kind === 'undeclared' ? ' The file is read as windows-1252.' : '';
  diagnostics?.[kind === 'unreadable' ? 'error' : 'warning']('encoding', at, message + guess, hint);
  return text;
}

/** XML that declares nothing is UTF-8, so there is nothing to guess. */
export function decodeXml(content: Uint8Array | string, diagnostics: Diagnostics): string | undefined {
  const { text, doubt } = decode(content);
  if (!doubt) return text;
  const { kind, at, message, hint } = doubt;
  diagnostics[kind === 'stale' ? 'warning' : 'error']('encoding', at, message, hint);
  return kind === 'stale' ? text : undefined;
}
