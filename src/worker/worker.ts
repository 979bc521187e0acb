import { pino } from 'pino';
import type { Application, Services } from '../../activities';
import { directoryOf, Events } from '../client/events';
import { Instances } from '../client/instances';
import { openLink, type ConnectOptions } from '../client/link';
import { Registry } from '../client/registry';
import { formatDiagnostic } from '../model/diagnostics';
import { createMailer } from './configuration/mailer';
import { readResources } from './configuration/resources';
import { checkConfig, type Config } from './configuration/schema';
import type { Log } from './log';
import { startPoller, type Poller } from './poller';
import { registerSearchAttributes } from './search-attributes';
import { TimerStarts } from './timer-starts';

export interface WorkerOptions extends Pick<ConnectOptions, 'address' | 'namespace'> {
  config?: Config;
  /** What the configuration's paths are relative to. By default, the working folder. */
  folder?: string;
  /** Gets what scripts print, and Tokenway's own warnings. By default, pino on standard output. */
  log?: Log;
  /** With no mail server configured, shows mail in the log instead of raising an incident. */
  logsMail?: boolean;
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
    const { settings, jbpm, warnings } = readResources(config, folder);
    for (const warning of warnings) log.warn({}, formatDiagnostic(warning));
    return {
      handlers: config.handlers ?? {},
      workItems: config.workItems ?? {},
      settings,
      mailer: createMailer(config.mail ?? {}, jbpm, log, logsMail),
    };
  };
  let configured = configure(options.config ?? {});

  const link = await openLink({ address, namespace, taskQueue: options.config?.taskQueue });
  try {
    const registry = new Registry(link);
    const instances = new Instances(link);
    const onTemporal: Omit<Services, keyof Application> = {
      findProcess: (process, version) => link.call(() => registry.find(process, version)),
      events: new Events(link, instances, directoryOf(link, registry)),
      timerStarts: new TimerStarts(link, registry, instances, () => configured.settings),
    };
    await registerSearchAttributes(link, log);
    const poller = await startPoller(link, {
      address,
      servicesFor: () => ({ ...configured, ...onTemporal }),
      print: (instance, stream, lines) =>
        lines.forEach((line) => log[stream === 'out' ? 'info' : 'warn']({ instance }, line)),
      // The instance's trail has them.
      fired: () => undefined,
    });
    const stopped = poller.stopped.finally(() => link.connection.close());
    return {
      stopped,
      stop: () => poller.stop().then(() => stopped),
      reconfigure: (config) => void (configured = configure(config)),
    };
  } catch (error) {
    await link.connection.close();
    throw error;
  }
}
