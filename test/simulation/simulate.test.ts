import fc from 'fast-check';
import { Shift } from '../../src/simulation/running/shift';
import { timeText, verdictOn } from '../../src/simulation/wording';
import {
  boundary,
  bpmn,
  catching,
  each,
  ending,
  flow,
  flows,
  item,
  on,
  script,
  throwing,
  user,
} from '../support/bpmn';
import { jpdl } from '../support/jpdl';
import { gateway, prepared, simulated } from '../support/simulation';

const [MINUTE, HOUR] = [60, 3600];
const ONE_TASK = bpmn(user('a') + flows('start a end'));

function expectNear(actual: number | null | undefined, expected: number, tolerance: number) {
  expect(actual).toBeGreaterThan(expected * (1 - tolerance));
  expect(actual).toBeLessThan(expected * (1 + tolerance));
}

describe('queues', () => {
  /** Erlang's C formula: the probability that an arrival has to wait. */
  function chanceOfWaiting(servers: number, load: number) {
    let [term, fewer] = [1, 0];
    for (let busy = 0; busy < servers; term *= load / ++busy) fewer += term;
    const allBusy = term / (1 - load / servers);
    return allBusy / (fewer + allBusy);
  }

  test.each([
    [1, 4, 9],
    [3, 12, 11],
  ])(
    'M/M/%i, with %i arrivals an hour and %i minutes of work, is as the formula says',
    (staff, rate, minutes) => {
      const work = minutes * MINUTE;
      const load = (rate / HOUR) * work;
      const wait = (chanceOfWaiting(staff, load) * work) / (staff - load);
      const { waitingTime, cycleTime, resource, timeline } = simulated(ONE_TASK, {
        instances: 60_000,
        arrivals: `${rate} per hour`,
        nodes: { a: { duration: `exponential ${minutes}m` } },
        resources: { a: { staff } },
      });
      expectNear(waitingTime?.mean, wait, 0.06);
      expect(Math.abs(waitingTime!.mean - wait)).toBeLessThan(1.5 * waitingTime!.margin!);
      expectNear(cycleTime?.mean, wait + work, 0.04);
      expectNear(resource.a.utilisation, load / staff, 0.015);
      // Little's law.
      expectNear(resource.a.meanQueue, (rate / HOUR) * wait, 0.07);
      const underWay = timeline.reduce((sum, { instances }) => sum + instances, 0) / timeline.length;
      expectNear(underWay, (rate / HOUR) * (wait + work), 0.05);
    },
  );

  test('with nothing left to chance, each figure is exact', () => {
    // They come at 0, 10 and 20 minutes, and are done at 15, 30 and 45.
    const report = simulated(ONE_TASK, {
      instances: 3,
      arrivals: '10m',
      nodes: { a: { duration: '15m', resource: 'clerks', cost: 2, costPerHour: 4 } },
      resources: { clerks: { costPerHour: 20 } },
    });
    expect(report).toMatchObject({
      elapsed: 45 * MINUTE,
      cycleTime: { min: 15 * MINUTE, mean: 20 * MINUTE, median: 20 * MINUTE, max: 25 * MINUTE, margin: null },
      waitingTime: { mean: 5 * MINUTE, max: 10 * MINUTE },
      cost: { total: 24, perInstance: 8, idle: 0 },
      bottleneck: { node: 'a', resource: 'clerks', share: 1 },
      resource: { clerks: { utilisation: 1, maxQueue: 1, cost: 15, tasks: 3 } },
      assumptions: ['The staff is one: "clerks".'],
    });
    expect(report.histogram.reduce((sum, { count }) => sum + count, 0)).toBe(3);
  });

  test('work stops for the night, and that is a wait', () => {
    const parameters = {
      instances: 1,
      nodes: { a: { duration: '10h' } },
      resources: { a: { hoursPerDay: 8 } },
    };
    expect(simulated(ONE_TASK, parameters)).toMatchObject({
      cycleTime: { mean: 26 * HOUR },
      waitingTime: { mean: 16 * HOUR },
    });
  });

  test('a shift takes just the working time that it is given', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 24 }), fc.nat(1e9), fc.nat(1e9), (hours, time, work) => {
        const shift = new Shift(hours);
        const end = shift.after(time, work);
        expect([end >= time, shift.workedBy(end) - shift.workedBy(time)]).toEqual([true, work]);
      }),
      { seed: 1 },
    );
  });

  test('too much work is said to be', () => {
    const { warnings } = simulated(ONE_TASK, {
      instances: 100,
      arrivals: '10m',
      nodes: { a: { duration: '20m' } },
    });
    expect(warnings).toEqual([expect.stringContaining('"a" gets 202% of the work that it can do')]);
  });

  test('the tasks of one lane share their staff, and a plain task is work too', () => {
    const lanes =
      '<laneSet><lane id="l" name="Desk"><flowNodeRef>a</flowNodeRef><flowNodeRef>b</flowNodeRef></lane></laneSet>';
    const xml = bpmn(
      `${lanes}${user('a')}<task id="b"/>${gateway('parallel', 'g')}${flows('start g a', 'g b')}`,
    );
    const nodes = { a: { duration: '10m' }, b: { duration: '5m' } };
    expect(simulated(xml, { instances: 1, nodes }).cycleTime?.mean).toBe(15 * MINUTE);
    expect(
      simulated(xml, { instances: 1, nodes, resources: { Desk: { staff: 'unlimited' } } }),
    ).toMatchObject({
      cycleTime: { mean: 10 * MINUTE },
      bottleneck: { node: 'a', resource: null },
      resource: { Desk: { utilisation: null } },
    });
  });
});

