import type { Poller } from './poller';

/** One poller for each task queue that a worker serves. They stop together. */
export class Pollers implements Poller {
  readonly stopped: Promise<void>;

  private readonly byQueue = new Map<string, Promise<Poller>>();
  private settle: (outcome: Promise<void>) => void = () => undefined;
  private isStopping = false;

  constructor(private readonly start: (taskQueue: string) => Promise<Poller>) {
    this.stopped = new Promise((resolve) => (this.settle = resolve));
  }

  /** A queue that is no longer named is still served, since activities may be waiting on it. */
  async serve(taskQueues: readonly string[]): Promise<void> {
    for (const taskQueue of taskQueues) {
      if (this.isStopping || this.byQueue.has(taskQueue)) continue;
      const starting = this.start(taskQueue);
      this.byQueue.set(taskQueue, starting);
      const { stopped } = await starting.catch((error: unknown) => {
        this.byQueue.delete(taskQueue);
        throw error;
      });
      void stopped
        .catch(() => undefined)
        .then(() => this.stop())
        .catch(() => undefined);
    }
  }

  stop(): Promise<void> {
    if (!this.isStopping) {
      this.isStopping = true;
      const all = [...this.byQueue.values()].map(async (poller) => (await poller).stop());
      // None is left running because another has failed.
      this.settle(
        Promise.allSettled(all)
          .then(() => Promise.all(all))
          .then(() => undefined),
      );
    }
    return this.stopped;
  }
}
