import type { Position } from './diagnostics';

/** The lines of a text, for turning offsets into places. */
export class Lines {
  private readonly starts = [0];

  constructor(readonly text: string) {
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) this.starts.push(end + 1);
  }

  position(offset: number): Position {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.starts[low] ?? 0) + 1 };
  }

  /** It counts from 1. */
  line(number: number): string {
    return this.text.slice(this.starts[number - 1], (this.starts[number] ?? Infinity) - 1);
  }
}
