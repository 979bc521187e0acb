/** What readers ask of an element again and again. */
import type { XmlElement } from './element';

export function* descendantsOf(element: XmlElement): Generator<XmlElement> {
  // A generator for each level would hand every element up through all of them.
  const pending = element.elements.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    for (const child of next.elements.toReversed()) pending.push(child);
  }
}

/** An attribute that is empty counts as absent, since editors write those. */
export function given(element: XmlElement | undefined, attribute: string): string | undefined {
  const value = element?.attribute(attribute);
  return value?.trim() === '' ? undefined : value;
}

export function textIn(element: XmlElement | undefined): string | undefined {
  return element?.text.trim() || undefined;
}
