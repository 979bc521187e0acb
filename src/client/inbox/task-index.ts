/** Temporal rations lists, so all of a client's inboxes share theirs: one list serves every term that is waited for. */
import { setTimeout as delay } from 'node:timers/promises';
import { workflowTypeOf, type InstanceMemo } from '../../../workflows/contract';
import { fromListed } from '../../../workflows/listed-tasks';
import { HAS_TASK, INDEX_KEY } from '../../../workflows/search-index';
import type { TaskSummary } from '../../engine/instance-view';
import type { Link } from '../link';
import { listRuns, literal, RUNNING, type ListedRun } from '../visibility';

export interface IndexedInstance {
  id: string;
  /** The one at which its tasks last changed. */
  revision: number;
  /** Absent where they do not fit the memo. */
  tasks?: TaskSummary[];
}

/** The instances that have one term. */
export interface Listing {
  instances: IndexedInstance[];
  begunAt: number;
  /** There are more than {@link MAX_LISTED}, and these are the newest. */
  isPartial: boolean;
}

interface Order {
  term: string;
  resolve(listing: Listing): void;
  reject(error: unknown): void;
}

export const MAX_LISTED = 20_000;
/** How long a listing is used again. */
const LIFETIME = 1_000;
/** Between two calls. A self-hosted Temporal allows ten a second. */
const SPACING = 115;
const MAX_TERMS = 400;

function indexed({ id, memo }: ListedRun): IndexedInstance {
  const { process, tasks = [], tasksChangedAt: revision = 0 } = memo as unknown as InstanceMemo;
  return {
    id,
    revision,
    tasks: Array.isArray(tasks) ? tasks.map((task) => fromListed(id, process, task)) : undefined,
  };
}

export class TaskIndex {
  private readonly listings = new Map<string, Promise<Listing>>();
  /** Each is worked off by one loop, and is here for as long as that runs. */
  private readonly queues = new Map<string, Order[]>();
  private nextCallAt = 0;

  constructor(
    private readonly link: Link,
    private readonly maxListed = MAX_LISTED,
  ) {}

  find(term: string, process?: string): Promise<Listing> {
    const key = JSON.stringify([term, process]);
    const known = this.listings.get(key);
    if (known) return known;
    const listing = new Promise<Listing>((resolve, reject) => this.order({ term, resolve, reject }, process));
    const forget = (): boolean => this.listings.delete(key);
    this.listings.set(key, listing);
    listing.then(() => setTimeout(forget, LIFETIME).unref(), forget);
    return listing;
  }

  private order(order: Order, process: string | undefined): void {
    // Nobody's own inbox should wait for the list of all tasks.
    const key = JSON.stringify([order.term === HAS_TASK, process]);
    const running = this.queues.get(key);
    if (running) return void running.push(order);
    const queue = [order];
    this.queues.set(key, queue);
    void (async (): Promise<void> => {
      while (queue.length > 0) {
        await this.turn();
        const orders = queue.splice(0, MAX_TERMS);
        await this.fill(orders, process).then(
          (unfilled) => queue.unshift(...unfilled),
          (error: unknown) => [...orders, ...queue.splice(0)].forEach((each) => each.reject(error)),
        );
      }
      this.queues.delete(key);
    })();
  }

  /** Where one term has too many instances, it stops, and gives back the other orders for a list without that. */
  private async fill(orders: Order[], process: string | undefined): Promise<Order[]> {
    const begunAt = performance.now();
    const found = new Map(orders.map(({ term }): [string, IndexedInstance[]] => [term, []]));
    const conditions = [
      RUNNING,
      `${INDEX_KEY.name} IN (${orders.map(({ term }) => literal(term)).join(', ')})`,
      ...(process === undefined ? [] : [`WorkflowType = ${literal(workflowTypeOf(process))}`]),
    ];
    for (let token = ''; ; await this.turn()) {
      const page = await this.link.call(() =>
        listRuns(this.link, conditions, Math.min(this.maxListed, 1_000), token),
      );
      for (const run of page.runs) {
        const instance = indexed(run);
        for (const term of run.terms) found.get(term)?.push(instance);
      }
      token = page.token;
      const isPartial = token !== '';
      const filled = orders.filter(
        ({ term }) => !isPartial || (found.get(term)?.length ?? 0) >= this.maxListed,
      );
      for (const order of filled)
        order.resolve({ instances: found.get(order.term) ?? [], begunAt, isPartial });
      if (filled.length > 0) return orders.filter((order) => !filled.includes(order));
    }
  }

  private async turn(): Promise<void> {
    const now = performance.now();
    const wait = this.nextCallAt - now;
    this.nextCallAt = Math.max(this.nextCallAt, now) + SPACING;
    if (wait > 0) await delay(wait);
  }
}
