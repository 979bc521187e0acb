import { randomUUID } from 'node:crypto';
import type { Deployed } from '../../workflows/contract';
import type { Command, Person } from '../engine/commands/shapes';
import type { InstanceView } from '../engine/instance-view';
import { mapValues } from '../model/json';
import { toJavaScript } from '../model/plain';
import { isRuleSet } from '../model/rule-set';
import { Batch } from './batch';
import { Bulk } from './bulk';
import { Deployments } from './deployments/deployments';
import type { Deployment, DeploySource } from './deployments/types';
import { TokenwayError, unlessMissing } from './errors';
import { Diagrams } from './diagrams/diagrams';
import { directoryOf, Events } from './events';
import { Executor } from './executor';
import { Forms } from './forms';
import type { ImportedInstance, ImportOptions, ImportReport } from './importing/types';
import { idFor, randomSuffix } from './instances';
import { OperatorClient } from './operator';
import { openLink, type ConnectOptions, type Extensions, type Link } from './link';
import {
  checkPerson,
  sentEventOf,
  startOf,
  type CreateOptions,
  type DeployedProcess,
  type EventOptions,
  type EventReceipt,
  type SignalOptions,
  type StartOptions,
  type Variables,
  type WaitOptions,
} from './options';
import { RuleService } from './rules';
import { ScheduledWorkflows } from './scheduled-workflows';
import { Statistics, type DashboardOptions, type Gauges } from './statistics';
import type { Dashboard } from './statistics/dashboard';
import { StoredValues, storesAny } from './stored';
import { Trails, type TrailExportOptions, type TrailLine, type TrailOptions, type TrailPage } from './trails';
import { variantOf } from './variant';
import { Metrics } from './windows/metrics';
import { Windows } from './windows/windows';

/** Connects to Temporal. Throws a {@link TokenwayError} if it does not answer. */
export async function connect(options: ConnectOptions = {}): Promise<TokenwayClient> {
  return new TokenwayClient(await openLink(options));
}

/**
 * The way in for applications, the CLI and the gateway. A command resolves with the instance's view once
 * each token waits or has handed its work to an activity, and rejects with a {@link TokenwayError}.
 */
export class TokenwayClient extends OperatorClient {
  /** What has been deployed: its versions and files, and taking it out of use. */
  readonly deployments: Deployments;
  /** Deployed rule sets, and the facts of sessions and instances. */
  readonly rules: RuleService;
  /** One action on every instance that meets a filter. */
  readonly bulk: Bulk;
  readonly diagrams: Diagrams;
  readonly forms: Forms;
  readonly executor: Executor;
  readonly scheduledWorkflows: ScheduledWorkflows;
  readonly batch: Batch;
  /** Policies that launch processes in windows of time, and the metric events that their conditions read. */
  readonly windows: Windows;
  readonly metrics: Metrics;
  /** Documents, and other values that are kept outside Temporal. */
  readonly storage: StoredValues;

  private readonly events: Events;
  private readonly statistics: Statistics;
  private readonly trails = new Trails(this.link);

  /** @internal Use {@link connect}. */
  constructor(link: Link) {
    super(link);
    this.bulk = new Bulk(link, this.registry, this.instances);
    this.events = new Events(link, this.instances, directoryOf(link, this.registry));
    this.diagrams = new Diagrams(link, this.registry, this);
    this.executor = new Executor(link);
    this.scheduledWorkflows = new ScheduledWorkflows(link, this.registry);
    this.batch = new Batch(link, this.instances);
    this.windows = new Windows(link, this.registry);
    this.metrics = new Metrics(link);
    this.statistics = new Statistics(link, this.instances, this.windows, async () =>
      (await this.listProcesses()).map(({ process }) => process),
    );
    this.storage = new StoredValues(link, this.instances);
    this.deployments = new Deployments(link, this.registry, this.instances);
    this.forms = new Forms(link, this.registry, this.instances, this.deployments);
    this.rules = new RuleService(link, this.registry, this.instances, this.deployments);
  }

  /**
   * A client whose commands are given on behalf of a person, and whose inbox is theirs. It shares this one's
   * connection. Instances check whose a task is, and all other permissions are the caller's to check.
   */
  as(person: Person | string): this {
    const instances = this.instances.as(checkPerson(typeof person === 'string' ? { actor: person } : person));
    const deployments = variantOf(this.deployments, { by: instances.person?.actor });
    return variantOf(this, {
      instances,
      deployments,
      bulk: variantOf(this.bulk, { instances }),
      storage: variantOf(this.storage, { instances }),
      rules: variantOf(this.rules, { instances, deployments }),
    });
  }

  /** Deploys files, folders or contents, all or nothing. */
  deploy(...sources: DeploySource[]): Promise<Deployment> {
    return this.deployments.deploy(sources);
  }

  /** The latest active version of each deployed process. */
  async listProcesses(): Promise<DeployedProcess[]> {
    const entries = await this.link.call(() => this.registry.latest());
    return entries.flatMap(({ process, title, version, deployedAt }) =>
      isRuleSet(process) ? [] : { process, ...(title !== undefined && { title }), version, deployedAt },
    );
  }

  /** Starts an instance, which leaves its start state. The same `id` again starts nothing. */
  start(process: string, options: StartOptions = {}): Promise<InstanceView> {
    return this.begin(process, options, false);
  }

  /** Makes an instance that waits in its start state, for a signal or, given an `actor`, for its start task. */
  create(process: string, options: CreateOptions = {}): Promise<InstanceView> {
    return this.begin(process, options, true);
  }

