/**
 * Takes what is a module's out of a document before a dialect's reader sees that, and leaves a plain node where a module's
 * stood. So no reader knows of modules, and a module's `<x:task>` is never taken for a `<task>`.
 */
import type { Diagnostics, Position } from '../../model/diagnostics';
import { own } from '../../model/json';
import type { ModuleElement } from '../../model/modules';
import type { AnyModule } from '../../modules/module';
import type { XmlElement } from '../xml/element';

const NAMESPACE = 'urn:tokenway:module:';
/** What the BPMN reader knows a module's node by. */
export const MODULE_TASK = 'moduleTask';

const JPDL_CONTAINER = /^(process-definition|super-state)$/;
const BPMN_CONTAINER = /^(process|subProcess|transaction|adHocSubProcess)$/;
const OF_JPDL_NODES = /^(transition|event|timer|description|exception-handler)$/;

/** `around` are the places of the elements that it is in, innermost first. For a node, the first is its own. */
export type Claim = { module: AnyModule; around: Position[] } & (
  | { kind: 'element' | 'node'; element: ModuleElement }
  | { kind: 'attribute'; attribute: Position & { name: string; value: string } }
);

type Prefixes = ReadonlyMap<string, string>;

function prefixesIn({ attributes }: XmlElement, outer: Prefixes): Prefixes {
  const declared = [...attributes].filter(([name]) => /^xmlns(:|$)/.test(name));
  return declared.length === 0
    ? outer
    : new Map([...outer, ...declared.map(([name, { value }]) => [name.slice(6), value] as const)]);
}

function partsOf(qualifiedName: string): [prefix: string, name: string] {
  const colon = qualifiedName.indexOf(':');
  return [qualifiedName.slice(0, Math.max(colon, 0)), qualifiedName.slice(colon + 1)];
}

function copyOf(element: XmlElement, children = element.elements): ModuleElement {
  const names = [...element.attributes.keys()].filter((name) => !/^xmlns(:|$)/.test(name));
  return {
    name: element.name,
    attributes: Object.fromEntries(names.map((name) => [partsOf(name)[1], element.attribute(name) ?? ''])),
    text: element.text.trim(),
    children: children.map((child) => copyOf(child)),
    ...element.at,
  };
}

/** For a drawing, which is made without the configuration, one stands in for all. */
const STAND_IN: AnyModule = { name: '' };

function isNodeOf(
  module: AnyModule,
  { name, elements, attributes }: XmlElement,
  parent?: XmlElement,
): boolean {
  if (module !== STAND_IN) return own(module.nodes, name) !== undefined;
  return BPMN_CONTAINER.test(parent?.name ?? '')
    ? attributes.has('id')
    : elements.some((child) => child.name === 'transition');
}

export function claimsIn(
  root: XmlElement,
  configured: readonly AnyModule[] | undefined,
  diagnostics: Diagnostics,
): Claim[] {
  const modules = configured ?? [];
  if (modules.length === 0 && !root.source.text.includes(NAMESPACE)) return [];
  const claims: Claim[] = [];
  const reported = new Set<string>();

  const moduleOf = (namespace: string | undefined, at: Position): AnyModule | undefined => {
    const module = modules.find((each) => (each.namespace ?? NAMESPACE + each.name) === namespace);
    if (module || !namespace?.startsWith(NAMESPACE) || reported.has(namespace)) return module;
    if (!configured) return STAND_IN;
    reported.add(namespace);
    const message = `This is for the module "${namespace.slice(NAMESPACE.length)}", which is not configured.`;
    diagnostics.error('unknown-module', at, message, 'Add it under "modules" in the configuration.');
    return undefined;
  };
  const ownerOf = (element: XmlElement, outer: Prefixes): AnyModule | undefined => {
    const [prefix, name] = partsOf(element.qualifiedName);
    const legacy = prefix === '' ? modules.find(({ unprefixed }) => unprefixed?.includes(name)) : undefined;
    return legacy ?? moduleOf(prefixesIn(element, outer).get(prefix), element.at);
  };
  const placesOf = (path: readonly XmlElement[]): Position[] => path.map(({ at }) => at);

  /** False if the element is to go. `path` are those that it is in, innermost first. */
  const visit = (element: XmlElement, path: readonly XmlElement[], outer: Prefixes): boolean => {
    const module = path.length > 0 ? ownerOf(element, outer) : undefined;
    const prefixes = prefixesIn(element, outer);
    if (module && !isNodeOf(module, element, path[0])) {
      claims.push({ kind: 'element', module, element: copyOf(element), around: placesOf(path) });
      return false;
    }
    if (module && !claimNode(module, element, path, prefixes)) return false;
    for (const [qualifiedName, { value }] of module ? [] : element.attributes) {
      const [prefix, name] = partsOf(qualifiedName);
      const owner =
        prefix === '' ? undefined : moduleOf(prefixes.get(prefix), element.attributeAt(qualifiedName));
      if (!owner) continue;
      const attribute = { name, value, ...element.attributeAt(qualifiedName) };
      claims.push({ kind: 'attribute', module: owner, attribute, around: placesOf([element, ...path]) });
      element.attribute(qualifiedName);
    }
    // What is inside an action is its class's configuration.
    if (!element.attributes.has('class'))
      element.keepOnly((child) => visit(child, [element, ...path], prefixes));
    return true;
  };

  /** True if the element itself stays, as the node. */
  const claimNode = (
    module: AnyModule,
    element: XmlElement,
    path: readonly XmlElement[],
    prefixes: Prefixes,
  ): boolean => {
    const [parent, host] = path;
    const isJpdl = root.name === 'process-definition';
    const isBpmn = root.name === 'definitions';
    if (
      isJpdl ? JPDL_CONTAINER.test(parent?.name ?? '') : isBpmn && BPMN_CONTAINER.test(parent?.name ?? '')
    ) {
      const isLegacy = isJpdl && element.name === element.qualifiedName;
      const inside = element.elements.filter((child) =>
        isLegacy
          ? !OF_JPDL_NODES.test(child.name) && (ownerOf(child, prefixes) ?? module) === module
          : ownerOf(child, prefixes) === module,
      );
      claims.push({
        kind: 'node',
        module,
        element: copyOf(element, inside),
        around: placesOf([element, ...path]),
      });
      element.keepOnly((child) => !inside.includes(child));
      element.readAs(isJpdl ? 'state' : MODULE_TASK);
      return true;
    }
    if (isBpmn && parent?.name === 'extensionElements' && host?.name === 'task') {
      claims.push({ kind: 'node', module, element: copyOf(element), around: placesOf(path.slice(1)) });
      host.readAs(MODULE_TASK);
    } else {
      diagnostics.error(
        'module',
        element.at,
        `<${element.qualifiedName}> is a node of the module "${module.name}", and cannot stand here.`,
        "Put it among the nodes of a jPDL or BPMN process, or as the only one in a plain <task>'s <extensionElements>.",
      );
    }
    return false;
  };

  visit(root, [], new Map());
  return claims;
}
