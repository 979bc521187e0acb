import { WorkflowNotFoundError } from '@temporalio/client';
import { catalogId, definitionId, type CatalogEntry, type Deployed } from '../../workflows/contract';
import type { Definition } from '../model/definition';
import { quoted } from '../model/diagnostics';
import { TokenwayError } from './errors';
import type { Link } from './link';

/** How long "the latest version" is believed. A deployment waits as long before it returns, so no start after it is stale. */
export const LATEST_LEASE = 250;
const MAX_CACHED = 200;

/** Finds deployed processes. A version never changes, so a burst of starts asks the catalog once. */
export class Registry {
  private readonly cache = new Map<string, { until: number; value: Promise<unknown> }>();

  constructor(private readonly link: Link) {}

  async find(process: string, wanted?: number): Promise<Deployed> {
    const lifetime = wanted === undefined ? LATEST_LEASE : Infinity;
    const { digest, version, bindings } = await this.cached(JSON.stringify([process, wanted]), lifetime, () =>
      this.entry(process, wanted),
    );
    const definition = await this.cached(digest, Infinity, () =>
      this.link.temporal.workflow
        .getHandle(definitionId(this.link.taskQueue, digest))
        .query<Definition>('definition'),
    );
    return { definition, version, bindings };
  }

  async latest(): Promise<CatalogEntry[]> {
    return (await this.ask<CatalogEntry[]>('processes')) ?? [];
  }

  private async entry(process: string, version: number | undefined): Promise<CatalogEntry> {
    const entry = await this.ask<CatalogEntry>('find', process, version);
    if (entry) return entry;
    const all = await this.latest();
    const newest = all.find((each) => each.process === process)?.version;
    if (newest !== undefined)
      throw new TokenwayError(
        'not-found',
        `The process "${process}" has no version ${String(version)}. Its latest is ${newest}.`,
      );
    throw new TokenwayError(
      'not-found',
      `The process "${process}" is not deployed. ${all.length > 0 ? `Deployed are ${quoted(all.map((each) => each.process))}.` : 'None is.'}`,
    );
  }

  /** `null` until the first deployment has started the catalog. */
  private async ask<T>(query: string, ...args: unknown[]): Promise<T | null> {
    try {
      return await this.link.temporal.workflow
        .getHandle(catalogId(this.link.taskQueue))
        .query<T | null, unknown[]>(query, ...args);
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return null;
      throw error;
    }
  }

  private cached<T>(key: string, lifetime: number, load: () => Promise<T>): Promise<T> {
    const hit = this.cache.get(key);
    if (hit && performance.now() < hit.until) return hit.value as Promise<T>;
    const entry = { until: performance.now() + lifetime, value: load() };
    this.cache.delete(key);
    this.cache.set(key, entry);
    entry.value.catch(() => this.cache.get(key) === entry && this.cache.delete(key));
    const [oldest = key] = this.cache.keys();
    if (this.cache.size > MAX_CACHED) this.cache.delete(oldest);
    return entry.value;
  }
}
