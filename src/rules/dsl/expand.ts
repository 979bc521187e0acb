/** Turns the sentences of a DSLR file into DRL. Each line that it makes remembers the sentence that it came from. */
import type { Diagnostics, Position } from '../../model/diagnostics';
import type { RuleFile } from '../../model/rule-set';
import type { DslEntry, Section } from './mapping';
import { ExpansionError, STEPS_OF_LINE, substitute } from './substitution';

interface Line {
  text: string;
  /** With a column of 0, the line is as it was written. */
  origin: [line: number, column: number];
}

type Part = 'when' | 'then' | undefined;

const MAX_EXPANDED = 1_000_000;
const MAX_SUGGESTIONS = 50;
/** Each line that begins with `-` reads all those before it again. */
const MAX_LINES_TO_ADD_TO = 1_000;
const STEPS_OF_CHARACTER = 200;

const EXPANDER = /^[ \t]*expander[ \t]+([^\s;]+).*$/m;
const TEXT_OR_BLOCK_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
/** What joins and groups sentences needs no entry. */
const CONNECTIVES = /^(?:[\s(){};]|\b(?:and|or|not|exists|forall)\b)*$/;

/** The name of the DSL file that the text asks for. */
export function expanderOf(text: string): string | undefined {
  return EXPANDER.exec(text)?.[1];
}

export function expand(
  written: string,
  entries: readonly DslEntry[],
  diagnostics: Diagnostics,
): Pick<RuleFile, 'text' | 'origins'> {
  const progress = { line: 1, column: 1 };
  try {
    const lines = linesOf(written, entries, diagnostics, progress);
    return { text: lines.map(({ text }) => text).join('\n'), origins: lines.map(({ origin }) => origin) };
  } catch (error) {
    if (!(error instanceof ExpansionError)) throw error;
    diagnostics.error(
      'too-large',
      progress,
      error.message,
      'Give the variables patterns that fit less, such as {name:\\w+}, or shorten the line.',
    );
    return { text: '', origins: [] };
  }
}

