import { DOMParser } from '@xmldom/xmldom';
import xpath from 'xpath';
import { own, type Json } from '../../src/model/json';
import type { Evaluator } from './thread';

interface XPathValue {
  booleanValue(): boolean;
  stringValue(): string;
  numberValue(): number;
}

/** The part of the package that its types leave out. */
const { parse, XNumber, XBoolean } = xpath as unknown as {
  parse: (source: string) => { evaluate(options: object): XPathValue };
  XNumber: abstract new () => { num: number };
  XBoolean: abstract new () => { b: boolean };
};

function documentOf(xml: string): unknown {
  return new DOMParser({ onError: () => undefined }).parseFromString(xml, 'text/xml');
}

/** Text that is XML is a document, so that a path can lead into it. */
function operandOf(value: Json = null): unknown {
  if (typeof value === 'string')
    return value.trimStart().startsWith('<') ? [documentOf(value.trim())] : value;
  return value === null ? [] : typeof value === 'object' ? JSON.stringify(value) : value;
}

export const evaluateXPath: Evaluator = ({ source, variables, isCondition }) => {
  const variable = (name: string): unknown => operandOf(own(variables, name));
  const result = parse(source).evaluate({
    node: documentOf('<none/>'),
    variables: variable,
    // Prefixes need no declaration: a function goes by its local name, and so does an element with no namespace.
    namespaces: (prefix: string) => prefix,
    functions: (name: string) =>
      /^get(Variable|DataObject)$/.test(name)
        ? (_: unknown, named: XPathValue): unknown => variable(named.stringValue())
        : undefined,
  });
  if (isCondition || result instanceof XBoolean) return { value: result.booleanValue() };
  return { value: result instanceof XNumber ? result.numberValue() : result.stringValue() };
};
