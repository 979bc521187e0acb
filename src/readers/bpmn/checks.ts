/** The extensions and attributes that are read, and have no effect. */
import type { XmlElement } from '../xml/element';
import { descendantsOf } from '../xml/queries';
import type { BpmnDocument } from './document';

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
