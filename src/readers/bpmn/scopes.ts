/** The inside of a process or a sub-process: its variables and nodes, and where its tokens begin. */
import type { Script } from '../../model/definition';
import type { FlowNode, Scope } from '../../model/flow';
import type { XmlElement } from '../xml/element';
import { textIn } from '../xml/queries';
import { connect, type Members } from './connections';
import { readDeclaration } from './data';
import { readNode } from './nodes';
import type { Reading } from './reading';
import { readSnippet } from './snippets';

/** What a scope can hold beside nodes, and is either read elsewhere or means nothing when it runs. */
const OTHER_CONTENT =
  /^(sequenceFlow|property|data(Object|ObjectReference|StoreReference|(In|Out)putAssociation)|ioSpecification|laneSet|association|textAnnotation|group|documentation|extensionElements|incoming|outgoing|completionCondition|(multiInstance|standard)LoopCharacteristics|auditing|monitoring|categoryValueRef|supportedInterfaceRef|supports)$/;
const WHEN_EMPTY = /^(autocomplete|getActivityInstanceAttribute\("numberOfActiveInstances"\) ?== ?0)$/;

function isPlainStart(node: FlowNode): boolean {
  return node.kind === 'origin' && node.triggers.length === 0;
}

/** `start` is the plain start event of a process, and `compensation` the start of the event sub-process that undoes a sub-process. */
export function readScope(
  container: XmlElement,
  reading: Reading,
  id?: string,
): { scope: Scope; start?: string; compensation?: string } {
  const members = readMembers(container, reading, id);
  connect(container, members, reading);
  checkCancels(container, members, reading);
  const nodes = [...members.values()];
  const entered = new Map<string | undefined, number>();
  for (const { outgoing } of nodes)
    for (const id of new Set(outgoing.map(({ to }) => to))) entered.set(id, (entered.get(id) ?? 0) + 1);
  // One way in is nothing to wait for.
  for (const node of nodes)
    if (node.kind === 'gateway' && (entered.get(node.id) ?? 0) < 2) node.joins = 'none';

  const startEvents = [...members].flatMap(([element, node]) => (element.name === 'startEvent' ? node : []));
  const compensators = new Set(nodes.map(({ compensation }) => compensation));
  const free = [...members].filter(
    ([element, node]) =>
      !entered.has(node.id) &&
      node.kind !== 'origin' &&
      !(node.kind === 'sub-process' && node.isHandler) &&
      !compensators.has(node.id) &&
      element.attribute('isForCompensation') !== 'true',
  );
  const handlers = nodes.flatMap((node) =>
    node.kind === 'sub-process' && node.isHandler ? startsOfHandler(node, reading) : [],
  );
  const undoes = (node: FlowNode): boolean =>
    node.kind === 'origin' && node.triggers.some(({ kind }) => kind === 'compensation');
  const scope: Scope = {
    variables: container
      .children('property', 'dataObject')
      .map((element) => readDeclaration(element, reading)),
    starts: [],
    handlers: handlers.filter((node) => !undoes(node)).map((node) => node.id),
  };

  const isAdHoc =
    container.name === 'adHocSubProcess' ||
    (id === undefined && reading.document.extension(container, 'adHoc') === 'true');
  for (const [element, node] of free) {
    if (
      node.kind === 'catch' &&
      element.name === 'intermediateCatchEvent' &&
      (isAdHoc || startEvents.length > 0) &&
      node.triggers.every(({ kind }) => kind === 'signal' || kind === 'message')
    ) {
      // In jBPM, an event with no way in starts a token each time that it happens.
      Object.assign(node, { kind: 'origin', interrupts: false });
      scope.handlers.push(node.id);
    } else if (isAdHoc) {
      (scope.adHoc ??= []).push(node.id);
      if (reading.document.metadata(element, 'customAutoStart') === 'true') scope.starts.push(node.id);
    } else if (startEvents.length === 0) {
      scope.starts.push(node.id);
    }
  }
  if (isAdHoc) Object.assign(scope, { adHoc: scope.adHoc ?? [], ...completionOf(container, reading) });
  else if (id !== undefined && container.attribute('triggeredByEvent') !== 'true')
    scope.starts.push(...startEvents.filter(isPlainStart).map((node) => node.id));

  return id === undefined
    ? { scope, start: startEvents.find(isPlainStart)?.id }
    : { scope, compensation: handlers.find(undoes)?.id };
}

function readMembers(
  container: XmlElement,
  reading: Reading,
  id: string | undefined,
): Map<XmlElement, FlowNode> {
  const members = new Map<XmlElement, FlowNode>();
  for (const element of container.elements) {
    const position = reading.nodes.length;
    const node = readNode(element, reading, id);
    if (node) {
      members.set(element, node);
      // A sub-process comes before what is in it.
      reading.nodes.splice(position, 0, node);
    } else if (!OTHER_CONTENT.test(element.name))
      reading.diagnostics.warning(
        'ignored',
        element.at,
        `<${element.name}> has no effect in this <${container.name}>.`,
        'Check its spelling, or remove it.',
      );
  }
  return members;
}

function checkCancels(container: XmlElement, members: Members, { diagnostics }: Reading): void {
  const cancels = (element: XmlElement): boolean => element.child('cancelEventDefinition') !== undefined;
  const cancelling = new Set([...members].flatMap(([element, { id }]) => (cancels(element) ? id : [])));
  for (const [element, node] of members) {
    if (element.name === 'endEvent' && cancels(element) && container.name !== 'transaction')
      diagnostics.error(
        'misplaced-event',
        element.at,
        'Only a transaction can have a cancel end event.',
        'Use an error or a terminate event here.',
      );
    const isCaught = node.boundaries?.some((id) => cancelling.has(id));
    if (element.name === 'transaction' && element.children('endEvent').some(cancels) && !isCaught)
      diagnostics.warning(
        'uncaught-cancel',
        element.at,
        'When this transaction is cancelled, its token just ends.',
        'Give it a cancel boundary event.',
      );
  }
}

function startsOfHandler(handler: FlowNode, { nodes, diagnostics }: Reading): FlowNode[] {
  const inside = nodes.filter(({ parent }) => parent === handler.id) as FlowNode[];
  const attached = new Set(inside.flatMap(({ boundaries }) => boundaries ?? []));
  const starts = inside.filter(
    (node) =>
      node.kind === 'origin' &&
      node.triggers.length > 0 &&
      node.outgoing.length > 0 &&
      !attached.has(node.id),
  );
  if (starts.length === 0)
    diagnostics.warning(
      'no-start',
      handler.at,
      'This event sub-process has no start event with a trigger, so it never runs.',
      'Give it one.',
    );
  return starts;
}

function completionOf(
  container: XmlElement,
  reading: Reading,
): Pick<Scope, 'completion' | 'staysOpen' | 'letsFinish'> {
  const element = container.child('completionCondition');
  if (WHEN_EMPTY.test(textIn(element) ?? '')) return {};
  const script = readSnippet(element, reading, { untyped: true, mayBeRule: true });
  const completion: Script | undefined =
    script?.language === 'drl'
      ? undefined
      : script && {
          ...script,
          source: script.source.replace(/getActivityInstanceAttribute\("(\w+)"\)/g, '$1'),
        };
  return {
    staysOpen: true,
    completion,
    letsFinish: container.attribute('cancelRemainingInstances') === 'false' || undefined,
  };
}
