/** The scripts and conditions of a process, and the languages that they are in. */
import type { Script } from '../../model/definition';
import { languageNamed, parses, RULE_PATTERN, scriptIn } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import type { Reading } from './reading';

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
  const script = scriptIn(
    element,
    language ? { language, source: text } : guess(text, reading),
    reading,
    options.untyped,
  );
  return script;
}
