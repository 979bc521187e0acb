/** `kcontext`, and what scripts reach through it, as they know them from jBPM 5 and later. */
import { JavaMap } from '../../model/collections';
import { mapValues } from '../../model/json';
import { pack } from '../../model/packing';
import { Bean, type Value, type Variables } from '../../model/values';
import { SESSION_METHODS } from '../../rules/api';
import { ScriptError } from '../../script/errors';
import { text } from '../../script/library/arguments';
import type { Method, Methods } from '../../script/runtime';
import { deliver, eventOfType, send } from '../flow/events';
import { globalsOf } from '../flow/snippets';
import { dataOf } from '../flow/transfers';
import { fireRules, withSession } from '../rules/firing';
import { startProcess } from '../rules/starting';
import type { Run } from '../run';
import type { InstanceState, Token } from '../state';
import { endInstance } from '../tokens';
import { getVariable, setVariable, store } from '../variables';
import { acting, apiClass, type ApiClass, type Seen, type Site } from './site';

/** jBPM's numbers for them. */
const STATES = { active: 1, completed: 2, aborted: 3 } as const;

/** Without an instance, it goes to all. */
export function signalFromScript(run: Run, type: string, value: Value, instance: string | undefined): void {
  const [event, data] = [eventOfType(type), dataOf(value)];
  if (instance !== run.state.id) send(run, event, data, { instance });
  if ((instance ?? run.state.id) === run.state.id)
    deliver(run, { ...event, isThrownToAll: instance === undefined }, data);
}

function variableMethods<T>(holder: (it: T) => Token): Methods<Seen<T>> {
  return {
    getVariable: ({ it }, [name]) => getVariable(holder(it), text(name)),
    setVariable: ({ site, it }, [name, value = null], runtime) => {
      // Weighing a new value takes as long as going through it.
      if (Array.isArray(value)) runtime.scan(value.length);
      setVariable(site.run, holder(it), text(name), value);
    },
  };
}

/** `insert`, `getAgenda` and the rest of what concerns rules. */
const ruleMethods: Methods<Seen<unknown>> = mapValues(
  SESSION_METHODS,
  (method): Method<Seen<unknown>> =>
    ({ site }, args, runtime) =>
      withSession(site.run, (session) => method(session, args, runtime)),
);

export function kieRuntimeOf(run: Run): Value {
  return RUNTIME.of({ run, token: run.state.root, context: {} }, run);
}

const everywhere: Methods<Seen<unknown>> = {
  getProcessInstance: ({ site }) => PROCESS_INSTANCE.of(site, site.run.state),
  getKieRuntime: ({ site }) => RUNTIME.of(site, site.run),
  getKnowledgeRuntime: ({ site }) => RUNTIME.of(site, site.run),
};

export const PROCESS_CONTEXT: ApiClass<Token> = apiClass(
  'org.kie.api.runtime.process.ProcessContext',
  () => 'ProcessContext',
  {
    ...ruleMethods,
    ...everywhere,
    ...variableMethods<Token>((token) => token),
    getWorkingMemory: ({ site }) => RUNTIME.of(site, site.run),
    getNodeInstance: ({ site, it }) => NODE_INSTANCE.of(site, it),
  },
);

const NODE_INSTANCE: ApiClass<Token> = apiClass(
  'org.kie.api.runtime.process.NodeInstance',
  ({ it }) => `NodeInstance(${it.node?.name ?? it.id})`,
  {
    ...everywhere,
    ...variableMethods<Token>((token) => token),
    getId: ({ it }) => BigInt(it.id),
    getNodeId: ({ it }) => it.node?.id,
    getNodeName: ({ it }) => it.node?.name,
    getTriggerTime: ({ it }) => new Date(it.enteredAt),
    getNodeInstanceContainer: ({ site, it: { parent } }) =>
      parent?.parent ? NODE_INSTANCE.of(site, parent) : PROCESS_INSTANCE.of(site, site.run.state),
    getNode: ({ it: { node } }) =>
      node &&
      new Bean('Node', {
        id: node.id,
        name: node.name ?? null,
        metaData: new JavaMap('hash', [['UniqueId', node.id]]),
      }),
  },
);

