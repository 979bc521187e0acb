import { TestEngine } from 'tokenway/testing';
import {
  boundary,
  bpmn,
  catching,
  definitions,
  ending,
  flows,
  input,
  on,
  output,
  say,
  script,
  started,
  startedBy,
  throwing,
  user,
} from '../support/bpmn';

const waitingFor = (event: string, id = 'p') =>
  bpmn(`${catching('c', event + output('data', 'got'))}${flows('start c end')}`, id);
const waitingLater = bpmn(
  `${user('a')}${catching('c', on.message('m') + output('data', 'got'))}${flows('start a c end')}`,
);

test('a boundary timer with a cycle sends a token each time, until the task is done', async () => {
  const { engine, instance } = await started(
    `${user('a')}${boundary('t', 'a', on.timer('R3/PT1H', 'Cycle'), false)}${say('nag')}${flows('start a end', 't nag')}`,
  );
  await engine.advance('PT2H');
  expect([engine.printed, instance.timers]).toEqual([['nag', 'nag'], ['2026-01-05T12:00:00.000Z']]);
  await instance.complete();
  expect([instance.state, instance.timers]).toEqual(['completed', []]);
});

test('a boundary timer interrupts a token that an incident holds, and takes the incident with it', async () => {
  const { engine, instance } = await started(
    `${script('a', 'throw new RuntimeException();')}${boundary('t', 'a', on.timer('1h'))}${flows('start a end', 't end')}`,
  );
  expect(instance.incidents).toHaveLength(1);
  await engine.advance('PT1H');
  expect([instance.state, instance.incidents]).toEqual(['completed', []]);
});

test('a timer that cannot be read when it is reached is an incident', async () => {
  const { instance } = await started(`${catching('t', on.timer('#{delay}'))}${flows('start t end')}`, {
    variables: { delay: 'soon' },
  });
  expect(instance.incidents[0].message).toContain('"soon" is not a duration');
  await instance.setVariables({ delay: '2h' });
  await instance.retry();
  expect(instance.timers).toEqual(['2026-01-05T11:00:00.000Z']);
});

test('a conditional event fires each time that its condition comes to hold', async () => {
  const { engine, instance } = await started(
    `${user('a')}${boundary('c', 'a', on.condition('n > 2'), false)}${say('high')}${flows('start a end', 'c high')}`,
    { variables: { n: 0 } },
  );
  for (const n of [3, 4, 1, 5]) await instance.setVariables({ n });
  expect(engine.printed).toEqual(['high', 'high']);
});

test('a link leads to its catch', async () => {
  const link = '<linkEventDefinition name="L"/>';
  const { engine } = await started(
    `${throwing('out', link)}${catching('in', link)}${say('a')}${flows('start out', 'in a end')}`,
  );
  expect([engine.printed, engine.warnings]).toEqual([['a'], []]);
});

test('a terminate event in a sub-process ends only that', async () => {
  const { instance } = await started(
    `<subProcess id="s"><startEvent id="s0"/><parallelGateway id="g"/>${user('a')}${ending('stop', on.terminate)}${flows('s0 g a', 'g stop')}</subProcess>${user('b')}${flows('start s b')}`,
  );
  expect([instance.waiting, instance.tasks.length]).toEqual([['b'], 1]);
});

test('a signal starts an ad-hoc node, and the sub-process ends by its condition', async () => {
  const { instance } = await started(
    `<adHocSubProcess id="s"><userTask id="a" name="Call"/>${script('b', 'kcontext.setVariable("done", true);')}<completionCondition>done</completionCondition></adHocSubProcess>${flows('start s end')}`,
    { variables: { done: false } },
  );
  await instance.sendEvent({ signal: 'Call', data: { Number: 7 } });
  expect(instance.tasks).toMatchObject([{ title: 'Call', inputs: { Number: 7 } }]);
  await instance.sendEvent({ signal: 'b' });
  expect([instance.state, instance.tasks]).toEqual(['completed', []]);
});

