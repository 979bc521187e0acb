import {
  act,
  action,
  composite,
  connect,
  constraint,
  event,
  fork,
  inPort,
  outPort,
  print,
  say,
  started,
  timer,
  variable,
  waits,
  work,
} from '../support/ruleflow';

test('only a terminating end node ends the instance', async () => {
  const nodes = `${fork('s')}${waits('a', 'b')}<end id="quiet" terminate="false"/>`;
  const ended = await started(nodes, connect('start s a end', 's b quiet'));
  await ended.instance.complete('a');
  expect([ended.instance.state, ended.instance.tasks]).toEqual(['completed', []]);
  const { instance } = await started('<end id="quiet" terminate="false"/>', connect('start quiet'));
  expect([instance.state, instance.waiting]).toEqual(['active', []]);
});

test.each([
  [2, ['b']],
  [3, ['b', 'a']],
])('a split of type %i goes by priority', async (type, printed) => {
  const constraints = constraint('a', 2, 'n > 1') + constraint('b', 1, 'n > 2') + constraint('c', 0, 'n > 9');
  const { engine } = await started(
    `<split id="s" type="${type}">${constraints}</split>${say('a', 'b', 'c')}`,
    connect('start s a', 's b', 's c'),
    { variables: { n: 5 } },
  );
  expect(engine.printed).toEqual(printed);
});

describe('a join', () => {
  const joined = (attributes: string, ...more: string[]) =>
    started(
      `${fork('s')}${waits('a', 'b', 'c', 'again')}<join id="j" ${attributes}/>${say('after')}`,
      connect('start s a j after', 's b j', 's c j', ...more),
      { header: variable('n', 'Integer', '2') },
    );

  test.each([
    ['type="1"', [0, 0, 1]],
    ['type="2"', [1, 2, 3]],
    ['type="3"', [1, 1, 1]],
    ['type="4" n="#{n}"', [0, 1, 1]],
  ])('of %s passes %j tokens', async (attributes, expected) => {
    const { engine, instance } = await joined(attributes);
    const passed = [];
    for (const node of ['b', 'a', 'c']) {
      await instance.complete(node);
      passed.push(engine.printed.length);
    }
    expect(passed).toEqual(expected);
  });

  test('that discriminates opens again once every branch has come', async () => {
    const { engine, instance } = await joined('type="3"', 'after again s');
    for (const node of ['a', 'b', 'c', 'again', 'c', 'a']) await instance.complete(node);
    expect(engine.printed).toEqual(['after', 'after']);
  });

  test('whose n is no number is an incident, which a retry resolves', async () => {
    const { engine, instance } = await joined('type="4" n="#{m}"');
    await instance.complete('a');
    expect(instance.incidents).toMatchObject([{ code: 'expression-failed', node: 'j' }]);
    await instance.setVariables({ m: 1 });
    await instance.retry();
    expect(engine.printed).toEqual(['after']);
  });
});

describe('a state', () => {
  const inState = (n: number) =>
    started(
      `<state id="s">${timer('delay="1h"', print('"late"'))}<onExit>${print('"exit"')}</onExit>${constraint('a', 2, 'n > 0')}${constraint('b', 1, 'n > 1')}</state>${waits('a', 'b', 'c')}`,
      connect('start s a', 's b', 's c'),
      { variables: { n } },
    );

  test('takes the true constraint with the lowest number, on entry and later', async () => {
    expect((await inState(2)).instance.waiting).toEqual(['b']);
    const { engine, instance } = await inState(0);
    expect(instance.waiting).toEqual(['s']);
    await instance.setVariables({ n: 2 });
    await engine.advance('PT2H');
    expect([instance.waiting, engine.printed]).toEqual([['b'], []]);
  });

  test.each([
    ['to a', ['a'], ['exit']],
    ['c', ['c'], ['exit']],
    ['a', ['s'], []],
  ])('at the signal "%s" waits in %j', async (data, waiting, printed) => {
    const { engine, instance } = await inState(0);
    await instance.sendEvent({ signal: 'signal', data });
    expect([instance.waiting, engine.printed]).toEqual([waiting, printed]);
  });
});

test('a milestone that holds on entry is passed before another branch runs', async () => {
  const { engine } = await started(
    `${fork('s')}<milestone id="m"><constraint type="code">true</constraint></milestone>${say('a', 'b')}`,
    connect('start s m a', 's b end'),
  );
  expect(engine.printed).toEqual(['a', 'b']);
});

describe('a composite', () => {
  test.each(['c/a', 'c/b'])(
    'is left, with all inside it, when %s reaches an out-port or an end',
    async (node) => {
      const inside = connect('s a', 's b stop') + inPort('s') + outPort('a');
      const { instance } = await started(
        composite('c', `${fork('s')}${waits('a', 'b')}<end id="stop"/>`, inside) + waits('next'),
        connect('start c next end'),
      );
      await instance.complete(node);
      expect([instance.waiting, instance.tasks.length]).toEqual([['next'], 1]);
    },
  );

  test('is entered and left by named ports', async () => {
    const ports = inPort('a', 'A') + inPort('b', 'B') + outPort('a', 'X') + outPort('b', 'Y');
    const { engine } = await started(
      composite('c', say('a', 'b'), ports) + say('x', 'y'),
      connect(
        '<connection from="start" to="c" toType="B"/><connection from="y" to="c" toType="A"/>',
        '<connection from="c" fromType="X" to="x"/><connection from="c" fromType="Y" to="y"/>',
      ),
    );
    expect(engine.printed).toEqual(['b', 'y', 'a', 'x']);
  });

  test('counts its in-port as a branch of a join', async () => {
    const nodes = `${event('e', 'go')}<join id="j" type="1"/>`;
    const { instance } = await started(
      composite('c', nodes, connect('e j') + inPort('j') + outPort('j')),
      connect('start c end'),
    );
    expect(instance.state).toBe('active');
    await instance.sendEvent({ signal: 'go' });
    expect(instance.state).toBe('completed');
  });
});

test.each([
  ['true', ['f/w', 'f/w']],
  ['false', ['f/w', 'f/w', 'next']],
])('a forEach with waitForCompletion="%s" waits in %j', async (waiting, nodes) => {
  const inside = `<nodes>${act('p', print('item'))}${work('w')}</nodes>${connect('p w')}${inPort('p')}${outPort('w')}`;
  const { engine, instance } = await started(
    `<forEach id="f" variableName="item" collectionExpression="order.lines" waitForCompletion="${waiting}">${inside}</forEach>${waits('next')}`,
    connect('start f next end'),
    { variables: { order: { lines: ['x', 'y'] } } },
  );
  expect([engine.printed, instance.waiting.toSorted()]).toEqual([['x', 'y'], nodes]);
  await instance.complete('f/w');
  await instance.complete('f/w');
  expect(instance.waiting).toEqual(['next']);
});

test('a dynamic node starts nodes by name, and ends with the last', async () => {
  const quick = `<actionNode id="q" name="quick">${action('')}</actionNode>`;
  const { instance } = await started(
    `<dynamic id="d"><nodes>${work('slow')}${quick}</nodes></dynamic>`,
    connect('start d end'),
  );
  await instance.sendEvent({ signal: 'slow' });
  await instance.sendEvent({ signal: 'quick' });
  expect(instance.waiting).toEqual(['d/slow']);
  await instance.complete('d/slow');
  expect(instance.state).toBe('completed');
});
