/** Everything that an instance does outside itself. */
import { createHash } from 'node:crypto';
import { ApplicationFailure, Context } from '@temporalio/activity';
import type { WorkItemCall } from '../src/engine/handler-protocol';
import type { Answer, SentEvent } from '../src/engine/messages';
import { TokenwayError } from '../src/client/errors';
import type { Events } from '../src/client/events';
import { retrySecondsOf, type Trial, type Tried } from '../src/handlers/attempt';
import type { Handlers } from '../src/handlers/handler';
import { findHandler, invokeHandler } from '../src/handlers/invoke';
import { callListeners, listenersFor, typesWantedBy, type Listener } from '../src/handlers/listeners';
import type { Permits } from '../src/handlers/permissions';
import { routeOf } from '../src/handlers/routes';
import { own } from '../src/model/json';
import { STORE_OUTSIDE } from '../src/model/references';
import type { Settings } from '../src/model/settings';
import { invokeModule } from '../src/modules/invoke';
import type { AnyModule } from '../src/modules/module';
import type { Storage } from '../src/storage/storage';
import type { ScheduledStarts } from '../src/worker/scheduled-starts';
import type { TimerStarts } from '../src/worker/timer-starts';
import type { BatchActivities } from '../workflows/batch-contract';
import type { BulkActivities } from '../workflows/bulk/contract';
import type { Activities, Deployed } from '../workflows/contract';
import { stepBatchJob } from './batch';
import type { WindowActivities } from '../workflows/windows/contract';
import { MAIL_ATTEMPTS, postMail, type Mailer } from './mail';
import { scheduledActivities } from './scheduled';
import { evaluateSnippet } from './snippets';
import { abortWork, performWork } from './work';
import type { Surroundings, WorkConfig } from './work/built-in';
import { handlerNameOf, noHandlerFor } from './work/classes';
import { runCommand } from './work/commands';

/** What the configuration gives. */
export interface Application {
  handlers: Handlers;
  /** Scenarios have none, so that every work item stays open. */
  work?: WorkConfig;
  listeners?: readonly Listener[];
  listenerClasses?: Record<string, Listener>;
  /** Without it, nobody has any permission. */
  permits?: Permits;
  settings: Settings;
  mailer: Mailer;
  storage?: Storage;
  modules?: readonly AnyModule[];
}

/** What an instance's activities work with. */
export interface Services extends Application {
  events: Pick<Events, 'send' | 'notifyListeners' | 'startInstances' | 'offer'>;
  /** Scenarios deploy nothing, and so have none. */
  timerStarts?: Pick<TimerStarts, 'replace' | 'fire'>;
  discardStored?: Activities['discardStored'];
  scheduledStarts?: ScheduledStarts;
  jobs?: Surroundings['jobs'];
  batchJobs?: Surroundings['batchJobs'];
  windows?: WindowActivities;
  bulk?: BulkActivities;
  findProcess(process: string, version?: number): Promise<Deployed>;
}

/** An activity hears that it is cancelled in the answer to a heartbeat. */
export const HEARTBEAT_INTERVAL = 1_000;
/** Under Temporal's 2 MiB for a result. */
const MAX_ANSWER_SIZE = 1_900_000;