describe('between instances', () => {
  test('a thrown signal reaches all that wait, and starts a process', async () => {
    const engine = new TestEngine()
      .deployXml(waitingFor(on.signal('go')))
      .deployXml(startedBy('listener', on.signal('go')))
      .deployXml(
        bpmn(`${throwing('t', on.signal('go') + input('data', 'what'))}${flows('start t end')}`, 'thrower'),
      );
    await engine.start('p');
    await engine.start('p');
    await engine.start('thrower', { variables: { what: 'news' } });
    expect(engine.instances.map(({ view, variables }) => [view.process, view.state, variables.got])).toEqual([
      ['p', 'completed', 'news'],
      ['p', 'completed', 'news'],
      ['thrower', 'completed', undefined],
      ['listener', 'active', 'news'],
    ]);
  });

  test('a signal that the instance does not wait for is refused', async () => {
    const instance = await new TestEngine().deployXml(waitingFor(on.signal('go'))).start();
    await expect(instance.sendEvent({ signal: 'stop' })).rejects.toThrow(
      'does not wait for the signal "stop". It waits for "go".',
    );
  });

  test.each([
    ['PT23H', 'completed'],
    ['PT24H', 'active'],
  ])('a message that comes %s early leaves the instance %s', async (early, state) => {
    const engine = new TestEngine().deployXml(waitingLater);
    const instance = await engine.start();
    await instance.sendEvent({ message: 'm', data: 1 });
    await engine.advance(early);
    await instance.complete();
    expect(instance.state).toBe(state);
  });

  test('a message for a key is kept, and one instance takes it', async () => {
    const engine = new TestEngine().deployXml(waitingFor(on.message('m')));
    await engine.sendEvent({ message: 'm', correlationKey: 'k', data: 1 });
    const [other, first, second] = [
      await engine.start('p', { key: 'j' }),
      await engine.start('p', { key: 'k' }),
      await engine.start('p', { key: 'k' }),
    ];
    expect([other.state, first.variables.got, second.state]).toEqual(['active', 1, 'active']);
  });

  test('the pools of one file talk by their message flows', async () => {
    const message = '<messageEventDefinition/>';
    const engine = new TestEngine().deployXml(
      definitions(`<collaboration><messageFlow sourceRef="ask" targetRef="asked"/><messageFlow sourceRef="reply" targetRef="answer"/></collaboration>
      <process id="buyer"><startEvent id="s"/><sendTask id="ask">${input('Message', 'item')}</sendTask>${catching('answer', message + output('data', 'price'))}${flows('s ask answer')}</process>
      <process id="seller"><startEvent id="asked">${message}${output('data', 'item')}</startEvent>${script('quote', 'kcontext.setVariable("price", item.length());')}
        ${ending('reply', message + input('data', 'price'))}${flows('asked quote reply')}</process>
      <process id="drawn"/>`),
    );
    const buyer = await engine.start('buyer', { variables: { item: 'lamp' } });
    expect([buyer.state, buyer.variables.price]).toEqual(['completed', 4]);
  });

  test("a new version's timer start replaces the old one", async () => {
    const engine = new TestEngine().deployXml(startedBy('p', on.timer('R/PT1H', 'Cycle')));
    await engine.advance('PT2H');
    engine.deployXml(startedBy('p', on.timer('0 0 12 * * ?', 'Cycle')));
    await engine.advance('PT12H');
    expect(engine.instances.map(({ view }) => [view.version, view.startedAt.slice(11, 16)])).toEqual([
      [1, '10:00'],
      [1, '11:00'],
      [2, '12:00'],
    ]);
    await expect(engine.start('p')).rejects.toThrow('no plain start event');
  });

  test("an instance's id can be kept in a long, and signalled", async () => {
    const engine = new TestEngine()
      .deployXml(waitingFor(on.signal('go')))
      .deployXml(
        bpmn(
          `${script('s', 'long id = (Long) to; kcontext.getKieRuntime().signalEvent("go", 5, id);')}${flows('start s end')}`,
          'q',
        ),
      );
    const [meant, other] = [await engine.start('p'), await engine.start('p')];
    await engine.start('q', { variables: { to: meant.id } });
    expect([meant.variables.got, other.state]).toEqual([5, 'active']);
  });
});
