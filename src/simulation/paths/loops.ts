/** Which flows close a loop, and how far it is to an end once some of them have been taken. */
import type { Flow } from '../../model/definition';
import { isFlowNode } from '../../model/flow';
import type { Outline, Part } from '../rehearsal/outline';
import type { Way } from '../rehearsal/splits';

interface Edge {
  from: Part;
  to: Part;
  /** Absent from an activity to its boundary event. */
  way?: Way;
}

/** For the id of a node, how many flows it is from there to an end. `Infinity` if there is no way. */
export type Distances = (id: string) => number;

export class Loops {
  /** The flows that lead back to a node on the way to them. */
  readonly closing = new Set<Flow>();
  readonly unhindered: Distances;

  private readonly edges = new Map<Part, Edge[]>();
  private readonly edgesTo = new Map<Part, Edge[]>();

  constructor(private readonly outline: Outline) {
    for (const part of outline.parts.values()) {
      const boundaries = isFlowNode(part.node) ? (part.node.boundaries ?? []) : [];
      this.edges.set(part, [
        ...part.exits.map((way) => ({ from: part, to: this.endOf(way.to), way })),
        ...boundaries.map((id) => ({ from: part, to: outline.part(id) })),
      ]);
    }
    for (const edge of [...this.edges.values()].flat())
      this.edgesTo.set(edge.to, [...(this.edgesTo.get(edge.to) ?? []), edge]);
    this.unhindered = this.measure(new Set());
    const seen = new Set<Part>();
    const all = [...outline.parts.values()];
    for (const root of [...outline.starts, ...all.filter((part) => !this.edgesTo.has(part)), ...all])
      if (!seen.has(root)) this.search(root, seen);
  }

  /** For a token that may not take these flows again. */
  distancesWithout(closed: ReadonlySet<Way>): Distances {
    return closed.size === 0 ? this.unhindered : this.measure(closed);
  }

  /** A flow into a super-state ends at its first node. */
  private endOf(id: string): Part {
    const part = this.outline.part(id);
    const first = part.node.kind === 'group' ? this.outline.graph.firstIn(part.node) : undefined;
    return first ? this.endOf(first.id) : part;
  }

  private measure(closed: ReadonlySet<Way>): Distances {
    const found = new Map<Part, number>();
    for (const part of this.edges.keys()) if (part.exits.length === 0) found.set(part, 0);
    // A map also visits what is added while it is being gone through.
    for (const [part, distance] of found)
      for (const { from, way } of this.edgesTo.get(part) ?? [])
        if (!found.has(from) && !(way && closed.has(way))) found.set(from, distance + 1);
    return (id) => found.get(this.endOf(id)) ?? Infinity;
  }

  /** Depth first, on a stack of its own, since a process may be longer than the call stack is deep. */
  private search(root: Part, seen: Set<Part>): void {
    const stack = [{ part: root, next: 0 }];
    const onTheWay = new Set([root]);
    seen.add(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = this.edges.get(top.part)?.[top.next++];
      if (!edge) {
        onTheWay.delete(top.part);
        stack.pop();
      } else if (onTheWay.has(edge.to)) {
        // An interleaving goes back once for each of its branches, and then is done.
        if (edge.way && top.part.node.kind !== 'interleave-end') this.closing.add(edge.way);
      } else if (!seen.has(edge.to)) {
        seen.add(edge.to);
        onTheWay.add(edge.to);
        stack.push({ part: edge.to, next: 0 });
      }
    }
  }
}
