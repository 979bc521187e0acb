/** Open tasks as an inbox needs them, without what is empty or implied, so that a memo holds several. It is a stored format. */
import type { TaskSummary } from '../src/engine/instance-view';

export interface ListedTask extends Pick<
  TaskSummary,
  'id' | 'node' | 'title' | 'excluded' | 'administrators' | 'state' | 'priority' | 'createdAt'
> {
  /** Absent where it is the title. */
  name?: string | null;
  actor?: string;
  pool?: string[];
  due?: string;
  transitions?: string[];
}

/** What an instance says when it is asked for its tasks. */
export interface TaskRoll {
  process: string;
  revision: number;
  /** By number, and as many as fit one answer. */
  tasks: ListedTask[];
  hasMore: boolean;
  /** The ids of those whose handlers are running. */
  beingHandled: string[];
  children: string[];
}

export function numberOf({ id }: { id: string }): number {
  return Number(id.slice(id.lastIndexOf(':') + 1));
}

export function toListed(task: TaskSummary): ListedTask {
  const { id, node, name, title, actor, pool, excluded, state, priority, due, createdAt, transitions } = task;
  return {
    id,
    title,
    name: name === title ? undefined : name,
    node,
    actor: actor ?? undefined,
    pool: pool.length > 0 ? pool : undefined,
    excluded,
    administrators: task.administrators?.length ? task.administrators : undefined,
    state,
    priority,
    due: due ?? undefined,
    createdAt,
    transitions: transitions.length > 0 ? transitions : undefined,
  };
}

export function fromListed(instance: string, process: string, listed: ListedTask): TaskSummary {
  const {
    id,
    node,
    title,
    name = title,
    actor = null,
    pool = [],
    excluded,
    state,
    priority,
    due = null,
    createdAt,
    transitions = [],
  } = listed;
  return {
    id,
    instance,
    process,
    node,
    name,
    title,
    actor,
    pool,
    ...(excluded && { excluded }),
    ...(listed.administrators && { administrators: listed.administrators }),
    state,
    priority,
    due,
    createdAt,
    transitions,
  };
}
