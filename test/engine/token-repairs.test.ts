import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import * as b from '../support/bpmn';
import { echo, jpdl, started } from '../support/jpdl';

const state = (name: string, to = 'end', inside = '') =>
  `<state name="${name}">${inside}<transition to="${to}"/></state>`;
const FORKED = `<fork name="a"><transition name="l" to="left"/><transition name="r" to="right"/></fork>
  ${state('left', 'join')}${state('right', 'join')}${state('extra', 'join')}
  <join name="join"><transition to="after"/></join>${state('after')}`;

describe('in jPDL', () => {
  test("a moved token loses its node's tasks and timers, and only the new node's events fire", async () => {
    const { engine, instance } = await started(
      `<event type="process-start"><create-timer name="whole" duedate="9 days"/></event>
       <task-node name="a">${echo('a', 'node-leave')}<task name="t" blocking="true"><timer name="task" duedate="1 day"/></task>
         <timer name="node" duedate="2 days"/><transition to="end"/></task-node>
       <task-node name="b">${echo('b', 'node-enter')}<task name="u"/><transition to="end"/></task-node>`,
    );
    await instance.moveToken('b');
    expect(engine.printed).toEqual(['b node-enter']);
    expect(instance.tasks.map(({ name }) => name)).toEqual(['u']);
    expect(instance.view.timerDetails.map(({ name }) => name)).toEqual(['whole']);
    await instance.complete();
    expect(instance.state).toBe('completed');
  });

  test("a super-state's timer goes when it is left, stays inside it, and begins when it is entered", async () => {
    const { instance } = await started(
      `${state('a')}<super-state name="s"><event type="superstate-enter"><create-timer name="phase" duedate="1 day"/></event>${state('x', 'y')}${state('y', '../end')}</super-state>`,
    );
    const ids = () => instance.view.timerDetails.map(({ id }) => id);
    await instance.moveToken('x');
    expect(ids()).toEqual([1]);
    await instance.moveToken('y');
    expect(ids()).toEqual([1]);
    await instance.moveToken('a');
    expect(ids()).toEqual([]);
  });

  test('moving resolves an incident, also one on a transition', async () => {
    const { instance } = await started(
      `<state name="a"><transition to="end"><script>int i = 1 / 0;</script></transition></state>${state('b')}`,
    );
    await instance.signal();
    expect(instance.incidents).toHaveLength(1);
    await instance.moveToken('b', { node: 'a' });
    expect(instance.view).toMatchObject({ incidents: [], waiting: ['b'] });
  });

  test('a called process is stopped, and its end does not move the token again', async () => {
    const engine = new TestEngine()
      .deployXml(jpdl('<task-node name="a"><task name="t"/><transition to="end"/></task-node>', 'inner'))
      .deployXml(
        jpdl(
          `<process-state name="a"><sub-process name="inner"/><transition to="end"/></process-state>${state('b')}`,
        ),
      );
    const instance = await engine.start('p');
    await instance.moveToken('b');
    expect(instance.view).toMatchObject({ state: 'active', waiting: ['b'], tasks: [], children: [] });
  });

  test('branches are added and cancelled, and the join waits for those that are left', async () => {
    const { instance } = await started(FORKED);
    await expect(instance.cancelToken()).rejects.toThrow(
      'Name the token, or its node: /l in "left", /r in "right".',
    );
    await instance.addToken('extra');
    await instance.cancelToken({ node: 'left' });
    await instance.signal({ node: 'right' });
    expect(instance.waiting).toEqual(['extra']);
    await expect(instance.cancelToken()).rejects.toThrow(/last branch/);
    await instance.moveToken('join');
    expect(instance.waiting).toEqual(['after']);
    await expect(instance.addToken('left')).rejects.toThrow(/none is open/);
    await expect(instance.cancelToken()).rejects.toThrow(/root token/);
  });

  test('moving the token in a fork ends its branches', async () => {
    const { instance } = await started(FORKED);
    await expect(instance.moveToken('nowhere', { node: 'a' })).rejects.toMatchObject({ code: 'invalid' });
    await instance.moveToken('after', { node: 'a' });
    expect(instance.view.tokens).toMatchObject([{ name: '/', node: 'after', waiting: true }]);
  });
});

