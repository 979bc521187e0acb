import { connect, type TaskFilter, type TokenwayClient } from 'tokenway/client';
import { TaskIndex } from '../../src/client/inbox/task-index';
import { openLink } from '../../src/client/link';
import { poolTerm } from '../../workflows/search-index';
import { bpmn, each, flows, mapped } from '../support/bpmn';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
/** It has seen no instance, and so has only the index to go by. */
let other: TokenwayClient;
beforeAll(async () => {
  site = await install();
  other = await connect({ address: site.address });
  await site.deploy(
    jpdl(
      `<task-node name="a"><task name="review"><assignment pooled-actors="#{pool}"/></task><transition to="end"/></task-node>`,
      'one',
    ),
    bpmn(
      `<userTask id="a">${mapped({ GroupId: 'crowd', Content: '$text' })}${each('items')}</userTask>${flows('start a end')}`,
      'many',
    ),
  );
});
afterAll(async () => {
  await other.close();
  await site.stop();
});

const offer = async (id: string, pool: string) =>
  (await site.client.start('one', { id, variables: { pool: [pool] } })).tasks[0].id;
const idsIn = async (client: TokenwayClient, filter: TaskFilter = {}) =>
  (await client.listTasks(filter)).items.map(({ id }) => id);

test('it is filtered, sorted and counted', async () => {
  const ann = { actor: 'ann', groups: ['sales'] };
  for (const [id, priority, due] of [
    ['a', 2, '2020-01-01T00:00:00Z'],
    ['b', 1, null],
    ['c', 2, '2019-01-01T00:00:00Z'],
    ['d', 4, '2090-01-01T00:00:00Z'],
  ] as const)
    await site.client.updateTask(await offer(id, 'sales'), { priority, due });
  await site.client.as(ann).startTask('a:1');
  await site.client.as({ ...ann, actor: 'bob' }).claimTask(await offer('e', 'sales'));

  const hers = other.as(ann);
  await eventually(async () => {
    expect(await hers.listTasks({ scope: 'mine' })).toMatchObject({
      items: [{ id: 'a:1', state: 'in-progress' }],
      total: 1,
      counts: { mine: 1, groups: 3, all: 4, overdue: 2 },
      isPartial: false,
    });
    expect(await idsIn(other, { actor: 'bob' })).toEqual(['e:1']);
  });
  const letters = async (filter: TaskFilter) => (await idsIn(hers, filter)).map((id) => id[0]).join('');
  const filters: TaskFilter[] = [
    {},
    { sort: 'oldest', scope: 'groups' },
    { sort: 'priority' },
    { sort: 'due' },
    { sort: 'oldest', scope: 'all', state: ['reserved', 'in-progress'] },
    { dueBefore: new Date() },
    { dueFrom: '2020-01-01T00:00:00Z', name: 'review', process: 'one' },
    { name: 'Review' },
    { process: 'many' },
  ];
  expect(await Promise.all(filters.map(letters))).toEqual([
    'dcba',
    'bcd',
    'bcad',
    'cadb',
    'a',
    'ca',
    'da',
    '',
    '',
  ]);
});

test("a person's client shows no one else's tasks, unless they administer", async () => {
  const stranger = site.client.as({ actor: 'sam', groups: ['legal'] });
  expect(await idsIn(stranger, { scope: 'all' })).toEqual([]);
  for (const asking of [
    () => stranger.listTasks({ actor: 'bob' }),
    () => stranger.listTasks({ groups: ['sales'] }),
    () => stranger.getTask('e:1'),
  ])
    await expect(asking()).rejects.toMatchObject({ code: 'forbidden' });
  expect(await idsIn(site.client.as({ actor: 'sam', isAdministrator: true }), { scope: 'all' })).toContain(
    'e:1',
  );
});

test("it shows the caller's next task as soon as a called process has ended", async () => {
  const task = (next: string) =>
    `<task name="t"><assignment actor-id="fay"/></task><transition to="${next}"/></task-node>`;
  await site.deploy(
    jpdl(`<task-node name="a">${task('end')}`, 'called'),
    jpdl(
      `<process-state name="a"><sub-process name="called"/><transition to="b"/></process-state><task-node name="b">${task('end')}`,
      'caller',
    ),
  );
  const fay = site.client.as('fay');
  await fay.start('caller', { id: 'f' });
  expect(await idsIn(fay)).toEqual(['f~1:1']);
  await fay.completeTask('f~1:1');
  expect(await idsIn(fay)).toEqual(['f:1']);
  await expect(fay.start('called', { id: 'g~1' })).rejects.toMatchObject({ code: 'invalid' });
});

