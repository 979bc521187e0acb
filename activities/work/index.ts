/** Finds who does a work item: the application's handler, or else a built-in one. With neither, the item stays open. */
import { BATCH_JOB_ITEM, CANCEL_BATCH_JOBS_ITEM } from '../../src/batch/items';
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import { tryOnce, type Trial, type Tried } from '../../src/handlers/attempt';
import type { HandlerOptions } from '../../src/handlers/handler';
import { routeOf } from '../../src/handlers/routes';
import { withValues } from '../../src/handlers/storing';
import type { WorkItemObject } from '../../src/handlers/work-items';
import { isWebService } from '../../src/model/flow';
import { own, type Json } from '../../src/model/json';
import { withoutTags } from '../../src/model/plain';
import { callFunction, callService, serviceOf, type Turn } from './application';
import { cancelBatchJobs, submitBatchJob, withdrawBatchJob } from './batch';
import { completed, type Surroundings } from './built-in';
import { CALLS, workOf, type CallName } from './calls';
import { submitCommand, submitWorkflow, withdrawJob } from './executor';
import { Parameters } from './parameters';

interface Performer {
  execute(turn: Turn): Answer | Promise<Answer>;
  abort?(turn: Turn): Promise<unknown>;
  hasJob?: boolean;
}

function calling(name: CallName): Performer {
  return {
    execute: ({ surroundings, item, options, trial, signal }) =>
      withValues(
        surroundings.storage,
        item,
        item.parameters,
        signal,
        (parameters) =>
          CALLS[name](surroundings, workOf({ ...item, parameters }, options, trial, signal)) ?? {},
      ),
  };
}

function printing(line: (message: string) => string): Performer {
  return {
    execute({ surroundings, item }) {
      const message: Json = withoutTags(new Parameters(item).value('Message'));
      surroundings.print(line(typeof message === 'string' ? message : JSON.stringify(message)));
      return completed();
    },
  };
}

function viaExecutor(submit: Performer['execute']): Performer {
  return {
    execute: submit,
    abort: ({ surroundings, item }) => withdrawJob(surroundings, item),
    hasJob: true,
  };
}

const serviceTask: Performer = {
  execute(turn) {
    const parameters = new Parameters(turn.item);
    const service = serviceOf(turn.surroundings.services, parameters);
    if (service) return callService(turn, service);
    const hasWsdl = turn.item.webService !== undefined || parameters.nameOf('Url') !== undefined;
    return hasWsdl && isWebService(parameters.text('implementation'))
      ? calling('WebService').execute(turn)
      : {};
  },
};

const BUILT_IN: Readonly<Record<string, Performer>> = {
  Rest: calling('Rest'),
  REST: calling('Rest'),
  WebService: calling('WebService'),
  'JAX-WS-Dispatcher-Service': calling('JAX-WS-Dispatcher-Service'),
  Email: calling('Email'),
  Log: printing((message) => message),
  'Send Task': printing((message) => `Sending message: ${message}`),
  'Service Task': serviceTask,
  async: viaExecutor(({ surroundings, item }) => submitCommand(surroundings, item)),
  [BATCH_JOB_ITEM]: {
    execute: ({ surroundings, item }) => submitBatchJob(surroundings, item),
    abort: ({ surroundings, item }) => withdrawBatchJob(surroundings, item),
    hasJob: true,
  },
  [CANCEL_BATCH_JOBS_ITEM]: { execute: ({ surroundings, item }) => cancelBatchJobs(surroundings, item) },
};

export function isBuiltIn(name: string): boolean {
  return Object.hasOwn(BUILT_IN, name);
}

function ofApplication(handler: WorkItemObject): Performer {
  const abort = handler.abort?.bind(handler);
  return {
    execute: (turn) => callFunction(turn, (item) => handler.execute(item)),
    abort:
      abort &&
      ((turn): Promise<unknown> =>
        callFunction(turn, (item) => Promise.resolve(abort(item)).then(() => null))),
  };
}

function find({ workItems }: Surroundings, name: string): { performer?: Performer; options: HandlerOptions } {
  const handler = own(workItems, name) ?? {};
  if (typeof handler === 'function') return { performer: ofApplication({ execute: handler }), options: {} };
  if ('execute' in handler) return { performer: ofApplication(handler), options: handler };
  if ('command' in handler)
    return {
      performer: viaExecutor(({ surroundings, item }) => submitCommand(surroundings, item, handler.command)),
      options: {},
    };
  const route = routeOf(handler);
  if (route?.kind === 'workflow')
    return {
      performer: viaExecutor(({ surroundings, item }) => submitWorkflow(surroundings, item, route)),
      options: {},
    };
  return { performer: route?.kind === 'activity' ? undefined : own(BUILT_IN, name), options: handler };
}

export async function performWork(
  surroundings: Surroundings,
  item: WorkItemCall,
  trial: Trial,
  handlerName = item.name,
): Promise<Tried> {
  const { performer, options } = find(surroundings, handlerName);
  if (!performer) return {};
  const tried = await tryOnce(`The handler of ${item.name}`, options, trial, async (signal) =>
    performer.execute({ surroundings, item, options, trial, signal }),
  );
  return performer.abort ? { ...tried, hearsAbort: true, hasJob: performer.hasJob } : tried;
}

export async function abortWork(
  surroundings: Surroundings,
  item: WorkItemCall,
  trial: Trial,
  handlerName = item.name,
): Promise<Tried> {
  const { performer, options } = find(surroundings, handlerName);
  return tryOnce(`Aborting ${item.name}`, options, trial, async (signal) => {
    await performer?.abort?.({ surroundings, item, options, trial, signal });
    return {};
  });
}
