import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import { TASK_ACTIONS } from '../../src/engine/commands/shapes';
import { createInstance } from '../../src/engine/lifecycle';
import { restore, save } from '../../src/engine/snapshot';
import { step } from '../../src/engine/step';
import { viewOf } from '../../src/engine/view';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { readSources } from '../../src/readers';
import { boundary, bpmn, flows, mapped, on, rescue } from '../support/bpmn';
import { jpdl } from '../support/jpdl';

const clerk = (actor: string) => ({ by: { actor, groups: ['clerks'] } });
const [ann, bob] = [clerk('ann'), clerk('bob')];
const userTask = (parameters: Record<string, string> = {}, more = '') =>
  bpmn(
    `<userTask id="a">${mapped({ GroupId: 'clerks', ...parameters }, { x: 'x', y: 'y' })}</userTask>${more}${flows('start a end')}`,
  );
const DIALECTS = {
  BPMN: userTask(),
  jPDL: jpdl(
    '<task-node name="a"><task name="t"><assignment pooled-actors="clerks"/></task><transition to="end"/></task-node>',
  ),
};
const start = (xml: string) => new TestEngine().deployXml(xml).start();

describe.each(Object.entries(DIALECTS))('in %s', (_, xml) => {
  test('a task goes through its states, and the trail says who did what', async () => {
    const instance = await start(xml);
    const after = async (done: Promise<void>) =>
      done.then(() => `${instance.tasks[0].state} ${instance.tasks[0].actor}`);
    expect(instance.tasks[0].state).toBe('ready');
    expect(await after(instance.act('claim', 'a', ann))).toBe('reserved ann');
    expect(await after(instance.startTask('a', ann))).toBe('in-progress ann');
    expect(await after(instance.act('suspend', 'a', ann))).toBe('suspended ann');
    await expect(instance.complete('a', ann)).rejects.toThrow('is suspended');
    expect(await after(instance.act('resume', 'a', ann))).toBe('in-progress ann');
    expect(await after(instance.act('stop', 'a', ann))).toBe('reserved ann');
    expect(await after(instance.act('delegate', 'a', { ...ann, to: 'cy' }))).toBe('reserved cy');
    expect(await after(instance.act('forward', 'a', { by: { actor: 'cy' }, to: 'legal' }))).toBe(
      'ready null',
    );
    expect(instance.tasks[0].pool).toEqual(['clerks', 'legal']);
    expect(await after(instance.startTask('a', bob))).toBe('in-progress bob');
    expect(await after(instance.act('release', 'a', bob))).toBe('ready null');
    expect(instance.trail.filter(({ kind }) => kind === 'task').slice(5, 7)).toMatchObject([
      { action: 'delegate', by: 'ann', to: 'cy' },
      { action: 'forward', by: 'cy', to: 'legal' },
    ]);
  });

  test('one who is too late is told who has it, and a stranger nothing', async () => {
    const instance = await start(xml);
    await instance.act('claim', 'a', ann);
    await expect(instance.act('claim', 'a', bob)).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringContaining('claimed by ann'),
    });
    await expect(instance.act('release', 'a', bob)).rejects.toMatchObject({ code: 'forbidden' });
    await instance.act('comment', 'a', { ...bob, text: 'Ask me' });
    for (const action of ['claim', 'suspend', 'fail', 'skip'] as const)
      await expect(instance.act(action, 'a', { by: { actor: 'eve' } })).rejects.toThrow(
        /^The task \S+ is not for eve\.$/,
      );
    expect(instance.tasks[0].comments).toEqual([
      { by: 'bob', at: '2026-01-05T09:00:00.000Z', text: 'Ask me' },
    ]);
  });

  test('a draft changes no variable until the task is completed', async () => {
    const instance = await start(xml);
    await instance.act('save', 'a', { ...ann, results: { x: 1, y: 1 } });
    expect([instance.tasks[0].actor, instance.tasks[0].draft, instance.variables]).toEqual([
      'ann',
      { x: 1, y: 1 },
      {},
    ]);
    await instance.complete('a', { ...ann, results: { y: 2 } });
    expect(instance.variables).toEqual({ x: 1, y: 2 });
  });

  test('a failure is an incident: a retry gives the task back, and a skip goes on', async () => {
    const instance = await start(xml);
    await instance.act('fail', 'a', { ...ann, text: 'No papers' });
    expect(instance.view).toMatchObject({
      tasks: [],
      incidents: [{ code: 'task-failed', message: expect.stringMatching(/^ann has failed .*: No papers$/) }],
    });
    await instance.retry();
    await instance.act('fail', 'a');
    await instance.skip();
    expect(instance.view).toMatchObject({ state: 'completed', tasks: [], incidents: [] });
  });

  test('whatever people try, even while the engine has no time to work, a task has one owner, and only they complete it', () => {
    const { definition } = readSources([{ name: 'p.xml', content: xml }]).definitions[0];
    const person = fc.constantFrom('ann', 'bob', 'cy');
    const move = fc.tuple(
      fc.constantFrom(...TASK_ACTIONS, 'start', 'complete'),
      person,
      person,
      fc.constantFrom(0, 1_000),
    );
    fc.assert(
      fc.property(fc.array(move, { maxLength: 25 }), (moves) => {
        const environment = { now: 0, settings: DEFAULT_SETTINGS, budget: 1_000 };
        let state = createInstance(definition, { id: 'i', version: 1 }, 0, 1);
        step(definition, state, { kind: 'continue' }, environment);
        for (const [action, actor, to, budget] of moves) {
          const [before] = viewOf(definition, state).tasks;
          const extra = {
            delegate: { to },
            forward: { to },
            comment: { text: to },
            save: { results: { x: to } },
          }[action as string];
          const isOwn = action === 'start' || action === 'complete';
          const command = { ...clerk(actor), ...(isOwn ? {} : { action, ...extra }) };
          const { refusal } = step(
            definition,
            state,
            { kind: 'command', name: isOwn ? `${action}Task` : 'actOnTask', command },
            { ...environment, budget },
          );
          state = restore(definition, JSON.parse(JSON.stringify(save(definition, state))));
          const { tasks, incidents } = viewOf(definition, state);
          if (refusal) expect(tasks[0]).toEqual(before);
          else if (action !== 'comment') expect([null, actor]).toContain(before.actor);
          if (!refusal && ['claim', 'start', 'save'].includes(action)) expect(tasks[0].actor).toBe(actor);
          if (tasks[0]?.state === 'in-progress') expect(tasks[0].actor).not.toBeNull();
          expect(incidents.filter(({ code }) => code !== 'task-failed')).toEqual([]);
        }
      }),
    );
  });
});