describe('chance', () => {
  const REWORK = bpmn(user('a') + gateway('exclusive', 'g') + flows('start a g end', 'g a'));

  test('a seed gives one result, and another seed another', () => {
    const run = (seed: number) => simulated(REWORK, { seed, instances: 200 });
    expect(run(7)).toEqual(run(7));
    expect(run(7).cycleTime?.mean).not.toBe(run(8).cycleTime?.mean);
  });

  test('a loop is taken as often as its probability says', () => {
    const { node } = simulated(REWORK, { instances: 5_000, nodes: { g: { branches: { a: '20%' } } } });
    expectNear(node.a.visits, 5_000 / 0.8, 0.02);
  });

  test('each condition of an inclusive split holds by its own chance', () => {
    const split = gateway('inclusive', 'g', 'default="g-c"') + flow('g', 'a', 'x') + flow('g', 'b', 'y');
    const { node } = simulated(bpmn(split + user('a', 'b', 'c') + flows('start g c')), {
      instances: 4_000,
      nodes: { g: { branches: { a: 0.5, b: 0.8 } } },
    });
    expectNear(node.a.visits, 2_000, 0.05);
    expectNear(node.b.visits, 3_200, 0.05);
    expectNear(node.c.visits, 400, 0.15);
  });

  test('two interrupting events each get their share', () => {
    const events = boundary('x', 'a', on.error()) + boundary('y', 'a', on.message('m'));
    const { node } = simulated(bpmn(user('a') + events + flows('start a end')), {
      instances: 4_000,
      nodes: { x: { probability: 0.5 }, y: { probability: 0.3 } },
    });
    expectNear(node.x.visits, 2_000, 0.05);
    expectNear(node.y.visits, 1_200, 0.07);
    expect(node.end.visits).toBe(4_000 - node.x.visits - node.y.visits);
  });

  test('a change of staff leaves arrivals and durations as they were, and the verdict knows chance from change', () => {
    const run = (staff: number, seed = 1) =>
      simulated(ONE_TASK, { seed, name: `${staff}`, arrivals: '5 per hour', resources: { a: { staff } } });
    expect(run(2).node.a.meanDuration).toBe(run(1).node.a.meanDuration);
    expect(verdictOn(run(1), run(2))).toMatch(/of "2" is \d+% shorter, which is more than chance/);
    expect(verdictOn(run(3), run(3, 2))).toMatch(/may be chance/);
  });
});

