/** The names of messages, and the message flows between the pools of a file. */
import type { Result } from '../../model/events';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import type { BpmnDocument } from './document';
import type { Reading } from './reading';

function flowsAt(node: XmlElement, end: 'sourceRef' | 'targetRef', document: BpmnDocument): XmlElement[] {
  return document.root
    .children('collaboration')
    .flatMap((collaboration) => collaboration.children('messageFlow'))
    .filter((flow) => document.find(flow.attribute(end)) === node);
}

function nameOf(element: XmlElement | undefined): string | undefined {
  return given(element, 'name') ?? given(element, 'id');
}

/** Editors often leave the reference out. The message then goes by its flow's message, or else by the node that takes it. */
export function messageNameOf(holder: XmlElement, node: XmlElement, { document }: Reading): string {
  const [flow] = flowsAt(node, 'targetRef', document);
  const message =
    document.resolve(holder, 'messageRef', 'message') ??
    document.find(flow?.attribute('messageRef'), 'message');
  return nameOf(message) ?? nameOf(node) ?? '';
}

/** The messages that a node sends to other processes of the file. */
export function deliveriesOf(node: XmlElement, reading: Reading): Result[] {
  const { document } = reading;
  return flowsAt(node, 'sourceRef', document).flatMap((flow): Result[] => {
    const target = document.find(flow.attribute('targetRef'));
    const holder = target?.name === 'receiveTask' ? target : target?.child('messageEventDefinition');
    return target && holder ? [{ kind: 'message', name: messageNameOf(holder, target, reading) }] : [];
  });
}

export function messageTypeOf(
  message: XmlElement | undefined,
  document: BpmnDocument,
): Record<string, string[]> {
  const type = message && document.typeOf(message, 'itemRef');
  return type === undefined ? {} : { MessageType: [type] };
}

/** As in jBPM, a message that no flow takes to another process is work for a handler. */
export function sendingOf(definition: XmlElement, event: XmlElement, reading: Reading): Result[] {
  const message = reading.document.resolve(definition, 'messageRef', 'message');
  const deliveries = deliveriesOf(event, reading);
  if (deliveries.length > 0) return deliveries;
  const parameters = {
    ...messageTypeOf(message, reading.document),
    MessageName: [nameOf(message) ?? nameOf(event) ?? ''],
  };
  return [{ kind: 'work', name: 'Send Task', parameters, dataAs: 'Message' }];
}

export function checkMessageFlows(document: BpmnDocument): void {
  const { diagnostics } = document;
  for (const flow of document.root
    .children('collaboration')
    .flatMap((each) => each.children('messageFlow'))) {
    const [source, target] = ['sourceRef', 'targetRef'].map((end) => document.find(flow.attribute(end)));
    if (!source || !target) {
      const end = source ? 'targetRef' : 'sourceRef';
      diagnostics.warning(
        'unknown-reference',
        flow.attributeAt(end),
        `${end}="${flow.attribute(end) ?? ''}" refers to nothing, so no message flows here.`,
        'Mend the reference, or remove the flow.',
      );
    } else if (source.name !== 'participant' && target.name !== 'participant') {
      const isPlainTask = source.name === 'task' && document.extension(source, 'taskName') === undefined;
      const sends = isPlainTask || source.name === 'sendTask' || source.child('messageEventDefinition');
      if (sends && (target.name === 'receiveTask' || target.child('messageEventDefinition'))) continue;
      diagnostics.warning(
        'ignored',
        flow.at,
        `No message flows from a <${source.name}> to a <${target.name}>.`,
        'Lead it from a send task or a message event, to a receive task or a message event.',
      );
    }
  }
}
