import type { Delivery } from '../../src/engine/process-events';
import { activities, RETRY } from '../activities';

/** In characters of JSON. */
const MAX_BATCH = 200_000;
/** Past this the instance waits for its listeners, so that what they have yet to get can be carried to a new run. */
const MAX_BACKLOG = 400_000;

/** Takes events to the listeners, one batch at a time. A batch that fails is sent again until it does not. */
export class Courier {
  /** The latest batch has not been taken. */
  hasFailed = false;

  private isOut = false;
  private size: number;

  constructor(
    readonly backlog: Delivery[],
    private readonly onReturn: () => void,
    private readonly listenerClasses: () => string[] | undefined,
  ) {
    this.size = backlog.reduce((sum, event) => sum + sizeOf(event), 0);
  }

  get isIdle(): boolean {
    return !this.isOut;
  }

  get isBehind(): boolean {
    return this.size > MAX_BACKLOG;
  }

  readonly take = (event: Delivery): void => {
    this.backlog.push(event);
    this.size += sizeOf(event);
  };

  dispatch(): void {
    if (this.isOut || this.backlog.length === 0) return;
    let size = 0;
    const end = this.backlog.findIndex((event, index) => (size += sizeOf(event)) > MAX_BATCH && index > 0);
    const batch = this.backlog.slice(0, end < 0 ? undefined : end);
    this.isOut = true;
    // The first failure is to be known at once. After that, a round of retries is short enough for the run to continue as new between two.
    const retry = this.hasFailed ? RETRY : { maximumAttempts: 1 };
    void activities(`${batch.length} for listeners`, {
      startToCloseTimeout: '5m',
      heartbeatTimeout: '15s',
      retry,
    })
      .deliverEvents(batch, this.listenerClasses())
      .then(
        () => {
          this.hasFailed = false;
          for (const event of this.backlog.splice(0, batch.length)) this.size -= sizeOf(event);
        },
        () => (this.hasFailed = true),
      )
      .then(() => {
        this.isOut = false;
        this.onReturn();
      });
  }
}

function sizeOf(event: Delivery): number {
  return JSON.stringify(event).length;
}
