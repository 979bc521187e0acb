import { echo, say, started } from '../support/jpdl';

test('an incident stops one token, and the others go on', async () => {
  const { instance } = await started(
    `<fork name="a"><transition name="bad" to="j"><script>x = 1 / n;</script></transition><transition name="good" to="b"/></fork>
     <state name="b"><transition to="j"/></state><join name="j"><transition to="end"/></join>`,
    { variables: { n: 0 } },
  );
  expect([instance.state, instance.waiting]).toEqual(['active', ['b']]);
  expect(instance.incidents).toMatchObject([
    {
      code: 'script-failed',
      node: 'a',
      token: '/bad',
      message: expect.stringContaining('ArithmeticException: / by zero'),
    },
  ]);
  await instance.signal();
  await instance.retry();
  expect(instance.incidents).toMatchObject([{ id: 2 }]);
  await instance.setVariables({ n: 1 });
  await instance.retry({ incident: 2 });
  expect(instance.state).toBe('completed');
});

test("skipping an event's action goes on with the next", async () => {
  const { engine, instance } = await started(
    `<state name="a"><event type="node-enter"><action class="Missing"/>${say('"next"')}</event><transition to="end"/></state>`,
  );
  await expect(instance.signal()).rejects.toThrow(/stopped by incident 1/);
  await instance.skip();
  expect([engine.printed, instance.waiting]).toEqual([['next'], ['a']]);
});

test.each([
  [undefined, 'b'],
  ['other', 'c'],
])('skipping a decision with the transition %s leads to %s', async (transition, node) => {
  const { instance } = await started(
    '<decision name="a" expression="#{way}"><transition name="one" to="b"/><transition name="other" to="c"/></decision><state name="b"/><state name="c"/>',
  );
  expect(instance.incidents).toMatchObject([{ code: 'no-transition' }]);
  await expect(instance.skip({ transition: 'nope' })).rejects.toMatchObject({ code: 'unknown-transition' });
  await instance.skip({ transition });
  expect([instance.waiting, instance.incidents]).toEqual([[node], []]);
});

test('a script that fails after it has moved the token is not run again', async () => {
  const { instance } =
    await started(`<node name="a"><script>executionContext.leaveNode(); oops();</script><transition to="b"/></node>
    <state name="b"><transition to="end"/></state>`);
  expect(instance.incidents).toHaveLength(1);
  await instance.retry();
  expect([instance.waiting, instance.incidents]).toEqual([['b'], []]);
});

test('a handled exception skips only its action, and one in a handler goes outwards', async () => {
  const { engine } = await started(`
    <exception-handler>${say('"outer: " + executionContext.exception.cause.message')}</exception-handler>
    <state name="a">
      <event type="node-enter"><script>throw new Exception("first");</script>${say('"next"')}</event>
      <exception-handler><script>throw new Exception("second");</script>${say('"never"')}</exception-handler>
    </state>`);
  expect(engine.printed).toEqual(['outer: second', 'next']);
});

test('a loop of 100,000 turns finishes', async () => {
  const { instance } = await started(
    `<node name="a"><script>executionContext.setVariable("n", n + 1); executionContext.leaveNode();</script><transition to="b"/></node>
     <decision name="b"><transition to="end"/><transition name="again" to="a" condition="#{n lt 100000}"/></decision>`,
    { variables: { n: 0 } },
  );
  expect([instance.state, instance.variables]).toEqual(['completed', { n: 100_000 }]);
});

test.each([
  ['nodes', '<node name="a"><transition to="a"/></node>', /1,000,000 nodes/],
  [
    'a script, even under a catch-all',
    '<exception-handler/><state name="a"><event type="node-enter"><script>while (true);</script></event></state>',
    /2,000,000 loop turns/,
  ],
  ['handlers', '<node name="a"><action class="H"/><transition to="a"/></node>', /loop without end/],
  [
    'timers that are due at once',
    '<node name="a"><transition to="b"/></node><state name="b"><timer duedate="0 seconds" transition="x"><action class="H"/></timer><transition name="x" to="a"/></state>',
    /loop without end/,
  ],
  [
    'assignments',
    '<task-node name="a"><task><assignment actor-id="x"/><event type="task-assign"><action class="Again"/></event></task></task-node>',
    /loop without end/,
  ],
  [
    'forks',
    '<fork name="a"><transition name="x" to="a"/><transition name="y" to="b"/></fork><state name="b"/>',
    /5,000 tokens/,
  ],
])('an endless loop through %s becomes an incident', async (_, body, message) => {
  const { instance } = await started(body, {
    stubs: { H: {} },
    handlers: { Again: ({ taskInstance }) => (taskInstance!.actorId = 'y') },
  });
  expect(instance.incidents[0]).toMatchObject({ code: 'limit', message: expect.stringMatching(message) });
  await instance.cancel();
  expect([instance.state, instance.incidents]).toEqual(['aborted', []]);
});

test('a variable that is too large, or that is a token, is not stored', async () => {
  const { instance } = await started(
    `${echo('p', 'process-end')}<state name="a"><transition to="end"><script>executionContext.setVariable("t", token);</script></transition></state>`,
  );
  await expect(instance.setVariables({ big: 'x'.repeat(500_001) })).rejects.toThrow(
    /"big" is larger than the limit/,
  );
  await instance.signal();
  expect([instance.incidents, instance.variables]).toMatchObject([
    [{ message: expect.stringContaining('"t" cannot hold a Token') }],
    {},
  ]);
});
