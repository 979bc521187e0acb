import { WorkflowNotFoundError } from '@temporalio/client';
import { catalogId, definitionId, type CatalogEntry, type Deployed } from '../../workflows/contract';
import type { Definition } from '../model/definition';
import { quoted } from '../model/diagnostics';
import { isRuleSet, mayNeedRules, RULE_SET_PREFIX, ruleSetsFor, withRules } from '../model/rule-set';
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
    const key = JSON.stringify([process, wanted]);
    const load = (): Promise<CatalogEntry> => this.entry(process, wanted);
    const { digest, version, bindings } = await (wanted === undefined
      ? this.leased(key, load)
      : this.cached(key, Infinity, load));
    const definition = await this.definition(digest);
    if (!mayNeedRules(definition)) return { definition, version, bindings };
    // Rules have versions of their own, and an instance starts with the latest.
    const latest = await this.leased('latest', () => this.latest());
    const ruleSets = ruleSetsFor(
      definition,
      latest.map((entry) => ({ ...entry, name: entry.process })),
    );
    const found = await Promise.all(ruleSets.map((entry) => this.definition(entry.digest)));
    return { definition: withRules(definition, found), version, bindings };
  }

  async latest(): Promise<CatalogEntry[]> {
    return (await this.ask<CatalogEntry[]>('processes')) ?? [];
  }

  private definition(digest: string): Promise<Definition> {
    return this.cached(digest, Infinity, () =>
      this.link.temporal.workflow
        .getHandle(definitionId(this.link.taskQueue, digest))
        .query<Definition>('definition'),
    );
  }

  private async entry(process: string, version: number | undefined): Promise<CatalogEntry> {
    const entry = await this.ask<CatalogEntry>('find', process, version);
    if (entry) return entry;
    const all = (await this.latest()).filter((each) => isRuleSet(each.process) === isRuleSet(process));
    const nameOf = (name: string): string => (isRuleSet(name) ? name.slice(RULE_SET_PREFIX.length) : name);
    const subject = `The ${isRuleSet(process) ? 'rule set' : 'process'} "${nameOf(process)}"`;
    const newest = all.find((each) => each.process === process)?.version;
    if (newest !== undefined)
      throw new TokenwayError(
        'not-found',
        `${subject} has no version ${String(version)}. Its latest is ${newest}.`,
      );
    throw new TokenwayError(
      'not-found',
      `${subject} is not deployed. ${all.length > 0 ? `Deployed are ${quoted(all.map((each) => nameOf(each.process)))}.` : 'None is.'}`,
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

  /** A lease is renewed by seeing that the catalog's history has not grown, which costs less than asking it again. */
  private leased<T>(key: string, load: () => Promise<T>): Promise<T> {
    const isRenewal = this.cache.has(key);
    return this.cached(key, LATEST_LEASE, async () => {
      if (!isRenewal) return load();
      const { runId, historyLength } = await this.link.temporal.workflow
        .getHandle(catalogId(this.link.taskQueue))
        .describe();
      return this.cached(`${key} ${runId} ${historyLength}`, Infinity, load);
    });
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
