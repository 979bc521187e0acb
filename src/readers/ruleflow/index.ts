/** Drools Flow, in the XML forms 4.0 and 5.0. */
import type { Declaration, RecordType } from '../../model/data';
import { DEFINITION_FORMAT, type Definition } from '../../model/definition';
import { hasErrors, type Diagnostics } from '../../model/diagnostics';
import { triggersOf } from '../../model/graph';
import { checkReachable, checkStarts } from '../flow/checks';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import { readScope } from './containers';
import { listed, passOver, Reading } from './reading';
import { readFunctionImports } from './snippets';

export function readRuleflow(
  root: XmlElement,
  file: { name: string; stem: string },
  diagnostics: Diagnostics,
  types: readonly RecordType[],
): Definition {
  const reading = new Reading(root, diagnostics, types);
  const headers = root.children('header');
  const globals = headers.flatMap((header) => readHeader(header, reading));
  const scope = readScope(root, headers, undefined, reading);
  passOver(root, 'type', 'package-name', 'version', 'routerLayout');
  const definition: Definition = {
    format: DEFINITION_FORMAT,
    name: given(root, 'id')?.trim() ?? file.stem,
    title: given(root, 'name'),
    file: file.name,
    at: root.at,
    start: scope.starts.find((id) => !isStartedByEvent(id, reading)),
    // Only an end node ends an instance.
    scope: { ...scope, starts: [], staysOpen: true },
    nodes: reading.nodes.toSorted(({ at: a }, { at: b }) => a.line - b.line || a.column - b.column),
    globals: globals.length > 0 ? globals : undefined,
    types: types.length > 0 ? [...types] : undefined,
    swimlanes: [],
    tasks: [],
    actions: [],
    readsSettings: reading.readsSettings,
  };
  reportUnread(root, diagnostics);
  // After an error, what seems out of reach is mostly its echo.
  if (hasErrors(diagnostics.list())) return definition;
  checkStarts(definition, diagnostics);
  checkReachable(definition, diagnostics);
  return definition;
}

/** Gives the globals. */
function readHeader(header: XmlElement, reading: Reading): Declaration[] {
  // Classes are found by their simple name, so an import changes nothing.
  for (const element of listed(header, 'imports', 'import')) passOver(element, 'name');
  readFunctionImports(header, reading);
  for (const element of listed(header, 'swimlanes', 'swimlane'))
    reading.swimlanes.add(reading.required(element, 'name') ?? '');
  return listed(header, 'globals', 'global').map((element) => ({
    name: reading.required(element, 'identifier') ?? '',
    type: given(element, 'type'),
  }));
}

/** As in jBPM, only its event starts such a node. One with a constraint can also be started by a command. */
function isStartedByEvent(start: string, { nodes }: Reading): boolean {
  return nodes.some(
    (node) =>
      node.outgoing.some(({ to }) => to === start) &&
      triggersOf(node).some(({ kind }) => kind !== 'condition'),
  );
}

function reportUnread(root: XmlElement, diagnostics: Diagnostics): void {
  for (const { element, attribute, parent } of root.unread()) {
    diagnostics.warning(
      'ignored',
      attribute === undefined ? element.at : element.attributeAt(attribute),
      attribute === undefined
        ? `<${element.name}> has no effect in this <${parent?.name ?? ''}>.`
        : `The attribute "${attribute}" has no effect on this <${element.name}>.`,
      'Check its spelling and its place, or remove it.',
    );
  }
}