test("a task's administrators find it, whoever owns it", async () => {
  const task = `<userTask id="a">${mapped({ ActorId: 'gus', BusinessAdministratorGroupId: 'leads' })}</userTask>`;
  await site.deploy(bpmn(task + flows('start a end'), 'led'));
  await site.client.start('led', { id: 'led' });
  const lead = other.as({ actor: 'hal', groups: ['leads'] });
  await eventually(async () => expect(await idsIn(lead, { scope: 'administered' })).toEqual(['led:1']));
  expect([await idsIn(lead), await idsIn(other.as('gus'), { scope: 'administered' })]).toEqual([[], []]);
});

test('it tells apart names that differ in case, accent or punctuation', async () => {
  const names = ['Café', 'café', 'cafe', '经理', "o'brien", 'a"b', 'a\\b', 'a♡b', 'a b', "') OR ('1'='1"];
  const tasks = await Promise.all(names.map((name, index) => offer(`name-${index}`, name)));
  await eventually(async () =>
    expect(await Promise.all(names.map((name) => idsIn(other, { groups: [name] })))).toEqual(
      tasks.map((id) => [id]),
    ),
  );
});

test("it shows the caller's own action at once, and another client's if told of it", async () => {
  const cy = site.client.as({ actor: 'cy', groups: ['quick'] });
  const states = async (client = cy, filter = {}) =>
    (await client.listTasks(filter)).items.map(({ state }) => state);
  for (let round = 0; round < 10; round++) {
    const task = await offer(`quick-${round}`, 'quick');
    expect(await states()).toEqual(['ready']);
    await cy.claimTask(task);
    expect(await states()).toEqual(['reserved']);
    expect(await states(other, { actor: 'cy', changed: [`quick-${round - 1}`, `quick-${round}`] })).toEqual([
      'reserved',
    ]);
    await cy.completeTask(task);
    expect(await states()).toEqual([]);
  }
});

test('it has all 1,000 tasks of one instance, though its view cannot', async () => {
  const variables = { items: [...Array(1_000).keys()], text: '经'.repeat(900) };
  const { id, isAbridged } = await site.client.start('many', { variables });
  expect(isAbridged).toBe(true);
  expect((await site.client.listTasks({ instance: id })).total).toBe(1_000);
  expect((await site.client.getTask(`${id}:1000`)).inputs.Content).toBe(variables.text);
  const dee = other.as({ actor: 'dee', groups: ['crowd'] });
  await eventually(async () => expect((await dee.listTasks()).total).toBe(1_000));

  // Each page's first task is completed, which must not shift the next.
  const seen: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await dee.listTasks({ limit: 300, sort: 'oldest', cursor });
    seen.push(...page.items.map((task) => task.id));
    await dee.completeTask(page.items[0].id);
    cursor = page.next;
  }
  expect(seen).toEqual(variables.items.map((index) => `${id}:${index + 1}`));
  expect((await dee.listTasks()).total).toBe(996);
  await site.client.cancel(id);
});

test('fifty people who ask at once share a list, and one term that has too many spoils no other', async () => {
  await Promise.all([...'fghij'].map((id) => offer(`heap-${id}`, 'heap')));
  await offer('lone', 'lone');
  await eventually(async () => expect((await other.listTasks({ groups: ['heap', 'lone'] })).total).toBe(6));
  const link = await openLink({ address: site.address });
  try {
    const lists = jest.spyOn(link.temporal.workflowService, 'listWorkflowExecutions');
    const index = new TaskIndex(link, 3);
    await Promise.all([...Array(50).keys()].map((person) => index.find(poolTerm(`person ${person}`))));
    expect(lists).toHaveBeenCalledTimes(1);
    expect(await Promise.all(['heap', 'lone'].map((name) => index.find(poolTerm(name))))).toMatchObject([
      { isPartial: true },
      { isPartial: false, instances: [{ id: 'lone' }] },
    ]);
  } finally {
    await link.connection.close();
  }
});

test('a list that fails says so', async () => {
  const lost = await connect({ address: site.address, namespace: 'no-such' });
  await expect(lost.listTasks({ actor: 'ann' }).finally(() => lost.close())).rejects.toMatchObject({
    code: 'unavailable',
  });
});
