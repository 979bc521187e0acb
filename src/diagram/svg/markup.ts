/** SVG as data. Only `serialized` makes text of it, so nothing that a user wrote can become markup. */

export type Attributes = Record<string, string | number | undefined>;

export interface Markup {
  tag: string;
  attributes: Attributes;
  children: (Markup | string)[];
}

/**
 * Colours are attributes, which any rule of a page's style sheet overrides. So a picture needs no `<style>`, which a
 * strict content security policy would refuse.
 */
export const COLOURS = {
  paper: '#ffffff',
  line: '#4b5565',
  faint: '#a3acba',
  text: '#1a2230',
  wash: '#f4f6f9',
  path: '#2563eb',
  pathWash: '#eaf1ff',
  incident: '#d92d20',
  incidentWash: '#fef0ee',
};

export function element(
  tag: string,
  attributes: Attributes,
  ...children: (Markup | string | undefined | false)[]
): Markup {
  return { tag, attributes, children: children.filter((child) => child !== undefined && child !== false) };
}

export function rounded(number: number): number {
  return Math.round(number * 100) / 100;
}

/** Also replaces the characters that XML cannot hold. */
function escaped(text: string): string {
  return text
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

export function serialized(markup: Markup | string): string {
  if (typeof markup === 'string') return escaped(markup);
  const { tag, attributes, children } = markup;
  const written = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${typeof value === 'number' ? rounded(value) : escaped(value)}"`,
  );
  const start = `<${tag}${written.join('')}`;
  return children.length === 0 ? `${start}/>` : `${start}>${children.map(serialized).join('')}</${tag}>`;
}
