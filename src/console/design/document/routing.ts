/** The way of a connection that the file does not draw. */
import type { Bounds, Drawing, Figure, Point } from './figure';
import { isEvent, isGateway } from './vocabulary';

const CLEARANCE = 25;

interface Box extends Point {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

function boxOf({ bounds, waypoints = [] }: Partial<Figure> = {}): Box {
  const [from = { x: 0, y: 0 }, to = from] = waypoints;
  const onLine: Bounds = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, width: 0, height: 0 };
  const { x, y, width, height } = bounds ?? onLine;
  return { x: x + width / 2, y: y + height / 2, left: x, right: x + width, top: y, bottom: y + height };
}

/** The top or the bottom, whichever faces that height. */
function facing(box: Box, y: number): number {
  return y < box.y ? box.top : box.bottom;
}

function isBeside(box: Box, y: number): boolean {
  return y >= box.top - 10 && y <= box.bottom + 10;
}

/** `channel` is a height at which no node is in the way. A gateway that `splits` needs its corners for the ways out. */
function flowBetween(
  source: Figure | undefined,
  target: Figure | undefined,
  splits: boolean,
  channel?: number,
): number[][] {
  const [from, to] = [boxOf(source), boxOf(target)];
  const isAttached = source?.type === 'boundaryEvent';
  if (to.left <= from.right) {
    const isFree = channel !== undefined && !isAttached && !isBeside(from, channel) && !isBeside(to, channel);
    const y = isFree ? channel : Math.max(from.bottom, to.bottom) + CLEARANCE;
    const [x, back] = source === target ? [from.x + 10, from.x - 10] : [from.x, to.x];
    return [
      [x, facing(from, y)],
      [x, y],
      [back, y],
      [back, facing(to, y)],
    ];
  }
  const turnsAtTarget = !splits && (isGateway(target?.type ?? '') || channel !== undefined || isAttached);
  const usual = isGateway(source?.type ?? '') || isAttached || !turnsAtTarget ? to.y : from.y;
  const y = isAttached ? Math.max(channel ?? usual, from.bottom + CLEARANCE) : (channel ?? usual);
  const [leaves, arrives] = [from.right + CLEARANCE, to.left - CLEARANCE];
  const start =
    (isAttached || isGateway(source?.type ?? '')) && !isBeside(from, y)
      ? [
          [from.x, facing(from, y)],
          [from.x, y],
        ]
      : [
          [from.right, from.y],
          ...(y === from.y
            ? []
            : [
                [leaves, from.y],
                [leaves, y],
              ]),
        ];
  const end =
    turnsAtTarget && !isBeside(to, y)
      ? [
          [to.x, y],
          [to.x, facing(to, y)],
        ]
      : [
          ...(y === to.y
            ? []
            : [
                [arrives, y],
                [arrives, to.y],
              ]),
          [to.left, to.y],
        ];
  return [...start, ...end];
}

export function routeOf({ type, attributes }: Figure, drawing: Drawing, channel?: number): Point[] {
  const [source, target] = [attributes.sourceRef, attributes.targetRef].map((id) => drawing.get(id ?? ''));
  const [from, to] = [boxOf(source), boxOf(target)];
  let points = [
    [from.x, from.y],
    [to.x, to.y],
  ];
  const ways = [...drawing.values()].filter((each) => each.attributes.sourceRef === target?.id);
  if (type === 'sequenceFlow')
    points = flowBetween(source, target, ways.length > 1 && isGateway(target?.type ?? ''), channel);
  if (type === 'messageFlow') {
    const [x, back] = [
      source?.type === 'participant' ? to.x : from.x,
      target?.type === 'participant' ? from.x : to.x,
    ];
    const [start, end] = [facing(from, to.y), facing(to, from.y)];
    const bends =
      x === back
        ? []
        : [
            [x, (start + end) / 2],
            [back, (start + end) / 2],
          ];
    points = [[x, start], ...bends, [back, end]];
  }
  return points.map(([x = 0, y = 0]) => ({ x: Math.round(x), y: Math.round(y) }));
}

/** A name is below its event or gateway, unless a line leaves there. */
export function labelPlaceOf({ id, type, label, bounds }: Figure, figures: Figure[]): Bounds | undefined {
  if (!label || !bounds || !(isGateway(type) || isEvent(type))) return undefined;
  const { x, left, right, top, bottom } = boxOf({ bounds });
  const ends = figures.flatMap(({ attributes, waypoints = [] }) => [
    ...(attributes.sourceRef === id ? waypoints.slice(0, 1) : []),
    ...(attributes.targetRef === id ? waypoints.slice(-1) : []),
  ]);
  const isTaken = (y: number): boolean => ends.some((end) => Math.abs(end.y - y) < 2);
  if (!isTaken(bottom)) return undefined;
  const [width, height] = [Math.min(90, label.length * 7), 14 * Math.ceil(label.length / 14)];
  if (type === 'boundaryEvent') return { x: right - 6, y: bottom - 6, width, height };
  return isTaken(top)
    ? { x: left - width + 14, y: top - height + 4, width, height }
    : { x: x - width / 2, y: top - height - 4, width, height };
}
