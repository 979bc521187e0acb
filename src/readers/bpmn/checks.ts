/** What is worth a second look in a process that can be run. */
import { constantOf } from '../../model/data';
import type { Definition } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';
import type { FlowNode } from '../../model/flow';
import { graphOf } from '../../model/graph';
import { startEventsOf } from '../../model/inventory';
import type { XmlElement } from '../xml/element';
import { descendantsOf, type BpmnDocument } from './document';

export function checkStarts(definition: Definition, diagnostics: Diagnostics): void {
  const starts = startEventsOf(definition);
  for (const { at, triggers } of starts) {
    for (const trigger of triggers) {
      const template =
        'text' in trigger
          ? trigger.text
          : trigger.kind === 'signal' || trigger.kind === 'message'
            ? trigger.name
            : undefined;
      if (template && constantOf(template) !== undefined) continue;
      const what = template
        ? 'There are no variables yet for its #{ }'
        : `No ${trigger.kind} can happen before there is an instance`;
      diagnostics.warning(
        'ignored',
        at,
        `${what}, so this event starts none.`,
        'Start the process by a signal, a message or a fixed timer.',
      );
    }
  }
  const { start, scope } = definition;
  if (start === undefined && starts.length === 0 && !scope?.starts.length && !scope?.adHoc)
    diagnostics.warning(
      'no-start',
      definition.at,
      `The process "${definition.name}" has nowhere to start.`,
      'Give it a start event.',
    );
}

export function checkReachable(definition: Definition, diagnostics: Diagnostics): void {
  const graph = graphOf(definition);
  const entries = ({ scope }: Pick<Definition, 'scope'>): string[] => [
    ...(scope?.starts ?? []),
    ...(scope?.handlers ?? []),
    ...(scope?.adHoc ?? []),
  ];
  // A set also visits what is added while it is being gone through.
  const reached = new Set(
    [definition.start ?? [], entries(definition), startEventsOf(definition).map(({ id }) => id)].flat(),
  );
  for (const id of reached) {
    const node = graph.flowNode(id);
    const next = [
      node.parent,
      node.compensation,
      ...(node.boundaries ?? []),
      ...node.outgoing.map(({ to }) => to),
      ...(node.kind === 'sub-process' ? entries(node) : []),
    ];
    for (const each of next) if (each !== undefined) reached.add(each);
  }
  for (const node of definition.nodes as FlowNode[]) {
    const isMarker = node.kind === 'origin' && node.triggers.some(({ kind }) => kind === 'compensation');
    if (reached.has(node.id) || isMarker || (node.parent !== undefined && !reached.has(node.parent)))
      continue;
    diagnostics.warning(
      'unreachable',
      node.at,
      `No token can get to "${node.name ?? node.id}".`,
      'Add a flow to it, or remove it.',
    );
  }
}

const VENDOR = /camunda|activiti|flowable/i;
/** Of those vendors' extensions, the ones that are for editors and histories. */
const HARMLESS =
  /^(properties|property|diagramRelationId|versionTag|historyTimeToLive|modeler\w*|exclusive|isStartableInTasklist|initiator-can-complete|editor-resource-id)$/i;

/** jBPM's metadata that changes what it does, and nothing here. */
const IDLE_METADATA = [
  'customSLADueDate',
  'customTags',
  'customActivationExpression',
  'customActivationCondition',
  'customCaseRoles',
];

export function checkIdleExtensions(process: XmlElement, document: BpmnDocument): void {
  const report = (what: string, { at }: XmlElement): void =>
    document.diagnostics.warning(
      'ignored',
      at,
      `${what} has no effect in this release.`,
      'Model it with events and gateways, or remove it.',
    );
  for (const element of [process, ...descendantsOf(process)]) {
    for (const name of IDLE_METADATA)
      if (document.metadata(element, name) !== undefined) report(`The metadata ${name}`, element);
    if (element.attribute('instantiate') === 'true') report('instantiate="true"', element);
    // jBPM's designer writes this on every ad-hoc sub-process, and jBPM ignores it too.
    if (element.attribute('ordering') === 'Sequential' && !document.isJbpms)
      report('ordering="Sequential"', element);
    for (const name of ['startQuantity', 'completionQuantity'])
      if (Number(element.attribute(name)) > 1) report(name, element);
  }
}

export function checkVendors(process: XmlElement, document: BpmnDocument): void {
  const report = (name: string, at: XmlElement['at']): void => {
    const vendor = VENDOR.exec(document.namespaceOf(name))?.[0].toLowerCase();
    if (
      vendor === undefined ||
      /modeler|\/design/.test(document.namespaceOf(name)) ||
      HARMLESS.test(name.slice(name.indexOf(':') + 1))
    )
      return;
    document.diagnostics.warning(
      'vendor-extension',
      at,
      `${name} is an extension of ${vendor.charAt(0).toUpperCase()}${vendor.slice(1)}'s, and has no effect here.`,
      "Say the same with BPMN's own elements, or in a work item's handler.",
    );
  };
  for (const element of [process, ...descendantsOf(process)]) {
    for (const [name, { value }] of element.attributes)
      if (value !== 'false' && !name.startsWith('xmlns')) report(name, element.attributeAt(name));
    for (const extension of element.name === 'extensionElements' ? element.elements : [])
      report(extension.qualifiedName, extension.at);
  }
}
