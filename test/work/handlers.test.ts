import { TestEngine } from 'tokenway/testing';
import type { WorkItem } from 'tokenway/worker';
import { boundary, bpmn, flows, item, mapped, on, rescue, started, user } from '../support/bpmn';
import { eventually } from '../support/eventually';

const LINE = flows('start a end');

describe('abort', () => {
  const WATCHED =
    item('Ship', { Parcel: '7' }) +
    boundary('stop', 'a', on.signal('stop')) +
    user('b') +
    LINE +
    flows('stop b');
  const shipping = (execute: (item: WorkItem) => unknown = (item) => item.leaveOpen()) => {
    const abort = jest.fn();
    return { abort, workItems: { Ship: { execute, abort } } };
  };

  test.each([
    ['a boundary event', (instance) => instance.sendEvent({ signal: 'stop' })],
    ['the command', (instance) => instance.abort('Ship')],
    ['cancelling', (instance) => instance.cancel()],
  ])('is called once for an item that was left open, by %s', async (_, stop) => {
    const { abort, workItems } = shipping();
    const { instance } = await started(WATCHED, { workItems });
    await stop(instance);
    expect(abort.mock.calls).toMatchObject([[{ id: 'p-1:1', parameters: { Parcel: '7' } }]]);
  });

  test('is not called for an item that is completed, or that its own handler aborts', async () => {
    const { abort, workItems } = shipping();
    await (await started(WATCHED, { workItems })).instance.complete('Ship');
    const own = shipping((item) => item.abort());
    expect((await started(WATCHED, { workItems: own.workItems })).instance.state).toBe('completed');
    expect([...abort.mock.calls, ...own.abort.mock.calls]).toEqual([]);
  });

  test('follows the signal to a handler that is still running, whose results are dropped', async () => {
    const heard: string[] = [];
    const { abort, workItems } = shipping(async ({ abortSignal }) => {
      heard.push('began');
      await new Promise((resolve) => abortSignal.addEventListener('abort', resolve));
      heard.push('stopped');
    });
    abort.mockImplementation(() => heard.push('abort'));
    const engine = new TestEngine({ workItems }).deployXml(bpmn(WATCHED));
    const starting = engine.start('p');
    await eventually(() => expect(heard).toEqual(['began']));
    await engine.sendEvent({ signal: 'stop' });
    expect((await starting).waiting).toEqual(['b']);
    expect(heard).toEqual(['began', 'stopped', 'abort']);
  });

  test('that fails is an incident, which can be retried after the instance was cancelled', async () => {
    const { abort, workItems } = shipping();
    abort.mockRejectedValueOnce(new Error('The carrier is down'));
    const { instance } = await started(WATCHED, { workItems });
    await instance.cancel();
    expect(instance.incidents).toMatchObject([{ message: 'Aborting Ship failed: The carrier is down' }]);
    await instance.retry();
    expect([instance.incidents, abort.mock.calls.length]).toEqual([[], 2]);
  });
});

test("an item keeps its key over attempts and an operator's retry", async () => {
  const seen: [number, string][] = [];
  const execute = ({ attempt, idempotencyKey }: WorkItem) => {
    if (seen.push([attempt, idempotencyKey]) < 4) throw new Error('Not yet');
  };
  const { instance } = await started(item('Ship', {}) + LINE, {
    workItems: { Ship: { execute, attempts: 3 } },
  });
  await instance.retry();
  expect(instance.state).toBe('completed');
  expect(seen).toEqual([1, 2, 3, 1].map((attempt) => [attempt, seen[0][1]]));
});

