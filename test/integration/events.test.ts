import { setTimeout as delay } from 'node:timers/promises';
import { startGateway } from 'tokenway/gateway';
import {
  boundary,
  bpmn,
  catching,
  each,
  flows,
  input,
  on,
  output,
  script,
  startedBy,
  throwing,
  user,
  work,
} from '../support/bpmn';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';

let site: Installation;
beforeAll(async () => {
  site = await install({ workItems: { Twice: ({ parameters }) => ({ N: 2 * (parameters.N as number) }) } });
});
afterAll(() => site.stop());

const waitingFor = (id: string, event: string) =>
  bpmn(`${catching('c', event + output('data', 'got'))}${flows('start c end')}`, id);
const result = async (id: string) => (await site.client.result(id, { timeoutSeconds: 30 })).variables.got;

test('a signal reaches those that were waiting, once, and none that came later', async () => {
  const counting = bpmn(
    `${catching('c', on.signal('tick'))}${script('s', 'kcontext.setVariable("n", n + 1);')}${flows('start c s c')}`,
    'counting',
  );
  await site.deploy(counting, startedBy('on-tick', on.signal('tick')));
  const start = () => site.client.start('counting', { variables: { n: 0 } });
  const before = await Promise.all(Array.from({ length: 25 }, start));
  const { started } = await site.client.sendEvent({ signal: 'tick', data: 7, id: 'first' });
  const after = await start();
  expect(await site.client.sendEvent({ signal: 'tick', data: 7, id: 'first' })).toEqual({
    id: 'first',
    started,
  });

  await eventually(async () =>
    expect(
      (
        await site.temporal.workflow.count(
          `WorkflowType = 'tokenwayBroadcast' AND ExecutionStatus = 'Completed'`,
        )
      ).count,
    ).toBe(1),
  );
  const counts = await Promise.all(
    [...before, after].map(async ({ id }) => (await site.client.get(id)).variables.n),
  );
  expect(counts).toEqual([...before.map(() => 1), 0]);
  expect(await Promise.all(started.map((id) => site.client.get(id)))).toMatchObject([
    { process: 'on-tick', variables: { got: 7 } },
  ]);
});

test("a child's signal reaches its caller's boundary before the child's end does", async () => {
  await site.deploy(
    bpmn(
      `<callActivity id="c" calledElement="crying"/>${boundary('b', 'c', on.signal('help'))}${user('helped')}${flows('start c end', 'b helped')}`,
      'parent',
    ),
    bpmn(`${throwing('t', on.signal('help'))}${flows('start t end')}`, 'crying'),
  );
  const { id } = await site.client.start('parent');
  expect((await site.client.idle(id)).waiting).toEqual(['helped']);
});

describe('a message with a correlation key', () => {
  beforeAll(() => site.deploy(waitingFor('keyed', on.message('m'))));

  test('finds the instance with that key, or that id', async () => {
    const [byKey, byId] = [
      await site.client.start('keyed', { key: 'order "7"' }),
      await site.client.start('keyed'),
    ];
    await site.client.sendEvent({ message: 'm', correlationKey: 'order "7"', data: 'a' });
    await site.client.sendEvent({ message: 'm', correlationKey: byId.id, data: 'b' });
    expect([await result(byKey.id), await result(byId.id)]).toEqual(['a', 'b']);
  });

  test('is kept when it is early, and each is taken once, in order', async () => {
    for (const id of ['one', 'one', 'two'])
      await site.client.sendEvent({ message: 'm', correlationKey: 'early', data: id, id });
    for (const expected of ['one', 'two'])
      expect(await result((await site.client.start('keyed', { key: 'early' })).id)).toBe(expected);
    const third = await site.client.start('keyed', { key: 'early' });
    await site.client.sendEvent({ message: 'm', correlationKey: 'early', data: 'three' });
    expect(await result(third.id)).toBe('three');
  });

  test('is dropped when its time is up', async () => {
    await site.client.sendEvent({ message: 'm', correlationKey: 'late', data: 'stale', keepSeconds: 1 });
    await delay(2_500);
    const { id } = await site.client.start('keyed', { key: 'late' });
    await site.client.sendEvent({ message: 'm', correlationKey: 'late', data: 'fresh' });
    expect(await result(id)).toBe('fresh');
  });

  test('starts an instance, which then has the key', async () => {
    await site.deploy(startedBy('on-n', on.message('n')));
    await site.client.sendEvent({ message: 'n', correlationKey: 'new' });
    await eventually(async () =>
      expect((await site.client.listInstances({ process: 'on-n' })).items).toMatchObject([{ key: 'new' }]),
    );
  });
});

