/** Deployed rule sets as a service: one call at a time, or in durable sessions. */
import { randomUUID } from 'node:crypto';
import { RESERVED_ID_PREFIX, SETTINGS_TYPE } from '../../workflows/contract';
import type { Command } from '../engine/commands/shapes';
import { MAX_FIRINGS, MAX_PARTIAL_MATCHES, MAX_WORK_PER_FIRING } from '../engine/limits';
import type { Definition } from '../model/definition';
import { fromJavaScript, variablesFromJavaScript } from '../model/plain';
import { isRuleSet, RULE_SET_PREFIX } from '../model/rule-set';
import type { Settings } from '../model/settings';
import type { SourceFile } from '../readers/source-file';
import type { RuleSet } from '../sessions';
import type { Deployments } from './deployments/deployments';
import type { Deployment } from './deployments/types';
import { checkOptions, TokenwayError } from './errors';
import { idFor, randomSuffix, type Instances } from './instances';
import type { Link } from './link';
import type { Variables } from './options';
import type { Registry } from './registry';
import { WorkingMemory, type FireOptions } from './working-memory';

export interface DeployedRuleSet {
  ruleSet: string;
  version: number;
  deployedAt: string;
}

export interface ExecuteOptions extends Omit<FireOptions, keyof Command> {
  /** By default, the latest. */
  version?: number;
  globals?: Variables;
  /** The result has only the facts of this type and its subtypes. */
  select?: string;
}

export interface Execution {
  version: number;
  /** All that are there at the end, oldest first. */
  facts: unknown[];
  globals: Variables;
  /** The names of the rules, as they fired. */
  fired: string[];
  /** The lines that they wrote to `System.out`. */
  printed: string[];
}

export interface OpenSessionOptions {
  /** By default, one is made from the rule set's name. The same one again opens nothing. */
  id?: string;
  version?: number;
  facts?: unknown[];
  globals?: Variables;
  /** Its rules fire after each change to its facts, and when an event expires, with no call to `fire`. */
  firesAtOnce?: boolean;
}

const SETTINGS_LEASE = 60_000;

export class RuleService {
  private readonly lease: { until: number; settings?: Promise<Settings> } = { until: 0 };
  private readonly compiled = new WeakMap<Definition, { settings: string; ruleSet: RuleSet }>();

  /** @internal It is `client.rules`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
    private readonly deployments: Deployments,
  ) {}

  /** Makes one rule set of all the rule files, whatever their packages. Processes among the files are deployed with it. */
  deploy(ruleSet: string, ...sources: (string | SourceFile)[]): Promise<Deployment> {
    if (typeof ruleSet !== 'string' || sources.length === 0)
      return Promise.reject(
        new TokenwayError('invalid', "The rule set's name comes first, and then its files."),
      );
    return this.deployments.deploy(sources, { ruleSet });
  }

  /** The latest version of each. */
  async list(): Promise<DeployedRuleSet[]> {
    const entries = await this.link.call(() => this.registry.latest());
    return entries.flatMap(({ process, version, deployedAt }) =>
      isRuleSet(process) ? { ruleSet: process.slice(RULE_SET_PREFIX.length), version, deployedAt } : [],
    );
  }

  /** Inserts the facts, fires all rules, and keeps nothing. The rules run in this process, so a call leaves no workflow behind. */
  async execute(ruleSet: string, facts: unknown[], options: ExecuteOptions = {}): Promise<Execution> {
    checkOptions(options, ['version', 'globals', 'select', 'limit', 'focus', 'rules']);
    const { version: wanted, rules, ...rest } = options;
    const [{ definition, version }, settings] = await this.link.call(() =>
      Promise.all([this.registry.find(RULE_SET_PREFIX + ruleSet, wanted), this.workerSettings()]),
    );
    const compiled = await this.compile(ruleSet, definition, settings);
    const defaults = Object.entries(settings.globals ?? {}).filter(([name]) =>
      compiled.globalNames.includes(name),
    );
    const unknown = rules?.find((name) => !compiled.rules.includes(name));
    if (unknown !== undefined) throw new TokenwayError('invalid', `The rule set has no rule "${unknown}".`);
    const printed: string[] = [];
    const result = compiled.execute(facts, {
      ...rest,
      maxFirings: MAX_FIRINGS,
      globals: { ...Object.fromEntries(defaults), ...rest.globals },
      filter: rules && (({ rule }): boolean => rules.includes(rule)),
      print: (line, stream) => stream === 'out' && printed.push(line),
    });
    return { version, ...result, printed };
  }

  /** Starts a workflow that holds facts until it is closed. It keeps the version of the rules that it began with. */
  async openSession(ruleSet: string, options: OpenSessionOptions = {}): Promise<WorkingMemory> {
    checkOptions(options, ['id', 'version', 'facts', 'globals', 'firesAtOnce']);
    const { id = idFor(ruleSet, randomSuffix()), version, facts, globals, firesAtOnce } = options;
    await this.link.call(async () =>
      this.instances.start(await this.registry.find(RULE_SET_PREFIX + ruleSet, version), {
        id,
        facts: facts?.map((fact) => fromJavaScript(fact)),
        globals: globals && variablesFromJavaScript(globals),
        firesAtOnce,
      }),
    );
    return this.session(id);
  }

  /** The working memory of a session, or of an instance of a BPMN or Drools Flow process. */
  session(id: string): WorkingMemory {
    if (typeof id !== 'string') throw new TokenwayError('invalid', 'A session is named by its id.');
    return new WorkingMemory(id, this.link, this.instances);
  }

  private async compile(name: string, definition: Definition, settings: Settings): Promise<RuleSet> {
    const known = this.compiled.get(definition);
    const key = JSON.stringify([settings.classes, settings.zone, settings.ruleCalendars]);
    if (known?.settings === key) return known.ruleSet;
    // Loaded here, so that an application that runs no rules does not wait for them.
    const { deployedRuleSet } = await import('../sessions/rule-set');
    const ruleSet = deployedRuleSet(name, definition, settings, {
      mostPartialMatches: MAX_PARTIAL_MATCHES,
      mostWork: MAX_WORK_PER_FIRING,
    });
    this.compiled.set(definition, { settings: key, ruleSet });
    return ruleSet;
  }

  /** @internal Only the workers know the configuration. */
  workerSettings(): Promise<Settings> {
    const { lease } = this;
    if (lease.settings && performance.now() < lease.until) return lease.settings;
    const { temporal, taskQueue } = this.link;
    const value = temporal.workflow.execute<() => Promise<Settings>>(SETTINGS_TYPE, {
      workflowId: `${RESERVED_ID_PREFIX}${taskQueue}/settings/${randomUUID()}`,
      taskQueue,
      workflowExecutionTimeout: '1m',
    });
    Object.assign(lease, { until: performance.now() + SETTINGS_LEASE, settings: value });
    value.catch(() => lease.settings === value && (lease.settings = undefined));
    return value;
  }
}
