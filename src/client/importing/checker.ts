/** Tries one instance in memory, with those that it has called, against what is deployed. */
import { WorkflowNotFoundError } from '@temporalio/client';
import type { Deployed, InstanceMemo } from '../../../workflows/contract';
import { Misfit } from '../../engine/importing/rebuilding';
import type { Imported, ImportedCall, Path } from '../../engine/importing/shapes';
import { tryImport, type Trial } from '../../engine/importing/trial';
import { withChildren } from '../../engine/instance-view';
import type { Start } from '../../engine/messages';
import { childId } from '../../engine/names';
import { own } from '../../model/json';
import { isRuleSet } from '../../model/rule-set';
import type { Settings } from '../../model/settings';
import { TokenwayError } from '../errors';
import { checkNewId, checkSize, type Instances } from '../instances';
import type { Link } from '../link';
import type { Registry } from '../registry';
import type { RuleService } from '../rules';
import type { Arrival } from './schema';

export interface Services {
  link: Link;
  registry: Registry;
  rules: RuleService;
  instances: Instances;
}

export interface Checked extends Omit<Trial, 'calls'> {
  deployed: Deployed;
  start: Omit<Start, 'version'> & { imported: Imported };
}

/** Makes a refusal of what the JSON says into an objection to its place. */
export async function at<T>(path: Path, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Misfit) throw new Misfit([...path, ...error.path], error.message);
    const isRefusal =
      error instanceof TokenwayError && ['not-found', 'invalid', 'forbidden'].includes(error.code);
    throw isRefusal ? new Misfit(path, error.message) : error;
  }
}

export class Checker {
  /** So that all instances of a process get one version, whatever is deployed meanwhile. */
  private readonly versions = new Map<string, Promise<Deployed>>();
  private settings: Promise<Settings> | undefined;

  constructor(private readonly services: Services) {}

  async check({ id, ...arrival }: Arrival): Promise<Checked & { exists: boolean }> {
    await at(['id'], () => checkNewId(id));
    const checked = await this.checkTree(id, arrival);
    await at([], () => checkSize([checked.deployed, checked.start]));
    await at([], () => this.services.instances.admitted(checked.start));
    const holder = await this.processOf(id);
    if (holder !== undefined && holder !== checked.view.process)
      throw new Misfit(['id'], `The id ${id} is taken by an instance of another process.`);
    return { ...checked, exists: holder !== undefined };
  }

  private async checkTree(id: string, given: ImportedCall): Promise<Checked> {
    const { process = '', version, key, ...imported } = given;
    const deployed = await at(['process'], () => this.find(process, version));
    const { link, rules } = this.services;
    const settings = await (this.settings ??= link.call(() => rules.workerSettings()));
    const start = { id, key, imported };
    const { calls, ...trial } = tryImport(
      deployed.definition,
      { ...start, version: deployed.version },
      { now: Date.now(), settings },
    );
    for (const [index, { path, called, isBoundEarly }] of calls.entries()) {
      if (isBoundEarly) called.version ??= own(deployed.bindings, called.process);
      const child = await at(path, () => this.checkTree(childId(id, index + 1), called));
      // The caller is to start the very version that has been checked.
      Object.assign(called, { process: child.view.process, version: child.view.version });
      trial.view = withChildren(trial.view, [child.view]);
      trial.taskIds.push(...child.taskIds);
      trial.warnings.push(...child.warnings.map((each) => ({ ...each, path: [...path, ...each.path] })));
    }
    return { ...trial, deployed, start };
  }

  private find(process: string, version: number | undefined): Promise<Deployed> {
    if (isRuleSet(process)) throw new Misfit([], 'A rule set is not a process.');
    const { link, registry } = this.services;
    const key = JSON.stringify([process, version]);
    const found = this.versions.get(key) ?? link.call(() => registry.find(process, version));
    this.versions.set(key, found);
    return found;
  }

  /** Of the workflow that has the id, if one has. It is empty for one that is not Tokenway's. */
  private processOf(id: string): Promise<string | undefined> {
    const { link } = this.services;
    return link.call(async () => {
      try {
        const { memo } = await link.temporal.workflow.getHandle(id).describe();
        return (memo as Partial<InstanceMemo> | undefined)?.process ?? '';
      } catch (error) {
        if (error instanceof WorkflowNotFoundError) return undefined;
        throw error;
      }
    });
  }
}