test('over HTTP, an early message is kept for its instance, and a work item is aborted', async () => {
  await site.deploy(
    bpmn(
      `${work('w', 'Unhandled')}${catching('c', on.message('m') + output('data', 'got'))}${flows('start w c end')}`,
      'later',
    ),
  );
  const gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  const post = async (route: string, body = {}) =>
    (await fetch(`${gateway.url}/api/v1${route}`, { method: 'POST', body: JSON.stringify(body) })).status;
  try {
    const { id, tasks } = await site.client.start('later');
    expect(await post('/events', { message: 'm', instance: id, data: { a: 1 } })).toBe(202);
    expect((await site.client.get(id)).messages).toMatchObject([{ name: 'm' }]);
    const refused = [
      { message: 'other', instance: id },
      { signal: 's', instance: 'nobody' },
      { data: 1 },
      { signal: 's', message: 'm' },
    ];
    expect(await Promise.all(refused.map((body) => post('/events', body)))).toEqual([409, 404, 400, 400]);
    expect(await post(`/tasks/${tasks[0].id}/abort`)).toBe(200);
    expect(await result(id)).toEqual({ a: 1 });
  } finally {
    await gateway.stop();
  }
});

describe('a timer start', () => {
  const versionsOf = async (process: string) =>
    (await site.client.listInstances({ process })).items.map(({ version }) => version).sort();
  const schedulesOf = async (process: string) => {
    const found = [];
    for await (const { scheduleId, memo } of site.temporal.schedule.list())
      if (memo?.process === process)
        found.push(await site.temporal.schedule.getHandle(scheduleId).describe());
    return found;
  };

  test('is a Schedule, which fires as often as it says and is replaced by the next version', async () => {
    await site.deploy(startedBy('timed', on.timer('R2/PT1S', 'Cycle')));
    await eventually(async () => expect(await versionsOf('timed')).toEqual([1, 1]));
    await site.deploy(startedBy('timed', on.timer('1s')));
    await eventually(async () => expect(await versionsOf('timed')).toEqual([1, 1, 2]));
    await site.deploy(bpmn(flows('start end'), 'timed'));
    await eventually(async () => expect(await schedulesOf('timed')).toEqual([]));
    expect(await versionsOf('timed')).toEqual([1, 1, 2]);
  });

  test('in cron has the weekdays of Quartz', async () => {
    await site.deploy(startedBy('weekly', on.timer('0 30 9 ? * 2', 'Cycle')));
    await eventually(async () => {
      const [{ info }] = await schedulesOf('weekly');
      expect(
        new Set(info.nextActionTimes.map((time) => time.toUTCString().replace(/,.* (?=\d\d:)/, ' '))),
      ).toEqual(new Set(['Mon 09:30:00 GMT']));
    });
  });

  test('in cron is one Schedule for all its firings, whatever days and years it names', async () => {
    await site.deploy(startedBy('monthly', on.timer('0 0 9 LW * ? 2090', 'Cycle')));
    await eventually(async () => {
      const [{ info }] = await schedulesOf('monthly');
      expect(info.nextActionTimes.slice(0, 4)).toEqual(
        ['01-31', '02-28', '03-31', '04-28'].map((day) => new Date(`2090-${day}T09:00:00Z`)),
      );
    });
  });

  test('that a Schedule cannot repeat schedules each firing from the last', async () => {
    await site.deploy(startedBy('chained', on.timer('R/2020-01-01T00:00:00Z/P1M', 'Cycle')));
    await eventually(async () => {
      const [{ info }] = await schedulesOf('chained');
      expect(info.nextActionTimes[0].getTime()).toBeGreaterThan(Date.now() + 27 * 86_400_000);
    });
    await eventually(async () => expect(await versionsOf('chained')).toEqual([1]));
    await site.deploy(bpmn(flows('start end'), 'chained'));
    await eventually(async () => expect(await schedulesOf('chained')).toEqual([]));
  });
});

test('JavaScript runs as a local activity', async () => {
  await site.deploy(
    bpmn(
      `${script('s', 'kcontext.setVariable("got", n + 1)', 'javascript')}${flows('start s end')}`,
      'scripted',
    ),
  );
  expect(await site.client.start('scripted', { variables: { n: 1 } })).toMatchObject({
    state: 'completed',
    variables: { got: 2 },
  });
});

test('a multi-instance task over 5,000 items completes', async () => {
  const loop = each('items', '<loopDataOutputRef>answers</loopDataOutputRef><outputDataItem id="answer"/>');
  await site.deploy(
    bpmn(
      `${work('w', 'Twice', input('N', 'item') + output('N', 'answer') + loop)}${flows('start w end')}`,
      'many',
    ),
  );
  const items = Array.from({ length: 5_000 }, (_, index) => index);
  const { id } = await site.client.start('many', { variables: { items } });
  const { variables } = await site.client.result(id, { timeoutSeconds: 400 });
  expect((variables.answers as number[]).toSorted((a, b) => a - b)).toEqual(items.map((item) => 2 * item));
}, 420_000);
