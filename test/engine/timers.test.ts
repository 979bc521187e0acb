import path from 'node:path';
import { TestEngine } from 'tokenway/testing';
import { dueDateHandlers } from '../../definitions/due-dates/handlers';
import { ROOT } from '../support/files';
import { echo, say, started } from '../support/jpdl';

const NOW = say('new java.text.SimpleDateFormat("EEE HH:mm").format(new Date())');

test('a timer fires its event, then its action, then its transition', async () => {
  const { engine, instance } = await started(`<state name="a">${echo('a', 'timer', 'node-leave')}
    <timer duedate="2 hours" transition="late">${NOW}</timer><transition name="late" to="end"/></state>`);
  await engine.advance('PT119M');
  expect([engine.printed, instance.timers]).toEqual([[], ['2026-01-05T11:00:00.000Z']]);
  await engine.advance('1 week');
  expect([engine.printed, instance.state]).toEqual([['a timer', 'Mon 11:00', 'a node-leave'], 'completed']);
});

test('a repeat counts from the due time, until the node is left', async () => {
  const { engine, instance } = await started(
    `<state name="a"><timer duedate="1 hour" repeat="5 business hours">${NOW}</timer><transition to="b"/></state><state name="b"/>`,
  );
  await engine.advance('P1DT4H');
  await instance.signal();
  await engine.advance('P9D');
  expect([engine.printed, instance.timers]).toEqual([['Mon 10:00', 'Mon 15:30', 'Tue 13:00'], []]);
});

test('create-timer outlives its node, until cancel-timer', async () => {
  const { instance } = await started(`
    <state name="a"><transition to="b"><create-timer name="t" duedate="1 day"/></transition></state>
    <state name="b"><transition to="c"/></state>
    <state name="c"><transition to="d"><cancel-timer name="t"/></transition></state><state name="d"/>`);
  const counts = [];
  for (let step = 0; step < 3; step++) counts.push((await instance.signal(), instance.timers.length));
  expect(counts).toEqual([1, 1, 0]);
});

test('the calendar and scripts keep the configured zone', async () => {
  const { engine, instance } = await started(
    `<state name="a"><timer duedate="1 business hour">${NOW}</timer></state>`,
    {
      timeZone: 'America/New_York',
      calendar: { 'weekday.monday': '8:00-12:00' },
    },
  );
  expect(instance.timers).toEqual(['2026-01-05T14:00:00.000Z']);
  await engine.advance('P1D');
  expect(engine.printed).toEqual(['Mon 09:00']);
});

test('a command moves a timer, to a time or by a duration', async () => {
  const { instance } = await started(
    '<state name="a"><timer name="t" duedate="1 year" transition="late"/><transition name="late" to="end"/></state>',
  );
  await instance.moveTimer('t', '2 days');
  expect(instance.timers).toEqual(['2026-01-07T09:00:00.000Z']);
  await expect(instance.moveTimer('u', '2 days')).rejects.toThrow(
    'No such timer is pending. Pending are "t".',
  );
  await instance.moveTimer('t', new Date(0));
  expect(instance.state).toBe('completed');
});

test('a due date that is no date is an incident, which a retry gets past once the variable is mended', async () => {
  const { instance } = await started('<state name="a"><timer duedate="#{when} - 1 day"/></state>', {
    variables: { when: '2026-03-01' },
  });
  expect(instance.incidents).toMatchObject([
    { node: 'a', message: expect.stringContaining('is a String, not a date') },
  ]);
  await instance.setVariables({ when: new Date('2026-03-01') });
  await instance.retry();
  expect([instance.waiting, instance.timers]).toEqual([['a'], ['2026-02-28T00:00:00.000Z']]);
});

test("a timer's failed action does not keep people from moving the token", async () => {
  const { engine, instance } = await started(
    '<state name="a"><timer duedate="1 hour" transition="late"><action class="Missing"/></timer><transition to="b"/><transition name="late" to="end"/></state><state name="b"><transition name="late" to="end"/></state>',
  );
  await engine.advance('PT1H');
  await instance.signal();
  await instance.skip();
  expect([instance.waiting, instance.incidents]).toEqual([['b'], []]);
});

describe('the example handlers that move due dates', () => {
  const ship = async () => {
    const engine = new TestEngine({ handlers: dueDateHandlers }).deploy(
      path.join(ROOT, 'definitions/due-dates'),
    );
    return {
      engine,
      instance: await engine.start('shipment', {
        variables: { orderedAt: new Date('2026-01-02T10:00Z'), transitTime: '36 hours' },
      }),
    };
  };

  test("count a timer's and a task's from a variable", async () => {
    const { engine, instance } = await ship();
    expect([instance.timers, instance.tasks[0]?.due]).toEqual([
      ['2026-01-07T10:00:00.000Z'],
      '2026-01-06T10:00:00.000Z',
    ]);
    await engine.advance('P3D');
    expect(engine.printed).toEqual(['The order is overdue.']);
  });

  test('change a timer as it is created', async () => {
    const { engine, instance } = await ship();
    await instance.complete();
    expect(instance.timers).toEqual(['2026-01-06T21:00:00.000Z']);
    await engine.advance('P2D');
    expect(instance.state).toBe('completed');
  });
});
