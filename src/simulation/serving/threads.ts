/** Paths and simulations are worked out in threads of their own, so that a gateway goes on answering. */
import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageFolder } from '../../worker/bundle';
import { SERVED } from '../limits';
import type { Reply, Request } from './requests';

/** A thread is kept this long for the next request, which then need not wait for it to load. */
const IDLE_MILLISECONDS = 30_000;

export class Overrun extends Error {
  constructor(
    readonly of: 'requests' | 'time' | 'memory',
    message: string,
  ) {
    super(message);
  }
}

export class Threads {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting: (() => void)[] = [];
  private running = 0;

  constructor(private readonly limits = SERVED) {}

  /** Once `signal` says that nobody waits for the reply, the work stops. */
  async ask(request: Request, signal: AbortSignal): Promise<Reply> {
    if (this.running < this.limits.threads) this.running += 1;
    else if (this.waiting.length < this.limits.waiting)
      await new Promise<void>((go) => this.waiting.push(go));
    else
      throw new Overrun(
        'requests',
        'The gateway has as many simulations in hand as it takes. Try again shortly.',
      );
    try {
      signal.throwIfAborted();
      return await this.work(request, signal);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running -= 1;
    }
  }

  private async work(request: Request, unwanted: AbortSignal): Promise<Reply> {
    const { seconds, megabytes } = this.limits;
    const thread = this.take();
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    const deadline = setTimeout(abort, seconds * 1000);
    unwanted.addEventListener('abort', abort);
    try {
      thread.postMessage(request);
      const [reply] = (await once(thread, 'message', { signal: stop.signal })) as [Reply];
      this.keep(thread);
      return reply;
    } catch (error) {
      await thread.terminate();
      const remedy = 'Ask for fewer instances, or run "tokenway simulate".';
      if (stop.signal.aborted && !unwanted.aborted)
        throw new Overrun('time', `This takes longer than the gateway's limit of ${seconds} s. ${remedy}`);
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
        throw new Overrun('memory', `This needs more than the gateway's limit of ${megabytes} MB. ${remedy}`);
      throw error;
    } finally {
      clearTimeout(deadline);
      unwanted.removeEventListener('abort', abort);
    }
  }

  private take(): Worker {
    for (const [thread, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(thread);
      return thread;
    }
    const thread = new Worker(path.join(packageFolder(), 'dist/src/simulation/serving/thread.js'), {
      resourceLimits: { maxOldGenerationSizeMb: this.limits.megabytes },
    });
    // A request hears of an error itself. One that comes with no request must not end the gateway.
    return thread.on('error', () => this.idle.delete(thread));
  }

  private keep(thread: Worker): void {
    const retire = (): void => {
      this.idle.delete(thread);
      void thread.terminate();
    };
    thread.unref();
    this.idle.set(thread, setTimeout(retire, IDLE_MILLISECONDS).unref());
  }
}
