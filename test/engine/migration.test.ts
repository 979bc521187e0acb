import fc from 'fast-check';
import { TestEngine, type TestOptions } from 'tokenway/testing';
import * as b from '../support/bpmn';
import { jpdl, say } from '../support/jpdl';

/** An instance of the first, with the second deployed after it. */
async function versions(first: string, second: string, options: TestOptions = {}, variables = {}) {
  const engine = new TestEngine(options).deployXml(first);
  const instance = await engine.start('p', { variables });
  engine.deployXml(second);
  return { engine, instance };
}
const inJpdl = (first: string, second: string, options?: TestOptions) =>
  versions(jpdl(first), jpdl(second), options);
const inBpmn = (first: string, second: string, options?: TestOptions) =>
  versions(b.bpmn(first), b.bpmn(second), options);
const BROKEN = '<script>int i = 1 / 0;</script>';

describe('in jPDL', () => {
  const review = (node: string, task: string, rest = '') =>
    `<task-node name="${node}"><task name="${task}"><assignment actor-id="clerk"/></task>${rest}<transition to="end"/></task-node>`;
  const leadingTo = (node: string) => `<node name="a"><transition to="${node}"/></node>`;

  test('a waiting instance keeps its task, and goes on by the new transitions', async () => {
    const { engine, instance } = await inJpdl(
      review('a', 'check'),
      `<node name="b">${say('"new"')}<transition to="end"/></node>${review('a', 'check', '<transition name="more" to="b"/>')}`,
    );
    await instance.act('comment', undefined, { text: 'kept' });
    await instance.migrate();
    expect(instance.view).toMatchObject({
      version: 2,
      tasks: [{ id: 'p-1:1', actor: 'clerk', transitions: ['more'], comments: [{ text: 'kept' }] }],
    });
    expect(instance.trail).toContainEqual(
      expect.objectContaining({ command: 'migrate', subject: 'version 1 to 2' }),
    );
    await instance.complete();
    expect(engine.printed).toEqual(['new']);
  });

  test('a renamed node needs a mapping, and a refusal changes nothing', async () => {
    const { instance } = await inJpdl(review('a', 'check'), leadingTo('b') + review('b', 'verify'));
    const before = instance.view;
    expect(await instance.checkMigration()).toMatchObject({
      from: 1,
      to: 2,
      misfits: [{ node: 'a', message: expect.stringMatching(/kind "tasks", and "a" of the kind "action"/) }],
    });
    await expect(instance.migrate()).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringMatching(/does not fit version 2/),
    });
    await expect(instance.migrate({ nodes: { a: 'c' } })).rejects.toThrow(
      'Version 2 has no node "c" to map "a" to.',
    );
    expect(await instance.checkMigration({ nodes: { a: 'b' } })).toMatchObject({ misfits: [], warnings: [] });
    expect(instance.view).toEqual(before);

    await instance.migrate({ nodes: { a: 'b' } });
    expect(instance.view).toMatchObject({ waiting: ['b'], tasks: [{ node: 'b', name: 'verify' }] });
    await instance.complete();
    expect(instance.state).toBe('completed');
  });

  test('a task that the node no longer has does not fit', async () => {
    const { instance } = await inJpdl(review('a', 'one', '<task name="two"/>'), review('a', 'one'));
    expect((await instance.checkMigration()).misfits).toEqual([
      { node: 'a', message: 'The task "two" is open in "a", which has no such task in the new version.' },
    ]);
  });

  test('a timer keeps its due time and does what the new version says, and one that is gone is cancelled', async () => {
    const timer = (name: string, due: string, text: string) =>
      `<timer name="${name}" duedate="${due}">${say(`"${text}"`)}</timer>`;
    const { engine, instance } = await inJpdl(
      review('a', 't', timer('gone', '1 hour', 'gone') + timer('kept', '2 hours', 'old')),
      review('a', 't', timer('kept', '9 days', 'new')),
    );
    expect((await instance.checkMigration()).warnings).toEqual(['The timer "gone" is cancelled.']);
    await instance.migrate();
    await engine.advance('2 hours');
    expect(engine.printed).toEqual(['new']);
  });

  const node = (inside: string) => `<node name="a">${inside}<transition to="end"/></node>`;
  const entering = (...actions: string[]) => node(`<event type="node-enter">${actions.join('')}</event>`);
  const taking = (inside: string) => `<node name="a"><transition to="end">${inside}</transition></node>`;
  const MISSING = '<action class="Missing"/>';
  const MENDED = say('"mended"');
  const LEAVING = MENDED.replace('</', 'executionContext.leaveNode();</');
  const FIRST = say('"first"');

  test.each([
    ["a node's script", node(BROKEN), node(LEAVING), ['mended']],
    ['a handler that becomes a script', node(MISSING), node(LEAVING), ['mended']],
    ['a script that becomes a handler', node(BROKEN), node('<action class="Leaving"/>'), []],
    ["an event's script", entering(FIRST, BROKEN), entering(FIRST, MENDED), ['first', 'mended']],
    ["an event's handler", entering(FIRST, MISSING), entering(FIRST, MENDED), ['first', 'mended']],
    ['an action that is removed', entering(BROKEN, MENDED), entering(MENDED), ['mended']],
    ["a transition's script", taking(BROKEN), taking(MENDED), ['mended']],
    [
      'a node that becomes a decision',
      node(BROKEN),
      '<decision name="a"><transition to="end"/></decision>',
      [],
    ],
  ])('a retry runs the new version of %s, and nothing twice', async (_, first, second, printed) => {
    const { engine, instance } = await inJpdl(first, second, {
      handlers: { Leaving: (context) => context.leaveNode() },
    });
    await instance.migrate();
    expect(instance.incidents).toHaveLength(1);
    await instance.retry();
    expect([instance.state, instance.incidents, engine.printed]).toEqual(['completed', [], printed]);
  });

  test('a retry assigns a task as the new version does', async () => {
    const { instance } = await inJpdl(
      review('a', 't').replace('actor-id="clerk"', 'class="Missing"'),
      review('a', 't'),
    );
    await instance.migrate();
    await instance.retry();
    expect(instance.view).toMatchObject({ incidents: [], tasks: [{ actor: 'clerk' }] });
  });

  test('another dialect is refused', async () => {
    const { instance } = await versions(jpdl(review('a', 't')), b.bpmn(b.user('a') + b.flows('start a end')));
    await expect(instance.migrate()).rejects.toThrow(/between jPDL and/);
  });
});

