import { boundsOf, type Box, type Segment } from '../geometry';

const CELL = 192;
/** Far more than a diagram takes that anybody could read. It is no time, so that a picture is the same on any machine. */
const MOST_LOOKS = 1_500_000;

interface Entry<T> {
  thing: T;
  /** The last search that found it. */
  search: number;
}

/** Finds what lies near a place, so that a large diagram does not compare each thing with every other. */
export class Clutter<T> {
  private readonly cells = new Map<number, Entry<T>[]>();
  private searches = 0;
  private looks = 0;

  /** Time to stop looking for the best place, and to take the first. */
  get isOverworked(): boolean {
    return this.looks > MOST_LOOKS;
  }

  add(thing: T, where: Box | Segment): void {
    const entry = { thing, search: 0 };
    for (const key of keysOf(where)) {
      const cell = this.cells.get(key);
      if (cell) cell.push(entry);
      else this.cells.set(key, [entry]);
    }
  }

  near(where: Box | Segment): T[] {
    const [search, found] = [++this.searches, [] as T[]];
    for (const key of keysOf(where)) {
      const cell = this.cells.get(key) ?? [];
      this.looks += cell.length + 1;
      for (const entry of cell) {
        if (entry.search !== search) found.push(entry.thing);
        entry.search = search;
      }
    }
    return found;
  }
}

function keysOf(where: Box | Segment): number[] {
  const { x, y, width, height } = 'x' in where ? where : boundsOf(where);
  const keys: number[] = [];
  for (let column = Math.floor(x / CELL); column * CELL <= x + width; column++)
    for (let row = Math.floor(y / CELL); row * CELL <= y + height; row++) keys.push(column * 65_536 + row);
  return keys;
}