test('an excluded owner can neither take a task nor be given it, and its administrators can hand it on', async () => {
  const instance = await start(userTask({ ExcludedOwnerId: 'ann', BusinessAdministratorGroupId: 'leads' }));
  const lead = { by: { actor: 'lea', groups: ['leads'] } };
  await expect(instance.complete('a', ann)).rejects.toMatchObject({ code: 'forbidden' });
  await instance.act('claim', 'a', bob);
  await expect(instance.act('delegate', 'a', { ...bob, to: 'ann' })).rejects.toThrow('ann, who is excluded');
  await instance.act('delegate', 'a', { ...lead, to: 'cy' });
  expect(instance.tasks[0]).toMatchObject({ actor: 'cy', excluded: ['ann'], administrators: ['leads'] });
});

test("a task that was one user's alone is still for them once they have released it", async () => {
  const instance = await start(userTask({ GroupId: '', ActorId: 'ann' }));
  await instance.act('release', 'a', ann);
  expect(instance.tasks[0]).toMatchObject({ state: 'ready', actor: null, pool: ['ann'] });
});

test('only what is skippable is skipped', async () => {
  await expect((await start(userTask({ Skippable: 'false' }))).act('skip', 'a', ann)).rejects.toThrow(
    'cannot be skipped',
  );
  await expect((await start(DIALECTS.jPDL)).act('skip', 'a', ann)).rejects.toThrow('cannot be skipped');
  const instance = await start(DIALECTS.BPMN);
  await instance.act('skip', 'a', ann);
  expect(instance.state).toBe('completed');
});

test("a failure goes to the boundary for its error, and its incident ends with the task's token", async () => {
  const caught = await start(userTask({}, rescue('NoPapers')));
  await caught.act('fail', 'a', { ...ann, error: 'NoPapers', text: 'None came' });
  expect(caught.view).toMatchObject({ waiting: ['mend'], variables: { error: { message: 'None came' } } });
  const lapsed = await start(userTask({}, boundary('stop', 'a', on.signal('stop')) + flows('stop end')));
  await lapsed.act('fail', 'a', ann);
  await lapsed.sendEvent({ signal: 'stop' });
  expect(lapsed.view).toMatchObject({ state: 'completed', incidents: [] });
});
