/** ExecutionContext, Token, ProcessInstance, ContextInstance and Timer, as scripts know them from jBPM. */
import { JavaMap, type Entry } from '../../model/collections';
import { Bean, type Value } from '../../model/values';
import { date, text, textOrNull } from '../../script/library/arguments';
import type { Methods } from '../../script/runtime';
import { exceptionBean } from '../faults';
import { leave, nodeOf, signal } from '../routing';
import type { InstanceState, Timer, Token } from '../state';
import { moveTimer } from '../timers';
import { endInstance, endToken, fullName } from '../tokens';
import { elementHandle, NODE, PROCESS_DEFINITION, TASK, TRANSITION, transitionName } from './definition';
import { acting, apiClass, dateOrNull, type ApiClass, type Seen, type Site } from './site';
import { TASK_INSTANCE, TASK_MANAGEMENT } from './tasks';
import { TOKEN_TYPE, variableMethods } from './variables';

/** What can be reached from anywhere in an instance. */
const instanceMethods: Methods<Seen<unknown>> = {
  getProcessInstance: ({ site }) => PROCESS_INSTANCE.of(site, site.run.state),
  getProcessDefinition: ({ site }) => PROCESS_DEFINITION.of(site, site.run.definition),
  getContextInstance: ({ site }) => CONTEXT_INSTANCE.of(site, site.run.state),
  getTaskMgmtInstance: ({ site }) => TASK_MANAGEMENT.of(site, site.run.state),
};

export const EXECUTION_CONTEXT: ApiClass<Site> = apiClass(
  'org.jbpm.graph.exe.ExecutionContext',
  ({ it }) => `ExecutionContext(${it.token.name ?? 'null'})`,
  {
    ...instanceMethods,
    ...variableMethods<Site>(({ it }) => it.context.task ?? it.token),
    getToken: ({ site }) => TOKEN.of(site, site.token),
    getNode: ({ site }) => NODE.of(site, site.token.node),
    getTask: ({ site }) => TASK.of(site, site.context.task?.definition),
    getTaskInstance: ({ site }) => TASK_INSTANCE.of(site, site.context.task),
    getTimer: ({ site }) => TIMER.of(site, site.context.timer),
    getTransition: ({ site }) => TRANSITION.of(site, site.context.flow),
    getTransitionSource: ({ site }) => NODE.of(site, site.context.from),
    getEventSource: ({ site }) => elementHandle(site, site.context.source),
    getEvent: ({ site: { context } }) =>
      context.event === undefined ? null : new Bean('Event', { eventType: context.event }),
    getException: ({ site: { context } }) => context.handling && exceptionBean(context.handling.exception),
    getJbpmContext: ({ site }) => new Bean('JbpmContext', { actorId: site.run.actor ?? null }),
    leaveNode: acting(({ site: { run, token } }, [transition]) =>
      leave(run, token, nodeOf(token), transitionName(transition)),
    ),
  },
);

function childrenOf({ site, it }: Seen<Token>): Value {
  return new JavaMap(
    'hash',
    it.children
      .filter(({ ended }) => !ended)
      .map((child): Entry => [child.name ?? null, TOKEN.of(site, child)]),
  );
}

function findToken(site: Site, from: Token, path: string): Value {
  let token: Token | undefined = path.startsWith('/') ? site.run.state.root : from;
  for (const name of path.trim().split('/')) {
    if (name !== '' && name !== '.')
      token = name === '..' ? token?.parent : token?.children.find((child) => child.name === name);
  }
  return TOKEN.of(site, token);
}

export const TOKEN: ApiClass<Token> = apiClass(TOKEN_TYPE, ({ it }) => `Token(${fullName(it)})`, {
  ...instanceMethods,
  getId: ({ it }) => BigInt(it.id),
  getName: ({ it }) => it.name,
  getFullName: ({ it }) => fullName(it),
  getNode: ({ site, it }) => NODE.of(site, it.node),
  getNodeEnter: ({ it }) => new Date(it.enteredAt),
  getParent: ({ site, it }) => TOKEN.of(site, it.parent),
  hasParent: ({ it }) => it.parent !== undefined,
  isRoot: ({ it }) => it.parent === undefined,
  hasEnded: ({ it }) => it.ended,
  getChildren: childrenOf,
  getActiveChildren: childrenOf,
  hasActiveChildren: ({ it }) => it.children.some(({ ended }) => !ended),
  getChild: ({ site, it }, [name]) =>
    TOKEN.of(
      site,
      it.children.find((child) => child.name === name),
    ),
  findToken: ({ site, it }, [path]) => findToken(site, it, text(path)),
  signal: acting(({ site, it }, [transition]) => signal(site.run, it, transitionName(transition), site)),
  end: acting(({ site, it }) => endToken(site.run, it)),
});

export const PROCESS_INSTANCE: ApiClass<InstanceState> = apiClass(
  'org.jbpm.graph.exe.ProcessInstance',
  ({ it }) => `ProcessInstance(${it.key ?? it.id})`,
  {
    ...instanceMethods,
    getId: ({ it }) => it.id,
    getKey: ({ it }) => it.key,
    setKey: ({ it }, [key]) => {
      it.key = textOrNull(key)?.slice(0, 1_000);
    },
    getStart: ({ it }) => new Date(it.startedAt),
    getEnd: ({ it }) => dateOrNull(it.endedAt),
    hasEnded: ({ it }) => it.status !== 'active',
    getRootToken: ({ site, it }) => TOKEN.of(site, it.root),
    findToken: ({ site, it }, [path]) => findToken(site, it.root, text(path)),
    signal: acting(({ site, it }, [transition]) =>
      signal(site.run, it.root, transitionName(transition), site),
    ),
    end: acting(({ site }) => endInstance(site.run, 'completed')),
  },
);

export const CONTEXT_INSTANCE: ApiClass<InstanceState> = apiClass(
  'org.jbpm.context.exe.ContextInstance',
  () => 'ContextInstance',
  {
    ...instanceMethods,
    ...variableMethods<InstanceState>(({ it }, token) => token ?? it.root),
    getTransientVariable: ({ site }, [name]) => site.run.strand.transients?.get(text(name)),
    hasTransientVariable: ({ site }, [name]) => site.run.strand.transients?.has(text(name)) ?? false,
    setTransientVariable: ({ site }, [name, value = null]) =>
      void (site.run.strand.transients ??= new Map()).set(text(name), value),
    deleteTransientVariable: ({ site }, [name]) => void site.run.strand.transients?.delete(text(name)),
  },
);

const TIMER: ApiClass<Timer> = apiClass(
  'org.jbpm.job.Timer',
  ({ it }) => `Timer(${it.definition.name ?? it.id})`,
  {
    getName: ({ it }) => it.definition.name,
    getDueDate: ({ it }) => new Date(it.due),
    setDueDate: ({ site, it }, [due]) => moveTimer(site.run, it, date(due).getTime()),
    getRepeat: ({ it }) => it.repeat,
    setRepeat: ({ it }, [repeat]) => {
      it.repeat = textOrNull(repeat);
    },
    getTransitionName: ({ it }) => it.transition,
    setTransitionName: ({ it }, [name]) => {
      it.transition = textOrNull(name);
    },
    getToken: ({ site, it }) => TOKEN.of(site, it.token),
    getTaskInstance: ({ site, it }) => TASK_INSTANCE.of(site, it.task),
  },
);
