import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import { bpmn, flows, mapped } from '../support/bpmn';

const ann = { by: { actor: 'ann' } };
const review = (parameters: Record<string, string>) =>
  bpmn(
    `<userTask id="a" name="Review">${mapped({ ActorId: 'ann', ...parameters })}</userTask>${flows('start a end')}`,
  );
async function start(parameters: Record<string, string>, variables = {}) {
  const engine = new TestEngine().deployXml(review(parameters));
  return { engine, instance: await engine.start('p', { variables }) };
}
const subjects = (engine: TestEngine) => engine.mail.map(({ subject }) => subject);

test('an overdue task chases itself: at once, after a day, by going to others, and then to the boss', async () => {
  const { engine, instance } = await start({
    NotStartedNotify: '[tousers:ann|subject:New|body:]@[0s]^[tousers:ann|subject:Reminder|body:]@[1d]',
    NotStartedReassign: '[users:bob|groups:clerks]@[P2D]',
    NotCompletedNotify:
      '[from:system|togroups:bosses|toemails:log@example.org|subject:With ${owners}|body:]@[7d,8d]',
  });
  expect(subjects(engine)).toEqual(['New']);
  await engine.advance('P2D');
  expect(instance.tasks[0]).toMatchObject({ state: 'ready', actor: null, pool: ['bob', 'clerks'] });
  await engine.advance('P30D');
  expect(subjects(engine)).toEqual(['New', 'Reminder', 'With bob, clerks', 'With bob, clerks']);
  expect(engine.mail[2]).toMatchObject({
    from: 'system@example.com',
    to: ['bosses@example.com', 'log@example.org'],
  });
  expect(instance.timers).toEqual([]);
});

test('starting a task meets the one kind, and completing it the other', async () => {
  const { engine, instance } = await start({
    NotStartedNotify: '[tousers:ann|subject:Start]@[1h]',
    NotCompletedNotify: '[tousers:ann|subject:Finish]@[R/PT1H]',
  });
  await instance.startTask('a', ann);
  await engine.advance('PT3H');
  await instance.complete('a', ann);
  await engine.advance('PT3H');
  expect([subjects(engine), instance.timers]).toEqual([['Finish', 'Finish', 'Finish'], []]);
});

test("a task that is reassigned in mid-work is no longer its owner's", async () => {
  const { engine, instance } = await start(
    { NotCompletedReassign: '[users:#{deputies}]@[#{wait}]' },
    { deputies: ['bob', 'cy'], wait: '2h' },
  );
  await instance.startTask('a', ann);
  await engine.advance('PT2H');
  expect(instance.tasks[0]).toMatchObject({ state: 'ready', pool: ['bob', 'cy'] });
  await expect(instance.complete('a', ann)).rejects.toMatchObject({ code: 'forbidden' });
});

test("a body has the task's variables, and can be HTML, or a template from a variable", async () => {
  const body =
    '<p>${taskName} ${taskId} of ${processInstanceId} for ${owners[0].id}: ${doc["Order no"]} ${other} | a@b ^</p>';
  const html = '<p>Review p-1:1 of p-1 for ann: &lt;7&gt; ${other} | a@b ^</p>';
  for (const written of [body, '#{template}']) {
    const { engine } = await start(
      { 'Order no': '<7>', NotStartedNotify: `[tousers:ann|body:${written}]@[0s]` },
      { template: body },
    );
    expect(engine.mail[0].html).toBe(html);
  }
});

test('no variable is taken for syntax, a task variable or HTML', async () => {
  const engine = new TestEngine().deployXml(
    review({ NotStartedNotify: '[tousers:ann|subject:(#{v})|body:(#{v})]@[0s]' }),
  );
  const hostile = fc.string({
    unit: fc.constantFrom('|tousers:eve', ']@[1s]', '^[', '${taskId}', '<b>', '\uFFFC', '0', ' '),
  });
  await fc.assert(
    fc.asyncProperty(hostile, async (v) => {
      expect((await engine.start('p', { variables: { v } })).timers).toEqual([]);
      const { to, subject, text, html } = engine.mail.at(-1)!;
      expect([to, subject, text, html]).toEqual([['ann@example.com'], `(${v})`, `(${v})`, undefined]);
    }),
  );
});

test.each([
  ['[users:bob] after 4h', /NotStartedReassign is ignored: .* is not a deadline such as/],
  ['[users:bob]@[soon]', /"soon" is not a duration/],
])('%s is warned of, and the task is still there', async (NotStartedReassign, message) => {
  const { engine, instance } = await start({ NotStartedReassign });
  expect(engine.warnings).toMatchObject([{ code: 'invalid-value', message: expect.stringMatching(message) }]);
  expect(instance.view).toMatchObject({ tasks: [{ actor: 'ann' }], timers: [], incidents: [] });
});
