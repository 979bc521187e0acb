/** How Drools Flow is told from what looks like it. */
import type { XmlElement } from '../xml/element';

export const RULEFLOW_NAMESPACE = /drools\.org\/drools-[\d.]+\/process/;

/** jPDL 4 has the root `<process>` too, but never a `<nodes>` in it. */
export function isRuleflow({ name, attributes, elements }: XmlElement): boolean {
  return (
    name === 'process' &&
    ([...attributes.values()].some(({ value }) => RULEFLOW_NAMESPACE.test(value)) ||
      elements.some((child) => child.name === 'nodes'))
  );
}

/** Drools 4 saved a flow by dumping its Java objects with XStream, so the root is named after a class. */
export function isObjectDump(root: string): boolean {
  return /^org\.drools\..*(Process|Flow)/.test(root);
}