describe("the engine's own behaviour", () => {
  test('a timer interrupts a task in the queue or at work, and frees its staff', () => {
    const xml = bpmn(user('a') + boundary('late', 'a', on.timer('PT25M')) + flows('start a end'));
    // The second begins at 20 minutes, and the third not before its timer.
    const { node, elapsed } = simulated(xml, {
      instances: 3,
      arrivals: '0',
      nodes: { a: { duration: '20m' } },
    });
    expect([node.end.visits, node.late.visits, elapsed]).toEqual([1, 2, 25 * MINUTE]);
    expect(node.a.meanDuration * 3).toBe(25 * MINUTE);
  });

  test('a message races a timer, once its delay is known', () => {
    const race =
      gateway('eventBased', 'g') + catching('paid', on.message('m')) + catching('lapsed', on.timer('PT1H'));
    const xml = bpmn(race + ending('lost') + flows('start g paid end', 'g lapsed lost'));
    const { node, cycleTime } = simulated(xml, {
      instances: 4_000,
      nodes: { paid: { duration: 'exponential 1h' } },
    });
    expectNear(node.lost.visits, 4_000 / Math.E, 0.06);
    expect([cycleTime?.max, node.lapsed.meanDuration]).toEqual([HOUR, HOUR]);
  });

  test('a signal of its own is waited for', () => {
    const xml = bpmn(
      gateway('parallel', 'g') +
        user('a', 'b') +
        throwing('t', on.signal('go')) +
        catching('c', on.signal('go')) +
        flows('start g a t', 'g c b'),
    );
    const nodes = { a: { duration: '7m' }, b: { duration: '2m' } };
    expect(simulated(xml, { instances: 1, nodes }).cycleTime?.mean).toBe(9 * MINUTE);
  });

  test.each([
    ['', 10],
    ['isSequential="true"', 30],
  ])('a multi-instance task %s is repeated', (attributes, minutes) => {
    const xml = bpmn(`<userTask id="a">${each('items', '', attributes)}</userTask>${flows('start a end')}`);
    const parameters = {
      instances: 1,
      nodes: { a: { duration: '10m', repeats: 3, cost: 1 } },
      resources: { a: { staff: 5 } },
    };
    expect(simulated(xml, parameters)).toMatchObject({
      cycleTime: { mean: minutes * MINUTE },
      cost: { total: 3 },
    });
  });

  test("jPDL: each task of a node goes to its own people, and a timer keeps the calendar's hours", () => {
    const xml = jpdl(`<swimlane name="sales"/>
      <task-node name="a"><task name="x" swimlane="sales"/><task name="y"><assignment pooled-actors="legal"/></task><transition to="b"/></task-node>
      <state name="b"><timer duedate="1 business day" transition="on"/><transition name="on" to="end"/></state>`);
    const { resource, cycleTime, node } = simulated(xml, { instances: 1, nodes: { a: { duration: '1h' } } });
    expect([resource.sales.tasks, resource.legal.tasks, node.b.meanDuration, cycleTime?.mean]).toEqual([
      1,
      1,
      24 * HOUR,
      25 * HOUR,
    ]);
  });

  test("jPDL: a timer's transition is left to the timer", () => {
    const xml = jpdl(`<state name="a"><timer duedate="30 minutes" transition="late"/>
      <transition name="late" to="lapsed"/><transition name="ok" to="end"/></state><end-state name="lapsed"/>`);
    const lapsed = (duration: string) =>
      simulated(xml, { instances: 20, nodes: { a: { duration } } }).node.lapsed.visits;
    expect([lapsed('29m'), lapsed('31m')]).toEqual([0, 20]);
  });

  test('delays come to the same, whether a token runs through them or has to stop in each', () => {
    const body =
      script('s', '') +
      user('a') +
      script('t', '') +
      gateway('exclusive', 'g') +
      flows('start s a t g end', 'g s');
    const nodes = {
      s: { duration: '7m' },
      a: { duration: '9m' },
      t: { duration: '2m' },
      end: { duration: '1m' },
    };
    const run = (xml: string) => {
      const { cycleTime, waitingTime, timeline, node } = simulated(xml, {
        instances: 200,
        arrivals: '2 per hour',
        nodes,
      });
      return { cycleTime, waitingTime, timeline, nodes: Object.keys(nodes).map((id) => node[id]) };
    };
    const [through, stopping] = [body, body + boundary('never', 'a', on.timer('P99D'))].map((each) =>
      run(bpmn(each)),
    );
    expect(through).toEqual(stopping);
    expect(through.cycleTime?.min).toBe(19 * MINUTE);
  });

  test('no script, handler or call is run, so none can fail or reach anything', () => {
    const call = '<callActivity id="c" calledElement="elsewhere"/>';
    const failing = script('s', 'throw new RuntimeException("no");');
    const xml = bpmn(item('Email', { To: 'ann@example.com' }) + failing + call + flows('start a s c end'));
    expect(simulated(xml, { instances: 5 }).instances).toMatchObject({ completed: 5 });
  });

  test('instances that cannot end are counted, and do not keep the run from ending', () => {
    const deadlock =
      gateway('exclusive', 'g') +
      gateway('parallel', 'j') +
      user('a', 'b') +
      flows('start g a j end', 'g b j');
    expect(simulated(bpmn(deadlock), { instances: 4 })).toMatchObject({
      cycleTime: null,
      warnings: ['4 of 4 instances got stuck, at "j".'],
    });
    const circle = simulated(
      bpmn(gateway('exclusive', 'g') + gateway('exclusive', 'h') + flows('start g h g')),
    );
    expect(circle.instances).toMatchObject({ started: 20, endless: 20 });
    const reminders =
      user('a', 'b') +
      boundary('again', 'a', on.timer('R/PT1S', 'Cycle'), false) +
      flows('start a end', 'again b');
    expect(
      simulated(bpmn(reminders), { instances: 2, nodes: { a: { duration: '1d' } } }).instances.endless,
    ).toBe(2);
  });

  test('instances arrive for a period, in their hours', () => {
    const parameters = { period: '2d', arrivals: '1h', arrivalHoursPerDay: 8 };
    expect(simulated(ONE_TASK, parameters).instances.started).toBe(16);
    expect(prepared(ONE_TASK, { resources: { a: { hoursPerDay: 6 } } }).setup.arrivalHoursPerDay).toBe(6);
  });
});

test('times are written in their two largest units', () => {
  expect([0, 0.25, 4.26, 59.7, 3_599.6, 7_530, 90_000].map(timeText)).toEqual([
    '0',
    '250ms',
    '4.3s',
    '1m',
    '1h',
    '2h 6m',
    '1d 1h',
  ]);
});
