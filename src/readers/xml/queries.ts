/** What readers ask of an element again and again. */
import type { XmlElement } from './element';

export function* descendantsOf(element: XmlElement): Generator<XmlElement> {
  for (const child of element.elements) {
    yield child;
    yield* descendantsOf(child);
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
