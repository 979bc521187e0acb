import type { Stream } from '../script/runtime';

/** Gathers what rules print into lines. */
export class Printer {
  private readonly unfinished = { out: '', err: '' };

  constructor(
    private readonly print = (line: string, stream: Stream): unknown =>
      process[`std${stream}`].write(`${line}\n`),
  ) {}

  write(text: string, stream: Stream): void {
    const lines = (this.unfinished[stream] + text).split(/\r?\n/);
    this.unfinished[stream] = lines.pop() ?? '';
    for (const line of lines) this.print(line, stream);
  }

  flush(): void {
    for (const stream of ['out', 'err'] as const)
      if (this.unfinished[stream] !== '') this.write('\n', stream);
  }
}
