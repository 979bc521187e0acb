import path from 'node:path';
import { pino } from 'pino';
import type { Application, Services } from '../../activities';
import { BatchRuns } from '../client/batch-runs';
import { Deployments } from '../client/deployments/deployments';
import { discardStored } from '../client/deployments/storage';
import { directoryOf, Events } from '../client/events';
import { Instances } from '../client/instances';
import { Jobs } from '../client/jobs';
import { openLink, type ConnectOptions } from '../client/link';
import { Registry } from '../client/registry';
import { handlersUsing } from '../handlers/built-in';
import { taskQueuesOf } from '../handlers/routes';
import { formatDiagnostic, messageOf, quoted } from '../model/diagnostics';
import { bulkActivities } from './bulk';
import { Storage } from '../storage/storage';
import { createMailer } from './configuration/mailer';
import { readResources } from './configuration/resources';
import { checkConfig, ConfigError, connectOptionsOf, type Config } from './configuration/schema';
import { workConfigOf } from './configuration/work';
import type { Log } from './log';
import { startPoller, type Poller, type PollerOptions } from './poller';
import { Pollers } from './pollers';
import { ScheduledStarts } from './scheduled-starts';
import { registerSearchAttributes } from './search-attributes';
import { TimerStarts } from './timer-starts';
import { trailExporter } from './trail-files';
import { Watchers } from './watcher';
import { applyZoneRules } from './zone-rules';
import { windowActivities } from './windows';

export interface WorkerOptions extends Pick<ConnectOptions, 'address' | 'namespace'> {
  config?: Config;
  /** What the configuration's paths are relative to. By default, the working folder. */
  folder?: string;
  /** Gets what scripts print, and Tokenway's own warnings. By default, pino on standard output. */
  log?: Log;
  /** With no mail server configured, shows mail in the log instead of raising an incident. */
  logsMail?: boolean;
  /** The task queues to serve. By default the installation's own, and all that its handlers name. */
  queues?: string[];
}

export interface TokenwayWorker extends Poller {
  /** Takes new handlers, settings and mail options without a restart. The task queue stays. */
  reconfigure(config: Config): void;
}

/** Starts running instances. It resolves once the worker is taking work. */
export async function startWorker(options: WorkerOptions = {}): Promise<TokenwayWorker> {
  const { address, namespace, folder = process.cwd(), log = pino(), logsMail = false } = options;
  const configure = (given: Config): Application => {
    const config = checkConfig(given, 'The "config" option');
    const exporters = config.audit ? [trailExporter(path.resolve(folder, config.audit.folder))] : [];
    const listeners = [...exporters, ...(config.listeners ?? [])];
    const resources = readResources({ ...config, listeners }, folder);
    const { settings, identity, permits, warnings } = resources;
    for (const warning of warnings) log.warn({}, formatDiagnostic(warning));
    return {
      handlers: { ...handlersUsing(identity), ...config.handlers },
      work: workConfigOf(config, folder),
      permits,
      storage: new Storage(config.storage),
      modules: config.modules,
      listeners,
      listenerClasses: config.listenerClasses,
      settings,
      mailer: createMailer(config.mail ?? {}, resources, log, logsMail),
    };
  };
  let configured = configure(options.config ?? {});

  const link = await openLink({ address, namespace, ...connectOptionsOf(options.config, folder) });
  try {
    const registry = new Registry(link);
    const instances = new Instances(link);
    const onTemporal: Omit<Services, keyof Application> = {
      findProcess: (process, version) => link.call(() => registry.findAny(process, version)),
      discardStored: (ids) => discardStored(link, ids),
      events: new Events(link, instances, directoryOf(link, registry)),
      jobs: new Jobs(link),
      batchJobs: new BatchRuns(link, instances),
      windows: windowActivities(link, registry, instances),
      bulk: bulkActivities(link, registry, instances),
      timerStarts: new TimerStarts(link, registry, instances, () => configured.settings),
      scheduledStarts: new ScheduledStarts(link, registry, instances, () => configured.settings.zone),
    };
    const known = (): string[] => {
      const { handlers, work } = configured;
      return [
        link.taskQueue,
        ...taskQueuesOf(handlers, work?.workItems, work?.commands, work?.batch.locations),
      ];
    };
    const unknown = options.queues?.find((queue) => !known().includes(queue));
    if (unknown !== undefined)
      throw new ConfigError(`The configuration has no task queue "${unknown}". It has ${quoted(known())}.`);
    await registerSearchAttributes(link, log);
    await applyZoneRules(link, log);
    const pollerOptions: PollerOptions = {
      address,
      servicesFor: () => ({ ...configured, ...onTemporal }),
      print: (instance, stream, lines) =>
        lines.forEach((line) => log[stream === 'out' ? 'info' : 'warn']({ instance }, line)),
      // The instance's trail has them.
      fired: () => undefined,
      needsSettings: () => (configured.settings.listensTo ?? configured.settings.routes) !== undefined,
    };
    const pollers = new Pollers((taskQueue) => startPoller(link, pollerOptions, taskQueue));
    const serve = (): Promise<void> => pollers.serve(options.queues ?? known());
    const watchers = new Watchers(
      new Deployments(link, registry, instances),
      folder,
      log,
      () => link.modules,
    );
    const start = ({ watch = [] }: Config = {}): Promise<unknown> =>
      serve().then(() => watchers.watch(options.queues?.includes(link.taskQueue) === false ? [] : watch));
    await start(options.config).catch(async (error: unknown) => {
      await pollers.stop();
      throw error;
    });
    const stopped = pollers.stopped.finally(() => watchers.stop().then(() => link.connection.close()));
    return {
      stopped,
      // A deployment that is under way needs the pollers.
      stop: () =>
        watchers
          .stop()
          .then(() => pollers.stop())
          .then(() => stopped),
      reconfigure(config): void {
        configured = configure(config);
        // Its watchers deploy with these.
        link.extend({ modules: config.modules ?? [] });
        start(config).catch((error: unknown) => log.error({}, messageOf(error)));
      },
    };
  } catch (error) {
    await link.connection.close();
    throw error;
  }
}
