/** Properties and data objects, and the associations that tie them to a node. */
import type { Declaration, Transfer } from '../../model/data';
import { mvel, templateOf } from '../flow/snippets';
import { assignmentTo, sourceAt } from '../flow/transfers';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import type { Reading } from './reading';
import { readSnippet } from './snippets';

export function readDeclaration(element: XmlElement, reading: Reading): Declaration {
  const { document, diagnostics } = reading;
  const reference = given(element, 'itemSubjectRef');
  if (reference !== undefined && !document.find(reference) && !reference.includes(':')) {
    diagnostics.warning(
      'unknown-reference',
      element.attributeAt('itemSubjectRef'),
      `itemSubjectRef="${reference}" refers to no <itemDefinition>, so the variable has no type.`,
      'Declare the item definition, or remove the attribute.',
    );
  }
  return { name: reading.nameOf(element), type: document.typeOf(element) };
}

/** The names of a node's inputs or outputs, by id. */
export function portsOf(element: XmlElement, kind: 'dataInput' | 'dataOutput'): Map<string, string> {
  const ports = [element, ...element.children('ioSpecification')].flatMap((each) => each.children(kind));
  return new Map(
    ports.map((port) => [port.attribute('id') ?? '', given(port, 'name') ?? port.attribute('id') ?? '']),
  );
}

/** The value of an assignment: an expression if it is all one `#{ }` or names a language, and otherwise text. */
function assigned(from: XmlElement | undefined, reading: Reading): Omit<Transfer, 'target'> | undefined {
  const text = from && (from.elements.length > 0 ? from.innerXml.trim() : from.text);
  if (!from || text === undefined) return undefined;
  const whole = /^#\{([^}]+)\}$/.exec(text)?.[1];
  if (whole !== undefined) return { source: whole, expression: mvel(whole, from.at, reading) };
  const language = given(from, 'language');
  // Editors put their default language on constants too. For these two, jBPM does not evaluate either.
  if (text.trim() !== '' && language !== undefined && !/xpath|java$/i.test(language))
    return { expression: readSnippet(from, reading, { untyped: true }) };
  return { text: templateOf(text.replace(/^"([^]*)"$/, '$1'), from.at, reading) };
}

export function readInputs(element: XmlElement, reading: Reading): Transfer[] {
  const ports = portsOf(element, 'dataInput');
  const transfers = element.children('dataInputAssociation').flatMap((association): Transfer[] => {
    const port = textIn(association.child('targetRef')) ?? '';
    // A task that was copied may still point at the original's input.
    const target = ports.get(port) ?? given(reading.document.find(port, 'dataInput'), 'name') ?? port;
    const reference = textIn(association.child('sourceRef'));
    const source = reference === undefined ? undefined : reading.variableAt(reference);
    const expression = readSnippet(association.child('transformation'), reading, { untyped: true });
    if (expression) return [{ target, source, expression }];
    // jBPM takes the first child, so an assignment with no <from> gives the text of its <to>.
    const assignment = association.child('assignment');
    const value = assigned(assignment?.child('from') ?? assignment?.elements[0], reading);
    if (source === undefined) return value ? [{ target, ...value }] : [];
    checkPlain(association, value, reading);
    return [{ target, ...(value?.expression ? value : sourceAt(source, association, reading)) }];
  });
  // What is mapped comes after a constant for the same input, and so wins.
  return transfers.sort((a, b) => Number(!a.text) - Number(!b.text));
}

export function readOutputs(element: XmlElement, reading: Reading): Transfer[] {
  const ports = portsOf(element, 'dataOutput');
  return element.children('dataOutputAssociation').flatMap((association): Transfer[] => {
    const assignment = association.child('assignment');
    const port = textIn(association.child('sourceRef')) ?? textIn(assignment?.child('from')) ?? '';
    const source = ports.get(port) ?? port;
    const path = /^#\{([^}]+)\}$/.exec(textIn(assignment?.child('to')) ?? '')?.[1];
    const reference = path ?? textIn(association.child('targetRef'));
    // One with no source only draws an arrow to a data object.
    if (reference === undefined || (port === '' && !association.child('transformation'))) return [];
    const target = reading.variableAt(reference);
    const value = assigned(assignment?.child('from'), reading);
    if (path === undefined) checkPlain(association, value, reading);
    const expression =
      readSnippet(association.child('transformation'), reading, { untyped: true }) ?? value?.expression;
    return [
      {
        target,
        ...(expression ? { source, expression } : sourceAt(source, association, reading)),
        assignment: path === undefined ? undefined : assignmentTo(path, association, reading),
      },
    ];
  });
}

export function withPortType(output: Transfer, element: XmlElement, { document }: Reading): Transfer {
  const [id] = [...portsOf(element, 'dataOutput')].find(([, name]) => name === output.source) ?? [];
  const port = document.find(id, 'dataOutput');
  return { ...output, type: port && document.typeOf(port) };
}

/** jBPM copies parts of DOM documents by XPath, and Tokenway has no such values. */
function checkPlain(
  association: XmlElement,
  value: Omit<Transfer, 'target'> | undefined,
  { diagnostics }: Reading,
): void {
  const assignment = association.child('assignment');
  if (
    !assignment ||
    !value?.text ||
    [assignment.child('from'), assignment.child('to')].every((end) => /^[\w.-]*$/.test(textIn(end) ?? ''))
  )
    return;
  diagnostics.warning(
    'ignored',
    assignment.at,
    'An assignment between parts of XML documents has no effect: the whole value is copied.',
    'Use a <transformation> in XPath, which can read a variable that holds XML as text.',
  );
}