function linesOf(
  written: string,
  entries: readonly DslEntry[],
  diagnostics: Diagnostics,
  progress: Position,
): Line[] {
  // The lines share their steps, or many that are each just quick enough would add up.
  const allowance = { steps: STEPS_OF_LINE + STEPS_OF_CHARACTER * Math.min(written.length, MAX_EXPANDED) };
  let [size, unknown] = [0, 0];
  const of = (...sections: Section[]): DslEntry[] =>
    entries.filter(({ section }) => sections.includes(section));
  const [keywords, bySection] = [of('keyword'), { when: of('when', 'any'), then: of('then', 'any') }];
  const plain = written.replace(TEXT_OR_BLOCK_COMMENT, (found) =>
    found.startsWith('/*') && found.endsWith('*/') ? found.replace(/./g, ' ') : found,
  );
  const lines: Line[] = [];
  let part: Part;
  /** Where the lines of the present part begin. */
  let first = 0;
  for (const [index, original] of plain.split('\n').entries()) {
    const column = original.search(/\S/) + 1;
    Object.assign(progress, { line: index + 1, column: Math.max(column, 1) });
    const add = (text: string): void => {
      if ((size += text.length + 1) > MAX_EXPANDED)
        throw new ExpansionError(
          `With its sentences written out, the file is larger than ${MAX_EXPANDED / 1e6} MB.`,
        );
      for (const each of text.split('\n'))
        lines.push({ text: each, origin: [index + 1, original.startsWith(text) ? 0 : column] });
    };
    const line = (substitute(original, keywords, allowance) ?? original).replace(EXPANDER, '');
    const [frame, next] = framing(line, part);
    const sentence = line.slice(frame.length).trim();
    if (frame !== '') add(frame);
    if (next !== part) [part, first] = [next, lines.length];
    if (!part || sentence === '' || /^(\/\/|#)/.test(sentence)) continue;
    if (sentence.startsWith('>')) {
      lines.push({
        text: ' '.repeat(frame.length) + line.slice(frame.length).replace('>', ' '),
        origin: [index + 1, 0],
      });
      continue;
    }
    const expansion =
      substitute(sentence, bySection[part], allowance) ?? (CONNECTIVES.test(sentence) ? sentence : undefined);
    const at = { line: index + 1, column };
    if (expansion === undefined) {
      diagnostics.error(
        'unknown-sentence',
        at,
        `No entry of the DSL fits "${sentence.slice(0, 200)}".`,
        ++unknown > MAX_SUGGESTIONS
          ? `Add a [${part}] entry for it.`
          : suggestion(sentence.slice(0, 1_000), bySection[part], part),
      );
    } else if (!sentence.startsWith('-')) {
      add(expansion);
    } else if (lines.length - first > MAX_LINES_TO_ADD_TO) {
      throw new ExpansionError(`This part of the rule has too many lines for one that begins with "-".`);
    } else if (
      !inject(lines, first, { text: expansion.replace(/^-/, ''), origin: [at.line, column] }, part)
    ) {
      const what = part === 'when' ? 'pattern' : 'modify block';
      diagnostics.error(
        'unknown-sentence',
        at,
        `This line begins with "-", and there is no ${what} before it to add to.`,
        `Put a sentence that stands for a ${what} first.`,
      );
    }
  }
  return lines;
}

/** The start of the line that is DRL's own, and the part of a rule that what follows it is in. */
function framing(line: string, part: Part): [frame: string, next: Part] {
  const unquoted = line.replace(/"[^"]*"|'[^']*'|(\/\/|#).*/g, (found) => ' '.repeat(found.length));
  const upTo = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(unquoted);
    return found ? line.slice(0, found[0].length) : undefined;
  };
  if (part && /^\s*end\s*;?\s*$/.test(unquoted)) return [line, undefined];
  const then = upTo(/^\s*then\b(\[\w+\])?/);
  if (then !== undefined) return [then, 'then'];
  if (part) return ['', part];
  if (/^\s*query\b/.test(unquoted)) return [line, 'when'];
  const when = upTo(/^(?:.*\s)?when\b(?!\s*:\s*\w)/);
  return when === undefined ? [line, undefined] : [when, 'when'];
}

/** Adds a constraint to the last pattern, or a change to the last modify block, on a line of its own. */
function inject(lines: Line[], first: number, added: Line, part: 'when' | 'then'): boolean {
  const text = lines
    .slice(first)
    .map((line) => line.text)
    .join('\n');
  const place = part === 'when' ? lastPattern(text) : /\{([^{}]*)\}(?![^]*\})/d.exec(text)?.indices?.[1];
  if (!place) return false;
  const [start, end] = place;
  const before = text.slice(0, end).split('\n');
  const at = first + before.length - 1;
  const { text: whole, origin } = lines[at] as Line;
  const cut = before.at(-1)?.length ?? 0;
  const separator = /(^|;)\s*$/.test(text.slice(start, end)) ? '' : ', ';
  lines.splice(
    at,
    1,
    { text: whole.slice(0, cut), origin },
    { ...added, text: separator + added.text.replaceAll('\n', ' ') },
    { text: whole.slice(cut), origin: added.origin },
  );
  return true;
}

/** Where the constraints of the last pattern begin and end. What is inside another pattern is a call. */
function lastPattern(text: string): [number, number] | undefined {
  const open: (number | undefined)[] = [];
  let last: [number, number] | undefined;
  for (const { 0: piece, 1: name, index } of text.matchAll(
    /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(\p{Lu}[\p{L}\p{N}_$]*\s*)\(|[\p{L}\p{N}_$]+|[()]/gu,
  )) {
    if (piece.endsWith('('))
      open.push(
        name !== undefined && open.every((each) => each === undefined) ? index + piece.length : undefined,
      );
    const start = piece === ')' ? open.pop() : undefined;
    if (start !== undefined) last = [start, index];
  }
  return last;
}

function suggestion(sentence: string, entries: readonly DslEntry[], part: 'when' | 'then'): string {
  const wordsOf = (text: string): string[] =>
    text
      .toLowerCase()
      .replace(/\{[^}]*\}/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const words = new Set(wordsOf(sentence));
  const likeness = ({ sentence: other }: DslEntry): number =>
    wordsOf(other).reduce((sum, word) => sum + (words.has(word) ? 1 : -0.3), 0);
  const [closest] = entries.filter((entry) => likeness(entry) > 0).sort((a, b) => likeness(b) - likeness(a));
  return `${closest ? `The closest is "${closest.sentence}".` : `Add a [${part}] entry for it.`} A line of plain DRL begins with ">".`;
}
