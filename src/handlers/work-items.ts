/** The handlers of BPMN's work items. */
import type { WorkItemCall } from '../engine/handler-protocol';
import type { Answer } from '../engine/messages';
import { messageOf } from '../model/diagnostics';
import { isJsonObject, mapValues, own } from '../model/json';
import { fromJavaScript, toJavaScript } from '../model/plain';
import { exceptionOf, withTimeout } from './attempt';
import type { HandlerObject } from './handler';

export interface WorkItem {
  /** The id by which the SDK, the gateway and the CLI complete it. */
  readonly id: string;
  readonly name: string;
  readonly parameters: Record<string, unknown>;
  /** The same each time that this one item is tried. Pass it to systems that must not act twice. */
  readonly idempotencyKey: string;
  /** Aborted when the handler's time is up. */
  readonly abortSignal: AbortSignal;
  readonly processInstance: { readonly id: string; readonly key: string | null };
  readonly processDefinition: { readonly name: string; readonly version: number };
  readonly node: { readonly id: string; readonly name: string | null };
  /** Keeps the item open when the handler returns, for something else to complete later. */
  leaveOpen(): void;
  /** Lets the token go on with no results. */
  abort(): void;
}

/** Completes the item by returning, with an object if it has results. */
export type WorkItemFunction = (item: WorkItem) => unknown;

export interface WorkItemObject extends Pick<HandlerObject, 'attempts' | 'timeoutSeconds'> {
  execute: WorkItemFunction;
}

/** By the work item's name, such as `Log` or `Service Task`. */
export type WorkItemHandlers = Readonly<Record<string, WorkItemFunction | WorkItemObject>>;

export function findWorkItemHandler(handlers: WorkItemHandlers, name: string): WorkItemObject | undefined {
  const handler = own(handlers, name);
  return typeof handler === 'function' ? { execute: handler } : handler;
}

/** Calls the item's handler once. With none, the item stays open. */
export async function performWork(
  handlers: WorkItemHandlers,
  call: WorkItemCall,
): Promise<Answer & { error?: unknown }> {
  const { id, name, instance, node } = call;
  const handler = findWorkItemHandler(handlers, name);
  if (!handler) return {};
  const chosen: { answer?: Answer } = {};
  try {
    const returned = await withTimeout(handler.timeoutSeconds, (abortSignal) =>
      handler.execute({
        id,
        name,
        parameters: mapValues(call.parameters, toJavaScript),
        idempotencyKey: call.key,
        abortSignal,
        processInstance: { id: instance.id, key: instance.key ?? null },
        processDefinition: { name: instance.process, version: instance.version },
        node: { id: node.id, name: node.name ?? null },
        leaveOpen: () => void (chosen.answer = {}),
        abort: () => void (chosen.answer = { work: {} }),
      }),
    );
    if (chosen.answer) return chosen.answer;
    const results = fromJavaScript(returned) ?? {};
    if (!isJsonObject(results))
      throw new TypeError('It must return an object of results, such as { Result: 5 }, or nothing.');
    return { work: { results } };
  } catch (error) {
    const message = `The handler of ${name} failed: ${messageOf(error).slice(0, 2_000)}`;
    return { failure: { code: 'handler-failed', message, exception: exceptionOf(error) }, error };
  }
}
