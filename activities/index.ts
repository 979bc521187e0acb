/** Everything that an instance does outside itself. */
import { createHash } from 'node:crypto';
import { ApplicationFailure, Context } from '@temporalio/activity';
import type { Answer, SentEvent } from '../src/engine/messages';
import { TokenwayError } from '../src/client/errors';
import type { Events } from '../src/client/events';
import type { Handlers } from '../src/handlers/handler';
import { findHandler, invokeHandler } from '../src/handlers/invoke';
import { findWorkItemHandler, performWork, type WorkItemHandlers } from '../src/handlers/work-items';
import type { Settings } from '../src/model/settings';
import type { TimerStarts } from '../src/worker/timer-starts';
import type { Activities, Deployed } from '../workflows/contract';
import { MAIL_ATTEMPTS, postMail, type Mailer } from './mail';
import { evaluateSnippet } from './snippets';

/** What the configuration gives. */
export interface Application {
  handlers: Handlers;
  workItems: WorkItemHandlers;
  settings: Settings;
  mailer: Mailer;
}

/** What an instance's activities work with. */
export interface Services extends Application {
  events: Pick<Events, 'send' | 'notifyListeners' | 'startInstances' | 'offer'>;
  /** Scenarios deploy nothing, and so have none. */
  timerStarts?: Pick<TimerStarts, 'replace' | 'fire'>;
  findProcess(process: string, version?: number): Promise<Deployed>;
}

const HEARTBEAT_INTERVAL = 3_000;
/** Under Temporal's 2 MiB for a result. */
const MAX_ANSWER_SIZE = 1_900_000;

/** `servicesFor` is asked at each call, so that a reloaded configuration takes effect at once. */
export function createActivities(servicesFor: (instance: string) => Services): Activities {
  const services = (): Services => servicesFor(Context.current().info.workflowExecution?.workflowId ?? '');
  const eventsOf = ({ sender = '' }: SentEvent): Services['events'] => servicesFor(sender).events;
  return {
    async invokeHandler(call) {
      const { handlers, settings } = services();
      const { className } = call.handler;
      return concludeHandler(
        className,
        await beating(invokeHandler(handlers, call, settings)),
        findHandler(handlers, className),
      );
    },

    async performWork(item) {
      const { workItems } = services();
      return concludeHandler(
        item.name,
        await beating(performWork(workItems, item)),
        findWorkItemHandler(workItems, item.name),
      );
    },

    evaluateSnippet,

    publishEvent: (event) => beating(eventsOf(event).send(event)),
    notifyListeners: (event, reached) => beating(eventsOf(event).notifyListeners(event, reached)),
    startInstances: (event) => beating(eventsOf(event).startInstances(event)),
    offerMessage: (event, expecting) => beating(eventsOf(event).offer(event, expecting)),
    scheduleStarts: (entry, earlier) => services().timerStarts?.replace(entry, earlier) ?? Promise.resolve(),
    startByTimer: (start, scheduledFor) =>
      services().timerStarts?.fire(start, scheduledFor) ?? Promise.resolve(''),

    async sendMail(mail) {
      const { isFinal, ...answer } = await beating(postMail(services().mailer, mail));
      return conclude(answer, isFinal ? 1 : MAIL_ATTEMPTS);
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

    loadSettings(known) {
      const { settings } = services();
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

function concludeHandler(
  name: string,
  { error, ...answer }: Answer & { error?: unknown },
  handler?: { attempts?: number },
): Answer {
  if (Buffer.byteLength(JSON.stringify(answer)) <= MAX_ANSWER_SIZE)
    return conclude(answer, handler?.attempts ?? 1, error);
  return conclude(
    {
      failure: {
        code: 'limit',
        message: `${name} set variables of more than 2 MiB. Store large values elsewhere.`,
      },
    },
    1,
  );
}

/** A failure is thrown, so that the Temporal UI shows it as one and Temporal spaces the attempts. */
function conclude(answer: Answer, attempts: number, error?: unknown): Answer {
  const { failure } = answer;
  if (!failure) return answer;
  throw ApplicationFailure.create({
    message: failure.message,
    type: failure.code,
    details: [answer],
    nonRetryable: Context.current().info.attempt >= attempts,
    cause: error instanceof Error ? error : undefined,
  });
}
