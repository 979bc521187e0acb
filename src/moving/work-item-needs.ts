/** What `check` says of a work item: who will do it, or what the configuration lacks. */
import { isBuiltIn } from '../../activities/work';
import { handlerNameOf } from '../../activities/work/classes';
import { isBuiltInCommand } from '../../activities/work/commands';
import { BATCH_JOB_ITEM } from '../batch/items';
import { holdsUnported } from '../handlers/unported';
import type { Definition } from '../model/definition';
import type { WorkItemUse } from '../model/inventory';
import { own } from '../model/json';
import type { Config } from '../worker';
import type { Application } from './application';
import { isApplications } from './old-settings';
import { isTest } from './tree';

export interface WorkItemNeed {
  name: string;
  /** What its kjar names for it. */
  class?: string;
  /** Nothing stands for that class, so it will be an incident. */
  missing?: boolean;
  /** The Java interface of a service task. */
  interface?: string;
  command?: string;
  /** Of a batch job. */
  backend?: string;
  location?: string;
  /** No location of the configuration is for it. */
  off?: boolean;
  registered: boolean;
  /** What is registered for it is still the scaffold's. */
  unported?: boolean;
  builtIn: boolean;
}

/** `kjar` may name a class for it, by which its handler is then found. */
export function needOf(use: Omit<WorkItemUse, 'at'>, config: Config, { kjar }: Definition): WorkItemNeed {
  const { name } = use;
  const className = own(kjar?.handlers, name);
  const handlerName = handlerNameOf({ name, className }, config.workItems);
  return handlerName === undefined
    ? { name, class: className, registered: false, builtIn: false, missing: true }
    : { ...needUnder({ ...use, name: handlerName }, config), name, class: className };
}

function needUnder(
  { name, constants, callsWebService }: Omit<WorkItemUse, 'at'>,
  config: Config,
): WorkItemNeed {
  const handler = own(config.workItems, name) ?? {};
  const isOwn =
    typeof handler === 'function' ||
    ['execute', 'activity', 'workflow', 'command'].some((key) => key in handler);
  const need = { name, registered: isOwn, builtIn: !isOwn && isBuiltIn(name) };
  const { CommandClass: command, Interface, interfaceImplementationRef } = constants;
  if (isOwn) return { ...need, unported: holdsUnported(handler) || undefined };
  if (name === BATCH_JOB_ITEM && constants.Backend !== undefined) {
    const { Backend: backend, Location: location } = constants;
    const isOn = Object.entries(config.batch?.locations ?? {}).some(
      ([each, known]) => known.backend === backend && (location ?? each) === each,
    );
    return { ...need, backend, location, off: !isOn };
  }
  if (name === 'async' && command !== undefined)
    return {
      name,
      command,
      registered: own(config.commands, command) !== undefined,
      unported: holdsUnported(own(config.commands, command)) || undefined,
      builtIn: isBuiltInCommand(command),
    };
  if (name !== 'Service Task') return need;
  const service =
    own(config.services, Interface ?? '') ?? own(config.services, interfaceImplementationRef ?? '');
  const registered = service !== undefined;
  const operations = [constants.Operation, constants.operationImplementationRef];
  return {
    name,
    interface: Interface ?? interfaceImplementationRef,
    registered,
    unported:
      operations.some((each) => service && holdsUnported(Reflect.get(service, each ?? ''))) || undefined,
    builtIn: !registered && callsWebService,
  };
}

export function workItemText({ name, interface: service, command, backend, location }: WorkItemNeed): string {
  const detail = service ?? command ?? (location === undefined ? backend : `${backend ?? ''} at ${location}`);
  return detail === undefined ? name : `${name} (${detail})`;
}

export function workItemVerdict({
  registered,
  unported,
  builtIn,
  command,
  off,
  missing,
}: WorkItemNeed): string {
  if (off) return 'off: add it to batch.locations';
  if (registered) return unported ? 'not ported yet' : 'registered';
  return builtIn ? 'built in' : command === undefined && !missing ? 'stays open' : 'missing';
}

/** `isReplaced` says that the application has a class of its own for a work item that is built in. */
export function originOf(
  { name, interface: service, command, class: wired }: WorkItemNeed,
  { java, registrations }: Application,
): { class?: string; java?: string; isReplaced: boolean } {
  const named = service ?? command ?? wired;
  if (named !== undefined) return { class: named, java: java.fileOf(named), isReplaced: false };
  const registration = registrations.workItems.get(name);
  if (!registration) return { isReplaced: false };
  const { class: className, file } = registration;
  const found = className === undefined ? undefined : java.fileOf(className);
  return {
    class: className,
    java: found ?? (className === undefined && file.endsWith('.java') ? file : undefined),
    isReplaced: isApplications(className) && !isTest(found ?? file) && !isTest(file),
  };
}
