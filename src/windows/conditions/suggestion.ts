/** The sentence that was most likely meant, with the user's own label, operator and numbers in it. */
import type { DslEntry } from '../../rules/dsl/mapping';
import { nearestLength } from '../policy/lengths';
import { unlikeness } from '../policy/nearest';

const BUILT_IN = [
  `I've got a recent value for metric "{metric_label}"`,
  'Last known metric "{metric_label}" is {operator} {metric_value}',
  'Average value for metric "{metric_label}" during last {window_time} is {operator} {metric_value}',
];

const OPERATORS: [RegExp, string][] = [
  [/<=|=<|≤|at most|or less|less than or/i, '<='],
  [/>=|=>|≥|at least|or more|(greater|more) than or/i, '>='],
  [/!=|<>|≠|\bnot\b/i, '!='],
  [/<|\b(less|below|under|lower)\b/i, '<'],
  [/>|\b(greater|more|above|over|higher)\b/i, '>'],
  [/=|\bequals?\b|\bis\s+-?\d/i, '=='],
];

const VARIABLE = /\{([\p{L}\p{N}_$]+)(?::(?:\\.|\{[^{}]*\}|[^{}\\])*)?\}/gu;

/** What the sentence seems to say, by the kind of variable that would take it. */
function piecesOf(sentence: string): [RegExp, string | undefined][] {
  const named = /(?<!\w)["'“‘]([^"'“”‘’]+)["'”’]?|\bmetric\s+([^\s"'“‘]+)/i.exec(sentence);
  const rest = named ? sentence.replace(named[0], ' ') : sentence;
  const span = /\b(?:last|past)\s+((?:\d+(?:\.\d+)?\s*(?!is\b)[a-z]*\s*?)+)/i.exec(rest);
  const comparison = span ? rest.replace(span[0], ' ') : rest;
  return [
    [/label|name/, named?.[1] ?? named?.[2]],
    [/^op/, OPERATORS.find(([pattern]) => pattern.test(comparison))?.[1]],
    [/time|window|duration|period/, span?.[1] && nearestLength(span[1])],
    [
      /./,
      comparison
        .replace(/(?<=\d),(?=\d{3})/g, '')
        .replace(/(?<=\d),(?=\d)/g, '.')
        .match(/-?\d+(?:\.\d+)?/g)
        ?.at(-1),
    ],
  ];
}

/** A variable for which the sentence has nothing stays as it is. One that `works` comes before one that does not. */
export function nearestSentence(
  sentence: string,
  own: readonly DslEntry[],
  works: (candidate: string) => boolean,
): string {
  const pieces = piecesOf(sentence);
  // An entry without parentheses or quotes stands for a word, and is no sentence.
  const forms = own.filter(({ expansion }) => /["'(]/.test(expansion)).map((entry) => entry.sentence);
  const candidates = [...forms, ...BUILT_IN]
    .map((form) =>
      form
        .replace(VARIABLE, (_, name: string) => pieces.find(([kind]) => kind.test(name))?.[1] ?? `{${name}}`)
        .replace(/\\(\W)/g, '$1'),
    )
    .map((text) => ({ text, score: unlikeness(sentence, text) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, 3);
  const [best = { text: '', score: 0 }] = candidates;
  return (candidates.find(({ text, score }) => score < best.score + 0.1 && works(text)) ?? best).text;
}
