/** An editor gets plain text. The file keeps its encoding, its byte order mark and its line ends. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { TokenwayError } from '../client/errors';
import { declaredEncoding, evidentEncoding, isKnownEncoding, positionIn } from '../readers/encoding';

const MARK = '\uFEFF';
const LINE_END = /\r\n?|\n/g;

function decode(bytes: Buffer, encoding: string): string {
  return iconv.decode(bytes, encoding, { stripBOM: false });
}

function encode(text: string, encoding: string): Buffer {
  return iconv.encode(text, encoding, { addBOM: false });
}

function known(encoding: string | undefined): string | undefined {
  return encoding !== undefined && isKnownEncoding(encoding) ? encoding.toLowerCase() : undefined;
}

/** The first that gives the same bytes back, which Latin-1 always does. */
function encodingOf(bytes: Buffer): string {
  const candidates = [
    evidentEncoding(bytes),
    known(declaredEncoding(bytes)),
    isUtf8(bytes) ? 'utf-8' : 'windows-1252',
  ];
  return candidates.find((each) => each && encode(decode(bytes, each), each).equals(bytes)) ?? 'iso-8859-1';
}

export function textOf(bytes: Buffer): { text: string; encoding: string } {
  const encoding = encodingOf(bytes);
  const text = decode(bytes, encoding).replace(LINE_END, '\n');
  return { text: text.startsWith(MARK) ? text.slice(1) : text, encoding };
}

/** In a file that mixes them, a line that has not changed keeps its own. */
function withLineEndsOf(before: string, text: string): string {
  const ends: string[] = before.match(LINE_END) ?? [];
  const count = (end: string): number => ends.filter((each) => each === end).length;
  const usual = ['\n', '\r\n', '\r'].reduce((best, end) => (count(end) > count(best) ? end : best));
  const [old, lines] = [before.split(LINE_END), text.split(LINE_END)];
  const shift = old.length - lines.length;
  const firstChanged = lines.findIndex((line, index) => line !== old[index]);
  const lastChanged = lines.findLastIndex((line, index) => line !== old[index + shift]);
  const endByLine = new Map(old.map((line, index) => [line, ends[index]]));
  const endOf = (line: string, index: number): string | undefined => {
    if (firstChanged < 0 || index < firstChanged) return ends[index];
    return index > lastChanged || line === old[index + shift] ? ends[index + shift] : endByLine.get(line);
  };
  return lines.reduce((joined, line, index) => {
    const end = index === lines.length - 1 ? '' : (endOf(line, index) ?? usual);
    // A carriage return and a line feed that meet would be read as one line end.
    return joined + line + (line === '' && end === '\n' && joined.endsWith('\r') ? '\r\n' : end);
  }, '');
}

/** XML can spell any character as a reference, but not in a comment or a CDATA section. */
function spelledIn(encoding: string, text: string, isXml: boolean): string {
  return text.replace(/<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|[^\0-\x7f]/gu, (piece, at: number) => {
    const unfit = [...piece.matchAll(/[^\0-\x7f]/gu)].find(
      ([character]) => decode(encode(character, encoding), encoding) !== character,
    );
    if (!unfit) return piece;
    if (isXml && piece === unfit[0]) return `&#${piece.codePointAt(0) ?? 0};`;
    const { line, column } = positionIn(text, at + unfit.index);
    throw new TokenwayError(
      'invalid',
      `The file is in ${encoding}, which lacks the "${unfit[0]}" in line ${line}, column ${column}. ${isXml ? 'Declare encoding="UTF-8" in its first line.' : 'Write it as an escape, or convert the file to UTF-8.'}`,
    );
  });
}

/** `before` is the file as it is. Only a changed declaration changes its encoding. */
export function bytesOf(given: string, isXml: boolean, before: Buffer = Buffer.alloc(0)): Buffer {
  const own = encodingOf(before);
  const old = decode(before, own);
  const declaredIn = (text: string): string | undefined =>
    known(declaredEncoding(Buffer.from(text.replace(MARK, '').slice(0, 1024))));
  const encoding = declaredIn(given) === declaredIn(old) ? own : (declaredIn(given) ?? 'utf-8');
  const isUnicode = /^utf-?(8|16|32)/.test(encoding);
  const text = given.replace(/^\uFEFF/, '').replace(LINE_END, '\n');
  const spelled = isUnicode ? text : spelledIn(encoding, text, isXml);
  const mark = isUnicode && old.startsWith(MARK) ? MARK : '';
  return encode(mark + withLineEndsOf(old.replace(/^\uFEFF/, ''), spelled), encoding);
}
