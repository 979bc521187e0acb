import { TestEngine } from 'tokenway/testing';
import * as b from '../support/bpmn';
import { jpdl, say, started } from '../support/jpdl';

const REMINDED = `<task-node name="a">
  <task name="review"><assignment actor-id="clerk"/></task>
  <timer name="late" duedate="1 hour" transition="late"/>
  <transition to="end"/><transition name="late" to="b"/>
</task-node><state name="b"><transition to="end"/></state>`;

describe('a suspended instance', () => {
  test('refuses work on its tasks and tokens, and shows its tasks as suspended', async () => {
    const { instance } = await started(REMINDED);
    await instance.suspend();
    expect(instance.view).toMatchObject({ state: 'active', suspendedAt: '2026-01-05T09:00:00.000Z' });
    expect(instance.tasks).toMatchObject([{ state: 'suspended' }]);
    for (const command of [() => instance.complete(), () => instance.signal(), () => instance.act('release')])
      await expect(command()).rejects.toMatchObject({
        code: 'conflict',
        message: expect.stringMatching(/is suspended/),
      });
    await expect(instance.suspend()).rejects.toThrow(/suspended already/);

    await instance.resume();
    expect(instance.tasks).toMatchObject([{ state: 'reserved' }]);
    await expect(instance.resume()).rejects.toThrow(/not suspended/);
    await instance.complete();
    expect(instance.state).toBe('completed');
  });

  test('fires a timer that came due meanwhile when it is resumed', async () => {
    const { engine, instance } = await started(REMINDED);
    await instance.suspend();
    await engine.advance('2 hours');
    expect(instance.waiting).toEqual(['a']);
    await instance.resume();
    expect(instance.waiting).toEqual(['b']);
  });

  test('has a timer moved from when that was asked', async () => {
    const { engine, instance } = await started(REMINDED);
    await instance.suspend();
    await instance.moveTimer('late', '3 hours');
    expect(instance.timers).toEqual(['2026-01-05T12:00:00.000Z']);
    await engine.advance('2 hours');
    await instance.resume();
    expect(instance.waiting).toEqual(['a']);
  });

  test('takes repairs, whose work waits', async () => {
    const { engine, instance } = await started(
      `<node name="a"><transition to="b"><script>int i = 1 / n;</script></transition></node>
       <node name="b"><transition to="end">${say('"b"')}</transition></node>`,
      { variables: { n: 0 } },
    );
    await instance.suspend();
    await instance.setVariables({ n: 1 });
    await instance.retry();
    expect(engine.printed).toEqual([]);
    await instance.resume();
    expect([engine.printed, instance.state]).toEqual([['b'], 'completed']);
  });

  test('hears the signals and messages that came meanwhile, however long that was', async () => {
    const { engine, instance } = await b.started(
      b.catching('s', b.on.signal('go')) +
        b.catching('first', b.on.message('m')) +
        b.catching('second', b.on.message('n')) +
        b.flows('start s first second end'),
    );
    await instance.suspend();
    await engine.sendEvent({ signal: 'go' });
    await instance.sendEvent({ message: 'm' });
    await engine.advance('30 days');
    await instance.sendEvent({ message: 'n' });
    expect(instance.waiting).toEqual(['s']);
    await instance.resume();
    expect(instance.state).toBe('completed');
  });

  test('takes one message by key, and leaves the next for when it listens again', async () => {
    const { engine, instance } = await b.started(
      b.catching('first', b.on.message('m')) +
        b.catching('second', b.on.message('m')) +
        b.flows('start first second end'),
    );
    await instance.suspend();
    for (const data of [1, 2]) await engine.sendEvent({ message: 'm', correlationKey: instance.id, data });
    await instance.resume();
    expect(instance.state).toBe('completed');
  });

  test('holds only so many events, and says so', async () => {
    const { instance } = await b.started(b.catching('s', b.on.signal('go')) + b.flows('start s end'));
    await instance.suspend();
    for (let sent = 0; sent < 100; sent++) await instance.sendEvent({ signal: 'go' });
    await expect(instance.sendEvent({ signal: 'go' })).rejects.toThrow(/already holds 100 events/);
  });

  test('takes the process that it waits for along, and can be cancelled with it', async () => {
    const engine = new TestEngine()
      .deployXml(jpdl(REMINDED, 'inner'))
      .deployXml(
        jpdl('<process-state name="a"><sub-process name="inner"/><transition to="end"/></process-state>'),
      );
    const instance = await engine.start('p');
    await instance.suspend();
    await expect(instance.complete()).rejects.toThrow(/p-1~1 is suspended/);
    await instance.resume();
    expect(instance.tasks).toMatchObject([{ state: 'reserved' }]);
    await instance.suspend();
    await instance.cancel();
    expect(instance.view).toMatchObject({ state: 'aborted', tasks: [], waiting: [] });
  });
});

test('a timer that is fired early does what it would have, and repeats from then', async () => {
  const { engine, instance } = await started(
    `<state name="a"><timer name="nag" duedate="2 days" repeat="1 day">${say('"nag"')}</timer><transition to="end"/></state>`,
  );
  await expect(instance.fireTimer('other')).rejects.toThrow('No such timer is pending. Pending are "nag".');
  await instance.fireTimer();
  expect([engine.printed, instance.timers]).toEqual([['nag'], ['2026-01-06T09:00:00.000Z']]);
});

test.each(['2 hours', '2h', '1h 60m', 'PT2H', '2026-01-05T12:00:00+01:00'])(
  'a timer is moved to "%s"',
  async (due) => {
    const { instance } = await started(REMINDED);
    await instance.moveTimer('late', due);
    expect(instance.timers).toEqual(['2026-01-05T11:00:00.000Z']);
  },
);
