/** A kjar names a class for a work item. */
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import type { WorkItemHandlers } from '../../src/handlers/work-items';
import { own } from '../../src/model/json';

/** The built-in handlers that stand for jBPM's. With no name, the item waits to be completed from outside. */
const JBPMS_OWN: Readonly<Record<string, string>> = {
  RESTWorkItemHandler: 'Rest',
  WebServiceWorkItemHandler: 'WebService',
  EmailWorkItemHandler: 'Email',
  SystemOutWorkItemHandler: 'Log',
  ServiceTaskHandler: 'Service Task',
  SendTaskHandler: 'Send Task',
  AsyncWorkItemHandler: 'async',
  DoNothingWorkItemHandler: '',
  ReceiveTaskHandler: '',
};

/** The name to look its handler up by: its own if the configuration has that, or else its class. Undefined if nothing can do it. */
export function handlerNameOf(
  { name, className }: Pick<WorkItemCall, 'name' | 'className'>,
  workItems: WorkItemHandlers = {},
): string | undefined {
  if (className === undefined || own(workItems, name)) return name;
  if (own(workItems, className)) return className;
  const [, simpleName = ''] = /^org\.(?:jbpm|drools)\..*\.(\w+)$/.exec(className) ?? [];
  return own(JBPMS_OWN, simpleName);
}

export function noHandlerFor({ className = '' }: WorkItemCall): Answer {
  const message = `No handler is registered for ${className}. Add one under "workItems" in the configuration, and retry.`;
  return { failure: { code: 'handler-missing', message } };
}