describe('in BPMN', () => {
  const line = (...parts: string[]) => parts.join('') + b.flows('start a end');
  const guarded = (id: string, event: string) =>
    b.boundary(id, 'a', event) + b.say(`${id}-did`) + b.flows(`${id} ${id}-did end`);

  test('boundary events that are new listen, those that are gone do not, and a timer keeps its due time', async () => {
    const { engine, instance } = await inBpmn(
      line(
        b.user('a'),
        guarded('gone', b.on.signal('old')),
        guarded('late', b.on.timer('1h')),
        guarded('other', b.on.message('m')),
      ),
      line(
        b.property('added'),
        b.user('a'),
        guarded('late', b.on.timer('5h')),
        guarded('other', b.on.message('n')),
        guarded('fresh', b.on.timer('2h')),
      ),
    );
    await engine.advance('30 minutes');
    await instance.migrate();
    expect(instance.view).toMatchObject({
      subscriptions: [{ node: 'other', name: 'n' }],
      timers: ['2026-01-05T10:00:00.000Z', '2026-01-05T11:30:00.000Z'],
      variables: { added: null },
    });
    await engine.advance('30 minutes');
    expect(engine.printed).toEqual(['late-did']);
  });

  test("a retry gives a work item the new version's name and parameters", async () => {
    const calls: unknown[] = [];
    const Call = ({ parameters: { Url } }) => {
      calls.push(Url);
      if (Url !== 'right') throw new Error('No such place.');
      return {};
    };
    const { instance } = await inBpmn(
      line(b.item('Call', { Url: 'wrong' })),
      line(b.item('Call', { Url: 'right' })),
      {
        workItems: { Call: { execute: Call, attempts: 1 } },
      },
    );
    await instance.migrate();
    await instance.retry();
    expect([instance.state, calls, instance.tasks]).toEqual(['completed', ['wrong', 'right'], []]);
  });

  test.each([
    ['a script', b.say('a'), { state: 'completed' }],
    [
      'a user task',
      b.user('a') + guarded('late', b.on.timer('1h')),
      { tasks: [{ node: 'a' }], timers: [expect.any(String)] },
    ],
  ])('a node that has failed can become %s', async (_, mended, expected) => {
    const { instance } = await inBpmn(line(b.script('a', 'int i = 1 / 0;')), line(mended));
    await instance.migrate();
    await instance.retry();
    expect(instance.view).toMatchObject({ incidents: [], ...expected });
  });

  test('a token does not fit a node in another scope', async () => {
    const { instance } = await inBpmn(
      line(b.user('a')),
      `<subProcess id="sub"><startEvent id="in"/>${b.user('a')}${b.flows('in a')}</subProcess>${b.flows('start sub end')}`,
    );
    expect((await instance.checkMigration()).misfits).toMatchObject([
      { node: 'a', message: expect.stringMatching(/another scope/) },
    ]);
  });

  describe('a join', () => {
    const parallel = (...branches: string[]) =>
      `<parallelGateway id="split"/><parallelGateway id="join"/>${b.user(...branches.flatMap((each) => each.split(' ')))}
       ${b.flows('start split', 'join end', ...branches.map((each) => `split ${each} join`))}`;

    test('counts a token that has come, though a node was put before it', async () => {
      const { instance } = await inBpmn(parallel('l', 'r'), parallel('l later', 'r'));
      await instance.complete('l');
      await instance.migrate();
      await instance.complete('r');
      expect(instance.state).toBe('completed');
    });

    test('is warned of if it has a new branch, which a token can be added to', async () => {
      const { instance } = await inBpmn(parallel('l', 'r'), parallel('l', 'r', 'extra'));
      expect((await instance.checkMigration()).warnings).toEqual([
        expect.stringMatching(/"join" would wait/),
      ]);
      await instance.migrate();
      await instance.addToken('extra');
      for (const task of ['l', 'r', 'extra']) await instance.complete(task);
      expect(instance.state).toBe('completed');
    });

    test('goes on once the branch that it was waiting for is gone', async () => {
      const { instance } = await inBpmn(parallel('l', 'm', 'r'), parallel('l', 'm'));
      for (const task of ['l', 'm']) await instance.complete(task);
      await instance.cancelToken({ node: 'r' });
      await instance.migrate();
      expect(instance.state).toBe('completed');
    });
  });

  test('wherever an instance is, going to a version with other ids changes nothing but those', async () => {
    const body = (v: string) =>
      `${b.property('list', 'java.util.List')}<parallelGateway id="split${v}"/><parallelGateway id="join${v}"/>
      <userTask id="each${v}">${b.each('list')}</userTask>${b.user(`after${v}`)}
      <subProcess id="sub${v}"><startEvent id="in${v}"/>${b.user(`x${v}`)}${b.catching(`wait${v}`, b.on.signal('go'))}
        ${b.flows(`in${v} x${v} wait${v}`)}</subProcess>
      ${b.boundary(`late${v}`, `sub${v}`, b.on.timer('3h'), false)}${b.script(`nag${v}`, 'System.out.println("nag");')}
      ${b.flows(`start split${v} each${v} join${v} after${v} end`, `split${v} sub${v} join${v}`, `late${v} nag${v}`)}`;
    const mapping = (from: string, to: string) =>
      Object.fromEntries(
        'split join each after sub in x wait late nag'.split(' ').map((id) => [id + from, id + to]),
      );
    const step = fc.record({
      does: fc.constantFrom('complete', 'complete', 'signal', 'wait'),
      migrates: fc.boolean(),
    });

    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 10 }), async (steps) => {
        const play = async (isMigrating: boolean) => {
          const { engine, instance } = await versions(
            b.bpmn(body('_1')),
            b.bpmn(body('_2')),
            {},
            { list: [1, 2] },
          );
          const seen = [];
          for (const { does, migrates } of steps) {
            const { version, state } = instance.view;
            if (isMigrating && migrates && state === 'active')
              await instance.migrate({
                version: 3 - version,
                nodes: mapping(`_${version}`, `_${3 - version}`),
              });
            if (does === 'wait') await engine.advance('2 hours');
            else if (does === 'signal') await engine.sendEvent({ signal: 'go' });
            else if (instance.tasks.length > 0) await instance.complete();
            const { waiting, timers, incidents, tasks } = instance.view;
            seen.push([
              instance.state,
              waiting.map((id) => id.slice(0, -2)),
              timers,
              incidents,
              tasks.map(({ id }) => id),
            ]);
          }
          return [seen, engine.printed];
        };
        expect(await play(true)).toEqual(await play(false));
      }),
      { numRuns: 60 },
    );
  });
});
