/** Values as a file spells them: plain text for numbers and their like, and XStream's XML for objects. */
import { Diagnostics } from '../../model/diagnostics';
import { own, type Json } from '../../model/json';
import { parseDate, readVariables, ValueError } from '../../model/packing';
import { simpleName } from '../../model/values';
import type { XmlElement } from '../xml/element';
import { parseXml } from '../xml/parse';

function int(text: string): Json | undefined {
  return /^[+-]?\d+$/.test(text) && Number(text) === (Number(text) | 0) ? Number(text) : undefined;
}

function date(text: string): Json | undefined {
  const iso = text.replace(/^(\S+) (\S+) (UTC|GMT)$/, '$1T$2Z');
  return parseDate(iso) && { $date: iso };
}

/** By the simple names of Java's classes and XStream's aliases, in lower case. Each gives undefined for a misfit. */
const SCALARS: Record<string, (text: string) => Json | undefined> = {
  int,
  integer: int,
  short: int,
  byte: int,
  date,
  boolean: (text) => text.toLowerCase() === 'true',
  long: (text) => ({ $long: text }),
  float: (text) => ({ $float: text.replace(/(?<=\d)[fd]$/i, '') }),
  double: (text) => ({ $double: text.replace(/(?<=\d)[fd]$/i, '') }),
  bigdecimal: (text) => ({ $decimal: text }),
  bigint: (text) => ({ $integer: text }),
  biginteger: (text) => ({ $integer: text }),
  char: (text) => ({ $char: text }),
};

function isValue(json: Json): boolean {
  try {
    return readVariables({ json }).size > 0;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** Undefined if the type is no number, truth value or date. Throws a {@link ValueError} if the text is not of it. */
export function scalarOf(text: string, type: string): Json | undefined {
  const read = own(SCALARS, simpleName(type).replace('-', '').toLowerCase());
  const value = read?.(text);
  if (read && (value === undefined || !isValue(value)))
    throw new ValueError(`"${text.slice(0, 100)}" is not of the type ${type}.`);
  return value;
}

/** Throws a {@link ValueError} for what cannot be read without the application's classes. */
export function valueOfDump(xml: string): Json {
  const root = parseXml(xml, new Diagnostics(''));
  if (!root)
    throw new ValueError("The value is not well-formed XML, as XStream's dump of an object would be.");
  const value = dumped(root);
  if (!isValue(value)) throw new ValueError('The value is nested too deeply.');
  return value;
}

function dumped(element: XmlElement, type = element.name): Json {
  const { elements, text } = element;
  if (element.attribute('reference') !== undefined)
    throw new ValueError(
      `The value's <${element.name}> refers to another part of it, which is not supported.`,
    );
  if (type === 'null') return null;
  if (type === 'string') return text;
  const items = (): Json[] => elements.map((item) => dumped(item));
  if (/^(linked-)?list$|^vector$/.test(type)) return items();
  if (type.endsWith('-array')) return { $array: items(), of: 'Object' };
  const [, prefix, collection] = /^(linked-hash-)?(set|map)$/.exec(type) ?? [];
  const order = prefix === undefined ? 'hash' : 'linked';
  if (collection === 'set') return { $set: items(), order };
  if (collection === 'map')
    return { $map: elements.map((entry) => entry.elements.map((part) => dumped(part))), order };
  const scalar = scalarOf(text.trim(), type);
  if (scalar !== undefined) return scalar;
  // An enum's constant is its name.
  if (text.trim() !== '') return text.trim();
  return { ...fieldsOf(element), $type: simpleName(type) };
}

/** XStream leaves out the class of a field where Java declares it, so that has to be told by the look of its content. */
function fieldsOf({ elements }: XmlElement): Record<string, Json> {
  const classOf = ({ text, elements: inner }: XmlElement): string => {
    if (inner.length > 0)
      return inner.every(({ name }) => name === 'entry') ? 'map' : isList(inner) ? 'list' : 'Object';
    if (/^(true|false)$/.test(text)) return 'boolean';
    if (/^-?(0|[1-9]\d{0,17})$/.test(text)) return int(text) === undefined ? 'long' : 'int';
    return /^-?\d+\.\d+$/.test(text) ? 'double' : 'string';
  };
  return Object.fromEntries(
    elements.map((field) => [field.name, dumped(field, field.attribute('class') ?? classOf(field))]),
  );
}

function isList(items: readonly XmlElement[]): boolean {
  return items.every(({ name }) => /\.|^(string|int|long|double|float|boolean|null)$/.test(name));
}
