/** The scripts, conditions and `#{ }` of a process, and the languages that they are in. */
import type { Template } from '../../model/data';
import type { Script } from '../../model/definition';
import type { Position } from '../../model/diagnostics';
import { ScriptSyntaxError } from '../../script/errors';
import { parseScript } from '../../script/program';
import { checkScript } from '../script-checks';
import type { XmlElement } from '../xml/element';
import { given } from './document';
import type { Reading } from './reading';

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
const RULE_PATTERN = /^((not|exists)\s*\(?\s*)?([\w$]+\s*:\s*)?((\w+\.)*[A-Z]\w*|eval)\s*\(/;

function languageNamed(name: string | undefined): Script['language'] | undefined {
  return LANGUAGES.find(([pattern]) => pattern.test(name ?? ''))?.[1];
}

function parses(script: Omit<Script, 'at'>): boolean {
  try {
    parseScript(script);
    return true;
  } catch (error) {
    if (error instanceof ScriptSyntaxError) return false;
    throw error;
  }
}

/** With no language named, jBPM reads MVEL. Other vendors' files are told by their spelling, or by the file's default. */
function guess(source: string, { document }: Reading): Pick<Script, 'language' | 'source'> {
  if (/^[$#]\{[^]*\}$/.test(source)) return { language: 'el', source };
  if (source.startsWith('=')) return { language: 'feel', source: source.slice(1) };
  const usual = languageNamed(document.root.attribute('expressionLanguage'));
  const isMvel =
    (document.isJbpms && parses({ language: 'mvel', source })) || (usual !== 'xpath' && usual !== 'feel');
  return { language: isMvel ? 'mvel' : usual, source };
}

export interface SnippetOptions {
  /** Where the language is named. By default, in the element's own `language`. */
  format?: [element: XmlElement, attribute: string];
  untyped?: boolean;
  /** jBPM reads the condition of an event as a rule's, whatever language it names. */
  mayBeRule?: boolean;
}

/** Undefined if the element is absent or empty. */
export function readSnippet(
  element: XmlElement | undefined,
  reading: Reading,
  options: SnippetOptions = {},
): Script | undefined {
  const text = element?.text.trim() || element?.child('body')?.text.trim();
  if (!element || !text) return undefined;
  const { diagnostics, document } = reading;
  const [holder, attribute] = options.format ?? [element, 'language'];
  const named = document.extension(holder, attribute) ?? given(holder, attribute);
  const language = options.mayBeRule && RULE_PATTERN.test(text) ? 'drl' : languageNamed(named);
  if (named !== undefined && !language) {
    diagnostics.error(
      'unknown-language',
      holder.attributeAt(attribute),
      `The language "${named}" is not known.`,
      'Tokenway runs Java, MVEL, JavaScript, FEEL and XPath. Rewrite the snippet in one of them, or move it into a work item.',
    );
    return undefined;
  }
  const locate = (source: string, offset: number): Position =>
    element.source.positionInText(element.contentStart, source, offset);
  const script: Script = {
    ...(language ? { language, source: text } : guess(text, reading)),
    at: locate(text, 0),
  };
  if (script.language === 'mvel' && options.untyped) script.untyped = true;
  reading.readsSettings ||= script.language !== 'drl';
  if (script.language === 'drl') reading.needsRules(script.at, 'This is the condition of a rule');
  else if (['java', 'mvel', 'el'].includes(script.language))
    checkScript(script, diagnostics, locate, { knownNames: reading.knownNames });
  return script;
}

export function mvel(source: string, at: Position, reading: Reading): Script {
  reading.readsSettings = true;
  return { language: 'mvel', source, untyped: true, at };
}

export function templateOf(text: string, at: Position, reading: Reading): Template {
  return text
    .split(/#\{([^}]+)\}/)
    .flatMap((part, index) => (index % 2 === 1 ? mvel(part.trim(), at, reading) : part || []));
}
