/** One flow node, without the flows and events that tie it to others. */
import type { Script } from '../../model/definition';
import type { FlowDetails, FlowNode } from '../../model/flow';
import { own } from '../../model/json';
import { MODULE_TASK } from '../modules/claims';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { readCatchingEvent, readThrowingEvent } from './events';
import { readLoop } from './loops';
import type { Reading } from './reading';
import { readScope } from './scopes';
import { readSnippet } from './snippets';
import { TASK_READERS } from './tasks';

type DetailsReader = (element: XmlElement, reading: Reading, id: string) => FlowDetails;

const subProcess: DetailsReader = (element, reading, id) => ({
  kind: 'sub-process',
  isHandler: element.attribute('triggeredByEvent') === 'true' || undefined,
  ...readScope(element, reading, id),
});

const READERS: Record<string, DetailsReader> = {
  ...TASK_READERS,
  startEvent: readCatchingEvent,
  boundaryEvent: readCatchingEvent,
  intermediateCatchEvent: readCatchingEvent,
  intermediateThrowEvent: readThrowingEvent,
  endEvent: readThrowingEvent,
  subProcess,
  transaction: subProcess,
  adHocSubProcess: subProcess,
  exclusiveGateway: () => ({ kind: 'gateway', joins: 'none', splits: 'first' }),
  parallelGateway: () => ({ kind: 'gateway', joins: 'all', splits: 'all' }),
  inclusiveGateway: () => ({ kind: 'gateway', joins: 'possible', splits: 'all' }),
  eventBasedGateway: () => ({ kind: 'gateway', joins: 'none', splits: 'event' }),
  [MODULE_TASK](element, { diagnostics }) {
    const mapping = element.child('dataInputAssociation', 'dataOutputAssociation');
    if (mapping && !element.child('multiInstanceLoopCharacteristics'))
      diagnostics.warning(
        'ignored',
        mapping.at,
        `<${mapping.name}> has no effect in a module's node.`,
        'The module reads and sets variables itself.',
      );
    return { kind: 'script' };
  },
  complexGateway(element, { diagnostics }) {
    const reason = 'Tokenway does not run complex gateways.';
    diagnostics.warning(
      'unsupported',
      element.at,
      `${reason} Entering this one is an incident.`,
      'Use an inclusive gateway.',
    );
    return { kind: 'unsupported', reason };
  },
};

function scriptsOf(element: XmlElement, name: string, reading: Reading): Script[] | undefined {
  const scripts = reading.document
    .extensions(element, name)
    .flatMap(
      (holder) => readSnippet(holder.child('script'), reading, { format: [holder, 'scriptFormat'] }) ?? [],
    );
  return scripts.length > 0 ? scripts : undefined;
}

/** Undefined if the element is no flow node. */
export function readNode(
  element: XmlElement,
  reading: Reading,
  parent: string | undefined,
): FlowNode | undefined {
  const read = own(READERS, element.name);
  if (!read) return undefined;
  const { at } = element;
  const id = reading.uniqueId(given(element, 'id') ?? `(${element.name} in line ${at.line})`);
  const details = read(element, reading, id);
  const loop = readLoop(element, reading);
  const collected = loop?.kind === 'each' ? loop.outputs : undefined;
  const outputs = details.outputs?.filter(({ target }) => target !== collected);
  return {
    id,
    at,
    parent,
    name: given(element, 'name'),
    description: textIn(element.child('documentation')),
    async: reading.document.metadata(element, 'customAsync') === 'true' ? 'concurrent' : undefined,
    outgoing: [],
    ...details,
    inputs: details.inputs?.length ? details.inputs : undefined,
    outputs: outputs?.length ? outputs : undefined,
    // jBPM runs none on a script task.
    onEntry: element.name === 'scriptTask' ? undefined : scriptsOf(element, 'onEntry-script', reading),
    onExit: element.name === 'scriptTask' ? undefined : scriptsOf(element, 'onExit-script', reading),
    loop,
  };
}
