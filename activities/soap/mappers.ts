/** What the dispatch client needs from the application. */
/* eslint-disable @typescript-eslint/no-explicit-any -- only the application knows what its input and its replies are */

export interface Xml {
  toString(): string;
}

/** A tag for template literals, which escapes each value. A list is joined, and what the tag has made stays XML. */
export type XmlTag = (written: TemplateStringsArray, ...values: unknown[]) => Xml;

/** Turns the item's `input` into the body's element, or into a whole envelope. */
export type RequestMapper = (input: any, xml: XmlTag) => Xml | Promise<Xml>;

/** Turns the body's element into the item's `response`. It gets that as plain fields of text, and as XML. */
export type ResponseMapper = (fields: any, xml: string) => unknown;

export interface SoapConfig {
  requestMappers?: Readonly<Record<string, RequestMapper>>;
  responseMappers?: Readonly<Record<string, ResponseMapper>>;
}
