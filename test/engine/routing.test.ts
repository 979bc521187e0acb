import { TestEngine } from 'tokenway/testing';
import { echo, jpdl, say, started } from '../support/jpdl';

test('an instance that is only created waits in its start state', async () => {
  const instance = await new TestEngine()
    .deployXml(jpdl('<state name="a"><transition to="end"/></state>'))
    .create();
  expect(instance.waiting).toEqual(['start']);
  await instance.signal();
  expect(instance.waiting).toEqual(['a']);
  await instance.signal();
  expect([instance.state, instance.waiting]).toEqual(['completed', []]);
});

test("events fire in jBPM's order, and climb through super-states", async () => {
  const { engine, instance } = await started(`
    ${echo('process', 'process-end', 'superstate-enter')}
    <super-state name="a">${echo('a', 'superstate-leave', 'node-leave')}
      <state name="inner">${echo('inner', 'before-signal', 'node-leave', 'after-signal')}
        <transition to="../b/c">${say('"transition"')}</transition>
      </state>
    </super-state>
    <super-state name="b">${echo('b', 'superstate-enter')}
      <event type="node-enter"><script accept-propagated-events="false">System.out.println("never");</script></event>
      <node name="c">${echo('c', 'node-enter')}</node>
      <transition to="end"/>
    </super-state>`);
  expect(instance.waiting).toEqual(['a/inner']);
  await instance.signal();
  expect(engine.printed.slice(1)).toEqual([
    'inner before-signal',
    'inner node-leave',
    'a node-leave',
    'a superstate-leave',
    'transition',
    'b superstate-enter',
    'process superstate-enter',
    'c node-enter',
    'process process-end',
    'inner after-signal',
  ]);
});

test.each([
  [500, 'large'],
  [50, 'usual'],
])('a decision takes the first true condition, else the default: %d is %s', async (amount, node) => {
  const body = `<decision name="a"><transition to="usual"/><transition name="big" to="large"><condition expression="#{amount > 100}"/></transition></decision>`;
  const { instance } = await started(`${body}<state name="usual"/><state name="large"/>`, {
    variables: { amount },
  });
  expect(instance.waiting).toEqual([node]);
});

test('a script that leaves its node goes on once all downstream has come to rest', async () => {
  const { engine } = await started(`
    <node name="a"><script>executionContext.leaveNode("on"); System.out.println("after, in " + token.getNode());</script><transition name="on" to="b"/></node>
    <state name="b">${echo('b', 'node-enter')}</state>`);
  expect(engine.printed).toEqual(['b node-enter', 'after, in State(b)']);
});

test('if what is downstream has to wait for a handler, the script finishes first, and the order of its moves holds', async () => {
  const { engine, instance } = await started(
    `<node name="a"><script>executionContext.leaveNode(); System.out.println("after");</script><transition to="b"/></node>
     <node name="b"><action class="Work"/><transition to="c"/></node>
     <state name="c">${echo('c', 'node-enter')}</state>`,
    { stubs: { Work: {} } },
  );
  expect([engine.printed, instance.waiting]).toEqual([['after', 'c node-enter'], ['c']]);
});

test('a refused signal changes nothing', async () => {
  const { engine, instance } = await started(`
    <state name="a">${echo('a', 'node-leave')}<transition name="vip" to="end" condition="#{level > 3}"/></state>`);
  const before = instance.view;
  await expect(instance.signal({ transition: 'nope', variables: { x: 1 } })).rejects.toMatchObject({
    code: 'unknown-transition',
    message: '"a" has no transition "nope". It has "vip".',
  });
  await expect(instance.signal({ variables: { level: 1 } })).rejects.toThrow(/does not hold/);
  await expect(instance.signal({ node: 'elsewhere' })).rejects.toThrow(
    'No token waits in "elsewhere". Tokens wait in "a".',
  );
  expect([instance.view, engine.printed]).toEqual([before, []]);
  await instance.signal({ variables: { level: 4 } });
  expect(instance.state).toBe('completed');
});

test('a command with the same id acts once', async () => {
  const { instance } = await started(
    '<state name="a"><transition to="b"/></state><state name="b"><transition to="end"/></state>',
  );
  await instance.signal({ id: 'first' });
  await instance.signal({ id: 'first' });
  expect(instance.waiting).toEqual(['b']);
});

