/** TaskInstance, SwimlaneInstance and TaskMgmtInstance, as scripts know them from jBPM. */
import { JavaMap, JavaSet, type Entry } from '../../model/collections';
import { Bean, type Value } from '../../model/values';
import { toInt, truth } from '../../script/conversion';
import { behind } from '../../script/handle';
import { date, needed, spread, text, textOrNull } from '../../script/library/arguments';
import type { Method } from '../../script/runtime';
import { poolOf, setActor, swimlaneNamed, updateTask } from '../assignment';
import type { TaskChanges } from '../handler-protocol';
import { namesIn, taskId } from '../names';
import type { InstanceState, SwimlaneState, Task } from '../state';
import { endTask, newTask, openTask } from '../tasks';
import { TASK, TASK_MANAGEMENT_DEFINITION, transitionName } from './definition';
import { CONTEXT_INSTANCE, PROCESS_INSTANCE, TOKEN } from './execution';
import { acting, apiClass, dateOrNull, type ApiClass, type Seen } from './site';
import { tokenIn, variableMethods } from './variables';

function pooledActors(pool: readonly string[]): Value {
  return pool.length === 0
    ? null
    : JavaSet.of(
        'linked',
        pool.map((actorId) => new Bean('PooledActor', { actorId })),
      );
}

function poolIn(args: Value[]): string[] {
  return namesIn(Array.isArray(args[0]) ? args[0] : spread(args), /,/);
}

function updating(changes: (args: Value[]) => TaskChanges): Method<Seen<Task>> {
  return ({ site, it }, args) => updateTask(site.run, it, changes(args));
}

const end = acting<Task>(({ site, it }, [transition]) => endTask(site.run, it, transitionName(transition)));

export const TASK_INSTANCE: ApiClass<Task> = apiClass(
  'org.jbpm.taskmgmt.exe.TaskInstance',
  ({ it }) => `TaskInstance(${it.name ?? it.id})`,
  {
    ...variableMethods<Task>(({ it }) => it),
    getId: ({ site, it }) => taskId(site.run.state.id, it.id),
    getName: ({ it }) => it.name,
    setName: updating(([name]) => ({ name: textOrNull(name) ?? null })),
    getDescription: ({ it }) => it.description,
    setDescription: updating(([description]) => ({ description: textOrNull(description) ?? null })),
    getPriority: ({ it }) => it.priority,
    setPriority: updating(([priority]) => ({ priority: toInt(priority) })),
    getDueDate: ({ it }) => dateOrNull(it.due),
    setDueDate: updating(([due]) => ({ due: due === null ? null : date(due).getTime() })),
    getActorId: ({ it }) => it.actor,
    getPreviousActorId: ({ it }) => it.previousActor,
    setActorId: acting(({ site, it }, [actor, takesSwimlane = true]) =>
      setActor(site.run, it, textOrNull(actor) ?? null, truth(takesSwimlane)),
    ),
    getPooledActors: ({ it }) => pooledActors(poolOf(it)),
    setPooledActors: updating((args) => ({ pool: poolIn(args) })),
    getCreate: ({ it }) => new Date(it.createdAt),
    getStart: ({ it }) => dateOrNull(it.startedAt),
    getEnd: ({ it }) => dateOrNull(it.endedAt),
    hasEnded: ({ it }) => it.endedAt !== undefined,
    isOpen: ({ it }) => it.endedAt === undefined,
    isBlocking: ({ it }) => it.blocking,
    setBlocking: ({ it }, [blocking]) => {
      it.blocking = truth(blocking);
    },
    isSignalling: ({ it }) => it.signalling,
    setSignalling: ({ it }, [signalling]) => {
      it.signalling = truth(signalling);
    },
    getTask: ({ site, it }) => TASK.of(site, it.definition),
    getToken: ({ site, it }) => TOKEN.of(site, it.token),
    getSwimlaneInstance: ({ site, it }) => SWIMLANE.of(site, it.swimlane),
    getProcessInstance: ({ site }) => PROCESS_INSTANCE.of(site, site.run.state),
    getContextInstance: ({ site }) => CONTEXT_INSTANCE.of(site, site.run.state),
    getTaskMgmtInstance: ({ site }) => TASK_MANAGEMENT.of(site, site.run.state),
    start: acting(({ site: { run }, it }, [actor]) => {
      if (actor !== undefined) setActor(run, it, textOrNull(actor) ?? null);
      run.next([{ op: 'startTask', token: it.token, task: it }]);
    }),
    end,
    cancel: end,
  },
);

const SWIMLANE: ApiClass<SwimlaneState> = apiClass(
  'org.jbpm.taskmgmt.exe.SwimlaneInstance',
  ({ it }) => `SwimlaneInstance(${it.name})`,
  {
    getName: ({ it }) => it.name,
    getActorId: ({ it }) => it.actor,
    setActorId: ({ it }, [actor]) => {
      it.actor = textOrNull(actor) ?? null;
    },
    getPooledActors: ({ it }) => pooledActors(it.pool),
    setPooledActors: ({ it }, args) => {
      it.pool = poolIn(args);
    },
  },
);

/** Those of the token, if the script passes one. Tasks that have ended are not kept. */
function unfinished({ site, it }: Seen<InstanceState>, [of]: Value[]): Value[] {
  const token = tokenIn(of);
  return it.tasks
    .filter((task) => task.endedAt === undefined && (!token || task.token === token))
    .map((task) => TASK_INSTANCE.of(site, task));
}

export const TASK_MANAGEMENT: ApiClass<InstanceState> = apiClass(
  'org.jbpm.taskmgmt.exe.TaskMgmtInstance',
  () => 'TaskMgmtInstance',
  {
    getTaskInstances: unfinished,
    getUnfinishedTasks: unfinished,
    hasUnfinishedTasks: (seen, args) => unfinished(seen, args).length > 0,
    getSwimlaneInstance: ({ site }, [name]) => SWIMLANE.of(site, swimlaneNamed(site.run, text(name))),
    getSwimlaneInstances: ({ site, it }) =>
      new JavaMap(
        'hash',
        it.swimlanes.map((swimlane): Entry => [swimlane.name, SWIMLANE.of(site, swimlane)]),
      ),
    getTaskMgmtDefinition: ({ site }) => TASK_MANAGEMENT_DEFINITION.of(site, site.run.definition),
    createTaskInstance: acting(({ site }, [given, where]) => {
      const definition = behind(given, TASK)?.it;
      if (!definition) throw needed('A Task', given);
      const task = newTask(site.run, definition, tokenIn(where) ?? site.token);
      openTask(site.run, task);
      return TASK_INSTANCE.of(site, task);
    }),
  },
);
