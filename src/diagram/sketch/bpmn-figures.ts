/** BPMN's notation. The model has one kind of node for elements that run alike, so this goes by the element. */
import type { Node } from '../../model/definition';
import { own } from '../../model/json';
import type { BpmnDocument } from '../../readers/bpmn/document';
import type { XmlElement } from '../../readers/xml/element';
import type { Figure, Icon } from '../shapes';
import { activity, gateway } from './figures';

const FIGURES: Record<string, Figure> = {
  userTask: activity('User task', 'user'),
  manualTask: activity('Manual task', 'manual'),
  serviceTask: activity('Service task', 'service'),
  scriptTask: activity('Script task', 'script'),
  businessRuleTask: activity('Business rule task', 'rules'),
  sendTask: activity('Send task', 'message', { isFilled: true }),
  receiveTask: activity('Receive task', 'message'),
  callActivity: activity('Call activity', undefined, { border: 'thick' }),
  subProcess: activity('Sub-process'),
  adHocSubProcess: activity('Ad-hoc sub-process'),
  transaction: activity('Transaction', undefined, { border: 'double' }),
  exclusiveGateway: gateway('Exclusive gateway', 'exclusive'),
  parallelGateway: gateway('Parallel gateway', 'parallel'),
  inclusiveGateway: gateway('Inclusive gateway', 'inclusive'),
  eventBasedGateway: gateway('Event-based gateway', 'event-based'),
  complexGateway: gateway('Complex gateway', 'complex'),
  startEvent: { form: 'event', kind: 'Start event' },
  boundaryEvent: { form: 'event', kind: 'Boundary event', border: 'double' },
  intermediateCatchEvent: { form: 'event', kind: 'Catch event', border: 'double' },
  intermediateThrowEvent: { form: 'event', kind: 'Throw event', border: 'double', isFilled: true },
  endEvent: { form: 'event', kind: 'End event', border: 'thick', isFilled: true },
};

const EVENT_ICONS: Record<string, Icon> = {
  messageEventDefinition: 'message',
  timerEventDefinition: 'timer',
  signalEventDefinition: 'signal',
  errorEventDefinition: 'error',
  escalationEventDefinition: 'escalation',
  compensateEventDefinition: 'compensation',
  conditionalEventDefinition: 'condition',
  linkEventDefinition: 'link',
  cancelEventDefinition: 'cancel',
  terminateEventDefinition: 'terminate',
};

function eventIconOf(event: XmlElement, document: BpmnDocument): Icon | undefined {
  const [first, second] = event.elements.flatMap((child) => {
    const definition = child.name === 'eventDefinitionRef' ? document.find(child.text) : child;
    return own(EVENT_ICONS, definition?.name ?? '') ?? [];
  });
  if (!second) return first;
  return event.attribute('parallelMultiple') === 'true' ? 'parallel-multiple' : 'multiple';
}

/** Undefined for a plain task, which looks like the work that it does. */
export function bpmnFigureOf(
  node: Node,
  element: XmlElement,
  document: BpmnDocument,
  isInHandler: boolean,
): Figure | undefined {
  const figure = own(FIGURES, element.name);
  if (!figure) return document.extension(element, 'taskName') === undefined ? activity('Task') : undefined;
  if (node.kind === 'sub-process' && node.isHandler)
    return { ...figure, kind: 'Event sub-process', isDashed: true };
  if (figure.form !== 'event') return figure;
  const icon = eventIconOf(element, document);
  const mayInterrupt = element.name === 'boundaryEvent' || (element.name === 'startEvent' && isInHandler);
  const isDashed = mayInterrupt && node.kind === 'origin' && !node.interrupts && icon !== 'compensation';
  return { ...figure, icon, isDashed };
}