  /** Takes over instances that another engine has begun. Unless all of them fit their processes, none is started. */
  async importInstances(
    instances: readonly ImportedInstance[],
    options: ImportOptions = {},
  ): Promise<ImportReport> {
    const { importInstances } = await import('./importing');
    const { link, registry, rules } = this;
    return importInstances({ link, registry, rules, instances: this.instances }, instances, options);
  }

  /** Waits until no handler, mail or called process is under way. */
  idle(id: string, { timeoutSeconds = Infinity }: WaitOptions = {}): Promise<InstanceView> {
    return this.instances.idle(id, timeoutSeconds * 1000);
  }

  /** Waits until the instance has completed or was cancelled. */
  result(id: string, { timeoutSeconds = Infinity }: WaitOptions = {}): Promise<InstanceView> {
    return this.instances.result(id, timeoutSeconds * 1000);
  }

  /** A page of its audit trail: from its start, or from where Temporal's retention has left it. */
  trail(id: string, options: TrailOptions = {}): Promise<TrailPage> {
    return this.trails.page(id, options);
  }

  /** The whole trails of some instances, or of all that match a filter, one instance after another. */
  exportTrails(options: TrailExportOptions = {}): AsyncIterable<TrailLine> {
    return this.trails.lines(options);
  }

  /** The process variables, with dates as `Date`s. With `load`, what is stored outside stands in place of each reference. */
  async getVariables(id: string, { load = false } = {}): Promise<Variables> {
    const { variables } = await this.link.call(() => this.instances.ownView(id));
    return load ? this.storage.load(variables) : mapValues(variables, toJavaScript);
  }

  setVariables(
    id: string,
    variables: Variables,
    options: Command & { keepTypes?: boolean } = {},
  ): Promise<InstanceView> {
    return this.storing(['set', id, options.id], variables, (stored) =>
      this.command(id, 'setVariables', () => ({ ...options, variables: stored })),
    );
  }

  /** Moves a waiting token on. The node may be one of a called process. */
  signal(id: string, options: SignalOptions = {}): Promise<InstanceView> {
    return this.storing(['signal', id, options.id], options.variables, (variables) =>
      this.commandInTree(
        id,
        'signal',
        () => ({ ...options, variables }),
        ({ tokens }) => tokens.find(({ node, waiting }) => waiting && node === options.node),
      ),
    );
  }

  /** Sends a BPMN signal or message. It resolves once that cannot be lost. */
  async sendEvent({ instance, data: given, ...event }: EventOptions): Promise<EventReceipt> {
    const id = event.id ?? randomUUID();
    const by = this.instances.person ?? event.by;
    const { correlationKey, ...command } = event;
    if (instance !== undefined && correlationKey !== undefined)
      throw new TokenwayError('invalid', 'An event has either "instance" or "correlationKey", not both.');
    return this.storing(['event', instance ?? '', id], { data: given }, async ({ data }) => {
      if (instance === undefined) {
        const sent = sentEventOf(id, { ...event, by, ...(await this.instances.admitted({ data })) });
        return { id, started: await this.link.call(() => this.events.send(sent)) };
      }
      await this.commandInTree(
        instance,
        'sendEvent',
        () => ({ ...command, id, data }),
        ({ subscriptions }) => subscriptions.find(({ kind, name }) => name === event[kind]),
      );
      return { id, started: [] };
    });
  }

  /** By process: throughput and durations over a period, and what is open now. It can be some seconds old. */
  dashboard(options: DashboardOptions = {}): Promise<Dashboard> {
    return this.statistics.dashboard(options);
  }

  /** @internal For the gateway's `/metrics`. */
  gauges(): Promise<Gauges> {
    return this.statistics.gauges();
  }

  /** Rejects unless Temporal answers and a worker has lately asked for work. */
  async checkReady(): Promise<void> {
    const { temporal, namespace, taskQueue } = this.link;
    const { pollers } = await this.link.call(
      () => temporal.workflowService.describeTaskQueue({ namespace, taskQueue: { name: taskQueue } }),
      2_000,
    );
    if (pollers.length === 0)
      throw new TokenwayError('unavailable', `No worker is running on the task queue "${taskQueue}".`);
  }

  /** @internal Temporal's. */
  get namespace(): string {
    return this.link.namespace;
  }

  /** @internal A version's compiled definition. Without a `version`, it is the one that would start. */
  definitionOf(process: string, version?: number): Promise<Deployed> {
    return this.link.call(() => this.registry.findAny(process, version));
  }

  /** @internal Makes calls that give up as soon as Temporal is found to be down, and do not wait for it to come back. */
  unlessDown<T>(calls: () => Promise<T>): Promise<T> {
    return this.link.unlessDown(calls);
  }

  /** @internal Those that its deployments are read with. */
  get modules(): Extensions['modules'] {
    return [...this.link.modules];
  }

  /** @internal Takes those of a configuration that has been loaded since it connected. */
  extend(extensions: Extensions): void {
    this.link.extend(extensions);
  }

  close(): Promise<void> {
    return this.link.connection.close();
  }

  private async begin(process: string, options: StartOptions, waits: boolean): Promise<InstanceView> {
    const [start, deployed] = await this.link.call(
      async () => [startOf(options), await this.registry.find(process, options.version)] as const,
    );
    const { id = idFor(process, randomSuffix()) } = options;
    // The same id again starts nothing, and so must store nothing, whatever its values are this time.
    if (options.id !== undefined && storesAny(this.link, options.variables)) {
      const earlier = await this.get(id).catch(unlessMissing);
      if (earlier?.process === deployed.definition.name) return earlier;
    }
    return this.storing(['start', process, options.id], options.variables, (variables) =>
      this.link.call(() => this.instances.start(deployed, { ...start, variables, id, waits })),
    );
  }
}
