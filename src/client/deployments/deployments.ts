import { setTimeout as delay } from 'node:timers/promises';
import type { Listed, StoredFiles } from '../../../workflows/deployments/contract';
import { quoted } from '../../model/diagnostics';
import { checkOptions, TokenwayError } from '../errors';
import type { Instances } from '../instances';
import type { Link } from '../link';
import { badCursor, limitOf, type Page, type Paging } from '../paging';
import { LATEST_LEASE, type Registry } from '../registry';
import { checkUnused, closeSessions, openSession } from './running';
import { FileStore } from './storage';
import type {
  DeployedFile,
  DeployedVersion,
  Deployment,
  DeploymentChange,
  DeploymentTarget,
  DeploymentView,
  DeployOptions,
  DeploySource,
  UndeployOptions,
  Versioned,
} from './types';

import { changeOf, filesOf, selectorOf, viewOf } from './views';

export class Deployments {
  /** Set by `client.as`. */
  private readonly by: string | undefined = undefined;
  private readonly store: FileStore;

  /** @internal It is `client.deployments`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
  ) {
    this.store = new FileStore(link);
  }

  /** Deploys the sources as one unit, all or nothing. */
  async deploy(sources: readonly DeploySource[], options: DeployOptions = {}): Promise<Deployment> {
    checkOptions(options, ['name', 'ruleSet', 'kbase', 'ksession', 'strategy', 'maven']);
    if (!Array.isArray(sources)) throw new TokenwayError('invalid', 'The sources must be a list.');
    // Loaded here, so that an application that never deploys does not wait for the readers.
    const { deploy } = await import('./deploy');
    const deployment = await deploy(this.link, this.registry, sources, { ...options, by: this.by });
    await openSession(this.link, this.registry, deployment);
    return deployment;
  }

  /** The newest first. */
  async list(paging: Paging = {}): Promise<Page<DeploymentView>> {
    const { items, next } = await this.page(
      paging,
      (...page) => this.registry.ask('deployments', ...page),
      ({ id }) => id,
    );
    return { items: items.map(viewOf), next };
  }

  /** By a kjar's coordinates, it is the latest that has them. */
  async get(deployment: number | string): Promise<DeploymentView> {
    return viewOf(await this.link.call(() => this.registry.ask('deployment', selectorOf({ deployment }))));
  }

  /** The newest first. */
  async versions(of: Versioned, paging: Paging = {}): Promise<Page<DeployedVersion>> {
    const selector = selectorOf(of);
    if (!('process' in selector))
      throw new TokenwayError('invalid', 'Only a "process" or a "ruleSet" has versions.');
    const { items, next } = await this.page(
      paging,
      (...page) => this.registry.ask('versions', selector.process, ...page),
      ({ version }) => version,
    );
    return {
      items: items.map(({ version, isInactive, deployment, deployedAt, deployedBy = null }) => ({
        version,
        isActive: !isInactive,
        deployment,
        deployedAt,
        deployedBy,
      })),
      next,
    };
  }

  /** Of a version, the first is the file that it was read from. Without a `version`, it is the one that would start. */
  files(of: DeploymentTarget): Promise<DeployedFile[]> {
    return this.link.call(async () => (await this.locate(of)).files.map(([file]) => file));
  }

  /** One of {@link files}, byte for byte as it was deployed. By default the first. */
  file(of: DeploymentTarget, path?: string): Promise<Buffer> {
    return this.link.call(async () => {
      const { stored, files } = await this.locate(of);
      const found = files.find(([file]) => file.path === (path ?? file.path));
      if (found) return this.store.content(stored, found[1]);
      throw new TokenwayError(
        'not-found',
        `There is no file "${String(path)}". There are ${quoted(files.map(([file]) => file.path))}.`,
      );
    });
  }

  /** It takes no new starts, and its instances go on. Without a `version`, that goes for all of a process's. */
  deactivate(target: DeploymentTarget): Promise<DeploymentChange> {
    return this.setActive(target, false);
  }

  activate(target: DeploymentTarget): Promise<DeploymentChange> {
    return this.setActive(target, true);
  }

  /** Removes a deployment for good, with its files and the versions that no other holds. */
  async undeploy(deployment: number | string, options: UndeployOptions = {}): Promise<DeploymentChange> {
    checkOptions(options, ['force']);
    const { deployment: wanted } = selectorOf({ deployment }) as { deployment: number | string };
    if (options.force !== true)
      await checkUnused(this.link, await this.link.call(() => this.registry.ask('mayUndeploy', wanted)));
    const affected = await this.link.call(() => this.registry.change('undeploy', wanted));
    await closeSessions(this.link, this.instances, affected);
    await delay(LATEST_LEASE);
    return changeOf({
      ...affected,
      versions: affected.versions.map((each) => ({ ...each, isInactive: true })),
    });
  }

  private async setActive(target: DeploymentTarget, isActive: boolean): Promise<DeploymentChange> {
    const affected = await this.link.call(() =>
      this.registry.change('setActive', selectorOf(target), isActive),
    );
    await delay(LATEST_LEASE);
    return changeOf(affected);
  }

  private async locate(
    target: DeploymentTarget,
  ): Promise<{ stored: StoredFiles; files: ReturnType<typeof filesOf> }> {
    const selector = selectorOf(target);
    const { files: stored, holds } = await this.registry.recall('deployment', selector);
    return {
      stored,
      files: filesOf(await this.store.index(stored), 'process' in selector ? holds[0]?.process : undefined),
    };
  }

  private async page<T>(
    paging: Paging,
    list: (limit: number, before?: number) => Promise<Listed<T>>,
    numberOf: (item: T) => number,
  ): Promise<Page<T>> {
    const { cursor } = paging;
    if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) throw badCursor();
    const { items, hasMore } = await this.link.call(() =>
      list(limitOf(paging), cursor === undefined ? undefined : Number(cursor)),
    );
    return { items, next: hasMore ? String(numberOf(items.at(-1) as T)) : null };
  }
}
