import { boundsOf, type Box, type Segment } from '../geometry';

const CELL = 256;

/** Finds what lies near a place, so that a large diagram does not compare each thing with every other. */
export class Clutter<T> {
  private readonly cells = new Map<number, T[]>();

  add(thing: T, where: Box | Segment): void {
    for (const key of keysOf(where)) {
      const cell = this.cells.get(key);
      if (cell) cell.push(thing);
      else this.cells.set(key, [thing]);
    }
  }

  near(where: Box | Segment): T[] {
    return [...new Set(keysOf(where).flatMap((key) => this.cells.get(key) ?? []))];
  }
}

function keysOf(where: Box | Segment): number[] {
  const { x, y, width, height } = 'x' in where ? where : boundsOf(where);
  const keys: number[] = [];
  for (let column = Math.floor(x / CELL); column * CELL <= x + width; column++)
    for (let row = Math.floor(y / CELL); row * CELL <= y + height; row++) keys.push(column * 65_536 + row);
  return keys;
}
