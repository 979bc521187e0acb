import { inHours, site } from '../support/importing';
import { echo, jpdl, say } from '../support/jpdl';

const CLAIM = jpdl(`<swimlane name="clerk"><assignment class="Clerk"/></swimlane>
  <fork name="a"><transition name="left" to="review"/><transition name="right" to="wait"/></fork>
  <task-node name="review">${echo('review', 'node-enter')}
    <task name="judge" swimlane="clerk" notify="true" duedate="1 day"><controller><variable name="amount"/></controller></task>
    <transition to="joined"/></task-node>
  <state name="wait"><timer name="nag" duedate="1 hour" repeat="1 hour">${say('"nag"')}</timer>
    <timer name="lapse" duedate="9 days" transition="late"/><transition name="late" to="joined"/></state>
  <join name="joined"><transition to="route"/></join>
  <decision name="route" async="true"><transition to="file"/></decision>
  <task-node name="file"><task swimlane="clerk"/><task name="copy"><assignment pooled-actors="#{team}"/></task>
    <transition to="end"/></task-node>`);
const claims = () => site([CLAIM], ['Clerk']);
const REVIEW = { tokens: [{ node: 'review' }], tasks: [{ node: 'review', actor: 'bob' }] };

test('a branch whose sibling has reached the join needs only its own token, and keeps its swimlane', async () => {
  const { import: take, view, complete, effects } = claims();
  await take({
    ...REVIEW,
    variables: { amount: 5, team: 'sales' },
    startedAt: inHours(-99),
    startedBy: 'cleo',
    key: 'K',
  });
  expect(view()).toMatchObject({ waiting: ['review'], startedAt: inHours(-99), startedBy: 'cleo', key: 'K' });
  expect(view().tokens.map(({ name }) => name)).toEqual(['/', '/left']);
  await complete('review');
  expect(view().tasks).toMatchObject([{ actor: 'bob' }, { name: 'copy', pool: ['sales'] }]);
  expect(effects()).toEqual([]);
});

test('what the JSON leaves out of a task comes from the file, counted from its creation', async () => {
  const { import: take, view } = claims();
  const comments = [{ by: 'bob', at: inHours(-1), text: 'Receipt missing' }];
  await take({
    variables: { amount: 5 },
    swimlanes: { clerk: { actor: null, pool: ['clerks'] } },
    tokens: [{ node: 'review', since: inHours(-4) }],
    tasks: [{ name: 'judge', comments }],
  });
  expect(view().tasks).toMatchObject([
    { actor: null, pool: ['clerks'], due: inHours(20), variables: { amount: 5 }, comments },
  ]);
});

test('rows of JBPM_TOKEN can be given as they are, with nulls and ended tokens', async () => {
  const { import: take, view, runtime, effects } = claims();
  const warnings = await take({
    tokens: [
      { id: 3, parent: 1, name: 'left', node: 'joined', ended: true },
      { id: 1, parent: null, name: null, node: 'a', ended: false },
      { id: 2, parent: 1, name: 'right', node: 'wait', ended: false },
    ],
    timers: [{ name: 'nag', token: 2, task: null, transition: null, due: inHours(-0.5) }],
  });
  expect(warnings).toEqual([
    'tokens.2: The timer "lapse" of "wait" is not among "timers", so it will not fire.',
    'timers.0.due: The timer is overdue, so it fires at once.',
  ]);
  expect([effects(), view().timers]).toEqual([['nag'], [inHours(0.5)]]);
  await runtime.command('i', 'signal', { variables: { team: 'x' } });
  expect([view().waiting, view().timers]).toEqual([['file'], []]);
});

test('a pending token has its node run, without entering it again', async () => {
  const { import: take, view, effects } = claims();
  await take({ tokens: [{ node: 'review', pending: true }] });
  expect([view().tasks.map(({ actor }) => actor), effects()]).toEqual([
    ['ann'],
    ['Clerk', 'ann@example.com'],
  ]);
});

test('a task that has outlived its token does not move it', async () => {
  const { import: take, view, complete } = claims();
  await take({ tokens: [{ node: 'wait' }], tasks: [{ node: 'review', actor: 'bob', signalling: false }] });
  await complete('review');
  expect(view()).toMatchObject({ waiting: ['wait'], tasks: [] });
});

