import { boundary, catching, ending, flow, flows, on, say, script, started, user } from '../support/bpmn';

test('an exclusive gateway takes the true flow with the lowest priority number', async () => {
  const prioritized = (to: string, priority: number) =>
    flow('g', to, 'true').replace('id=', `drools:priority="${priority}" id=`);
  const { engine } = await started(
    `<exclusiveGateway id="g"/>${say('a', 'b')}${flows('start g')}${prioritized('a', 2)}${prioritized('b', 1)}`,
  );
  expect(engine.printed).toEqual(['b']);
});

describe('with no true condition and no default', () => {
  const body = `<exclusiveGateway id="g"/>${user('a', 'b')}${flows('start g')}${flow('g', 'a', 'n == 1')}${flow('g', 'b', 'n == 2')}`;

  test('there is an incident, which a retry resolves once the data is mended', async () => {
    const { instance } = await started(body, { variables: { n: 0 } });
    expect(instance.incidents).toMatchObject([{ code: 'no-transition', node: 'g' }]);
    await instance.setVariables({ n: 2 });
    await instance.retry();
    expect([instance.waiting, instance.incidents]).toEqual([['b'], []]);
  });

  test('an operator can choose the flow', async () => {
    const { instance } = await started(body, { variables: { n: 0 } });
    await instance.skip({ transition: 'g-a' });
    expect(instance.waiting).toEqual(['a']);
  });
});

test('a failing branch stops alone, and the join waits for it', async () => {
  const { engine, instance } = await started(
    `<parallelGateway id="split"/><parallelGateway id="join"/>${script('a', 'int x = 1 / n;')}${say('b', 'c')}${flows('start split a join c end', 'split b join')}`,
    { variables: { n: 0 } },
  );
  expect([engine.printed, instance.incidents.length]).toEqual([['b'], 1]);
  await instance.setVariables({ n: 1 });
  await instance.retry();
  expect([engine.printed, instance.state]).toEqual([['b', 'c'], 'completed']);
});

describe('an inclusive join is tested again', () => {
  const around = (branch: string, path: string) =>
    `<inclusiveGateway id="split"/><inclusiveGateway id="join"/>${user('b')}${say('a', 'after')}${branch}${flows('start split a join after end', path)}`;

  test('when the awaited token leaves by a boundary event', async () => {
    const { engine } = await started(
      around(`${boundary('late', 'b', on.timer('1h'))}${flows('late end')}`, 'split b join'),
    );
    expect(engine.printed).toEqual(['a']);
    await engine.advance('PT1H');
    expect(engine.printed).toEqual(['a', 'after']);
  });

  test('when it turns away and ends', async () => {
    const branch = `<exclusiveGateway id="g" default="g-gone"/>${ending('gone')}${flow('g', 'gone')}${flow('g', 'join', 'false')}`;
    const { engine, instance } = await started(around(branch, 'split b g'));
    await instance.complete('b');
    expect([engine.printed, instance.state]).toEqual([['a', 'after'], 'completed']);
  });
});

test('after an event-based gateway, the first event withdraws the others', async () => {
  const { instance } = await started(
    `<eventBasedGateway id="g"/>${catching('a', on.signal('go'))}${catching('b', on.timer('R/PT1H', 'Cycle'))}<receiveTask id="c" messageRef="m"/>
    ${user('next')}${flows('start g a end', 'g b end', 'g c next')}`,
  );
  expect(instance.waiting.toSorted()).toEqual(['a', 'b', 'c']);
  await instance.sendEvent({ message: 'm' });
  expect([instance.waiting, instance.timers, instance.view.subscriptions]).toEqual([['next'], [], []]);
});

test('what jBPM refuses and editors write runs: a plain task, a mixed gateway, a split with no conditions', async () => {
  const { engine, instance } = await started(
    `<task id="t"/><parallelGateway id="fork"/><parallelGateway id="mixed"/><exclusiveGateway id="g"/>${say('a', 'b', 'c', 'd', 'never')}
    ${flows('start t fork a mixed c end', 'fork b mixed g d end', 'g never end')}`,
  );
  expect([engine.printed, instance.state]).toEqual([['a', 'b', 'c', 'd'], 'completed']);
  expect(engine.warnings.map(({ code }) => code)).toEqual(['no-conditions']);
});

test('a cycle with no wait becomes an incident', async () => {
  const { instance } = await started(`<task id="a"/><task id="b"/>${flows('start a b a')}`);
  expect(instance.incidents).toMatchObject([{ code: 'limit' }]);
});
