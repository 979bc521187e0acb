import { TestEngine } from 'tokenway/testing';
import {
  act,
  action,
  composite,
  connect,
  event,
  filter,
  fork,
  handler,
  inPort,
  mapping,
  outPort,
  print,
  ruleflow,
  say,
  started,
  timer,
  variable,
  waits,
  work,
} from '../support/ruleflow';

const FAULT = '<fault id="f" faultName="late" faultVariable="reason"/>';

describe('a fault', () => {
  test('that nothing handles aborts the instance', async () => {
    const { instance } = await started(FAULT, connect('start f'), { header: handler('other', print('1')) });
    expect(instance.state).toBe('aborted');
  });

  test('runs the nearest handler with its data, and spares the other tokens', async () => {
    const inside =
      connect('s w', 's f') +
      inPort('s') +
      outPort('w') +
      variable('got') +
      handler('late', print('got'), 'faultVariable="got"');
    const { engine, instance } = await started(
      composite('c', fork('s') + waits('w') + FAULT, inside),
      connect('start c end'),
      {
        header: variable('reason', 'String', 'traffic') + handler('late', print('"outer"')),
      },
    );
    expect([engine.printed, instance.waiting]).toEqual([['traffic'], ['c/w']]);
  });

  test('lets the flow go on after the composite that it leaves empty', async () => {
    const { engine } = await started(
      composite('c', FAULT, inPort('f')) + say('after'),
      connect('start c after end'),
      {
        header: handler('late', print('"handled"')),
      },
    );
    expect(engine.printed).toEqual(['handled', 'after']);
  });

  test("of a called process goes to the caller's handler", async () => {
    const engine = new TestEngine()
      .deployXml(
        ruleflow(
          '<subProcess id="s" processId="child"/>',
          connect('start s end'),
          handler('late', print('"handled"')),
        ),
      )
      .deployXml(ruleflow(FAULT, connect('start f'), '', 'child'));
    const instance = await engine.start('p');
    expect([engine.printed, instance.state, instance.waiting]).toEqual([['handled'], 'active', []]);
  });
});

test('an exception goes to the handler of its class, and its token goes no further', async () => {
  const { engine, instance } = await started(
    act('a', action('throw new IllegalStateException("no");')) + say('after'),
    connect('start a after end'),
    { header: handler('java.lang.IllegalStateException', print('e.getMessage()'), 'faultVariable="e"') },
  );
  expect([engine.printed, instance.incidents]).toEqual([['no'], []]);
});

test("a node's timer repeats until the node is left", async () => {
  const { engine, instance } = await started(
    work('w', timer('delay="#{first}s" period="2s"', print('kcontext.getNodeInstance().getNodeName()'))) +
      waits('next'),
    connect('start w next end'),
    { variables: { first: 1 } },
  );
  await engine.advance('PT4S');
  await instance.complete('w');
  await engine.advance('PT1M');
  expect(engine.printed).toEqual(['w', 'w']);
});

test("a composite's timer sees its variables, and fires once without a period", async () => {
  const inside =
    inPort('w') + outPort('w') + variable('v', 'String', 'inner') + timer('delay="500"', print('v'));
  const { engine, instance } = await started(composite('c', waits('w'), inside), connect('start c end'));
  await engine.advance('PT3S');
  expect([engine.printed, instance.waiting]).toEqual([['inner'], ['c/w']]);
});

test.each([
  ['0', 1, []],
  ['1s', 3, ['t']],
])('a timer node with the period %s sends %i tokens in three seconds', async (period, count, waiting) => {
  const { engine, instance } = await started(
    `<timerNode id="t" delay="1000" period="${period}"/>${say('a')}`,
    connect('start t a'),
  );
  await engine.advance('PT3S');
  expect([engine.printed.length, instance.waiting]).toEqual([count, waiting]);
});

describe('event nodes', () => {
  const listeners =
    event('i', 'go', 'variableName="v"') +
    event('x', 'go', 'scope="external"') +
    act('internal', print('v')) +
    say('external');
  const ways = ['i internal', 'x external'];
  const toAll = act('a', action('kcontext.getKnowledgeRuntime().signalEvent("go", "thrown");'));

  test('with no way in start a token at each event', async () => {
    const { engine, instance } = await started(listeners + waits('w'), connect('start w end', ...ways));
    await instance.sendEvent({ signal: 'go', data: 'one' });
    await engine.sendEvent({ signal: 'go', data: 'two' });
    expect([engine.printed, instance.waiting]).toEqual([['one', 'external', 'two', 'external'], ['w']]);
  });

  test('hear what a process sends to all if they are external, or have a token', async () => {
    const nodes = listeners + event('w', 'go') + say('waited');
    const { engine } = await started(nodes, connect('start w waited', ...ways));
    await engine
      .deployXml(ruleflow(toAll + listeners, connect('start a', ...ways), '', 'sender'))
      .start('sender');
    // The other instance hears it first, and then the sender.
    expect(engine.printed).toEqual(['external', 'waited', 'external']);
  });
});

test('each trigger starts the process with its own mappings, and nothing else does', async () => {
  const triggers = `<triggers><trigger type="event">${filter('one')}${mapping('in', 'any', 'a')}</trigger>
    <trigger type="event">${filter('two')}${mapping('in', 'fixed', 'a')}${mapping('in', 'event', 'b')}</trigger></triggers>`;
  const engine = new TestEngine().deployXml(
    ruleflow(act('p', print('a + " " + b')), connect('start p end'), variable('a') + variable('b')).replace(
      '<start id="start"/>',
      `<start id="start">${triggers}</start>`,
    ),
  );
  await engine.sendEvent({ signal: 'one', data: 'x' });
  await engine.sendEvent({ signal: 'two', data: 'y' });
  expect(engine.printed).toEqual(['x null', 'fixed y']);
  await expect(engine.start('p')).rejects.toThrow('no plain start event');
});
