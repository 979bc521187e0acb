/** Tasks, swimlanes and timers, as a handler holds them. */
import type { Change, TaskChanges, TaskPicture, TimerPicture } from '../engine/handler-protocol';
import { taskId } from '../engine/names';
import type { Assignee } from '../engine/state';
import type { Assignable, TaskInstance, Timer } from './handler';
import {
  checkText,
  checkTextOrNull,
  checkTime,
  recorded,
  type RecordedScope,
  type Recorder,
} from './recorder';

function assigneeProperties(
  recorder: Recorder,
  { actor, pool }: Assignee,
  change: (changes: TaskChanges) => Change,
): PropertyDescriptorMap {
  return {
    actorId: recorded(recorder, actor, (value) => change({ actor: checkTextOrNull(value, 'actorId') })),
    pooledActors: recorded<readonly string[]>(recorder, Object.freeze([...pool]), (value) => {
      if (!Array.isArray(value)) throw new TypeError('pooledActors must be an array of strings.');
      return change({ pool: value.map((name) => checkText(name, 'A pooled actor')) });
    }),
  };
}

/** Without a swimlane's name, it is whatever the engine is assigning. */
export function assignable(recorder: Recorder, assignee: Assignee, swimlane?: string): Assignable {
  return Object.defineProperties(
    {},
    assigneeProperties(recorder, assignee, (changes) => ({ kind: 'assign', changes, swimlane })),
  ) as Assignable;
}

export function taskInstance(
  recorder: Recorder,
  instance: string,
  picture: TaskPicture,
  outer: RecordedScope,
): TaskInstance {
  const { id: task, due } = picture;
  const change = (changes: TaskChanges): Change => ({ kind: 'update-task', task, changes });
  const fixed = {
    ...recorder.scope(picture.variables, { scope: 'local', task }, outer).methods(),
    id: task < 0 ? null : taskId(instance, task),
    previousActorId: picture.previousActor,
    end: (transition?: string): void =>
      recorder.record({
        kind: 'end-task',
        task,
        transition: checkTextOrNull(transition, 'A transition') ?? undefined,
      }),
  };
  return Object.defineProperties(fixed, {
    ...assigneeProperties(recorder, picture, change),
    name: recorded(recorder, picture.name, (value) => change({ name: checkTextOrNull(value, 'name') })),
    description: recorded(recorder, picture.description, (value) =>
      change({ description: checkTextOrNull(value, 'description') }),
    ),
    dueDate: recorded(recorder, due === undefined ? null : new Date(due), (value) =>
      change({ due: value === null ? null : checkTime(value, 'dueDate') }),
    ),
    priority: recorded(recorder, picture.priority, (priority) => {
      if (!Number.isInteger(priority)) throw new TypeError('priority must be a whole number.');
      return change({ priority: priority | 0 });
    }),
  }) as TaskInstance;
}

export function timer(recorder: Recorder, { id, name, due }: TimerPicture): Timer {
  const fixed = {
    name: name ?? null,
    cancel: (): void => recorder.record({ kind: 'cancel-timer', timer: id }),
  };
  return Object.defineProperties(fixed, {
    dueDate: recorded(recorder, new Date(due), (value) => ({
      kind: 'move-timer',
      timer: id,
      due: checkTime(value, 'dueDate'),
    })),
  }) as Timer;
}
