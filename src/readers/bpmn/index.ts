/** BPMN 2.0, with jBPM's extensions and habits. */
import type { RecordType } from '../../model/data';
import { DEFINITION_FORMAT, type Definition } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';
import { checkReachable, checkStarts } from '../flow/checks';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { checkIdleExtensions, checkVendors } from './checks';
import { BpmnDocument } from './document';
import { checkMessageFlows } from './messages';
import { Reading } from './reading';
import { readScope } from './scopes';

export function readBpmn(
  root: XmlElement,
  file: { name: string; stem: string },
  diagnostics: Diagnostics,
  types: readonly RecordType[],
): Definition[] {
  const document = new BpmnDocument(root, diagnostics, types);
  // A pool that is only drawn has a process with nothing in it.
  const definitions = root
    .children('process')
    .map((process) => readProcess(process, document, file))
    .filter(({ nodes }) => nodes.length > 0);
  if (definitions.length === 0)
    diagnostics.error(
      'no-process',
      root.at,
      'The file has no <process> with a node in it.',
      'Only processes can be run, not choreographies or decisions.',
    );
  checkMessageFlows(document);
  for (const definition of definitions) {
    checkStarts(definition, diagnostics);
    checkReachable(definition, diagnostics);
  }
  return definitions;
}

function readProcess(
  process: XmlElement,
  document: BpmnDocument,
  file: { name: string; stem: string },
): Definition {
  const reading = new Reading(document, process);
  const { scope, start } = readScope(process, reading);
  checkVendors(process, document);
  checkIdleExtensions(process, document);
  const globals = document
    .extensions(process, 'global')
    .map((global) => ({ name: global.attribute('identifier') ?? '', type: given(global, 'type') }));
  const work = reading.nodes.filter((node) => node.kind === 'work');
  return {
    format: DEFINITION_FORMAT,
    name: given(process, 'id') ?? file.stem,
    title: given(process, 'name'),
    description: textIn(process.child('documentation')),
    file: file.name,
    at: process.at,
    start,
    scope,
    nodes: reading.nodes,
    globals: globals.length > 0 ? globals : undefined,
    types: document.types.length > 0 ? [...document.types] : undefined,
    swimlanes: [],
    tasks: [],
    actions: [],
    // Whether one work item's results pass to the next is a setting too.
    readsSettings: reading.readsSettings || (work.length > 1 && work.some(({ unmapped }) => unmapped)),
  };
}
