/** Between a work item's `Parameter` and `Result`, and the objects that the `soap` package writes and reads. */
import { WorkFailure } from '../../src/handlers/attempt';
import { Decimal } from '../../src/model/decimal';
import { quoted } from '../../src/model/diagnostics';
import { isJsonObject, mapValues, own, type Json } from '../../src/model/json';
import { fromJavaScript, withoutTags } from '../../src/model/plain';
import { checkXmlName, escapeXml } from '../xml';

/** How the package describes a message: the name of a simple type, or the children, with `[]` after one that repeats. */
export type Shape = string | { [child: string]: Shape } | null | undefined;

export const ATTRIBUTES = '$attributes';
const TEXT = '$value';

function wholeNumber(text: string): Json {
  return /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? { $integer: text } : Number(text);
}

function floating(text: string): Json {
  return { $double: String(Number(text.replace('INF', 'Infinity'))) };
}

function time(text: string): Json {
  // With no zone, JavaScript would go by the worker's.
  const date = new Date(
    /T[^Z+-]*$/.test(text) ? `${text}Z` : text.replace(/^(\d{4}-\d\d-\d\d)([Z+-].*)$/, '$1T00:00:00$2'),
  );
  return Number.isNaN(date.getTime()) ? text : { $date: date.toISOString() };
}

/** The package would lose the digits of a large number, and make an Integer of `2.0`. */
export const DESERIALIZERS: Record<string, (text: string) => Json> = {
  long: (text) => (/^[+-]?\d{1,19}$/.test(text) ? { $long: text } : text),
  integer: wholeNumber,
  decimal: (text) => (Decimal.parse(text) ? { $decimal: text } : text),
  double: floating,
  float: floating,
  dateTime: time,
  date: time,
};

function childrenIn(shape: Shape): { name: string; shape: Shape; repeats: boolean }[] {
  return Object.entries(typeof shape === 'object' && shape !== null ? shape : {})
    .filter(([name]) => name !== 'targetNSAlias' && name !== 'targetNamespace')
    .map(([name, inner]) => ({
      name: name.replace(/\[\]$/, ''),
      shape: inner,
      repeats: name.endsWith('[]'),
    }));
}

/** The package keeps them under a symbol. */
function attributesIn(shape: Shape): string[] {
  if (typeof shape !== 'object' || shape === null) return [];
  return Object.getOwnPropertySymbols(shape).flatMap((key) => Object.keys(Reflect.get(shape, key) as object));
}

/** As in a JAX-WS call, `Parameter` is the first argument, or a list of them. An object may also name them. */
export function argumentsOf(parameter: Json, input: Shape, isRpc: boolean): unknown {
  const value = withoutTags(parameter);
  const write = (fields: Json): unknown => written(fields, input, isRpc ? 'call' : 'root');
  const children = childrenIn(input);
  const [first] = children;
  // The package knows an RPC call with no parts only by the null.
  if (!first) return isRpc ? null : write(typeof input === 'string' || isJsonObject(value) ? value : {});
  const names = children.map(({ name }) => name);
  if (isJsonObject(value)) {
    const unknown = Object.keys(value).find((name) => ![...names, ...attributesIn(input)].includes(name));
    if (unknown === undefined) return write(value);
    if (typeof first.shape === 'string' && !/anyType$/.test(first.shape))
      throw new WorkFailure(
        `Parameter has the field "${unknown}", but the operation takes ${quoted(names)}.`,
      );
  }
  const given = Array.isArray(value) && !(first.repeats && children.length === 1) ? value : [value];
  if (given.length > names.length)
    throw new WorkFailure(`Parameter has ${given.length} values, but the operation takes ${quoted(names)}.`);
  return write(Object.fromEntries(given.map((each, index) => [names[index] ?? '', each])));
}

/** The package writes some keys, and text that looks like CDATA, as they are. So names are checked, and text is escaped here. */
function written(value: Json, shape: Shape, level?: 'root' | 'call' | 'part'): unknown {
  if (Array.isArray(value)) return value.map((item) => written(item, shape));
  if (!isJsonObject(value)) {
    const text = value === null ? '' : String(value);
    return {
      $xml: escapeXml(typeof shape === 'string' && /(^|:)date$/.test(shape) ? text.replace(/T.*/, '') : text),
    };
  }
  const children = childrenIn(shape);
  const attributeNames = attributesIn(shape).filter((name) => !children.some((child) => child.name === name));
  const placeOf = (name: string): number => children.findIndex((child) => child.name === name) >>> 0;
  const fields = Object.entries(value)
    .filter(([, field]) => field !== null)
    .sort(([a], [b]) => placeOf(a) - placeOf(b));
  const attributes = fields.filter(([name]) => attributeNames.includes(name));
  const elements = fields.flatMap(([name, field]): [string, unknown][] => {
    if (attributeNames.includes(name)) return [];
    if (name === '_xml' && level === 'root')
      throw new WorkFailure('A field of Parameter cannot be called "_xml".');
    const inner = written(field, children[placeOf(name)]?.shape, level === 'call' ? 'part' : undefined);
    // As JAXB calls the text of an element that has attributes.
    const isText =
      name === 'value' && attributeNames.length > 0 && children.length === 0 && typeof field !== 'object';
    return isText ? Object.entries(inner as object) : [[checkXmlName(name), inner]];
  });
  return {
    ...(attributes.length > 0 && {
      [ATTRIBUTES]: mapValues(Object.fromEntries(attributes), (field, name) =>
        attributeOf(name, field, level === 'part'),
      ),
    }),
    ...Object.fromEntries(elements),
  };
}

/** The package escapes an attribute's value, unless that belongs to a part of an RPC call or looks like CDATA. */
function attributeOf(name: string, value: Json, isOfPart: boolean): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const escaped = escapeXml(text);
  if (isOfPart || !text.startsWith('<![CDATA[')) return isOfPart ? escaped : text;
  throw new WorkFailure(`The value of the attribute "${name}" cannot begin with <![CDATA[.`);
}

/** As in a JAX-WS call, a reply with one child is that child. */
export function resultOf(reply: unknown, output: Shape): Json {
  const value = read(fromJavaScript(reply));
  const [only, ...others] = childrenIn(output);
  if (!only || others.length > 0) return value;
  return (isJsonObject(value) ? own(value, only.name) : undefined) ?? (only.repeats ? [] : null);
}

/** An element's attributes are fields too, but for those that only say what type it has. */
function read(json: Json): Json {
  if (Array.isArray(json)) return json.map(read);
  if (!isJsonObject(json)) return json;
  const { [ATTRIBUTES]: attributes, [TEXT]: text, ...children } = json;
  const kept = Object.entries(isJsonObject(attributes) ? attributes : {}).filter(
    ([name]) => !name.includes(':'),
  );
  if (text !== undefined && kept.length === 0) return text;
  return {
    ...Object.fromEntries(kept),
    ...(text !== undefined && { value: text }),
    ...mapValues(children, read),
  };
}
