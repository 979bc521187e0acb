import type { CommandName, Commands, TaskAction } from '../engine/commands/shapes';
import { isInvolved, type InstanceView, type TaskView } from '../engine/instance-view';
import { parseTaskId } from '../engine/names';
import type { JsonObject } from '../model/json';
import { TokenwayError } from './errors';
import type { TaskFilter } from './inbox/filter';
import { Inbox } from './inbox/inbox';
import { Selection, type TaskPage } from './inbox/selection';
import { Sightings } from './inbox/sightings';
import { TaskIndex } from './inbox/task-index';
import { Instances } from './instances';
import type { Link } from './link';
import {
  whenText,
  type CompleteOptions,
  type FailOptions,
  type TaskOptions,
  type TaskUpdate,
  type Variables,
} from './options';
import { storing, type Purpose } from './stored';

function partsOf(task: string): { instance: string; number: number } {
  const parts = parseTaskId(task);
  if (parts) return parts;
  throw new TokenwayError(
    'not-found',
    `There is no task ${task}. A task's id is its instance's, a colon and a number.`,
  );
}

/** The part of the client that is about tasks. Each command resolves with the view of the task's own instance. */
export class TaskClient {
  protected readonly instances: Instances;
  private readonly inbox: Inbox;

  /** @internal */
  constructor(protected readonly link: Link) {
    const sightings = new Sightings();
    this.instances = new Instances(link, (view) => sightings.noteView(view));
    this.inbox = new Inbox(new TaskIndex(link), this.instances, sightings);
  }

  /** Open tasks. A client that acts as a person lists theirs, and others' only for an administrator who asks for them. */
  listTasks(filter: TaskFilter = {}): Promise<TaskPage> {
    return this.link.call(() => this.inbox.list(new Selection(filter, this.instances.person)));
  }

  /** One that is open, with its inputs, comments and draft. */
  async getTask(task: string): Promise<TaskView> {
    const { instance, number } = partsOf(task);
    const { person } = this.instances;
    const found = await this.link.call(() => this.instances.task(instance, number));
    if (!found) throw new TokenwayError('not-found', `There is no open task ${task}.`);
    if (!person || person.isAdministrator || isInvolved(found, person)) return found;
    throw new TokenwayError('forbidden', `The task ${task} is not for ${person.actor}.`);
  }

  /** Its results begin with what has been saved. */
  completeTask(task: string, options: CompleteOptions = {}): Promise<InstanceView> {
    return this.storing(['complete', task, options.id], options.results, (results) =>
      this.taskCommand(task, 'completeTask', () => ({ ...options, task, results })),
    );
  }

  /** Closes a work item with no results. Its token goes on. */
  abortTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.taskCommand(task, 'abortTask', () => ({ ...options, task }));
  }

  startTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.taskCommand(task, 'startTask', () => ({ ...options, task }));
  }

  /** Reassigns a task, or changes its due date or its priority. */
  updateTask(task: string, { due, ...update }: TaskUpdate): Promise<InstanceView> {
    return this.taskCommand(task, 'updateTask', () => ({ ...update, task, due: due && whenText(due) }));
  }

  /** Of people who claim at once, one gets it, and the others a `conflict`. */
  claimTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'claim', options);
  }

  /** Gives it back to its pool. */
  releaseTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'release', options);
  }

  /** It stays its owner's, but is no longer in progress. */
  stopTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'stop', options);
  }

  /** Makes it another user's. */
  delegateTask(task: string, to: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'delegate', { ...options, to });
  }

  /** Releases it, with a user or a group in its pool in place of its owner. */
  forwardTask(task: string, to: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'forward', { ...options, to });
  }

  suspendTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'suspend', options);
  }

  resumeTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'resume', options);
  }

  /** Lets the token go on with no results, if the task is `skippable`. */
  skipTask(task: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'skip', options);
  }

  /** It is an error for the process, or else an incident. */
  failTask(task: string, options: FailOptions = {}): Promise<InstanceView> {
    return this.act(task, 'fail', options);
  }

  commentOnTask(task: string, text: string, options: TaskOptions = {}): Promise<InstanceView> {
    return this.act(task, 'comment', { ...options, text });
  }

  /** Adds results to its draft, and claims it if need be. */
  saveTask(task: string, results: Variables, options: TaskOptions = {}): Promise<InstanceView> {
    return this.storing(['save', task, options.id], results, (stored) =>
      this.taskCommand(task, 'actOnTask', () => ({ ...options, task, action: 'save', results: stored })),
    );
  }

  /** @internal */
  protected storing<T>(
    call: Purpose,
    values: Variables | undefined,
    send: (variables: JsonObject) => Promise<T>,
  ): Promise<T> {
    return storing(this.link, this.instances.person, call, values, send);
  }

  private act(
    task: string,
    action: TaskAction,
    options: FailOptions & { to?: string },
  ): Promise<InstanceView> {
    return this.taskCommand(task, 'actOnTask', () => ({ ...options, task, action }));
  }

  private taskCommand<K extends CommandName>(
    task: string,
    name: K,
    command: () => Commands[K],
  ): Promise<InstanceView> {
    return this.link.call(() => this.instances.command(partsOf(task).instance, name, command()));
  }
}
