/** XML that comes from, or goes to, another system. */
import { DOMParser, type Element } from '@xmldom/xmldom';
import { WorkFailure } from '../src/handlers/attempt';
import { isJsonObject, type Json } from '../src/model/json';
import { MAX_NESTING } from '../src/model/packing';

/** Fit for an attribute's value too. */
export function escapeXml(text: string): string {
  const illegal = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.exec(text)?.[0];
  if (illegal !== undefined)
    throw new WorkFailure(`A value has the character ${JSON.stringify(illegal)}, which XML cannot carry.`);
  const named: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  return text.replace(/[&<>"'\t\n\r]/g, (each) => named[each] ?? `&#${each.charCodeAt(0)};`);
}

export function checkXmlName(name: string): string {
  if (/^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(name)) return name;
  throw new WorkFailure(
    `The field ${JSON.stringify(name.slice(0, 100))} cannot be the name of an XML element.`,
  );
}

/** Throws the reason if it is not well-formed. The parser knows only XML's own five entities, and reads no other file. */
export function parseElement(text: string): Element {
  let reason: string | undefined;
  const onError = (level: string, message: string): void => {
    if (level !== 'warning')
      reason ??= message.replace(/^entity not found:\s*(.*)/s, 'the entity $1 is not expanded');
  };
  try {
    const root = new DOMParser({ onError }).parseFromString(text.trim(), 'text/xml').documentElement;
    if (root && reason === undefined) return root;
  } catch {
    // onError has the reason.
  }
  throw new SyntaxError((reason ?? 'it has no element').split('\n')[0]);
}

export function childrenOf(element: Element | undefined, name?: string): Element[] {
  return [...(element?.childNodes ?? [])].filter(
    (node): node is Element =>
      node.nodeType === node.ELEMENT_NODE && (name ?? node.localName) === node.localName,
  );
}

export function localPart(qualifiedName: string | null | undefined): string {
  return qualifiedName?.trim().replace(/^.*:/, '') ?? '';
}

/** With no schema to go by: text, or an object of its attributes and children, with a list for one that repeats. */
export function fieldsOf(element: Element, depth = 0): Json {
  if (depth >= MAX_NESTING / 4) throw new WorkFailure('The XML is nested too deep.');
  const children = childrenOf(element);
  const attributes = [...element.attributes].filter(({ name }) => !/^(xmlns(:|$)|xsi:|xml:)/.test(name));
  if (children.length + attributes.length === 0) return element.textContent ?? '';
  const fields = new Map<string, Json[]>(attributes.map(({ name, value }) => [localPart(name), [value]]));
  if (children.length === 0 && element.textContent) fields.set('value', [element.textContent]);
  for (const child of children) {
    const name = localPart(child.tagName);
    (fields.get(name) ?? fields.set(name, []).get(name))?.push(fieldsOf(child, depth + 1));
  }
  return Object.fromEntries(
    [...fields].map(([name, all]) => [name, all.length === 1 ? (all[0] ?? null) : all]),
  );
}

export function xmlOf(name: string, json: Json): string {
  if (json === null) return '';
  if (Array.isArray(json)) return json.map((item) => xmlOf(name, item)).join('');
  const content = isJsonObject(json)
    ? Object.entries(json)
        .map(([field, value]) => xmlOf(field, value))
        .join('')
    : escapeXml(String(json));
  return `<${checkXmlName(name)}>${content}</${name}>`;
}
