import { CancellationScope, condition, sleep } from '@temporalio/workflow';

/** Temporal refuses a timer of more than a hundred years, so a far deadline is reached in stages. */
export const LONGEST_WAIT = 10 * 365 * 24 * 60 * 60 * 1000;

/** Lets a main loop sleep until something has happened, or a deadline has come. */
export class Waiting {
  private isStirred = false;
  private armed: { due: number; scope: CancellationScope } | undefined;

  constructor(private readonly summary: string) {}

  readonly stir = (): void => {
    this.isStirred = true;
  };

  /** A timer that is due sooner is left to fire, since a steady feed would otherwise replace it at each event. */
  async until(due: number | undefined, holds = (): boolean => false): Promise<void> {
    if (due === undefined) this.disarm();
    else if (due < (this.armed?.due ?? Infinity)) this.arm(due);
    await condition(() => this.isStirred || holds());
    this.isStirred = false;
  }

  private disarm(): void {
    this.armed?.scope.cancel();
    this.armed = undefined;
  }

  private arm(due: number): void {
    this.disarm();
    const armed = (this.armed = { due, scope: new CancellationScope() });
    armed.scope
      .run(() => sleep(Math.min(Math.max(due - Date.now(), 1), LONGEST_WAIT), { summary: this.summary }))
      .then(
        () => {
          if (this.armed === armed) this.armed = undefined;
          this.stir();
        },
        () => undefined,
      );
  }
}
