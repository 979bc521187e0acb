/** What `check` says of a work item: who will do it, or what the configuration lacks. */
import { isBuiltIn } from '../../activities/work';
import { isBuiltInCommand } from '../../activities/work/commands';
import type { WorkItemUse } from '../model/inventory';
import { own } from '../model/json';
import type { Config } from '../worker';

export interface WorkItemNeed {
  name: string;
  /** The Java interface of a service task. */
  interface?: string;
  command?: string;
  registered: boolean;
  builtIn: boolean;
}

export function needOf(
  { name, constants, callsWebService }: Omit<WorkItemUse, 'at'>,
  config: Config,
): WorkItemNeed {
  const handler = own(config.workItems, name) ?? {};
  const isOwn =
    typeof handler === 'function' ||
    ['execute', 'activity', 'workflow', 'command'].some((key) => key in handler);
  const need = { name, registered: isOwn, builtIn: !isOwn && isBuiltIn(name) };
  const { CommandClass: command, Interface, interfaceImplementationRef } = constants;
  if (isOwn) return need;
  if (name === 'async' && command !== undefined)
    return {
      name,
      command,
      registered: own(config.commands, command) !== undefined,
      builtIn: isBuiltInCommand(command),
    };
  if (name !== 'Service Task') return need;
  const registered = [Interface, interfaceImplementationRef].some((each) => own(config.services, each ?? ''));
  return {
    name,
    interface: Interface ?? interfaceImplementationRef,
    registered,
    builtIn: !registered && callsWebService,
  };
}

export function workItemText({ name, interface: service, command }: WorkItemNeed): string {
  const detail = service ?? command;
  return detail === undefined ? name : `${name} (${detail})`;
}

export function workItemVerdict({ registered, builtIn, command }: WorkItemNeed): string {
  if (registered) return 'registered';
  return builtIn ? 'built in' : command === undefined ? 'stays open' : 'missing';
}
