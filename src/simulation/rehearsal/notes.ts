/** What a BPMN file says to its readers, and the engine has no use for. */
import type { XmlElement } from '../../readers/xml/element';
import { descendantsOf, given } from '../../readers/xml/queries';

/** Each by id. */
export interface Notes {
  flowNames: ReadonlyMap<string, string>;
  lanes: ReadonlyMap<string, string>;
  /** The name of its element. */
  kinds: ReadonlyMap<string, string>;
}

export function notesIn(root: XmlElement | undefined): Notes {
  const notes = {
    flowNames: new Map<string, string>(),
    lanes: new Map<string, string>(),
    kinds: new Map<string, string>(),
  };
  for (const element of root?.name === 'definitions' ? descendantsOf(root) : []) {
    const [id = '', name] = [given(element, 'id'), given(element, 'name')];
    if (!notes.kinds.has(id)) notes.kinds.set(id, element.name);
    if (name === undefined) continue;
    if (element.name === 'sequenceFlow') notes.flowNames.set(id, name);
    else if (element.name === 'lane')
      for (const { text } of element.children('flowNodeRef')) notes.lanes.set(text.trim(), name);
  }
  return notes;
}
