/** What a diagram is made of, whatever the dialect. Nothing here is stored, and nothing enters a workflow. */
import type { Box, Point } from './geometry';

export type Icon =
  | ('message' | 'timer' | 'signal' | 'error' | 'escalation' | 'compensation' | 'condition' | 'link')
  | ('cancel' | 'terminate' | 'multiple' | 'parallel-multiple')
  | ('exclusive' | 'parallel' | 'inclusive' | 'complex' | 'event-based')
  | ('user' | 'manual' | 'service' | 'script' | 'rules' | 'wait' | 'milestone' | 'job');

/** At the foot of an activity. */
export type Marker =
  'closed' | 'loop' | 'parallel-each' | 'sequential-each' | 'ad-hoc' | 'compensation' | 'timer';

/** How a node looks. */
export interface Figure {
  form: 'event' | 'gateway' | 'activity';
  /** In words, such as "User task". */
  kind: string;
  icon?: Icon;
  /** The icon is filled, as for what is thrown or sent. */
  isFilled?: boolean;
  border?: 'double' | 'thick';
  /** An event that does not interrupt, or an event sub-process. */
  isDashed?: boolean;
  /** A state, which has round ends. */
  isRound?: boolean;
  markers?: Marker[];
}

export interface Label {
  lines: string[];
  size: number;
  box: Box;
}

export interface Shape extends Figure {
  /** The node's, as the engine has it. */
  id: string;
  name: string;
  parent?: Shape;
  children: Shape[];
  /** The activity on whose border it sits. */
  host?: Shape;
  boundaries: Shape[];
  /** The reader made it for a part of another node, so no editor has drawn it. */
  isImplied?: boolean;
  /** Its children are drawn inside it. */
  isOpen?: boolean;
  box: Box;
  /** Where a layout would have the middle of the label. */
  labelAt?: Point;
  label?: Label;
}

export interface Edge {
  /** Only a flow has one. */
  id?: string;
  /** The engine's name for it, which is not always the one to show. */
  transition?: string;
  /** A `link` is the jump from one link event to another. */
  kind: 'flow' | 'link' | 'association';
  from: Shape;
  to: Shape;
  name: string;
  condition?: string;
  /** At its beginning. */
  tail?: 'default' | 'condition';
  points: Point[];
  labelAt?: Point;
  label?: Label;
}

/** What is drawn, and means nothing to the engine. An `inset` frames the inside of a closed sub-process. */
export interface Artifact {
  form: 'pool' | 'lane' | 'group' | 'inset' | 'note' | 'data' | 'store';
  name: string;
  box: Box;
  /** A pool or a lane that runs from top to bottom. */
  isUpright?: boolean;
  label?: Label;
}

/** A line to an artifact. */
export interface Tie {
  kind: 'association' | 'data' | 'message';
  points: Point[];
}

/** Shapes come before those inside and on them. */
export interface Sheet {
  shapes: Shape[];
  edges: Edge[];
  artifacts: Artifact[];
  ties: Tie[];
}

export const EVENT_SIZE = 36;
export const GATEWAY_SIZE = 44;
/** Of the band that has the name of a pool or a lane. */
export const BAND = 28;

export function isWithin(shape: Shape, container: Shape): boolean {
  return shape.parent !== undefined && (shape.parent === container || isWithin(shape.parent, container));
}

/** Each is followed by what is drawn inside it. */
export function withContents(shapes: readonly Shape[]): Shape[] {
  return shapes
    .toSorted((a, b) => Number(a.host !== undefined) - Number(b.host !== undefined))
    .flatMap((shape) => [shape, ...(shape.isOpen ? withContents(shape.children) : [])]);
}
