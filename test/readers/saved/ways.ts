/** The ways in which editors save one text. */
import iconv from 'iconv-lite';

/** What a file of this syntax can declare its encoding with. JSON has nothing. */
export type Syntax = 'xml' | '//' | '#' | 'json';

export interface Way {
  name: string;
  /** What the file says, which the encoding must be able to spell. */
  word?: string;
  suits?(syntax: Syntax): boolean;
  bytes(text: string, syntax: Syntax): Buffer;
}

export const WORD = '请假';

export function declaring(encoding: string, text: string, syntax: Syntax) {
  if (syntax === 'json') return text;
  return `${syntax === 'xml' ? `<?xml version="1.0" encoding="${encoding}"?>` : `${syntax} coding: ${encoding}`}\n${text}`;
}

export function withPrefix(xml: string, prefix: string) {
  const prefixed = xml.replace(/<(\/?)(?=[a-z][\w-]*[\s/>])/g, `<$1${prefix}:`);
  return prefixed.includes(' xmlns=')
    ? prefixed.replace(' xmlns=', ` xmlns:${prefix}=`)
    : prefixed.replace(/[\s/>]/, ` xmlns:${prefix}="urn:any"$&`);
}

const canDeclare = (syntax: Syntax) => syntax !== 'json';
const isXml = (syntax: Syntax) => syntax === 'xml';

const unicode = (encoding: string, addBOM: boolean): Way => ({
  name: `${encoding} with ${addBOM ? 'a' : 'no'} mark`,
  bytes: (text) => iconv.encode(text, encoding, { addBOM }),
});
const legacy = (encoding: string, word: string): Way => ({
  name: `declared ${encoding}`,
  word,
  suits: canDeclare,
  bytes: (text, syntax) => iconv.encode(declaring(encoding, text, syntax), encoding),
});
const contradicted = (declared: string, encoding: string, addBOM: boolean): Way => ({
  name: `${encoding} that declares ${declared}`,
  suits: canDeclare,
  bytes: (text, syntax) => iconv.encode(declaring(declared, text, syntax), encoding, { addBOM }),
});
const edited = (name: string, edit: (text: string, syntax: Syntax) => string, suits?: Way['suits']): Way => ({
  name,
  suits,
  bytes: (text, syntax) => Buffer.from(edit(text, syntax)),
});

export const WAYS: Way[] = [
  unicode('utf-8', true),
  unicode('utf-16le', true),
  unicode('utf-16be', true),
  unicode('utf-16le', false),
  unicode('utf-16be', false),
  unicode('utf-32le', true),
  edited('two marks', (text) => `\uFEFF\uFEFF${text}`),
  legacy('GBK', WORD),
  // The second byte of each of these is a backslash.
  legacy('Shift_JIS', '予表'),
  legacy('windows-1252', 'Œuvré'),
  contradicted('GBK', 'utf-8', true),
  contradicted('UTF-8', 'utf-16le', true),
  contradicted('UTF-16', 'utf-8', false),
  edited('CRLF', (text) => text.replaceAll('\n', '\r\n')),
  edited('CR', (text) => text.replaceAll('\n', '\r')),
  edited('mixed line ends', (text) => text.replace(/\n/g, (_, at) => (at % 2 ? '\r\n' : '\n'))),
  edited('no last line end', (text) => text.trimEnd()),
  {
    name: 'blank lines before the declaration',
    bytes: (text, syntax) =>
      iconv.encode(`\r\n \r\n${declaring('GBK', text, syntax)}`, canDeclare(syntax) ? 'gbk' : 'utf-8'),
  },
  edited('a prefix', (text) => withPrefix(text, 'ns0'), isXml),
  edited('a prefix that is not ASCII', (text) => withPrefix(text, 'pré'), isXml),
  edited('a long comment first', (text) => `<!--${' <licence> '.repeat(2_000)}-->\n${text}`, isXml),
];
