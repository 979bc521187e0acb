import { Decimal } from '../../model/decimal';
import { Char, double, float, numberFrom, type Value } from '../../model/values';
import { ScriptSyntaxError } from '../errors';

export interface Lexeme {
  kind: 'word' | 'symbol' | 'literal' | 'end';
  text: string;
  offset: number;
  value?: Value;
  /** Only in MVEL, where a line break can end a statement. */
  startsLine?: boolean;
}

const SPACE = /(?:\s+|\/\/[^\n]*|\/\*[\s\S]*?\*\/)+/y;
const WORD = /[\p{L}_$][\p{L}\p{N}\p{M}_$]*/uy;
const JAVA_NUMBER = /0x[\da-f_]+l?|0b[01_]+l?|(?:\d[\d_]*\.?\d*|\.\d+)(?:e[+-]?\d+)?[lfd]?/iy;
const EL_NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'/sy;
const SYMBOL = />>>=?|<<=?|>>=?|\+\+|--|&&|\|\||->|[-+*/%&|^!=<>]=?|[~?:;,.()[\]{}]|@\w+/y;
const MVEL_NUMBER = /\d+(?:\.\d+)?B\b|\d+I\b/y;
const MVEL_SYMBOL = /\*\*|~=|\.\?|#/y;
const EL_SYMBOL = /&&|\|\||[!=<>]=|[-+*/%!<>?:,.()[\]}]/y;

