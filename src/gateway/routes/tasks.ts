/** Whose a task is, is for its instance to say. The gateway only asks whether the caller works on tasks at all. */
import { z } from 'zod';
import { TokenwayError, type InstanceView, type TaskOptions, type TokenwayClient } from '../../client';
import { TASK_ORDERS, TASK_SCOPES } from '../../client/inbox/filter';
import { isAmong, TASK_STATES } from '../../engine/instance-view';
import type { Identity } from '../../identity/identity';
import { asking, DIRECTORY } from '../authentication/refusals';
import { invalid } from '../problems';
import { name, paging, repeatable, variables } from '../requests';
import { API, route, type Call, type Route } from '../route';
import { instanceView, taskPage, taskView } from '../shapes';
import { shownTo } from '../visibility';

const TASKS = `${API}/tasks`;

const moment = z.iso
  .datetime({ offset: true, error: 'expected a time such as 2026-01-05T09:00:00Z' })
  .optional();

/** An operator sees what an administrator does. */
export async function readerFor({
  client,
  caller,
}: Pick<Call, 'client' | 'caller'>): Promise<TokenwayClient> {
  if (await caller.may('operate'))
    return caller.person ? client.as({ ...caller.person, isAdministrator: true }) : client;
  await caller.check('work');
  return client;
}

const inbox = (identity: Identity | undefined): Route =>
  route({
    method: 'get',
    path: TASKS,
    name: 'listTasks',
    summary: "The caller's open tasks or, with the permission `operate`, anybody's",
    needs: 'sign-in',
    query: z.strictObject({
      scope: z
        .enum(TASK_SCOPES)
        .optional()
        .describe(
          'Those that they own; those that they could take; those that they administer; all that they may see. By default the first two.',
        ),
      actor: name.optional(),
      group: repeatable(name, 200),
      instance: name.optional(),
      process: name.optional(),
      name: name.optional().describe('Its title, or its name.'),
      state: repeatable(z.enum(TASK_STATES), TASK_STATES.length),
      dueBefore: moment,
      dueFrom: moment,
      sort: z.enum(TASK_ORDERS).optional(),
      changed: repeatable(name, 20).describe(
        'Instances that have just been changed through another gateway, so that the list shows it.',
      ),
      ...paging,
    }),
    answer: taskPage,
    async handle(call) {
      const { group, ...filter } = call.query;
      const { actor, instance } = filter;
      const client = await readerFor(call);
      const isOthers = actor !== undefined && actor !== call.caller.person?.actor && group === undefined;
      const known = isOthers ? await asking(DIRECTORY, () => identity?.groupsOf(actor)) : undefined;
      const isWhole = instance !== undefined && actor === undefined && group === undefined;
      return client.listTasks({
        scope: isWhole ? 'all' : undefined,
        ...filter,
        groups: group ?? known?.map(({ id }) => id),
      });
    },
  });

const oneTask = route({
  method: 'get',
  path: `${TASKS}/:id`,
  name: 'getTask',
  summary: "One of the caller's open tasks or, with the permission `operate`, any",
  needs: 'sign-in',
  answer: taskView,
  handle: async (call) => (await readerFor(call)).getTask(call.params.id),
});

type Act<T> = (client: TokenwayClient, id: string, options: TaskOptions, body: T) => Promise<InstanceView>;

function action<T>(verb: string, summary: string, body: z.ZodType<T>, act: Act<T>): Route {
  return route<string, { id: string }, undefined, T>({
    method: 'post',
    path: `${TASKS}/:id/${verb}`,
    name: `${verb}Task`,
    summary,
    needs: 'work',
    isKeyed: true,
    body,
    answer: instanceView,
    async handle({ client, caller, params, key, ...call }) {
      if (verb === 'claim' && !caller.person)
        throw invalid('header', [{ field: 'X-Tokenway-Actor', message: 'It must say who claims the task' }]);
      return shownTo(caller, await act(client, params.id, { id: key?.command }, call.body));
    },
  });
}

export function taskRoutes(identity: Identity | undefined): Route[] {
  /** A task that went to a mistyped name would be in nobody's inbox. An instance knows its excluded groups, but not who is in them. */
  const recipient = async (
    client: TokenwayClient,
    task: string,
    given: string,
    mayBeGroup: boolean,
  ): Promise<string> => {
    if (!identity) return given;
    // A task that is closed, or is not the caller's, is for its instance to refuse.
    const open = await client.getTask(task).catch((error: unknown) => {
      if (error instanceof TokenwayError && error.code !== 'unavailable') return undefined;
      throw error;
    });
    if (!open) return given;
    const { excluded } = open;
    const user = await asking(DIRECTORY, () => identity.findUser(given));
    const found = user ?? (mayBeGroup ? await asking(DIRECTORY, () => identity.findGroup(given)) : null);
    if (!found)
      throw invalid('body', [
        { field: 'to', message: `There is no user ${mayBeGroup ? 'or group ' : ''}"${given}"` },
      ]);
    const groups = user && excluded ? await asking(DIRECTORY, () => identity.groupsOf(user.id)) : [];
    if (isAmong(excluded, { groups: groups.map(({ id }) => id) }))
      throw new TokenwayError(
        'forbidden',
        `The task ${task} is not for ${found.id}, who is excluded from it.`,
      );
    return found.id;
  };
  const nothing = z.strictObject({});
  const to = z.strictObject({ to: name });

  return [
    inbox(identity),
    oneTask,
    action('claim', "Make it the caller's", nothing, (client, id, options) => client.claimTask(id, options)),
    action('release', 'Give it back to its pool', nothing, (client, id, options) =>
      client.releaseTask(id, options),
    ),
    action('start', 'Begin work on it', nothing, (client, id, options) => client.startTask(id, options)),
    action('stop', 'Stop work on it, and keep it', nothing, (client, id, options) =>
      client.stopTask(id, options),
    ),
    action('delegate', "Make it another user's", to, async (client, id, options, body) =>
      client.delegateTask(id, await recipient(client, id, body.to, false), options),
    ),
    action('forward', 'Offer it to a user or a group', to, async (client, id, options, body) =>
      client.forwardTask(id, await recipient(client, id, body.to, true), options),
    ),
    action('suspend', 'Keep anyone from working on it', nothing, (client, id, options) =>
      client.suspendTask(id, options),
    ),
    action('resume', 'End its suspension', nothing, (client, id, options) => client.resumeTask(id, options)),
    action('skip', 'Go on without it', nothing, (client, id, options) => client.skipTask(id, options)),
    action(
      'fail',
      'Say that it cannot be done',
      z.strictObject({ error: name.optional(), text: z.string().optional() }),
      (client, id, options, body) => client.failTask(id, { ...options, ...body }),
    ),
    action(
      'comment',
      'Add a comment',
      z.strictObject({ text: z.string() }),
      (client, id, options, { text }) => client.commentOnTask(id, text, options),
    ),
    action(
      'save',
      'Save results for later',
      z.strictObject({ results: variables.unwrap() }),
      (client, id, options, { results }) => client.saveTask(id, results, options),
    ),
    action(
      'update',
      'Change its due date or its priority',
      z.strictObject({ due: name.nullable().optional(), priority: z.int32().optional() }),
      (client, id, options, body) => client.updateTask(id, { ...options, ...body }),
    ),
    action('abort', 'Abort a work item', nothing, (client, id, options) => client.abortTask(id, options)),
    action(
      'complete',
      'Complete it, claiming and starting it as needed',
      z.strictObject({ transition: z.string().optional(), results: variables }),
      (client, id, options, body) => client.completeTask(id, { ...options, ...body }),
    ),
  ];
}
