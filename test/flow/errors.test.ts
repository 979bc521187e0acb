import { TestEngine } from 'tokenway/testing';
import {
  boundary,
  bpmn,
  each,
  ending,
  flows,
  input,
  on,
  output,
  property,
  say,
  script,
  started,
  throwing,
  undoneBy,
  user,
  work,
} from '../support/bpmn';
import { jpdl } from '../support/jpdl';

const inside = (content: string, path: string, element = 'subProcess') =>
  `<${element} id="s"><startEvent id="s0"/>${content}${flows(`s0 ${path}`)}</${element}>`;

test('an error goes to the boundary event with its code before one that takes any', async () => {
  const { engine } = await started(
    `${inside(ending('e', on.error('E')), 'e')}${boundary('b1', 's', on.error())}${boundary('b2', 's', on.error('E'))}${say('any', 'exact', 'never')}
    ${flows('start s never', 'b1 any', 'b2 exact')}`,
  );
  expect(engine.printed).toEqual(['exact']);
});

test('an error that nothing catches aborts the instance, and says so', async () => {
  const { instance } = await started(`${ending('e', on.error('E'))}${flows('start e')}`);
  expect(instance.view).toMatchObject({ state: 'aborted', error: 'E' });
});

test("a handler's exception reaches a boundary event", async () => {
  const { instance } = await started(
    `${work('w', 'Charge')}${boundary('b', 'w', on.error() + output('e', 'cause'))}${flows('start w end', 'b end')}`,
    {
      workItems: { Charge: () => Promise.reject(new Error('declined')) },
    },
  );
  expect([instance.state, instance.tasks, instance.variables.cause]).toMatchObject([
    'completed',
    [],
    { message: 'declined' },
  ]);
});

test('an escalation need not interrupt', async () => {
  const { engine, instance } = await started(
    `${inside(throwing('t', on.escalation) + user('a'), 't a')}${boundary('b', 's', on.escalation, false)}${say('told')}${flows('start s end', 'b told')}`,
  );
  expect([engine.printed, instance.waiting]).toEqual([['told'], ['a']]);
});

test('an interrupting event sub-process aborts the instance once it has run', async () => {
  const { instance } = await started(
    `${user('a')}<subProcess id="h" triggeredByEvent="true"><startEvent id="h0">${on.signal('stop')}</startEvent>${user('b')}${flows('h0 b')}</subProcess>${flows('start a end')}`,
  );
  await instance.sendEvent({ signal: 'stop' });
  expect(instance.waiting).toEqual(['a', 'b']);
  await instance.complete('b');
  expect([instance.state, instance.tasks]).toEqual(['aborted', []]);
});

describe('compensation', () => {
  test('runs in reverse order, each handler after the one before has finished', async () => {
    const { engine, instance } = await started(
      `<task id="a"/><task id="b"/>${user('undo-a', 'undo-b')}${undoneBy('a', 'undo-a')}${undoneBy('b', 'undo-b')}${throwing('t', on.compensate)}${throwing('again', on.compensate)}
      ${say('after')}${flows('start a b t after again end')}`,
    );
    expect(instance.waiting).toEqual(['undo-b']);
    await instance.complete();
    expect([instance.waiting, engine.printed]).toEqual([['undo-a'], []]);
    await instance.complete();
    expect([instance.state, engine.printed]).toEqual(['completed', ['after']]);
  });

  test('sees the variables of a sub-process that has ended', async () => {
    const content = `${each('items')}${property('local')}${script('a', 'kcontext.setVariable("local", item + "!");')}${script('undo', 'System.out.println(local);')}${undoneBy('a', 'undo')}`;
    const { engine } = await started(
      `${inside(content, 'a')}${ending('t', on.compensate)}${flows('start s t')}`,
      { variables: { items: ['x', 'y'] } },
    );
    expect(engine.printed).toEqual(['y!', 'x!']);
  });

  test('comes before a cancelled transaction is left', async () => {
    const content = `<task id="a"/><parallelGateway id="g"/>${user('b', 'undo')}${undoneBy('a', 'undo')}${ending('c', on.cancel)}${flows('g b', 'g c')}`;
    const { engine, instance } = await started(
      `${inside(content, 'a g', 'transaction')}${boundary('cancelled', 's', on.cancel)}${say('left', 'never')}${flows('start s never', 'cancelled left')}`,
    );
    expect([instance.waiting, engine.printed]).toEqual([['undo'], []]);
    await instance.complete();
    expect([instance.state, engine.printed]).toEqual(['completed', ['left']]);
  });
});

describe('a call activity', () => {
  const calling = (child: string, attributes = '', more = '') =>
    new TestEngine()
      .deployXml(
        bpmn(
          `<callActivity id="c" calledElement="child" ${attributes}>${input('n', 'given')}${output('n', 'back')}</callActivity>${more}${flows('start c end')}`,
        ),
      )
      .deployXml(child);
  const waits = bpmn(`${user('a')}${flows('start a end')}`, 'child');

  test("catches the child's error, with its data", async () => {
    const child = bpmn(`${ending('e', on.error('E') + input('data', 'n'))}${flows('start e')}`, 'child');
    const instance = await calling(
      child,
      '',
      `${boundary('b', 'c', on.error('E') + output('data', 'cause'))}${user('a')}${flows('b a')}`,
    ).start('p', { variables: { given: 4 } });
    expect([instance.waiting, instance.variables.cause]).toEqual([['a'], 4]);
  });

  test.each([
    ['', ['a']],
    ['drools:independent="false"', []],
  ])('with %j leaves %j waiting when the caller is cancelled', async (attributes, waiting) => {
    const instance = await calling(waits, attributes).start('p');
    await instance.cancel();
    expect([instance.state, instance.waiting]).toEqual(['aborted', waiting]);
  });

  test('need not wait', async () => {
    const instance = await calling(waits, 'drools:waitForCompletion="false"').start('p');
    expect([instance.state, instance.waiting]).toEqual(['completed', ['a']]);
  });

  test('can call jPDL, and be called by it', async () => {
    const doubling = bpmn(
      `${script('s', 'kcontext.setVariable("n", n * 2);')}${flows('start s end')}`,
      'double',
    );
    const child = jpdl(
      '<process-state name="a"><sub-process name="double"/><variable name="n" access="read,write"/><transition to="end"/></process-state>',
      'child',
    );
    const instance = await calling(child)
      .deployXml(doubling)
      .start('p', { variables: { given: 21 } });
    expect([instance.state, instance.variables.back]).toEqual(['completed', 42]);
  });
});