/** BeanShell's spellings for operators that are awkward in XML. */
const SPELLED_OPERATORS = new Map(
  Object.entries({
    '@gt': '>',
    '@lt': '<',
    '@gteq': '>=',
    '@lteq': '<=',
    '@and': '&&',
    '@or': '||',
    '@bitwise_and': '&',
    '@bitwise_or': '|',
    '@left_shift': '<<',
    '@right_shift': '>>',
    '@right_unsigned_shift': '>>>',
    '@and_assign': '&=',
    '@or_assign': '|=',
  }),
);
const ESCAPES = new Map(
  Object.entries({ n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', '"': '"', "'": "'", '\\': '\\' }),
);

/** No definition can hold more, and the lexemes of a text take a hundred times its memory. */
const MAX_SOURCE_LENGTH = 1_000_000;

function checkSize({ length }: string): void {
  if (length > MAX_SOURCE_LENGTH)
    throw new ScriptSyntaxError(
      `This is longer than ${MAX_SOURCE_LENGTH.toLocaleString('en-US')} characters`,
      0,
    );
}

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

export function lexJava(source: string, onComment?: (offset: number) => void): Lexeme[] {
  return lex(source, javaLexeme, onComment);
}

export function lexMvel(source: string): Lexeme[] {
  return lex(source, (_, offset, space) => {
    const [lexeme, length] = mvelLexeme(source, offset);
    return [{ ...lexeme, startsLine: space.includes('\n') }, length];
  });
}

export function lex(
  source: string,
  read: (source: string, offset: number, space: string) => [Lexeme, number],
  onComment?: (offset: number) => void,
): Lexeme[] {
  checkSize(source);
  const lexemes: Lexeme[] = [];
  for (let offset = 0; ;) {
    const space = matchAt(SPACE, source, offset) ?? '';
    if (onComment) {
      const comment = space.replace(/\/\*[\s\S]*?\*\//g, (block) => ' '.repeat(block.length)).indexOf('//');
      if (comment >= 0) onComment(offset + comment);
    }
    offset += space.length;
    if (offset >= source.length) return [...lexemes, { kind: 'end', text: '', offset }];
    const [lexeme, length] = read(source, offset, space);
    lexemes.push(lexeme);
    offset += length;
  }
}

function javaLexeme(source: string, offset: number): [Lexeme, number] {
  let text: string | undefined;
  if ((text = matchAt(WORD, source, offset))) return [{ kind: 'word', text, offset }, text.length];
  if ((text = matchAt(JAVA_NUMBER, source, offset)))
    return [{ kind: 'literal', text, offset, value: javaNumber(text, offset) }, text.length];
  if ((text = matchAt(QUOTED, source, offset)))
    return [{ kind: 'literal', text, offset, value: javaQuoted(text, offset) }, text.length];
  if (source.startsWith('/*', offset)) throw new ScriptSyntaxError('This comment is not closed', offset);
  if ((text = matchAt(SYMBOL, source, offset)))
    return [{ kind: 'symbol', text: SPELLED_OPERATORS.get(text) ?? text, offset }, text.length];
  throw strayCharacter(source, offset);
}

export function mvelLexeme(source: string, offset: number): [Lexeme, number] {
  let text: string | undefined;
  if ((text = matchAt(MVEL_NUMBER, source, offset))) {
    const { unscaled = 0n, scale = 0 } = Decimal.parse(text.slice(0, -1)) ?? {};
    const value = new Decimal(unscaled, scale, text.endsWith('I'));
    return [{ kind: 'literal', text, offset, value }, text.length];
  }
  if ((text = matchAt(QUOTED, source, offset)))
    return [{ kind: 'literal', text, offset, value: unescaped(text, offset) }, text.length];
  if ((text = matchAt(MVEL_SYMBOL, source, offset))) return [{ kind: 'symbol', text, offset }, text.length];
  // MVEL needs no L after a number that is too large for an int.
  if ((text = matchAt(/\d{10,18}(?![\w.])/y, source, offset)))
    return [{ kind: 'literal', text, offset, value: numberFrom(Number(text)) }, text.length];
  return javaLexeme(source, offset);
}

/** Reads from just inside `#{` to the brace that closes it, which is the last lexeme. */
export function lexEl(source: string, start: number): Lexeme[] {
  checkSize(source);
  const lexemes: Lexeme[] = [];
  for (let offset = start; lexemes.at(-1)?.text !== '}'; offset += lexemes.at(-1)?.text.length ?? 0) {
    offset += matchAt(/\s*/y, source, offset)?.length ?? 0;
    if (offset >= source.length) throw new ScriptSyntaxError('This expression has no closing "}"', start - 2);
    lexemes.push(elLexeme(source, offset));
  }
  return lexemes;
}

function elLexeme(source: string, offset: number): Lexeme {
  let text: string | undefined;
  if ((text = matchAt(WORD, source, offset))) return { kind: 'word', text, offset };
  if ((text = matchAt(EL_NUMBER, source, offset))) {
    return {
      kind: 'literal',
      text,
      offset,
      value: /^\d{1,18}$/.test(text) ? BigInt(text) : double(Number(text)),
    };
  }
  if ((text = matchAt(QUOTED, source, offset)))
    return { kind: 'literal', text, offset, value: text.slice(1, -1).replace(/\\(['"\\])/g, '$1') };
  if ((text = matchAt(EL_SYMBOL, source, offset))) return { kind: 'symbol', text, offset };
  throw strayCharacter(source, offset);
}

function strayCharacter(source: string, offset: number): ScriptSyntaxError {
  const character = source.charAt(offset);
  return new ScriptSyntaxError(
    `"'`.includes(character) ? 'This text has no closing quote' : `"${character}" is not expected here`,
    offset,
  );
}

function javaNumber(text: string, offset: number): Value {
  const digits = text.replaceAll('_', '').toLowerCase();
  const based = /^0[xb\d]/.test(digits);
  if (!digits.startsWith('0x') && /[.efd]/.test(digits)) {
    return (digits.endsWith('f') ? float : double)(Number.parseFloat(digits));
  }
  const bits = digits.endsWith('l') ? 64 : 32;
  const numeral = digits.replace(/l$/, '').replace(/^0(?=\d)/, '0o');
  if (!/^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)$/.test(numeral))
    throw new ScriptSyntaxError(`${text} is not a number`, offset);
  const value = BigInt(numeral);
  if (value > (based ? (1n << BigInt(bits)) - 1n : 1n << BigInt(bits - 1))) {
    throw new ScriptSyntaxError(
      `${text} is too large for ${bits === 32 ? 'an int (add L)' : 'a long'}`,
      offset,
    );
  }
  return bits === 32 ? Number(BigInt.asIntN(32, value)) : BigInt.asIntN(64, value);
}

function unescaped(text: string, offset: number): string {
  return text
    .slice(1, -1)
    .replace(
      /\\(?:u+([\da-fA-F]{4})|([0-3]?[0-7]{1,2})|(.))/gs,
      (whole, hex?: string, octal?: string, letter?: string) => {
        if (hex ?? octal) return String.fromCharCode(Number.parseInt(hex ?? octal ?? '', hex ? 16 : 8));
        const escaped = ESCAPES.get(letter ?? '');
        if (escaped === undefined)
          throw new ScriptSyntaxError(`${whole} is not an escape; write a backslash as \\\\`, offset);
        return escaped;
      },
    );
}

function javaQuoted(text: string, offset: number): Value {
  const content = unescaped(text, offset);
  if (text.startsWith('"')) return content;
  if (content.length !== 1)
    throw new ScriptSyntaxError('Single quotes hold one character; text takes double quotes', offset);
  return new Char(content.charCodeAt(0));
}
