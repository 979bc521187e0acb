/** Reads a DSL file: entries such as `[when]a person over {age}=Person( age > {age} )`. */
import type { Diagnostics, Position } from '../../model/diagnostics';
import { RegexSyntaxError } from '../../model/regex/reader';
import { Regex } from '../../model/regex/regex';

export type Section = 'when' | 'then' | 'keyword' | 'any';

export interface DslEntry {
  section: Section;
  /** As it is written. */
  sentence: string;
  pattern: Regex;
  /** The names of the pattern's groups `v0`, `v1`, and so on. */
  variables: string[];
  expansion: string;
}

const SECTIONS = new Map<string, Section>([
  ['when', 'when'],
  ['condition', 'when'],
  ['then', 'then'],
  ['consequence', 'then'],
  ['keyword', 'keyword'],
  ['*', 'any'],
]);

/** The second bracket is a hint for editors. The first `=` that is neither escaped nor inside a variable ends the sentence. */
const ENTRY = /^\[([^\]]*)\](?:\[[^\]]*\])?((?:\\.|\{(?:\\.|\{[^{}]*\}|[^{}\\])*\}|[^=\\{])*)=(.*)$/s;
const PIECE =
  /\{([\p{L}\p{N}_$]+)(?::((?:\\.|\{[^{}]*\}|[^{}\\])*))?\}|\\[pPx]\{\w+\}|\\.|\s+|\$|\{(?!\d+,\d*\})/gsu;
/** Guvnor names an editor in this place, and no pattern. */
const EDITOR = /^(ENUM|DATE|BOOLEAN|CF):/;

export function readMapping(text: string, diagnostics: Diagnostics): DslEntry[] {
  const written: { at: Position; text: string }[] = [];
  for (const [index, line] of text.split('\n').entries()) {
    const content = line.trim();
    const last = written.at(-1);
    if (content === '' || /^(#|\/\/)/.test(content)) continue;
    // An expansion may go on over the lines that follow.
    if (last && !/^\[(\w+|\*)\]/.test(content)) last.text += `\n${content}`;
    else written.push({ at: { line: index + 1, column: line.search(/\S/) + 1 }, text: content });
  }
  return written.flatMap(({ at, text: entry }) => {
    const [, scope = '', sentence = '', expansion = ''] = ENTRY.exec(entry) ?? [];
    const section = SECTIONS.get(scope.trim());
    try {
      if (section && sentence.trim() !== '')
        return {
          section,
          sentence: sentence.trim(),
          ...patternOf(sentence.trim()),
          expansion: expansion.trim(),
        };
      diagnostics.error(
        'dsl-syntax',
        at,
        'This is not an entry of a DSL.',
        'Write [when], [then], [keyword] or [*], a sentence, "=", and the DRL that it stands for.',
      );
    } catch (error) {
      if (!(error instanceof RegexSyntaxError)) throw error;
      // The index is of the pattern that the sentence has become.
      const reason = error.message.replace(/ near index \d+$/, '');
      diagnostics.error(
        'dsl-syntax',
        at,
        `The sentence is not a regular expression: ${reason}.`,
        'Put a backslash before each of ( ) [ ] * + ? that stands for itself.',
      );
    }
    return [];
  });
}

function patternOf(sentence: string): Pick<DslEntry, 'pattern' | 'variables'> {
  const variables: string[] = [];
  const source = sentence.replace(/^-\s*/, '-').replace(PIECE, (piece, name?: string, own?: string) => {
    if (name !== undefined)
      return `(?<v${variables.push(name) - 1}>${own === undefined || EDITOR.test(own) ? '.*?' : own})`;
    return piece === '$' || piece === '{' ? `\\${piece}` : piece.trim() === '' ? '\\s+' : piece;
  });
  // A last variable takes the rest of the line. Anything else ends with a word.
  const end = source.endsWith('.*?)') ? '$' : '(?!\\w)';
  return { variables, pattern: new Regex(`(?<!\\w)${source.replace(/^-/, '-\\s*')}${end}`, 'ms') };
}