export const PROCESS_INSTANCE: ApiClass<InstanceState> = apiClass(
  'org.kie.api.runtime.process.WorkflowProcessInstance',
  ({ site, it }) =>
    `WorkflowProcessInstance${it.id} [processId=${site.run.definition.name},state=${STATES[it.status]}]`,
  {
    ...everywhere,
    ...variableMethods<InstanceState>(({ root }) => root),
    getVariables: ({ it }) => new JavaMap('hash', it.root.variables),
    getId: ({ it }) => it.id,
    getParentProcessInstanceId: ({ it }) => it.caller?.instance ?? -1n,
    getMetaData: ({ it: { caller } }) =>
      new JavaMap('hash', caller ? [['ParentProcessInstanceId', caller.instance]] : []),
    getCorrelationKey: ({ it }) => it.key,
    getStartDate: ({ it }) => new Date(it.startedAt),
    getProcessId: ({ site }) => site.run.definition.name,
    getProcessName: ({ site }) => site.run.definition.title,
    getProcess: ({ site: { run } }) =>
      new Bean('Process', {
        id: run.definition.name,
        name: run.definition.title ?? null,
        version: String(run.state.version),
      }),
    getState: ({ it }) => STATES[it.status],
    setState: acting(({ site }, [state]) => {
      if (state !== STATES.completed && state !== STATES.aborted)
        throw new ScriptError('A script can only complete or abort its instance.');
      endInstance(site.run, state === STATES.aborted ? 'aborted' : 'completed');
    }),
    signalEvent: acting(({ site, it }, [type, data = null]) =>
      signalFromScript(site.run, text(type), data, it.id),
    ),
  },
);

/** It can be told things, but not asked: it may be on another worker. */
const OTHER_INSTANCE: ApiClass<string> = apiClass(
  'org.kie.api.runtime.process.ProcessInstance',
  ({ it }) => `ProcessInstance${it}`,
  {
    getId: ({ it }) => it,
    signalEvent: acting(({ site, it }, [type, data = null]) =>
      signalFromScript(site.run, text(type), data, it),
    ),
    setVariable: ({ site, it }, [name, value = null]) => {
      const variables: Variables = new Map();
      store(variables, text(name), value);
      site.run.effects.push({ kind: 'send', to: it, message: { kind: 'set', variables: pack([variables]) } });
    },
  },
);

const RUNTIME: ApiClass<Run> = apiClass('org.kie.api.runtime.KieRuntime', () => 'KieRuntime', {
  ...ruleMethods,
  fireAllRules: acting(({ site, it }) => {
    if (!it.session?.current) it.push(fireRules(site.token));
    return 0;
  }),
  startProcess: acting(({ site, it }, [process, parameters = null]) =>
    OTHER_INSTANCE.of(site, startProcess(it, text(process), parameters)),
  ),
  startProcessFromNodeIds: acting(({ site, it }, [process, parameters = null, node]) =>
    OTHER_INSTANCE.of(site, startProcess(it, text(process), parameters, text(node))),
  ),
  signalEvent: acting(({ it }, [type, data = null, instance]) => {
    // No instance has a number for an id, and jBPM ignores a signal to one that does not exist.
    if (instance === undefined || typeof instance === 'string')
      signalFromScript(it, text(type), data, instance);
  }),
  getGlobal: ({ it }, [name]) => globalsOf(it).get(text(name)),
  setGlobal: ({ it }, [name, value = null]) => store(globalsOf(it), text(name), value),
  getProcessInstance: ({ site, it }, [id]) =>
    id === it.state.id
      ? PROCESS_INSTANCE.of(site, it.state)
      : OTHER_INSTANCE.of(site, typeof id === 'string' ? id : undefined),
  abortProcessInstance: acting(({ it }, [id]) => {
    if (id === it.state.id) endInstance(it, 'aborted');
    else it.effects.push({ kind: 'send', to: text(id), message: { kind: 'stop', closesTasks: false } });
  }),
  getEnvironment: () => new JavaMap('hash'),
});

/** What `#{ }` and completion conditions know beside the variables. */
export const EXPRESSION_NAMES: Readonly<Record<string, (site: Site) => Value>> = {
  nodeInstance: (site) => NODE_INSTANCE.of(site, site.token),
  processInstance: (site) => PROCESS_INSTANCE.of(site, site.run.state),
  processInstanceId: ({ run }) => run.state.id,
  parentProcessInstanceId: ({ run }) => run.state.caller?.instance ?? -1n,
};
