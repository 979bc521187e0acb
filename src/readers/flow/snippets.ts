/** Scripts, conditions and `#{ }`, as jBPM 5 and later have them in any kind of file. */
import type { Template } from '../../model/data';
import type { Script } from '../../model/definition';
import type { Position } from '../../model/diagnostics';
import { ScriptSyntaxError } from '../../script/errors';
import { parseScript } from '../../script/program';
import { checkScript } from '../script-checks';
import type { XmlElement } from '../xml/element';
import type { FlowReading } from './reading';

const LANGUAGES: [RegExp, Script['language']][] = [
  [/javascript|ecmascript|^js$/i, 'javascript'],
  [/mvel/i, 'mvel'],
  [/java$/i, 'java'],
  [/drools\/rule|^dr(oo)?ls?$/i, 'drl'],
  [/xpath/i, 'xpath'],
  [/feel/i, 'feel'],
  [/^ju?el$/i, 'el'],
];

/** `Person(age > 17)`, `not Order()`, `$p : Person()`, `eval(...)`. */
export const RULE_PATTERN = /^((not|exists)\s*(\(\s*)?)?([\w$]+\s*:\s*)?((\w+\.)*[A-Z]\w*|eval)\s*\(/;

export function languageNamed(name: string | undefined): Script['language'] | undefined {
  return LANGUAGES.find(([pattern]) => pattern.test(name ?? ''))?.[1];
}

export function parses(script: Omit<Script, 'at'>): boolean {
  try {
    parseScript(script);
    return true;
  } catch (error) {
    if (error instanceof ScriptSyntaxError) return false;
    throw error;
  }
}

/** The script that is an element's text, checked as far as its language can be. */
export function scriptIn(
  element: XmlElement,
  { language, source }: Pick<Script, 'language' | 'source'>,
  reading: FlowReading,
  untyped = false,
): Script {
  const locate = (text: string, offset: number): Position =>
    element.source.positionInText(element.contentStart, text, offset);
  const script: Script = { language, source, at: locate(source, 0) };
  if (language === 'mvel' && untyped) script.untyped = true;
  reading.readsSettings = true;
  if (['java', 'mvel', 'el'].includes(language))
    checkScript(script, reading.diagnostics, locate, { knownNames: reading.knownNames });
  return script;
}

export function mvel(source: string, at: Position, reading: FlowReading): Script {
  reading.readsSettings = true;
  return { language: 'mvel', source, untyped: true, at };
}

export function templateOf(text: string, at: Position, reading: FlowReading): Template {
  // After the last brace, each `#{` would be followed to the end in vain.
  const end = text.lastIndexOf('}') + 1;
  const parts = text.slice(0, end).split(/#\{([^}]+)\}/);
  parts.push((parts.pop() ?? '') + text.slice(end));
  return parts.flatMap((part, index) => (index % 2 === 1 ? mvel(part.trim(), at, reading) : part || []));
}
