/** A lane says who gets a task, and files do not always draw a node in its lane. So only crossing a border changes that. */
import type { Bpmn } from './bpmn';
import { isSame, type Drawing, type Figure } from './figure';
import { isFlowNode } from './vocabulary';

/** The ids of the lanes that a node is drawn in. */
function lanesAround(node: Figure | undefined, drawing: Drawing, container = node?.parent): string[] {
  const { x = NaN, y = NaN, width = 0, height = 0 } = node?.bounds ?? {};
  const [across, down] = [x + width / 2, y + height / 2];
  const lane = [...drawing.values()].find(
    ({ type, parent, bounds: box }) =>
      type === 'lane' &&
      parent === container &&
      box &&
      across >= box.x &&
      across < box.x + box.width &&
      down >= box.y &&
      down < box.y + box.height,
  );
  return lane ? [lane.id, ...lanesAround(node, drawing, lane.id)] : [];
}

export function writeLanes(file: Bpmn, before: Drawing, after: Drawing): void {
  const lanes = [...file.parts.values()].filter(({ name }) => name === 'lane');
  for (const node of lanes.length > 0 ? after.values() : []) {
    const around = isFlowNode(node.type) ? lanesAround(node, after) : undefined;
    const old = before.get(node.id);
    if (!around || (isSame(around, lanesAround(old, before)) && old?.parent === node.parent)) continue;
    for (const lane of lanes) {
      const entry = lane.children('flowNodeRef').find(({ text }) => file.part(text)?.id === node.id);
      if (!around.includes(lane.id)) entry?.remove();
      else if (!entry) file.add(lane, 'flowNodeRef', {}, node.id);
    }
  }
}
