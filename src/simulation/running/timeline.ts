import type { Report } from '../results';

const STRETCHES = 128;

/** How many instances and queued tasks there are over time. When time outgrows its stretches, each two become one. */
export class Timeline {
  instances = 0;
  queued = 0;

  private width = 1_000;
  private time = 0;
  private readonly areas = [new Float64Array(STRETCHES), new Float64Array(STRETCHES)] as const;

  advanceTo(time: number): void {
    while (time > this.width * STRETCHES) this.widen();
    const [instances, queued] = this.areas;
    while (this.time < time) {
      const index = Math.floor(this.time / this.width);
      const until = Math.min((index + 1) * this.width, time);
      instances[index] = (instances[index] as number) + this.instances * (until - this.time);
      queued[index] = (queued[index] as number) + this.queued * (until - this.time);
      this.time = until;
    }
  }

  list(): Report['timeline'] {
    const { width, time, areas } = this;
    return Array.from({ length: Math.ceil(time / width) }, (_, index) => {
      const [instances = 0, queued = 0] = areas.map(
        (area) => (area[index] ?? 0) / Math.min(width, time - index * width),
      );
      return { at: (index * width) / 1000, instances, queued };
    });
  }

  private widen(): void {
    this.width *= 2;
    for (const area of this.areas)
      for (let index = 0; index < STRETCHES; index++)
        area[index] = (area[2 * index] ?? 0) + (area[2 * index + 1] ?? 0);
  }
}
