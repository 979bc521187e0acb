/** All that the canvas is told of an element. It can change nothing else. */
import type { PaletteItem } from '../../../workspace/shapes';

export interface Point {
  x: number;
  y: number;
}

export interface Bounds extends Point {
  width: number;
  height: number;
}

export const REFERENCES = ['sourceRef', 'targetRef', 'attachedToRef', 'default', 'processRef'] as const;

/** With their defaults. */
export const OPTIONS = {
  cancelActivity: true,
  isInterrupting: true,
  triggeredByEvent: false,
  isForCompensation: false,
  parallelMultiple: false,
  instantiate: false,
  eventGatewayType: 'Exclusive',
  associationDirection: 'None',
};

export type Loop = 'parallel' | 'sequential' | 'standard';

export interface Figure {
  id: string;
  /** The element's name, such as `userTask`. */
  type: string;
  /** Absent for a process and a collaboration. */
  parent?: string;
  /** The id of the root, or of the collapsed sub-process, whose page it is on. */
  plane: string;
  /** Its name, or an annotation's text. */
  label?: string;
  /** By `REFERENCES` and `OPTIONS`, without the defaults. */
  attributes: Record<string, string | undefined>;
  events: string[];
  loop?: Loop;
  /** Of a flow that leaves an activity, which then has a mark. */
  isConditional?: boolean;
  /** Of a lane, for its layout. */
  members?: string[];

  bounds?: Bounds;
  waypoints?: Point[];
  labelBounds?: Bounds;
  isExpanded?: boolean;
  isHorizontal?: boolean;
  isMarkerVisible?: boolean;

  /** What a new one begins as: the XML of the element that it is a copy of, or a work item of the palette. */
  origin?: string | PaletteItem;
}

/** By id. Its root comes first, and each figure after its parent. */
export type Drawing = Map<string, Figure>;

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
