import type { Bpmn } from './bpmn';
import type { Tag } from './tag';
import { isDataAssociation } from './vocabulary';

/** Where what it refers to has gone, only the attribute goes. With any other reference, the element does. */
const OPTIONAL = ['default', 'processRef', 'activityRef'];

/** With all that means nothing without them: their shapes on any plane, their flows, their simulation data. */
export function removeAll(file: Bpmn, tags: Tag[]): void {
  const references = tags.length > 0 ? file.references() : [];
  const gone = new Set(tags);
  for (const tag of gone) {
    for (const inner of [tag, ...tag.descendants()]) {
      if (file.parts.get(inner.id) !== inner) continue;
      file.parts.delete(inner.id);
      for (const { tag: holder, attribute } of references.filter(({ to }) => to === inner)) {
        const { parent } = holder;
        const goesWhole =
          holder.name === 'BPMNPlane' || (!attribute && isDataAssociation(parent?.name ?? ''));
        if (attribute && OPTIONAL.includes(attribute)) holder.set(attribute, undefined);
        else gone.add((goesWhole && parent) || holder);
      }
    }
  }
  for (const tag of gone) {
    const { parent } = tag;
    tag.remove();
    if (tag.name === 'lane' && parent?.content.length === 0) parent.remove();
  }
}