/** `servicesFor` is asked at each call, so that a reloaded configuration takes effect at once. */
export function createActivities(
  servicesFor: (instance: string) => Services,
  print: (instance: string, line: string) => void,
): Activities & BatchActivities & BulkActivities & WindowActivities {
  const caller = (): string => Context.current().info.workflowExecution?.workflowId ?? '';
  const services = (): Services => servicesFor(caller());
  const eventsOf = ({ sender = '' }: SentEvent): Services['events'] => servicesFor(sender).events;
  const bulk = (): BulkActivities => {
    const { bulk: activities } = services();
    if (!activities) throw new Error('This worker runs no bulk operations.');
    return activities;
  };

  /** `name` is that of a work item or of a command. */
  const work = async (
    table: 'workItems' | 'commands',
    name: string,
    attemptsMade: number | undefined,
    perform: (surroundings: Surroundings, trial: Trial) => Promise<Tried>,
  ): Promise<Answer> => {
    const [instance, { work: config, mailer, jobs, batchJobs, permits, storage }] = [caller(), services()];
    if (!config || !jobs) return {};
    const handler = own<object>(config[table], name);
    // A work item's workflow is started by a job, which is made here.
    const isHere = table === 'workItems' && routeOf(handler)?.kind === 'workflow';
    const surroundings = {
      ...config,
      mailer,
      jobs,
      batchJobs,
      permits,
      storage,
      now: Date.now,
      print: (line: string): void => print(instance, line),
    };
    return runHandler(name, isHere ? undefined : handler, attemptsMade, (trial) =>
      perform(surroundings, trial),
    );
  };

  const workItem = async (
    item: WorkItemCall,
    made: number | undefined,
    perform: typeof performWork,
  ): Promise<Answer> => {
    const name = handlerNameOf(item, services().work?.workItems);
    if (name !== undefined)
      return work('workItems', name, made, (around, trial) => perform(around, item, trial, name));
    return conclude(noHandlerFor(item));
  };

  return {
    invokeHandler(call, attemptsMade) {
      const application = services();
      const {
        module,
        handler: { className },
      } = call;
      if (module)
        return runHandler(className, undefined, attemptsMade, (trial) =>
          invokeModule(application, call, module, trial),
        );
      return runHandler(className, findHandler(application.handlers, className), attemptsMade, (trial) =>
        invokeHandler(application, call, trial),
      );
    },

    performWork: (item, made) => workItem(item, made, performWork),
    abortWork: (item, made) => workItem(item, made, abortWork),
    runCommand: (call) =>
      work('commands', call.command, 0, (around, trial) => runCommand(around, call, trial)),

    stepBatchJob(step, job) {
      const { work: config, batchJobs: runs } = services();
      if (!config || !runs) throw new Error('This worker runs no batch jobs.');
      const { info, cancellationSignal: interruption } = Context.current();
      const relay = (line: string): void => print(job.origin?.instance ?? job.id, line);
      const around = { ...config.batch, runs, taskQueue: info.taskQueue, interruption, print: relay };
      return beating(stepBatchJob(around, step, job));
    },

    deliverEvents(events, classes) {
      const deliver = async (): Promise<void> => {
        for (const call of callListeners(listenersFor(services(), classes), events)) await call;
      };
      return beating(deliver());
    },

    evaluateSnippet,
    ...scheduledActivities(() => services().scheduledStarts),

    publishEvent: (event) => beating(eventsOf(event).send(event)),
    notifyListeners: (event, reached) => beating(eventsOf(event).notifyListeners(event, reached)),
    startInstances: (event) => beating(eventsOf(event).startInstances(event)),
    offerMessage: (event, expecting) => beating(eventsOf(event).offer(event, expecting)),
    scheduleStarts: (entry, earlier) => services().timerStarts?.replace(entry, earlier) ?? Promise.resolve(),
    discardStored: (ids) => services().discardStored?.(ids) ?? Promise.resolve(),
    startByTimer: (start, scheduledFor) =>
      services().timerStarts?.fire(start, scheduledFor) ?? Promise.resolve(''),
    scheduleWindows: (name, wanted) => services().windows?.scheduleWindows(name, wanted) ?? Promise.resolve(),
    launchRun: (launch) => services().windows?.launchRun(launch) ?? Promise.resolve(null),
    lookAtRuns: (runs) => services().windows?.lookAtRuns(runs) ?? Promise.resolve([]),
    deliverVerdicts: (verdicts) => services().windows?.deliverVerdicts(verdicts) ?? Promise.resolve(),
    selectInstances: (order, cursor) => beating(bulk().selectInstances(order, cursor)),
    actOnInstances: (order, ids, room) => beating(bulk().actOnInstances(order, ids, room)),

    async sendMail(mail) {
      const { isFinal, ...answer } = await beating(postMail(services().mailer, mail));
      const attempts = isFinal ? 1 : MAIL_ATTEMPTS;
      return conclude({
        ...answer,
        retrySeconds: retrySecondsOf({ attempts }, Context.current().info, undefined),
      });
    },

    async findProcess(process, version) {
      try {
        return await services().findProcess(process, version ?? undefined);
      } catch (error) {
        throw error instanceof TokenwayError && error.code === 'not-found'
          ? ApplicationFailure.nonRetryable(error.message)
          : error;
      }
    },

    loadSettings(known, classes) {
      const { settings: common, listenerClasses } = services();
      const settings = classes
        ? { ...common, listensTo: typesWantedBy(listenersFor(services(), classes)) }
        : common;
      for (const name of known ? [] : (classes ?? []))
        if (!own(listenerClasses, name))
          print(caller(), `Its kjar names the listener ${name}, which is not among the "listenerClasses".`);
      const digest = createHash('sha256').update(JSON.stringify(settings)).digest('base64url').slice(0, 16);
      return Promise.resolve(digest === known ? null : { settings, digest });
    },
  };
}

async function beating<T>(work: Promise<T>): Promise<T> {
  const context = Context.current();
  const timer = setInterval(() => context.heartbeat(), HEARTBEAT_INTERVAL);
  return work.finally(() => clearInterval(timer));
}

/** An instance whose settings are not the latest can call the wrong place, and is then told the right one. */
async function runHandler(
  name: string,
  handler: object | undefined,
  attemptsMade: number | undefined,
  perform: (trial: Trial) => Promise<Tried>,
): Promise<Answer> {
  const { info, cancellationSignal: interruption } = Context.current();
  const route = routeOf(handler);
  if (route && route.kind !== 'local' && (route.kind !== 'queue' || route.taskQueue !== info.taskQueue))
    return info.isLocal ? { relay: { attemptsMade: 0, waitSeconds: 0 } } : { route };

  const tried = await beating(perform({ attempt: info.attempt + (attemptsMade ?? 0), interruption }));
  // The failure is then the cancellation's doing. A worker that is stopping leaves the call to another.
  if (tried.failure) interruption.throwIfAborted();
  if (info.isLocal && tried.retrySeconds !== undefined)
    return { relay: { attemptsMade: 1, waitSeconds: tried.retrySeconds } };
  if (Buffer.byteLength(JSON.stringify({ ...tried, error: undefined })) <= MAX_ANSWER_SIZE)
    return conclude(tried);
  const message = `${name} set variables of more than 2 MiB. ${STORE_OUTSIDE}`;
  return conclude({ failure: { code: 'limit', message } });
}

/** A failure is thrown, so that the Temporal UI shows it as one and Temporal spaces the attempts. */
function conclude({ error, retrySeconds, ...answer }: Tried): Answer {
  const { failure } = answer;
  if (!failure) return answer;
  throw ApplicationFailure.create({
    message: failure.message,
    type: failure.code,
    details: [answer],
    nonRetryable: retrySeconds === undefined,
    nextRetryDelay: retrySeconds && Math.ceil(retrySeconds * 1000),
    cause: error instanceof Error ? outlineOf(error) : undefined,
  });
}

/** It goes into the history and the log. An HTTP library's error carries its request, with any secret in that, and may be huge. */
function outlineOf({ message, stack = '' }: Error): Error {
  const outline = new Error(message.slice(0, 2_000));
  return Object.assign(outline, { stack: stack.replace(message, () => outline.message).slice(0, 10_000) });
}
