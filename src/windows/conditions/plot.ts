/** A metric's past in a fixed number of points, which lie the further apart the older they are. */

/** Each stands for the events from its time up to the next one's. */
export type Point = [time: number, count: number, mean: number, least: number, most: number];
export type Plot = Point[];

const FINEST = 1_000;

function joined(a: Point, b: Point): Point {
  const count = a[1] + b[1];
  const mean = a[2] * (a[1] / count) + b[2] * (b[1] / count);
  const [least, most] = [Math.min(a[3], b[3]), Math.max(a[4], b[4])];
  return [a[0], count, Math.min(Math.max(mean, least), most), least, most];
}

export function extendPlot(plot: Plot, time: number, value: number, most: number, now: number): void {
  const index = plot.findLastIndex(([start]) => start <= time);
  const [before, point]: [Point | undefined, Point] = [plot[index], [time, 1, value, value, value]];
  if (before && time < before[0] + FINEST) plot[index] = joined(before, point);
  else plot.splice(index + 1, 0, point);
  thinPlot(plot, most, now);
}

/** Joins the neighbours that are closest for their age. */
export function thinPlot(plot: Plot, most: number, now: number): void {
  if (most === 0) plot.length = 0;
  while (plot.length > most) {
    let best = { index: 0, score: Infinity };
    for (let index = 0; index + 1 < plot.length; index++) {
      const [start, end] = [(plot[index] as Point)[0], plot[index + 2]?.[0] ?? now];
      const score = (end - start) / (now - start + FINEST);
      if (score < best.score) best = { index, score };
    }
    plot.splice(best.index, 2, joined(plot[best.index] as Point, plot[best.index + 1] as Point));
  }
}