describe('forks', () => {
  const twoWays = (fork = '') => `
    <fork name="a">${fork}<transition name="left" to="l"/><transition name="right" to="r"/></fork>
    <state name="l"><transition to="j"/><transition name="quit" to="end"/></state>
    <state name="r"><transition to="j"/></state>
    <join name="j"><transition to="after"/></join>
    <state name="after"><transition to="a"/></state>`;

  test('the join waits for both, and tokens are named after their transitions', async () => {
    const { instance } = await started(twoWays());
    await expect(instance.signal()).rejects.toThrow(/Name the node/);
    await instance.signal({ node: 'r' });
    expect(instance.waiting).toEqual(['l']);
    await instance.signal();
    await instance.signal({ node: 'after' });
    expect(instance.view.tokens.map(({ name }) => name)).toEqual(['/', '/left2', '/right2']);
  });

  test('a last branch that ends takes its parent with it', async () => {
    const { instance } = await started(twoWays());
    await instance.signal({ node: 'r' });
    await instance.signal({ transition: 'quit' });
    expect(instance.state).toBe('completed');
  });

  test('a script picks the branches', async () => {
    const { instance } = await started(
      twoWays(
        '<script><expression>ways = new ArrayList(); ways.add("right");</expression><variable name="ways" access="write"/></script>',
      ),
    );
    expect(instance.waiting).toEqual(['r']);
    await instance.signal();
    expect(instance.waiting).toEqual(['after']);
  });

  test("a token's own variable hides the process's, for that token alone", async () => {
    const { engine, instance } = await started(
      `<fork name="a">
         <transition name="own" to="j"><script>executionContext.contextInstance.createVariable("v", "mine", token); executionContext.setVariable("v", "changed");</script>${say('v')}</transition>
         <transition name="other" to="j">${say('v')}</transition>
       </fork><join name="j"><transition to="end"/></join>`,
      { variables: { v: 'shared' } },
    );
    expect([engine.printed, instance.variables]).toEqual([['changed', 'shared'], { v: 'shared' }]);
  });
});

test('the interleave pair takes each way once, and a merge lets a token through', async () => {
  const { instance } = await started(`
    <interleave-start name="a"><transition name="x" to="x"/><transition name="y" to="y"/></interleave-start>
    <state name="x"><transition to="m"/></state><state name="y"><transition to="m"/></state>
    <merge name="m"><transition to="z"/></merge>
    <interleave-end name="z"><transition name="back" to="a"/><transition name="done" to="end"/></interleave-end>`);
  const visited = [];
  for (; instance.state === 'active' && visited.length < 5; await instance.signal())
    visited.push(...instance.waiting);
  expect(visited).toEqual(['x', 'y']);
});

test.each([['work'], ['other']])(
  'a milestone holds a token until it is reached, whether %s comes first',
  async (first) => {
    const { instance } = await started(`
    <fork name="a"><transition name="w" to="work"/><transition name="o" to="other"/></fork>
    <state name="work"><transition to="worked"><action class="org.jbpm.graph.node.MilestoneEvent"><milestoneName>ready</milestoneName></action></transition></state>
    <state name="other"><transition to="ready"/></state>
    <milestone-node name="ready"><transition to="past"/></milestone-node>
    <state name="worked"/><state name="past"/>`);
    await instance.signal({ node: first });
    expect(instance.waiting).toEqual(first === 'work' ? ['worked', 'other'] : ['work', 'ready']);
    await instance.signal({ node: first === 'work' ? 'other' : 'work' });
    expect(instance.waiting).toEqual(['worked', 'past']);
  },
);

test('an asynchronous node runs after the signal has returned', async () => {
  const { engine } = await started(`
    ${echo('process', 'after-signal')}
    <node name="a" async="true">${echo('a', 'node-enter', 'node-leave')}<transition to="end"/></node>`);
  expect(engine.printed).toEqual(['a node-enter', 'process after-signal', 'a node-leave']);
});

test('a script can fire an event of its own, and refer to a named action', async () => {
  const { engine } = await started(`
    <script name="shout">System.out.println(executionContext.event.eventType + " from " + executionContext.eventSource);</script>
    <event type="alarm"><action ref-name="shout"/></event>
    <state name="a"><event type="node-enter"><script>node.fireEvent("alarm", executionContext);</script></event></state>`);
  expect(engine.printed).toEqual(['alarm from State(a)']);
});
