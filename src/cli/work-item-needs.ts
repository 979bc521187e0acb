/** What `check` says of a work item: who will do it, or what the configuration lacks. */
import { isBuiltIn } from '../../activities/work';
import { isBuiltInCommand } from '../../activities/work/commands';
import { BATCH_JOB_ITEM } from '../batch/items';
import type { WorkItemUse } from '../model/inventory';
import { own } from '../model/json';
import type { Config } from '../worker';

export interface WorkItemNeed {
  name: string;
  /** The Java interface of a service task. */
  interface?: string;
  command?: string;
  /** Of a batch job. */
  backend?: string;
  location?: string;
  /** No location of the configuration is for it. */
  off?: boolean;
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

export function workItemText({ name, interface: service, command, backend, location }: WorkItemNeed): string {
  const detail = service ?? command ?? (location === undefined ? backend : `${backend ?? ''} at ${location}`);
  return detail === undefined ? name : `${name} (${detail})`;
}

export function workItemVerdict({ registered, builtIn, command, off }: WorkItemNeed): string {
  if (off) return 'off: add it to batch.locations';
  if (registered) return 'registered';
  return builtIn ? 'built in' : command === undefined ? 'stays open' : 'missing';
}