test('a suspended instance and its called process fire no timer until they are resumed', async () => {
  const timed = jpdl(`<state name="a"><timer duedate="1 hour">${say('"late"')}</timer></state>`, 'child');
  const {
    import: take,
    view,
    runtime,
    effects,
  } = site([timed, jpdl('<process-state name="a"><sub-process name="child"/></process-state>')]);
  await take({
    suspended: true,
    tokens: [{ node: 'a', called: { tokens: [{ node: 'a' }], timers: [{ due: inHours(-1) }] } }],
  });
  expect([view().waiting, effects()]).toEqual([['a', 'a'], []]);
  await runtime.command('i', 'resume', {});
  expect(effects()).toEqual(['late']);
});

test('timers that share a name are told apart by their position', async () => {
  const twice = jpdl(
    `<state name="a"><timer duedate="1 hour">${say('1')}</timer><timer duedate="2 hours">${say('2')}</timer></state>`,
  );
  const json = (position?: number) => ({
    tokens: [{ node: 'a' }],
    timers: [{ name: 'a', due: inHours(0), position }],
  });
  await expect(site([twice]).import(json())).rejects.toThrow('2 timers of the file fit this');
  const { import: take, effects } = site([twice]);
  await take(json(2));
  expect(effects()).toEqual(['2']);
});

test.each([
  [{ tokens: [{ node: 'reveiw' }] }, 'tokens.0.node', 'has no node "reveiw". Use "review".'],
  [{ tokens: [] }, 'tokens', 'at least one token'],
  [{ tokens: [{ node: 'end' }] }, 'tokens.0', 'the instance has ended'],
  [{ tokens: [{ node: 'route' }] }, 'tokens.0.node', 'add "pending": true'],
  [{ tokens: [{ node: 'a' }] }, 'tokens.0', 'none of its branches is under way'],
  [{ tokens: [{ node: 'review' }] }, 'tokens.0', 'none of "tasks" is for it'],
  [{ tokens: [{ node: 'wait' }, { node: 'start' }] }, 'tokens.0', 'No fork leads to both'],
  [{ tokens: [{ node: 'wait', parent: 7 }] }, 'tokens.0.parent', 'No token has the id "7"'],
  [{ tokens: [{ id: 1, node: 'wait', parent: 1 }] }, 'tokens.0.parent', 'in a circle'],
  [
    {
      tokens: [
        { id: 1, node: 'a' },
        { id: 1, node: 'wait' },
      ],
    },
    'tokens.1.id',
    'Two tokens have the id "1"',
  ],
  [{ tokens: [{ node: 'wait', from: 'a' }] }, 'tokens.0.from', 'only for BPMN'],
  [{ tokens: [{ node: 'wait', called: {} }] }, 'tokens.0.called', 'calls a process'],
  [{ tokens: [{ node: 'wait', nodes: 1 }] }, 'tokens.0.nodes', 'There is no such field'],
  [
    { ...REVIEW, tasks: [{ node: 'review' }] },
    'tasks.0',
    'Clerk has assigned this task, and is not asked again',
  ],
  [{ ...REVIEW, tasks: [{ name: 'jduge' }] }, 'tasks.0.name', 'There is no task "jduge"'],
  [{ ...REVIEW, tasks: [{ name: 'copy' }] }, 'tasks.0', 'No token waits in "file"'],
  [{ tokens: [{ node: 'file' }], tasks: [{ node: 'file' }] }, 'tasks.0', 'Say which task this is'],
  [{ ...REVIEW, timers: [{ name: 'nog', due: null }] }, 'timers.0', 'Its timers are "nag", "lapse"'],
  [
    { ...REVIEW, timers: [{ name: 'nag', due: '2026-01-05 09:00' }] },
    'timers.0.due',
    'a time with its offset',
  ],
  [{ ...REVIEW, timers: [{ name: 'nag' }] }, 'timers.0.due', 'Expected'],
  [{ ...REVIEW, variables: { at: { $date: 'soon' } } }, 'variables', 'soon'],
  [{ ...REVIEW, facts: [] }, 'facts', 'only for BPMN'],
])('refuses %j', async (json, place, message) => {
  await expect(claims().import(json)).rejects.toMatchObject({
    path: place.split('.').map((step) => (/\d/.test(step) ? Number(step) : step)),
    message: expect.stringContaining(message),
  });
});
