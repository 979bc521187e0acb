/** Runs a module's code as a handler's is run: outside the workflow, which gets only what it has changed. */
import type { HandlerCall, ModuleCall } from '../engine/handler-protocol';
import { figure, MAX_MODULE_STATE } from '../engine/limits';
import { SHORT_TIMEOUT_SECONDS, type Trial, type Tried } from '../handlers/attempt';
import type { ExecutionContext } from '../handlers/handler';
import { invokeHandler, type Invoking } from '../handlers/invoke';
import { own, type Json } from '../model/json';
import { fromJavaScript, toJavaScript } from '../model/plain';
import type { AnyModule, ModuleContext } from './module';

type Context = ModuleContext<unknown, unknown>;
type Code = (context: never) => unknown;

function missing(message: string): Tried {
  return { failure: { code: 'handler-missing', message } };
}

function current(module: AnyModule, part: 'data' | 'state', json: Json, version: number): unknown {
  const value = toJavaScript(json);
  return version < (module.version ?? 1) && module.upgrade?.[part]
    ? module.upgrade[part](value, version)
    : value;
}

function contextOf(
  module: AnyModule,
  { data: stored, version, state, about }: ModuleCall,
  around: ExecutionContext,
): Context {
  const { getVariable, hasVariable, getVariables, setVariable, actorId, hasPermission, checkPermission } =
    around;
  const { now, idempotencyKey, abortSignal, processDefinition, processInstance } = around;
  const data = current(module, 'data', stored, version);
  return {
    ...{ getVariable, hasVariable, getVariables, setVariable, actorId, hasPermission, checkPermission },
    ...{ now, idempotencyKey, abortSignal, processDefinition },
    processInstance: { id: processInstance.id, key: processInstance.key },
    ...about,
    data,
    state: state
      ? current(module, 'state', JSON.parse(state.json) as Json, state.version)
      : (module.initialState?.(data) ?? null),
  };
}

/** Whatever the module does, and whether or not it is there, the result is an answer for the engine. */
export async function invokeModule(
  application: Invoking & { modules?: readonly AnyModule[] },
  call: HandlerCall,
  wanted: ModuleCall,
  trial: Trial,
): Promise<Tried> {
  const { name, hook, about, state } = wanted;
  const module = application.modules?.find((each) => each.name === name);
  if (!module)
    return missing(
      `This worker has no module "${name}". Add it under "modules" in the configuration, and retry.`,
    );
  const [version, needed] = [module.version ?? 1, Math.max(wanted.version, state?.version ?? 0)];
  if (version < needed)
    return missing(
      `This worker has version ${version} of the module "${name}". Upgrade it to ${needed}, and retry.`,
    );
  const kind = about.element?.name ?? '';
  const code: Code | undefined = hook ? module.on?.[hook]?.bind(module.on) : own(module.nodes, kind);
  // A hook that a later version has dropped has nothing left to do.
  if (!code)
    return hook
      ? { outcome: { changes: [] } }
      : missing(`The module "${name}" no longer has the node <${kind}>.`);

  const result: { returned?: string; json?: string } = {};
  const execute = async (around: ExecutionContext): Promise<void> => {
    const context = contextOf(module, wanted, around);
    const returned = (await code(context as never)) ?? undefined;
    if (!hook && returned !== undefined && typeof returned !== 'string')
      throw new TypeError('It must return the name of a transition, or nothing.');
    const json = JSON.stringify(fromJavaScript(context.state));
    if (json.length > MAX_MODULE_STATE)
      throw new RangeError(`Its state is larger than the limit of ${figure(MAX_MODULE_STATE)} characters.`);
    Object.assign(result, { returned: hook ? undefined : returned, json });
  };
  const handlers = {
    [call.handler.className]: { execute, timeoutSeconds: module.timeoutSeconds ?? SHORT_TIMEOUT_SECONDS },
  };
  const tried = await invokeHandler({ ...application, handlers }, call, trial);
  if (!tried.outcome) return tried;
  const { returned, json = 'null' } = result;
  // The history gets the state only when that has changed.
  const isSame = state ? state.json === json && state.version === version : json === 'null';
  return {
    outcome: {
      changes: tried.outcome.changes,
      returned,
      moduleState: isSame ? undefined : { name, version, json },
    },
  };
}
