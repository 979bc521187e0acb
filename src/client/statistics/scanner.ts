/** Goes through Temporal's lists of instances, slowly enough to leave most of their ration to inboxes. */
import { setTimeout as delay } from 'node:timers/promises';
import type { InstanceMemo } from '../../../workflows/contract';
import { STATE_KEY } from '../../../workflows/search-index';
import type { Link } from '../link';
import { countRuns, listRuns, type ListedRun } from '../visibility';

export const MAX_SCANNED = 20_000;
/** Between two calls. A self-hosted Temporal allows ten a second. */
const SPACING = 250;

export class Scanner {
  private nextCallAt = 0;

  constructor(
    private readonly link: Link,
    private readonly most = MAX_SCANNED,
  ) {}

  /** The newest first. Gives whether that was all. */
  async scan(conditions: string[], visit: (run: ListedRun, memo: InstanceMemo) => void): Promise<boolean> {
    const all = [`${STATE_KEY.name} IS NOT NULL`, ...conditions];
    let [token, seen] = ['', 0];
    do {
      await this.turn();
      const page = await this.link.call(() => listRuns(this.link, all, Math.min(this.most, 1_000), token));
      for (const run of page.runs) visit(run, run.memo as unknown as InstanceMemo);
      [token, seen] = [page.token, seen + page.runs.length];
    } while (token !== '' && seen < this.most);
    return token === '';
  }

  async count(conditions: string[]): Promise<number> {
    await this.turn();
    return this.link.call(() => countRuns(this.link, conditions));
  }

  private async turn(): Promise<void> {
    const now = performance.now();
    const wait = this.nextCallAt - now;
    this.nextCallAt = Math.max(this.nextCallAt, now) + SPACING;
    if (wait > 0) await delay(wait);
  }
}
