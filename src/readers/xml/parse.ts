import sax from 'sax';
import type { Diagnostics } from '../../model/diagnostics';
import { decodeXml } from '../encoding';
import { MAX_FILE_SIZE } from '../source-file';
import { Source, XmlElement } from './element';

const MAX_DEPTH = 200;
/** A process of the largest size has less than half as many, with its drawing. */
const MAX_ELEMENTS = 100_000;
const MAX_ATTRIBUTES = 400_000;

class Malformed extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly hint = 'Mend the XML here.',
  ) {
    super(message);
  }
}

class TooLarge extends Malformed {
  constructor(message: string, offset: number) {
    super(message, offset, 'Check that this is the right file, or part it into several.');
  }
}

/** Gives the root element, or reports the first fault: what follows one is only its echo. No external entity is ever read. */
export function parseXml(content: Uint8Array | string, diagnostics: Diagnostics): XmlElement | undefined {
  const text = decodeXml(content, diagnostics);
  if (text === undefined) return undefined;
  const source = new Source(text);
  try {
    return buildTree(source);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const at = source.position(Math.max(error.offset, 0));
    if (error instanceof TooLarge) diagnostics.error('too-large', at, error.message, error.hint);
    else diagnostics.error('malformed-xml', at, error.message, error.hint);
    return undefined;
  }
}

function buildTree(source: Source): XmlElement {
  const parser = sax.parser(true, { position: true, strictEntities: true } as sax.SAXOptions);
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let [elements, attributes, expanded] = [0, 0, 0];

  parser.onerror = ({ message }): never => {
    throw explain(message.split('\n')[0] ?? '', parser, open.at(-1));
  };
  parser.ondoctype = (doctype): void => {
    for (const [, name = '', , value = ''] of doctype.matchAll(
      /<!ENTITY\s+([\w.-]+)\s+(["'])([^&<]{0,1000}?)\2\s*>/g,
    ))
      Object.defineProperty(parser.ENTITIES, name, {
        configurable: true,
        get: (): string => {
          if ((expanded += value.length) <= MAX_FILE_SIZE) return value;
          throw new TooLarge(
            `With its entities written out, the file is larger than ${MAX_FILE_SIZE / 1e6} MB.`,
            parser.position - 1,
          );
        },
      });
  };
  parser.onattribute = (): void => {
    if (++attributes > MAX_ATTRIBUTES)
      throw new TooLarge(
        `The file has more than ${MAX_ATTRIBUTES.toLocaleString('en-US')} attributes.`,
        parser.position - 1,
      );
  };
  parser.onopentag = (tag): void => {
    const start = parser.startTagPosition - 1;
    if (open.length >= MAX_DEPTH)
      throw new Malformed(`Elements are nested more than ${MAX_DEPTH} deep.`, start);
    if (++elements > MAX_ELEMENTS)
      throw new TooLarge(`The file has more than ${MAX_ELEMENTS.toLocaleString('en-US')} elements.`, start);
    if (root && open.length === 0)
      throw new Malformed(
        `<${tag.name}> stands after the end of the root element.`,
        start,
        'A file holds one root element.',
      );
    const element = new XmlElement(tag.name, source, start, parser.position);
    readAttributes(element, (tag as sax.Tag).attributes, start);
    open.at(-1)?.elements.push(element);
    open.push(element);
    root ??= element;
  };
  parser.onclosetag = (): void => {
    const element = open.pop();
    if (element) element.contentEnd = Math.max(element.contentStart, parser.startTagPosition - 1);
  };
  parser.ontext = parser.oncdata = (text): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };

  parser.write(source.text).close();
  if (!root)
    throw new Malformed(
      'The file holds no XML element.',
      0,
      'Check that this is the right file, and that it was saved.',
    );
  return root;
}

/** sax gives the values but not their places, keeps their line breaks, and lets a repeated name pass. */
function readAttributes(element: XmlElement, values: Record<string, string>, tagStart: number): void {
  const tag = element.source.text.slice(tagStart, element.contentStart);
  for (const { index, 0: whole, 1: name = '', 2: quoted = '' } of tag.matchAll(
    /(?<=\s)([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g,
  )) {
    const start = tagStart + index;
    if (element.attributes.has(name))
      throw new Malformed(
        `<${element.name}> has the attribute "${name}" twice.`,
        start,
        'Remove one of them.',
      );
    const value = Object.hasOwn(values, name) ? (values[name] ?? '') : '';
    element.addAttribute(name, {
      value: quoted.includes('&#') ? value : value.replace(/[\t\n]/g, ' '),
      start,
      valueStart: start + whole.length - quoted.length + 1,
    });
  }
}

function explain(reason: string, parser: sax.SAXParser, innermost: XmlElement | undefined): Malformed {
  const offset = parser.position - 1;
  const unclosed = innermost && `<${innermost.name}> from line ${innermost.at.line}`;
  if (unclosed && /^(Unexpected close tag|Unmatched closing tag)/.test(reason)) {
    return new Malformed(
      `This closing tag does not match ${unclosed}.`,
      parser.startTagPosition - 1,
      `Close it with </${innermost.name}> first.`,
    );
  }
  if (unclosed && /^(Unclosed root tag|Unexpected end)/.test(reason)) {
    return new Malformed(
      `The file ends inside ${unclosed}.`,
      offset,
      `Close it with </${innermost.name}>, or check that the file is complete.`,
    );
  }
  const message = `The XML is malformed: ${reason.charAt(0).toLowerCase()}${reason.slice(1).replace(/\.$/, '')}.`;
  if (/entity|Unencoded|tag name/i.test(reason))
    return new Malformed(
      message,
      offset,
      'In text, write & as &amp; and < as &lt;, or put the text in <![CDATA[ ]]>.',
    );
  return new Malformed(
    message,
    offset,
    /attribute/i.test(reason) ? 'Write each attribute as name="value".' : undefined,
  );
}
