import { WithStartWorkflowOperation } from '@temporalio/client';
import {
  CATALOG_TYPE,
  catalogId,
  definitionId,
  type CatalogEntry,
  type Deployed,
} from '../../workflows/contract';
import {
  emptyCatalog,
  type Answered,
  type CatalogQueries,
  type CatalogUpdates,
} from '../../workflows/deployments/contract';
import { answerOf } from '../../workflows/deployments/queries';
import type { Definition } from '../model/definition';
import { isRuleSet, mayNeedRules, ruleSetsFor, titleOf, withRules } from '../model/rule-set';
import { Cache } from './cache';
import { TokenwayError } from './errors';
import type { Link } from './link';

/** How long what the catalog has said is believed. A change waits as long before it returns, so no start after it is stale. */
export const LATEST_LEASE = 250;

/** Finds deployed processes. A definition never changes, and a burst of starts asks the catalog once. */
export class Registry {
  private readonly cache = new Cache(200);

  constructor(private readonly link: Link) {}

  /** For a new start: it refuses a version that has been deactivated. */
  find(process: string, version?: number): Promise<Deployed> {
    return this.deployed(process, version, true);
  }

  /** For instances that are running, whose calls and migrations go on whether a version is active or not. */
  findAny(process: string, version?: number): Promise<Deployed> {
    return this.deployed(process, version, false);
  }

  /** Of each process and rule set, the latest version that is active. */
  async latest(): Promise<CatalogEntry[]> {
    return (await this.ask('processes')).filter(({ isInactive }) => !isInactive);
  }

  async ask<K extends keyof CatalogQueries>(
    query: K,
    ...args: Parameters<CatalogQueries[K]>
  ): Promise<ReturnType<CatalogQueries[K]>> {
    const answered =
      (await this.link.queryIfStarted<Answered<unknown>>(catalogId(this.link.taskQueue), query, ...args)) ??
      answerOf(emptyCatalog(), query, args);
    if ('refusal' in answered) throw new TokenwayError(answered.refusal, answered.message);
    return answered.answer as ReturnType<CatalogQueries[K]>;
  }

  /** As {@link ask}, for answers that may be as old as the lease. */
  recall<K extends keyof CatalogQueries>(
    query: K,
    ...args: Parameters<CatalogQueries[K]>
  ): Promise<ReturnType<CatalogQueries[K]>> {
    const key = JSON.stringify([query, ...args]);
    const load = (): Promise<ReturnType<CatalogQueries[K]>> => this.ask(query, ...args);
    const isRenewal = this.cache.has(key);
    // A lease is renewed by seeing that the catalog's history has not grown, which costs less than asking it again.
    return this.cache.get(key, LATEST_LEASE, async () => {
      if (!isRenewal) return load();
      const { runId, historyLength } = await this.link.temporal.workflow
        .getHandle(catalogId(this.link.taskQueue))
        .describe();
      return this.cache.get(`${key} ${runId} ${historyLength}`, Infinity, load);
    });
  }

  change<K extends keyof CatalogUpdates>(
    update: K,
    ...args: Parameters<CatalogUpdates[K]>
  ): Promise<ReturnType<CatalogUpdates[K]>> {
    const { temporal, taskQueue } = this.link;
    return temporal.workflow.executeUpdateWithStart<
      () => Promise<void>,
      ReturnType<CatalogUpdates[K]>,
      [unknown, ...unknown[]]
    >(update, {
      args,
      startWorkflowOperation: new WithStartWorkflowOperation(CATALOG_TYPE, {
        workflowId: catalogId(taskQueue),
        taskQueue,
        workflowIdConflictPolicy: 'USE_EXISTING',
        staticSummary: 'Lists the deployments, and the versions of each process. Leave it running.',
      }),
    });
  }

  private async deployed(
    process: string,
    wanted: number | undefined,
    mustBeActive: boolean,
  ): Promise<Deployed> {
    const entry = await this.recall('find', process, wanted);
    const { digest, version, bindings } = entry;
    if (mustBeActive && entry.isInactive)
      throw new TokenwayError(
        'conflict',
        `${wanted === undefined ? 'Every version' : `Version ${wanted}`} of the ${titleOf(process)} is deactivated, and takes no new starts.`,
      );
    const definition = await this.definition(digest);
    if (!mayNeedRules(definition)) return { definition, version, bindings };
    // A kjar's process is bound to its rules. Otherwise rules have versions of their own, and an instance starts with the latest.
    const bound = Object.entries(bindings).filter(([name]) => isRuleSet(name));
    const ruleSets = await (bound.length > 0
      ? Promise.all(bound.map(([name, number]) => this.recall('find', name, number)))
      : this.latestRulesFor(definition, mustBeActive));
    const found = await Promise.all(ruleSets.map((each) => this.definition(each.digest)));
    return { definition: withRules(definition, found), version, bindings };
  }

  private async latestRulesFor(definition: Definition, mustBeActive: boolean): Promise<CatalogEntry[]> {
    const all = (await this.recall('processes')).map((entry) => ({ ...entry, name: entry.process }));
    const active = ruleSetsFor(
      definition,
      all.filter(({ isInactive }) => !isInactive),
    );
    const hasGroup = (group: string): boolean => active.some(({ ruleGroups }) => ruleGroups?.includes(group));
    // Without these, a token would pass through its rule tasks unnoticed.
    const missed = ruleSetsFor(definition, all).filter(
      ({ isInactive, ruleGroups = [] }) =>
        isInactive && (ruleGroups.length === 0 || !ruleGroups.every(hasGroup)),
    );
    if (mustBeActive && missed[0])
      throw new TokenwayError(
        'conflict',
        `The ${titleOf(definition.name)} needs the ${titleOf(missed[0].process)}, of which every version is deactivated.`,
      );
    return [...active, ...missed];
  }

  private definition(digest: string): Promise<Definition> {
    return this.cache.get(digest, Infinity, () =>
      this.link.temporal.workflow
        .getHandle(definitionId(this.link.taskQueue, digest))
        .query<Definition>('definition'),
    );
  }
}
