import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { bpmn, flows, mapped } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install();
  gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  await site.deploy(
    bpmn(
      `<userTask id="a">${mapped({ GroupId: 'clerks', ExcludedOwnerId: 'eve' }, { x: 'x' })}</userTask>${flows('start a end')}`,
    ),
  );
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

const newTask = async () => (await site.client.start('p')).tasks[0].id;
async function post(task: string, action: string, actor: string, body = {}) {
  const headers = { 'X-Tokenway-Actor': actor, 'X-Tokenway-Groups': 'clerks' };
  const response = await fetch(`${gateway.url}/api/v1/tasks/${task}/${action}`, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
  return { status: response.status, body: await response.json() };
}

test('of eight who claim at once, one wins and the others are told who', async () => {
  const task = await newTask();
  const answers = await Promise.all([...'abcdfghi'].map((actor) => post(task, 'claim', actor)));
  const { actor } = await site.client.getTask(task);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(7).fill(409)]);
  expect(answers.filter(({ body }) => body.detail?.endsWith(`claimed by ${actor}.`))).toHaveLength(7);
});

test("an excluded owner's list does not have the task", async () => {
  const task = await newTask();
  const inboxOf = async (actor: string) =>
    (await site.client.listTasks({ actor, groups: ['clerks'] })).items.map(({ id }) => id);
  await eventually(async () => expect(await inboxOf('ann')).toContain(task));
  expect(await inboxOf('eve')).not.toContain(task);
});

test('each action has its route', async () => {
  const task = await newTask();
  const states = [];
  for (const [action, actor, body] of [
    ['start', 'ann'],
    ['stop', 'ann'],
    ['suspend', 'ann'],
    ['comment', 'bob', { text: '<b>Soon?</b>' }],
    ['resume', 'ann'],
    ['delegate', 'ann', { to: 'bob' }],
    ['forward', 'bob', { to: 'legal' }],
    ['save', 'cy', { results: { x: 1 } }],
    ['release', 'cy'],
  ] as [string, string, object?][])
    states.push((await post(task, action, actor, body)).body.tasks[0].state);
  expect(states.join(' ')).toBe(
    'in-progress reserved suspended suspended reserved reserved ready reserved ready',
  );
  expect(await (await fetch(`${gateway.url}/api/v1/tasks/${task}`)).json()).toMatchObject({
    draft: { x: 1 },
    comments: [{ text: '<b>Soon?</b>' }],
  });
  expect(await post(task, 'delegate', 'ann')).toMatchObject({
    status: 400,
    body: { detail: expect.stringContaining('to') },
  });
  expect((await post(task, 'complete', 'ann')).body.variables).toEqual({ x: 1 });
  expect((await post(await newTask(), 'skip', 'ann')).body.state).toBe('completed');
  expect((await post(await newTask(), 'fail', 'ann', { text: 'No' })).body.incidents).toHaveLength(1);
});

test('and its command', async () => {
  const task = await newTask();
  const run = (...args: string[]) =>
    tokenway(args, { cwd: folderWith(), env: { TEMPORAL_ADDRESS: site.address } });
  expect(await run('task', 'claim', task, '--as', 'ann')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is not for ann'),
  });
  await run('task', 'save', task, '--as', 'ann', '--group', 'clerks', '--var', 'x=5');
  await run('task', 'comment', task, 'Half done', '--as', 'ann');
  await run('task', 'delegate', task, 'bob');
  expect((await run('task', 'show', task)).stdout).toMatch(
    /is reserved\.\n +Owner +bob[^]*Draft\n +x +5[^]*ann +Half done/,
  );
  expect((await run('trail', task.replace(/:1$/, ''))).stdout).toMatch(
    /task +save \S+:1, by ann[^]*delegate \S+:1 to bob/,
  );
});
