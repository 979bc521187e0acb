/** Actions and constraints. */
import type { Script } from '../../model/definition';
import { libraryClass } from '../../script/library';
import { languageNamed, RULE_PATTERN, scriptIn } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { listed, passOver, type Reading } from './reading';

/** A call with nothing before it. Texts and comments match too, so that they are passed over. */
const BARE_CALL =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*|\/\*[^]*?\*\/|(?:\.|\b(?:new|def|function)\s)\s*[\w$]+|([\w$]+)(?=\s*\()|[\w$]+/g;

export function readFunctionImports(header: XmlElement, reading: Reading): void {
  for (const element of listed(header, 'functionImports', 'functionImport')) {
    const imported = reading.required(element, 'name');
    if (imported === undefined) continue;
    const [, owner = '', name = imported] = /^(.*)\.([^.]*)$/.exec(imported) ?? [];
    const provided = Object.keys(libraryClass(owner)?.methods ?? {});
    const names = provided.filter((each) => name === '*' || each === name);
    for (const each of names) reading.functions.set(each, owner);
    if (names.length > 0) continue;
    reading.diagnostics.warning(
      'unknown-class',
      element.attributeAt('name'),
      `Tokenway does not provide ${imported}, so an action or a constraint that calls it will fail.`,
      'Move that part into a work item.',
    );
  }
}

/** Scripts know no imports, so an imported function is written out with its class. */
function qualified(source: string, { functions }: Reading): string {
  return source.replace(BARE_CALL, (found, name: string | undefined) => {
    const owner = name === undefined ? undefined : functions.get(name);
    return owner === undefined ? found : `${owner}.${found}`;
  });
}

function readCode(element: XmlElement, reading: Reading): Script | undefined {
  const dialect = given(element, 'dialect')?.trim() ?? 'mvel';
  const [language, source] = [languageNamed(dialect), textIn(element)];
  if (language !== 'java' && language !== 'mvel' && language !== 'javascript') {
    reading.diagnostics.error(
      'unknown-language',
      element.attributeAt('dialect'),
      `The dialect "${dialect}" is not known.`,
      'Drools Flow has java, mvel and JavaScript. Rewrite the snippet in one of them, or move it into a work item.',
    );
    return undefined;
  }
  if (source === undefined) return undefined;
  const script = scriptIn(element, { language, source }, reading);
  return language === 'javascript' || reading.functions.size === 0
    ? script
    : { ...script, source: qualified(source, reading) };
}

/** Undefined if the element is absent or empty. */
export function readAction(element: XmlElement | undefined, reading: Reading): Script | undefined {
  if (!element) return undefined;
  passOver(element, 'name');
  reading.oneOf(element, 'type', { expression: true }, 'expression');
  return readCode(element, reading);
}

/** Undefined if it is empty. Outside a split, jBPM reads a constraint as a rule's whatever its type says. */
export function readConstraint(element: XmlElement, reading: Reading, isOfSplit = false): Script | undefined {
  const source = textIn(element);
  const isCode = reading.oneOf(element, 'type', { rule: false, code: true }, 'rule');
  passOver(element, 'dialect', 'name', 'priority');
  if (source === undefined) return undefined;
  return isCode && (isOfSplit || !RULE_PATTERN.test(source))
    ? readCode(element, reading)
    : scriptIn(element, { language: 'drl', source }, reading);
}
