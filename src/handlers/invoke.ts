import { MOVING, type Change, type HandlerCall, type HandlerRole } from '../engine/handler-protocol';
import { own } from '../model/json';
import type { Storage } from '../storage/storage';
import type { Timekeeping } from '../time/business-calendar';
import { exceptionOf, retrySecondsOf, timeoutOf, withTimeout, type Trial, type Tried } from './attempt';
import { BUILT_IN_HANDLERS } from './built-in';
import { createContext } from './context';
import type { ExecutionContext, HandlerFunction, HandlerObject, Handlers } from './handler';
import type { Permits } from './permissions';
import { checkText, Recorder } from './recorder';
import { exchangeFor, loadAll, settleChanges, StorageFailure } from './storing';
import { isUnported, unportedFault } from './unported';

const METHOD_OF_ROLE = {
  action: 'execute',
  decision: 'decide',
  assignment: 'assign',
  'initialize-task': 'initializeTaskVariables',
  'submit-task': 'submitTaskVariables',
} as const satisfies Record<HandlerRole, keyof HandlerObject>;

export function findHandler(handlers: Handlers, className: string): HandlerObject | undefined {
  const handler = own(handlers, className) ?? own(BUILT_IN_HANDLERS, className);
  return typeof handler === 'function' ? { execute: handler } : handler;
}

function methodFor(handler: HandlerObject | undefined, role: HandlerRole): HandlerFunction | undefined {
  const method = handler?.[METHOD_OF_ROLE[role]] ?? handler?.execute;
  // A task controller may care for only one of its two moments.
  const isOtherHalf =
    role.endsWith('-task') &&
    (handler?.initializeTaskVariables ?? handler?.submitTaskVariables) !== undefined;
  return method?.bind(handler) ?? (isOtherHalf ? (): void => undefined : undefined);
}

export interface Invoking {
  handlers: Handlers;
  settings: Timekeeping;
  permits?: Permits;
  storage?: Storage;
}

/** Calls a handler once. Whatever it does, the result is an answer for the engine. */
export async function invokeHandler(
  { handlers, settings, permits, storage }: Invoking,
  call: HandlerCall,
  trial: Trial,
): Promise<Tried> {
  const { className } = call.handler;
  const handler = findHandler(handlers, className);
  const method = methodFor(handler, call.role);
  if (!handler && call.handler.optional) return { outcome: { changes: [] } };
  if (!method) {
    const message = handler
      ? `The handler for ${className} has no ${METHOD_OF_ROLE[call.role]}() function. Add it, and retry.`
      : `No handler is registered for ${className}. Add one under "handlers" in the configuration, and retry.`;
    return { failure: { code: 'handler-missing', message } };
  }

  const exchange = exchangeFor(storage, call);
  const recorder = new Recorder(exchange);
  try {
    return await withTimeout(timeoutOf(handler), trial, async (signal) => {
      await loadAll(exchange, call.variables, call.transients, ...call.tasks.map((task) => task.variables));
      const context = createContext(call, recorder, settings, signal, permits);
      const returned = interpret(await method(context), context, recorder);
      return { outcome: { changes: await settleChanges(exchange, recorder.finish(), signal), returned } };
    });
  } catch (error) {
    if (isUnported(error)) return { failure: unportedFault(className, error), error };
    const thrown = exceptionOf(error);
    const message = `${className} failed: ${thrown.message ?? thrown.type}`;
    const exception = error instanceof StorageFailure ? undefined : thrown;
    // As in a transaction that is rolled back, a handler that throws stores nothing.
    const changes = changesSoFar(recorder).filter((change) => !exchange.hasMarks(change));
    return {
      failure: { code: 'handler-failed', message, exception, changes },
      error,
      retrySeconds: retrySecondsOf(handler ?? {}, trial, error),
    };
  }
}

function interpret(result: unknown, context: ExecutionContext, recorder: Recorder): string | undefined {
  if (context.role === 'decision') return checkText(result, 'The transition that a decision handler returns');
  const isAssigned = context.assignable.actorId !== null;
  if (context.role === 'assignment' && typeof result === 'string' && !isAssigned)
    context.assignable.actorId = result;
  if (context.role === 'assignment' && Array.isArray(result))
    context.assignable.pooledActors = result as string[];
  const namesWayOut =
    context.isNodeAction && typeof result === 'string' && context.node?.transitions.includes(result);
  if (namesWayOut && !recorder.finish().some(({ kind }) => MOVING.has(kind))) context.leaveNode(result);
  return undefined;
}

function changesSoFar(recorder: Recorder): Change[] {
  try {
    return recorder.finish();
  } catch {
    return [];
  }
}
