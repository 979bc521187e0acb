import { createHash, randomUUID } from 'node:crypto';
import { refusedAsError, TokenwayError } from '../client/errors';
import {
  sentEventOf,
  startOf,
  type CreateOptions,
  type EventOptions,
  type StartOptions,
} from '../client/options';
import type { MailMessage } from '../../activities/mail';
import { jobView, type ExecutorJob } from '../executor/view';
import { handlersUsing } from '../handlers/built-in';
import type { Definition } from '../model/definition';
import { formatDiagnostic, hasErrors, type Diagnostic } from '../model/diagnostics';
import type { Settings } from '../model/settings';
import { readSources } from '../readers';
import { readKjarsAndDefinitions } from '../readers/deployable';
import { gatherAtHand } from '../readers/kjar/at-hand';
import type { Choice } from '../readers/kjar/bases';
import { readGathered } from '../readers/kjar/unit';
import type { SourceFile } from '../readers/source-file';
import { Storage } from '../storage/storage';
import { readResources } from '../worker/configuration/resources';
import { checkConfig, type Config } from '../worker/configuration/schema';
import { workConfigOf } from '../worker/configuration/work';
import { DEFAULT_CLOCK, timeAfter } from './clock';
import { MemoryRuntime } from './memory-runtime';
import { Observations, type Stub } from './outside';
import { TestInstance } from './test-instance';

/** A worker's configuration can be spread into these. Of its `mail`, only `templates` counts: nothing is sent. */
export interface TestOptions extends Config {
  /** By class. They come before `handlers`. */
  stubs?: Record<string, Stub>;
  /** The time at the start. By default 2026-01-05T09:00:00Z, a Monday. */
  clock?: Date | string;
  /** REST and SOAP calls are made. By default their work items stay open. */
  callsOut?: boolean;
}

/** As on Temporal, other rules have another session. */
function sessionIdOf({ name, rules }: Definition): string {
  return `${name}-${createHash('sha256').update(JSON.stringify(rules)).digest('hex').slice(0, 12)}`;
}

/** Runs processes in memory, on the same engine as Temporal does, with a clock that moves only when told. */
export class TestEngine {
  /** The warnings about the settings, and about what has been deployed. */
  readonly warnings: Diagnostic[] = [];

  private readonly observations = new Observations();
  private readonly settings: Settings;
  private readonly modules: Config['modules'];
  private readonly runtime: MemoryRuntime;
  private firstProcess: string | undefined;
  private sent = 0;

  constructor({ stubs = {}, clock = DEFAULT_CLOCK, callsOut = false, ...given }: TestOptions = {}) {
    const config = checkConfig(given, "The test engine's options");
    const { mailer } = this.observations;
    const now = new Date(clock).getTime();
    if (Number.isNaN(now)) throw new TokenwayError('invalid', `The clock "${String(clock)}" is not a time.`);
    const { settings, identity, permits, warnings } = readResources(config, process.cwd());
    this.settings = settings;
    this.modules = config.modules;
    this.warnings.push(...warnings);
    const handlers = { ...handlersUsing(identity), ...config.handlers, ...this.observations.stubbing(stubs) };
    const { web, ...work } = workConfigOf(config, process.cwd());
    this.runtime = new MemoryRuntime(
      now,
      {
        handlers,
        permits,
        work: callsOut ? { ...work, web } : work,
        listeners: config.listeners,
        listenerClasses: config.listenerClasses,
        mailer,
        modules: config.modules,
        storage: new Storage(config.storage, randomUUID()),
        settings: this.settings,
      },
      this.observations,
      false,
    );
  }

  get now(): Date {
    return new Date(this.runtime.now);
  }

  /** The lines that scripts have written to `System.out`. */
  get printed(): readonly string[] {
    return this.observations.printed;
  }

  /** The names of the rules that have fired. */
  get fired(): readonly string[] {
    return this.observations.fired;
  }

