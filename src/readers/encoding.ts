import { isAscii, isUtf8 } from 'node:buffer';
import type { Diagnostics, Position } from '../model/diagnostics';

const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that the first bytes give away, whatever the file may declare. */
export function evidentEncoding(bytes: Buffer): string | undefined {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  if (marked || bytes.length < 4) return marked;
  if (bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  return bytes[0] === 0 && bytes[2] === 0 ? 'utf-16be' : undefined;
}

export function declaredEncoding(bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 1024))?.[1];
  // A declaration that could be read as single bytes is not in UTF-16, whatever it says.
  return declared !== undefined && /^utf-?16/i.test(declared) ? undefined : declared;
}

/** Loaded when first needed, since most files are UTF-8. */
function iconv(): typeof import('iconv-lite') {
  return require('iconv-lite') as typeof import('iconv-lite');
}

function withPlainLineEnds(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}

export function positionIn(text: string, offset: number): Position {
  const before = text.slice(0, offset).split('\n');
  return { line: before.length, column: (before.at(-1) ?? '').length + 1 };
}

/** Reads a file that has no way to declare its encoding. `fallback` is for bytes that are not UTF-8. */
export function decodeText(bytes: Uint8Array, fallback = 'windows-1252'): string {
  const buffer = Buffer.from(bytes);
  const encoding = evidentEncoding(buffer) ?? (isUtf8(buffer) ? undefined : fallback);
  return withPlainLineEnds(encoding ? iconv().decode(buffer, encoding) : buffer.toString());
}

export function textOfFile(content: Uint8Array | string): string {
  return typeof content === 'string' ? withPlainLineEnds(content) : decodeText(content);
}

export function decodeXml(content: Uint8Array | string, diagnostics: Diagnostics): string | undefined {
  if (typeof content === 'string') return withPlainLineEnds(content);
  const bytes = Buffer.from(content);
  const encoding = evidentEncoding(bytes) ?? declaredEncoding(bytes) ?? 'utf-8';
  const isKnown: boolean = iconv().encodingExists(encoding);
  if (!isKnown) {
    diagnostics.error(
      'encoding',
      { line: 1, column: 1 },
      `The encoding "${encoding}" is not known.`,
      'Save the file as UTF-8, and declare that.',
    );
    return undefined;
  }
  const text = withPlainLineEnds(iconv().decode(bytes, encoding));
  const isUnicode = /^utf-?(8|16)/i.test(encoding);
  const bad = text.indexOf('\uFFFD');
  if (bad >= 0 && (!isUnicode || (/8$/.test(encoding) && !isUtf8(bytes)))) {
    diagnostics.error(
      'encoding',
      positionIn(text, bad),
      `The bytes here are not ${encoding.toUpperCase()}.`,
      'Declare the encoding that the file is in, as in <?xml version="1.0" encoding="GBK"?>, or save it as UTF-8.',
    );
    return undefined;
  }
  // Legacy text with accents is practically never valid UTF-8, so this file was saved again without its declaration being changed.
  if (!isUnicode && !isAscii(bytes) && isUtf8(bytes)) {
    diagnostics.warning(
      'encoding',
      { line: 1, column: 1 },
      `The file declares ${encoding}, and is read so, but its bytes look like UTF-8.`,
      'If its names come out garbled, declare UTF-8.',
    );
  }
  return text;
}