describe('a Java service task', () => {
  const task = (operation: string) =>
    `<serviceTask id="a" implementation="Java" drools:serviceinterface="com.acme.Greeter" drools:serviceoperation="${operation}">
      ${mapped({ Parameter: 'Ann' }, { Result: 'result' })}</serviceTask>${LINE}`;
  class Greeter {
    word = 'Hello';
    greet(name: string) {
      return `${this.word} ${name}`;
    }
    refuse() {
      throw Object.assign(new Error('No'), { name: 'com.acme.Refused' });
    }
  }
  const services = { 'com.acme.Greeter': new Greeter() };

  test('calls the method of its interface', async () => {
    expect((await started(task('greet'), { services })).instance.variables).toEqual({ result: 'Hello Ann' });
  });

  test.each(['com.acme.Refused', 'org.jbpm.bpmn2.handler.WorkItemHandlerRuntimeException'])(
    'throws to a boundary for %s',
    async (code) => {
      expect((await started(task('refuse') + rescue(code), { services })).instance.waiting).toEqual(['mend']);
    },
  );

  test('stays open with no service, and is an incident with no such operation', async () => {
    expect((await started(task('greet'))).instance.view).toMatchObject({ waiting: ['a'], incidents: [] });
    expect((await started(task('toString'), { services })).instance.incidents[0].message).toMatch(
      /com.acme.Greeter has no operation "toString"/,
    );
  });
});

test('Log and a send task print their message, and a receive task gives its own', async () => {
  const { engine, instance } = await started(
    `${item('Log', { Message: 'Order #{n}' })}<sendTask id="b" messageRef="m">${mapped({ Message: '$n' })}</sendTask>
     <receiveTask id="c" messageRef="n">${mapped({}, { Message: 'got' })}</receiveTask>${flows('start a b c end')}`,
    { variables: { n: 7 } },
  );
  await instance.sendEvent({ message: 'n', data: 'thanks' });
  expect([engine.printed, instance.variables.got]).toEqual([['Order 7', 'Sending message: 7'], 'thanks']);
});

describe('Email', () => {
  const mailOf = async (parameters: Record<string, string>) => {
    const { engine, instance } = await started(
      item('Email', { To: 'ann@example.org', ...parameters }) + LINE,
      { variables: { v: '<b>&' } },
    );
    return engine.mail[0] ?? instance.incidents[0].message;
  };

  test('keeps a variable as text in HTML, and does not become HTML by one', async () => {
    expect(await mailOf({ Body: '<p>Hi #{v}</p>' })).toMatchObject({
      html: '<p>Hi &lt;b&gt;&amp;</p>',
      text: 'Hi <b>&',
    });
    const plain = await mailOf({ Text: 'Hi #{v}' });
    expect([plain.text, plain.html]).toEqual(['Hi <b>&', undefined]);
  });

  test('takes addresses and actors', async () => {
    expect(
      await mailOf({ To: '"Lee, Ann" <a@example.org>; bob', Cc: 'c@example.org', From: 'shop@example.org' }),
    ).toMatchObject({
      from: 'shop@example.org',
      to: ['bob@example.com', '"Lee, Ann" <a@example.org>'],
      cc: ['c@example.org'],
    });
  });

  test('is not sent in part', async () => {
    expect(await mailOf({ To: '' })).toMatch(/The parameter To is missing/);
    expect(await mailOf({ Attachments: 'a.pdf' })).toMatch(/has no Attachments/);
  });
});

test.each([
  [{ workItems: { Ship: { activity: 'ship' } } }, /workItems.Ship.taskQueue/],
  [
    { workItems: { Ship: { attempts: 2 } } },
    /expected a function, or an object with one of execute, activity, workflow, command/,
  ],
  [{ workItems: { Rest: { attemps: 2 } } }, /"attemps"/],
  [
    { workItems: { Ship: { execute() {}, short: true, taskQueue: 'q' } } },
    /a short handler runs beside its instance/,
  ],
  [{ commands: { C: { execute() {}, attempts: 2 } } }, /its job says how it is retried/],
  [{ listeners: [{ afterNodeEntered() {} }] }, /there is no event afterNodeEntered/],
  [
    { credentials: { shop: { username: 'ann', password: undefined } } },
    /are their environment variables set/,
  ],
  [{ http: { allowedHosts: ['https://example.com'] } }, /expected a host such as/],
])('the configuration %j is refused', (config, message) => {
  expect(() => new TestEngine(config as object)).toThrow(message);
});
