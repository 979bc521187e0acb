/** The Java classes that a file names, with the configuration that it gives them. */
import type { Delegate } from '../../model/definition';
import type { Json, JsonObject } from '../../model/json';
import { simpleName } from '../../model/values';
import type { XmlElement } from '../xml/element';
import type { Reading } from './reading';

const CONFIG_TYPES = ['field', 'bean', 'constructor', 'configuration-property'] as const;

export function readDelegate(element: XmlElement, { diagnostics }: Reading): Delegate | undefined {
  const className = element.attribute('class');
  if (className === undefined) {
    diagnostics.warning(
      'missing-class',
      element.at,
      `<${element.name}> names no class, so it does nothing.`,
      'Give it a class attribute, or remove it.',
    );
    return undefined;
  }
  const written = element.attribute('config-type') ?? 'field';
  const configType = CONFIG_TYPES.find((type) => type === written);
  if (!configType) {
    diagnostics.warning(
      'invalid-value',
      element.attributeAt('config-type'),
      `The config-type "${written}" is not known, so it counts as "field".`,
      `Write one of ${CONFIG_TYPES.join(', ')}.`,
    );
  }
  element.readContent();
  return {
    className,
    configType: configType ?? 'field',
    fields: fieldsOf(element.elements),
    configuration: element.innerXml.trim(),
    at: element.at,
  };
}

function fieldsOf(elements: readonly XmlElement[]): JsonObject {
  return Object.fromEntries(elements.map((element) => [element.name, valueOf(element)]));
}

/** Java goes by the type of the field. Only the XML's shape is known here, so a lone value stays text. */
function valueOf(element: XmlElement, type?: string): Json {
  const { elements } = element;
  const part = (of: XmlElement, name: string): XmlElement | undefined =>
    of.elements.find((child) => child.name === name);
  const [elementType, valueType] = [element.attribute('element-type'), element.attribute('value-type')];
  const entries = elements.flatMap((entry): [string, Json][] => {
    const [key, value] = [part(entry, 'key'), part(entry, 'value')];
    return key && value ? [[key.text.trim(), valueOf(value, valueType)]] : [];
  });
  if (entries.length === elements.length && (entries.length > 0 || valueType !== undefined))
    return Object.fromEntries(entries);
  if (
    elementType !== undefined ||
    (elements.length > 0 && elements.every(({ name }) => name === elements[0]?.name))
  ) {
    return elements.map((child) => valueOf(child, elementType));
  }
  const attributes = [...element.attributes]
    .filter(([name]) => !name.startsWith('xmlns'))
    .map(([name, { value }]): [string, Json] => [name, value]);
  const text = element.text.trim();
  if (elements.length === 0 && attributes.length === 0) return typed(text, simpleName(type ?? ''));
  return {
    ...Object.fromEntries(attributes),
    ...fieldsOf(elements),
    ...(text === '' ? {} : { '#text': text }),
  };
}

function typed(text: string, type: string): Json {
  if (type === 'Boolean') return text.toLowerCase() === 'true';
  return /^(Byte|Short|Integer|Long|Float|Double)$/.test(type) && Number.isFinite(Number(text))
    ? Number(text)
    : text;
}