  /** The classes of the stubs that were called. */
  get calls(): readonly string[] {
    return this.observations.calls;
  }

  /** The mail that would have been sent. An actor's address is `<actor>@example.com`. */
  get mail(): readonly MailMessage[] {
    return this.observations.mail;
  }

  /** The executor's jobs, oldest first. Their delays go by the test's clock. */
  get jobs(): ExecutorJob[] {
    return [...this.runtime.executor.jobs.values()].map(jobView);
  }

  /** All that have been started, by events and timers too, oldest first. Called processes are part of their callers. */
  get instances(): TestInstance[] {
    return this.runtime.roots.map((id) => new TestInstance(id, this.runtime));
  }

  /** Takes files, process archives, kjars and folders, and for a kjar its `kbase` and `ksession`. Throws if one has an error. */
  deploy(...given: (string | { kbase?: string; ksession?: string })[]): this {
    const paths = given.filter((each) => typeof each === 'string');
    const choice = given.find((each) => typeof each !== 'string');
    return this.deploySources(readKjarsAndDefinitions(paths), choice);
  }

  /** A process that has no name is called `process`. */
  deployXml(xml: string): this {
    return this.deploySources([{ name: 'process.xml', content: xml }]);
  }

  /** Starts an instance, and runs it until every token waits. Without a name, it is the first process that was deployed. */
  start(process?: string, options: StartOptions = {}): Promise<TestInstance> {
    return this.begin(process, options, false);
  }

  /** Makes an instance that waits in its start state. */
  create(process?: string, options: CreateOptions = {}): Promise<TestInstance> {
    return this.begin(process, options, true);
  }

  /** Sends a BPMN signal or message, and gives the instances that it has started. */
  async sendEvent({ instance, ...event }: EventOptions): Promise<TestInstance[]> {
    if (instance !== undefined)
      return new TestInstance(instance, this.runtime).sendEvent(event).then(() => []);
    try {
      const started = await this.runtime.storing({ data: event.data }, ({ data }) =>
        this.runtime.send(sentEventOf(event.id ?? `event-${++this.sent}`, { ...event, data })),
      );
      return started.map((id) => new TestInstance(id, this.runtime));
    } catch (error) {
      throw refusedAsError(error);
    }
  }

  /** Moves the clock by `PT1H`, `3 days` or `2 business hours`. Timers on the way fire, each at its own time. */
  async advance(duration: string): Promise<void> {
    await this.runtime.advanceTo(timeAfter(this.runtime.now, duration, this.settings));
  }

  private deploySources(sources: SourceFile[], choice: Choice = {}): this {
    const options = { classes: this.settings.classes, modules: this.modules };
    const kjars = gatherAtHand(sources, choice);
    const reads = [
      readSources(kjars.others, options),
      ...kjars.units.map((unit) => readGathered(unit, { ...options, sessionIdOf }).read),
    ];
    const definitions = reads.flatMap((read) => read.definitions);
    const diagnostics = [...kjars.diagnostics(), ...reads.flatMap((read) => read.diagnostics)];
    if (hasErrors(diagnostics))
      throw new TokenwayError(
        'invalid-definition',
        diagnostics.map(formatDiagnostic).join('\n'),
        diagnostics,
      );
    for (const { definition } of definitions) this.runtime.deploy(definition);
    this.firstProcess ??= definitions[0]?.definition.name;
    this.warnings.push(...diagnostics);
    return this;
  }

  private async begin(
    process = this.firstProcess ?? '',
    options: StartOptions,
    waits: boolean,
  ): Promise<TestInstance> {
    try {
      const start = startOf(options);
      const { id = this.runtime.freeId(process), version } = options;
      await this.runtime.storing(options.variables, (variables) =>
        this.runtime.start(process, { ...start, variables, id, waits }, version),
      );
      return new TestInstance(id, this.runtime);
    } catch (error) {
      throw refusedAsError(error);
    }
  }
}