describe('in BPMN', () => {
  const NESTED = `${b.user('a', 'z')}
    <subProcess id="sub">${b.property('local')}<startEvent id="in"/>${b.user('x', 'y')}<endEvent id="out"/>${b.flows('in x y out')}</subProcess>
    ${b.boundary('late', 'sub', b.on.timer('1h'))}${b.flows('start a sub z end', 'late z')}`;
  const PARALLEL = `<parallelGateway id="split"/><parallelGateway id="join"/>${b.user('l', 'm', 'r', 'after')}
    ${b.flows('start split l m join after end', 'split r join')}`;
  const nodes = ({ tasks }: { tasks: { node: string | null }[] }) => tasks.map(({ node }) => node);

  test('a token enters a sub-process in the middle, which begins to listen, and leaves it again', async () => {
    const { instance } = await b.started(NESTED);
    await instance.moveToken('y');
    expect([nodes(instance), instance.timers.length]).toEqual([['y'], 1]);
    await instance.moveToken('x');
    expect([nodes(instance), instance.view.timerDetails[0].id]).toEqual([['x'], 1]);
    await instance.moveToken('a');
    expect([nodes(instance), instance.timers, instance.view.tokens.length]).toEqual([['a'], [], 2]);
    await instance.moveToken('y');
    await instance.complete();
    expect(nodes(instance)).toEqual(['z']);
  });

  test('a token that is moved to a join stands for its own branch', async () => {
    const { instance } = await b.started(PARALLEL);
    await instance.moveToken('join', { node: 'l' });
    expect(nodes(instance)).toEqual(['r']);
    await instance.complete();
    expect(nodes(instance)).toEqual(['after']);
  });

  test('a token that is added to a join stands for the branch that has none', async () => {
    const { instance } = await b.started(PARALLEL);
    await instance.cancelToken({ node: 'r' });
    await instance.addToken('join');
    await instance.complete('l');
    await instance.complete('m');
    expect(nodes(instance)).toEqual(['after']);
  });

  test('cancelling the last token of a sub-process completes that, and the very last is refused', async () => {
    const { instance } = await b.started(NESTED);
    await expect(instance.cancelToken()).rejects.toThrow(/last token/);
    await instance.complete();
    await instance.cancelToken();
    expect(nodes(instance)).toEqual(['z']);
  });

  test('an iteration is cancelled alone, and its activity is moved as a whole', async () => {
    const { instance } = await b.started(
      `${b.property('list', 'java.util.List')}<userTask id="a">${b.each('list', '', 'isSequential="true"')}</userTask>${b.user('z')}${b.flows('start a z end')}`,
      { variables: { list: [1, 2, 3] } },
    );
    const iteration = () => instance.view.tokens.at(-1)!.name;
    await expect(instance.moveToken('z', { token: iteration() })).rejects.toThrow(/cannot leave its loop/);
    await instance.cancelToken({ token: iteration() });
    expect(instance.tasks).toMatchObject([{ id: 'p-1:2', node: 'a' }]);
    await instance.moveToken('z');
    expect(nodes(instance)).toEqual(['z']);
  });

  test('a token that waits in a race takes its rivals with it', async () => {
    const { instance } = await b.started(
      `<eventBasedGateway id="race"/>${b.catching('s', b.on.signal('go'))}${b.catching('t', b.on.timer('1h'))}${b.user('z')}
       ${b.flows('start race s z end', 'race t z')}`,
    );
    await instance.moveToken('z', { node: 's' });
    expect(instance.view).toMatchObject({ waiting: ['z'], timers: [], subscriptions: [] });
  });

  test('after any moves, each waiting token has its one task, and the instance can be finished', async () => {
    const step = fc.record({
      does: fc.constantFrom('move', 'add', 'cancel', 'complete', 'pause'),
      to: fc.constantFrom('a', 'x', 'y', 'z', 'sub'),
      which: fc.nat(5),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 10 }), async (steps) => {
        const { instance } = await b.started(NESTED);
        const resume = () => instance.view.suspendedAt && instance.resume();
        for (const { does, to, which } of steps) {
          const { tokens, suspendedAt } = instance.view;
          const token = tokens[1 + (which % (tokens.length - 1))]?.name;
          const commands = {
            move: () => instance.moveToken(to, { token }),
            add: () => instance.addToken(to),
            cancel: () => instance.cancelToken({ token }),
            complete: () => instance.complete(),
            pause: () => (suspendedAt ? instance.resume() : instance.suspend()),
          };
          await commands[does]().catch((error) => expect(error.code).toMatch(/conflict|not-found/));
        }
        await resume();
        expect(instance.incidents).toEqual([]);
        expect(nodes(instance).toSorted()).toEqual(instance.waiting.toSorted());
        while (instance.tasks.length > 0) await instance.complete();
        expect(instance.view).toMatchObject({ state: 'completed', timers: [] });
      }),
      { numRuns: 150 },
    );
  });
});
