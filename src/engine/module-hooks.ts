/** Plans the calls of modules' hooks. For a process with no module, each function here returns at once. */
import type { Definition, Node } from '../model/definition';
import type { Hook } from '../model/modules';
import type { Frame } from './frames';
import type { Run } from './run';
import type { Task, Token } from './state';

export function hookFrames(
  { modules = [] }: Definition,
  hook: Hook,
  token: Token,
  nodeId?: string,
  task?: Task,
): Frame[] {
  const place = nodeId ?? task?.node?.id;
  return modules
    .filter(
      ({ hooks, watched }) =>
        hooks.includes(hook) && (place === undefined || (watched?.includes(place) ?? true)),
    )
    .map(({ name }) => ({ op: 'callHook', token, module: name, hook, nodeId, task }));
}

export function callHooks(run: Run, hook: Hook, token: Token, nodeId?: string, task?: Task): void {
  if (run.definition.modules) run.hook(hookFrames(run.definition, hook, token, nodeId, task));
}

export function hookEntry(run: Run, token: Token, { id }: Node): void {
  if (!run.definition.modules) return;
  hookExit(run, token);
  token.hookedIn = id;
  callHooks(run, 'nodeEntered', token, id);
}

/** Once for each entry, whichever way the token leaves. */
export function hookExit(run: Run, token: Token): void {
  const { hookedIn } = token;
  if (hookedIn === undefined) return;
  token.hookedIn = undefined;
  callHooks(run, 'nodeLeft', token, hookedIn);
}
