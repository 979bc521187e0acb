/** Temporal's client tries a call again until its deadline. That rides out a restart, but a gateway's caller should hear at once. */
import { setMaxListeners } from 'node:events';

/** How long calls may take before the server is probed, and how often it is from then on. */
const PATIENCE = 500;
/** One alone may fail because this process was busy. */
const FAILURES = 2;
/** A finding that it is down stands for so long. */
const STANDS = 1_000;

export class Outages {
  private probing: Promise<void> | undefined;
  private failures = 0;
  private finding: { at: number; cause: unknown } | undefined;

  /** `probe` rejects unless the server answers in good time. */
  constructor(private readonly probe: () => Promise<unknown>) {}

  async guard<T>(work: (signal: AbortSignal) => Promise<T>, errorFor: (cause: unknown) => Error): Promise<T> {
    if (this.finding && performance.now() - this.finding.at > STANDS) await this.look();
    if (this.finding) throw errorFor(this.finding.cause);

    const controller = new AbortController();
    // Each of the work's calls listens to it.
    setMaxListeners(0, controller.signal);
    let timer: NodeJS.Timeout | undefined;
    let isOver = false;
    const outage = new Promise<never>((_, reject) => {
      const watch = async (): Promise<void> => {
        await this.look();
        if (isOver) return;
        if (!this.finding)
          return void (timer = setTimeout(() => void watch(), this.failures > 0 ? 0 : PATIENCE));
        reject(errorFor(this.finding.cause));
        controller.abort();
      };
      timer = setTimeout(() => void watch(), PATIENCE);
    });
    return Promise.race([work(controller.signal), outage]).finally(() => {
      isOver = true;
      clearTimeout(timer);
    });
  }

  private look(): Promise<void> {
    return (this.probing ??= this.probe()
      .then(
        () => void ([this.failures, this.finding] = [0, undefined]),
        (cause: unknown) => {
          if (++this.failures >= FAILURES) this.finding = { at: performance.now(), cause };
        },
      )
      .finally(() => (this.probing = undefined)));
  }
}
