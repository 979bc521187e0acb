/** What an editor has saved of a picture. Any of it may be missing or wrong. */
import type { XmlElement } from '../../readers/xml/element';
import type { Box, Point } from '../geometry';
import type { Artifact, Edge, Shape, Tie } from '../shapes';

export interface Drawing {
  /** A size that is not given is 0. */
  boxes: Map<Shape, Box>;
  /** Boxes and bends are measured from the corner of the container that they are in. */
  isRelative: boolean;
  /** The whole line, from shape to shape. */
  lines: Map<Edge, Point[]>;
  /** Only the bends. */
  bends: Map<Edge, Point[]>;
  /** The bends, from the middle of the edge's source. */
  offsets: Map<Edge, Point[]>;
  /** The middles of labels. */
  labels: Map<Shape | Edge, Point>;
  /** The sub-processes that may be drawn without their insides. */
  closable: Set<Shape>;
  /** By the closed sub-process that they are in, or else under undefined. */
  extras: Map<Shape | undefined, { artifacts: Artifact[]; ties: Tie[] }>;
}

/** Nobody has drawn anything further out than this. */
const FARTHEST = 30_000;

export function emptyDrawing(isRelative: boolean): Drawing {
  return {
    isRelative,
    boxes: new Map(),
    lines: new Map(),
    bends: new Map(),
    offsets: new Map(),
    labels: new Map(),
    closable: new Set(),
    extras: new Map(),
  };
}

export function coordinate(text: string | undefined): number | undefined {
  const number = Number(text?.trim() || NaN);
  return Math.abs(number) <= FARTHEST ? number : undefined;
}

/** Under any prefix. */
export function attributeOf({ attributes }: XmlElement, name: string): string | undefined {
  return [...attributes].find(([key]) => key === name || key.endsWith(`:${name}`))?.[1].value;
}

export function pointOf(element: XmlElement, across = 'x', down = 'y'): Point | undefined {
  const [x, y] = [across, down].map((name) => coordinate(attributeOf(element, name)));
  return x === undefined || y === undefined ? undefined : { x, y };
}

export function boxOf(element: XmlElement | undefined): Box | undefined {
  const corner = element && pointOf(element);
  if (!corner) return undefined;
  const length = (name: string): number => Math.max(coordinate(attributeOf(element, name)) ?? 0, 0);
  return { ...corner, width: length('width'), height: length('height') };
}
