/** BPMN's diagram interchange: where the file puts each element. */
import { partsOf, type Bpmn } from './bpmn';
import { isSame, type Bounds, type Figure, type Point } from './figure';
import type { Tag } from './tag';

const FLAGS = ['isExpanded', 'isHorizontal', 'isMarkerVisible'] as const;

function numbersIn<Name extends string>(
  tag: Tag | undefined,
  names: Name[],
): Record<Name, number> | undefined {
  const entries = names.map((name) => [name, Number.parseFloat(tag?.get(name) ?? '')] as const);
  return entries.every(([, value]) => Number.isFinite(value))
    ? (Object.fromEntries(entries) as Record<Name, number>)
    : undefined;
}

export function boundsIn(holder: Tag | undefined): Bounds | undefined {
  const bounds = numbersIn(holder?.child('Bounds'), ['x', 'y', 'width', 'height']);
  return bounds && bounds.width > 0 && bounds.height > 0 ? bounds : undefined;
}

export function waypointsIn(edge: Tag | undefined): Point[] | undefined {
  const points = edge?.children('waypoint').flatMap((each) => numbersIn(each, ['x', 'y']) ?? []) ?? [];
  return points.length > 1 ? points : undefined;
}

function setNumbers(tag: Tag, numbers: Point): void {
  for (const [name, value] of Object.entries<number>({ ...numbers }))
    if (Number.parseFloat(tag.get(name) ?? '') !== value)
      tag.set(name, String(Math.round(value * 100) / 100));
}

/** bpmn-js rounds to whole numbers. */
function isNear(a: Bounds, b: Bounds | undefined): boolean {
  return b !== undefined && Math.abs(a.x - b.x) < 1 && Math.abs(a.y - b.y) < 1;
}

export class Interchange {
  private readonly planes: Tag[];
  /** The shapes or edges of each element. A file can draw one on several planes. */
  private readonly marks = new Map<Tag, Tag[]>();
  private readonly planesByOwner = new Map<Tag, Tag | undefined>();

  constructor(private readonly file: Bpmn) {
    this.planes = file.root.children('BPMNDiagram').flatMap((diagram) => diagram.children('BPMNPlane'));
    for (const mark of this.planes.flatMap((plane) => plane.children('BPMNShape', 'BPMNEdge'))) {
      const part = file.part(mark.get('bpmnElement'));
      if (part) this.marks.set(part, [...(this.marks.get(part) ?? []), mark]);
    }
  }

  /** The plane that shows most of what is in a root or a sub-process. What a plane says it is for is often wrong. */
  planeOf(owner: Tag): Tag | undefined {
    if (!this.planesByOwner.has(owner)) {
      const marks = partsOf(owner).flatMap((part) => this.marks.get(part) ?? []);
      const weightOf = (plane: Tag): number =>
        marks.filter(({ parent }) => parent === plane).length +
        (this.file.part(plane.get('bpmnElement')) === owner ? 0.5 : 0);
      const weighed = this.planes.map((plane) => ({ plane, weight: weightOf(plane) }));
      const [best] = weighed.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
      this.planesByOwner.set(owner, best?.plane);
    }
    return this.planesByOwner.get(owner);
  }

  markOf(part: Tag, plane: Tag | undefined): Tag | undefined {
    return this.marks.get(part)?.find(({ parent }) => parent === plane);
  }

  isDrawn(part: Tag): boolean {
    return this.marks.get(part)?.some((mark) => boundsIn(mark)) ?? false;
  }

  /** The one that says it is for this, or else a new one. */
  needPlane(owner: Tag): Tag {
    const { file } = this;
    const own = this.planes.find((plane) => file.part(plane.get('bpmnElement')) === owner);
    if (own) return own;
    const diagram = file.add(file.root, 'bpmndi:BPMNDiagram', { id: file.freeId('BPMNDiagram_1') });
    return file.add(diagram, 'bpmndi:BPMNPlane', { id: file.freeId('BPMNPlane_1'), bpmnElement: owner.id });
  }

  /** Writes what has changed, and what the file lacks or has wrong. */
  write(figure: Figure, before: Figure | undefined, existing: Tag | undefined, plane: Tag): void {
    const { file } = this;
    const { id, bounds, waypoints, labelBounds } = figure;
    const kind = waypoints ? 'bpmndi:BPMNEdge' : 'bpmndi:BPMNShape';
    const mark = existing ?? file.add(plane, kind, { id: file.freeId(`${id}_di`), bpmnElement: id });
    if (mark.parent !== plane) file.place(plane, mark);
    const hasChanged = (key: keyof Figure): boolean => !existing || !isSame(figure[key], before?.[key]);

    if (bounds && (hasChanged('bounds') || !isNear(bounds, boundsIn(mark))))
      setNumbers(file.need(mark, 'dc:Bounds'), bounds);
    if (waypoints && (hasChanged('waypoints') || !waypointsIn(mark))) {
      const points = mark.children('waypoint');
      waypoints.forEach((point, index) => setNumbers(points[index] ?? file.add(mark, 'di:waypoint'), point));
      for (const spare of points.slice(waypoints.length)) spare.remove();
    }
    if (hasChanged('labelBounds')) {
      if (labelBounds) setNumbers(file.need(file.need(mark, 'bpmndi:BPMNLabel'), 'dc:Bounds'), labelBounds);
      else mark.child('BPMNLabel')?.child('Bounds')?.remove();
    }
    for (const flag of FLAGS) if (hasChanged(flag)) mark.set(flag, figure[flag]?.toString());
    if (figure.isExpanded) mark.set('isExpanded', 'true');
  }
}
