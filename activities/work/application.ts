/** Calls the functions that the application has registered for work items and for service tasks. */
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import { exceptionOf, WorkFailure, type Trial } from '../../src/handlers/attempt';
import type { HandlerOptions } from '../../src/handlers/handler';
import { actingIn } from '../../src/handlers/permissions';
import { exchangeFor, loadAll, settle, writeResults } from '../../src/handlers/storing';
import type { ServiceInterfaces, ServiceOperation, WorkItem } from '../../src/handlers/work-items';
import { messageOf, quoted } from '../../src/model/diagnostics';
import { isJsonObject, mapValues, own, type JsonObject } from '../../src/model/json';
import { toJavaScript, variablesFromJavaScript } from '../../src/model/plain';
import { isReference } from '../../src/model/references';
import type { Exchange } from '../../src/storage/exchange';
import { completed, HANDLER_EXCEPTION, type Surroundings } from './built-in';
import { CALLS, workOf } from './calls';
import { Parameters } from './parameters';

/** All that one try at an item has to go by. */
export interface Turn {
  surroundings: Surroundings;
  item: WorkItemCall;
  options: HandlerOptions;
  trial: Trial;
  signal: AbortSignal;
}

/** The work has been done, so a result that is wrong must not have it done again. */
function resultsOf(exchange: Exchange, returned: unknown): JsonObject {
  const results = writeResults(exchange, returned) ?? {};
  if (isJsonObject(results) && !isReference(results)) return results;
  throw new WorkFailure('It must return an object of results, such as { Result: 5 }, or nothing.');
}

export async function callFunction(turn: Turn, execute: (item: WorkItem) => unknown): Promise<Answer> {
  const { surroundings, item, options, trial, signal } = turn;
  const { id, name, key, instance, node } = item;
  const exchange = exchangeFor(surroundings.storage, item);
  await loadAll(exchange, item.parameters);
  const chosen: { answer?: Answer } = {};
  const returned = await execute({
    id,
    name,
    parameters: mapValues(item.parameters, exchange.read),
    ...actingIn(item, surroundings.permits),
    idempotencyKey: key,
    attempt: trial.attempt,
    abortSignal: signal,
    processInstance: { id: instance.id, key: instance.key ?? null },
    processDefinition: { name: instance.process, version: instance.version },
    node: { id: node.id, name: node.name ?? null },
    leaveOpen: () => void (chosen.answer = {}),
    abort: () => void (chosen.answer = { work: {} }),
    async callBuiltIn(builtIn, given) {
      const parameters = variablesFromJavaScript(given);
      // What is passed on as it came still has its variables kept as text.
      const insertions = item.insertions?.filter(
        ([each]) => own(parameters, each) === own(item.parameters, each),
      );
      const work = workOf({ ...item, parameters, insertions, isDetached: true }, options, trial, signal);
      const call = own(CALLS, builtIn);
      if (!call)
        throw new TypeError(`There is no built-in "${builtIn}". There are ${quoted(Object.keys(CALLS))}.`);
      const answer = await call(surroundings, work);
      if (!answer) throw new WorkFailure(`A test calls ${builtIn} only with the option "callsOut".`);
      return mapValues(answer.work?.results ?? {}, toJavaScript);
    },
  });
  return chosen.answer ?? completed(await settle(exchange, resultsOf(exchange, returned), signal));
}

/** A class's methods count, but not those that every object has. */
function operationIn(service: object, name: string): ServiceOperation | undefined {
  const found: unknown = Reflect.get(service, name);
  return typeof found === 'function' && !(name in Object.prototype && !Object.hasOwn(service, name))
    ? (found as ServiceOperation).bind(service)
    : undefined;
}

export function serviceOf(services: ServiceInterfaces, parameters: Parameters): object | undefined {
  return ['Interface', 'interfaceImplementationRef']
    .map((name) => own(services, parameters.text(name)?.trim() ?? ''))
    .find(Boolean);
}

export function callService(turn: Turn, service: object): Promise<Answer> {
  const parameters = new Parameters(turn.item);
  const names = ['Operation', 'operationImplementationRef'].flatMap(
    (name) => parameters.text(name)?.trim() ?? [],
  );
  const operation = names.map((name) => operationIn(service, name)).find(Boolean);
  if (!operation)
    throw new WorkFailure(
      `The service ${parameters.text('Interface', 'interfaceImplementationRef') ?? ''} has no operation "${names[0] ?? ''}". Add it, and retry.`,
    );
  return callFunction(turn, async (item) => {
    try {
      return { Result: await operation(item.parameters.Parameter ?? null, item) };
    } catch (error) {
      if (error instanceof WorkFailure) throw error;
      throw new WorkFailure(messageOf(error), {
        exception: exceptionOf(error),
        aliases: [HANDLER_EXCEPTION],
        attempts: 1,
      });
    }
  });
}
