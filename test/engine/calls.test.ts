import { TestEngine } from 'tokenway/testing';
import { echo, jpdl, say } from '../support/jpdl';

const caller = (inner: string) =>
  jpdl(
    `<process-state name="a">${inner}<transition name="done" to="b"/></process-state><state name="b"><transition to="end"/></state>`,
  );
const ASKS = '<task-node name="a"><task name="quote"/><transition to="end"/></task-node>';

test("variables are mapped in and back, and events keep jBPM's order across the two", async () => {
  const engine = new TestEngine()
    .deployXml(
      caller(`<sub-process name="q"/><variable name="amount" access="read" mapped-name="sum"/><variable name="price" access="write" mapped-name="offer"/>
      ${echo('caller', 'subprocess-created', 'subprocess-end', 'node-leave')}`),
    )
    .deployXml(
      jpdl(
        `${echo('child', 'process-start', 'process-end')}<event type="task-create">${say('"sum " + sum / 4 + ", secret " + secret')}</event>${ASKS}`,
        'q',
      ),
    );
  const instance = await engine.start('p', { variables: { amount: { $double: 10 }, secret: 1 } });
  expect(instance.waiting).toEqual(['a', 'a']);
  await instance.complete('quote', { results: { offer: 70, sum: 0 } });
  expect(instance.variables).toEqual({ amount: 10, secret: 1, price: 70 });
  expect(engine.printed).toEqual([
    'child process-start',
    'caller subprocess-created',
    'sum 2.5, secret void',
    'child process-end',
    'caller subprocess-end',
    'caller node-leave',
  ]);
});

test('late binding reads the name when the token arrives, and an unknown one can be retried', async () => {
  const engine = new TestEngine().deployXml(caller('<sub-process name="#{kind}" binding="late"/>'));
  const instance = await engine.start('p', { variables: { kind: 'quick' } });
  expect(instance.incidents).toMatchObject([
    { code: 'call-failed', message: expect.stringContaining('"quick" is not deployed') },
  ]);
  engine.deployXml(jpdl('<node name="a"><transition to="end"/></node>', 'quick'));
  await instance.retry();
  expect([instance.waiting, instance.view.children]).toEqual([['b'], []]);
});

test('a timer takes what the child has so far, and the child runs on', async () => {
  const engine = new TestEngine()
    .deployXml(
      caller(
        '<sub-process name="q"/><variable name="draft" access="write"/><timer duedate="1 hour" transition="done"/>',
      ),
    )
    .deployXml(
      jpdl(
        `<event type="task-create"><script>executionContext.setVariable("draft", 1);</script></event>${ASKS}`,
        'q',
      ),
    );
  const instance = await engine.start();
  await engine.advance('PT1H');
  expect([instance.waiting, instance.variables, instance.tasks.length]).toEqual([
    ['b', 'a'],
    { draft: 1 },
    1,
  ]);
});

test("cancelling the caller ends the child and the child's tasks", async () => {
  const engine = new TestEngine()
    .deployXml(caller('<sub-process name="q"/>'))
    .deployXml(jpdl(echo('child', 'process-end') + ASKS, 'q'));
  const instance = await engine.start();
  await instance.cancel();
  expect([instance.waiting, instance.tasks, engine.printed]).toEqual([[], [], ['child process-end']]);
});

test("a child's incident shows in its caller, and endless recursion is one", async () => {
  const instance = await new TestEngine().deployXml(caller('<sub-process name="p"/>')).start();
  expect(instance.incidents).toMatchObject([
    { code: 'limit', message: expect.stringContaining('at most 30 deep') },
  ]);
});
