/** The headers and the content of a `Rest` item, with each variable's value kept as text. */
import { WorkFailure } from '../../src/handlers/attempt';
import { isJsonObject, mapValues, type Json } from '../../src/model/json';
import { withoutTags } from '../../src/model/plain';
import { escapeXml, xmlOf } from '../xml';
import { encoded, type Parameters } from './parameters';

function textOf(json: Json): string {
  return typeof json === 'string' ? json : JSON.stringify(json);
}

/** `name=value;name=value`, or a map. */
export function headersIn(parameters: Parameters): Record<string, string> {
  const given = withoutTags(parameters.value('Headers'));
  if (isJsonObject(given)) return mapValues(given, textOf);
  const entries = [''];
  for (const { text, isValue } of parameters.pieces('Headers')) {
    const [first = '', ...others] = isValue ? [text] : text.split(';');
    entries.push(`${entries.pop() ?? ''}${first}`, ...others);
  }
  return Object.fromEntries(
    entries
      .filter((entry) => entry.trim() !== '')
      .map((entry) => {
        const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
        if (name === undefined) throw new WorkFailure('Headers must look like name=value;name=value.');
        return [name.trim(), value.trim()];
      }),
  );
}

export function contentOf(
  parameters: Parameters,
  given: string | undefined,
): { type: string; text: string } | undefined {
  const name = parameters.nameOf('ContentData', 'Content');
  if (name === undefined) return undefined;
  const value = parameters.value(name);
  const isText = typeof value === 'string';
  const plain =
    given?.trim() ?? (isText ? guessedType(parameters.pieces(name)[0]?.text ?? '') : 'application/json');
  const charset = parameters.text('ContentTypeCharset')?.trim();
  const type = charset === undefined || /charset=/i.test(plain) ? plain : `${plain}; charset=${charset}`;
  const format = FORMATS.find(({ types }) => types.test(type));
  if (isText) return { type, text: parameters.escaped(name, format?.escape ?? ((text) => text)) };
  return { type, text: (format?.write ?? textOf)(format?.keepsTags ? value : withoutTags(value)) };
}

function guessedType(beginning: string): string {
  if (/^\s*[{[]/.test(beginning)) return 'application/json';
  return /^\s*</.test(beginning) ? 'application/xml' : 'text/plain; charset=utf-8';
}

/** Outside quotes, a value stays as it is only if it is one JSON value. */
export function inJson(value: string, before: string): string {
  const isQuoted = before.replace(/\\./gs, '').replace(/[^"]/g, '').length % 2 === 1;
  if (isQuoted) return JSON.stringify(value).slice(1, -1);
  try {
    JSON.parse(value);
    return value;
  } catch {
    return value === '' ? 'null' : JSON.stringify(value);
  }
}

function inXml(value: string, before: string): string {
  const isInCdata = before.lastIndexOf('<![CDATA[') > before.lastIndexOf(']]>');
  return isInCdata ? `]]>${escapeXml(value)}<![CDATA[` : escapeXml(value);
}

/** As JAXB does, the root element is named after the class. */
function asXml(value: Json): string {
  const type = isJsonObject(value) ? value.$type : undefined;
  if (typeof type !== 'string')
    throw new WorkFailure('Content that is sent as XML must be text, or an object of a class.');
  return xmlOf(
    type.replace(/^(?:.*\.)?(.)/, (_, initial: string) => initial.toLowerCase()),
    withoutTags(value),
  );
}

function asForm(value: Json): string {
  return new URLSearchParams(isJsonObject(value) ? mapValues(value, textOf) : textOf(value)).toString();
}

const FORMATS = [
  { types: /\bjson\b/i, escape: inJson, write: (value: Json): string => JSON.stringify(value) },
  { types: /\b(xml|html)\b/i, escape: inXml, write: asXml, keepsTags: true },
  { types: /x-www-form-urlencoded/i, escape: encoded, write: asForm },
];
