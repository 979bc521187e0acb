import fc from 'fast-check';
import { beginAttempt, createJob, endAttempt, isWaiting } from '../../src/executor/job';
import { boundary, flows, item, on, rescue, started, user } from '../support/bpmn';
import { soapService } from '../support/services';

const job = (parameters: Record<string, string>, more = '') =>
  item('async', { CommandClass: 'Charge', ...parameters }, { Result: 'result' }) +
  more +
  flows('start a end');
const failing = (times: number) => ({
  Charge({ attempt, data }: { attempt: number; data: Record<string, unknown> }) {
    if (attempt <= times) throw Object.assign(new Error(`No ${attempt}`), { name: 'com.acme.Declined' });
    return { Result: data.Amount };
  },
});

test('a job waits for its Delay, and then for each RetryDelay, the last of which repeats', async () => {
  const { engine, instance } = await started(job({ Amount: '5', Delay: '1h', RetryDelay: '10s, 2m' }), {
    commands: failing(3),
  });
  expect(engine.jobs).toMatchObject([{ id: 'p-1:1', state: 'queued', due: '2026-01-05T10:00:00.000Z' }]);
  await engine.advance('PT2H');
  expect(instance.variables.result).toBe('5');
  expect(
    engine.jobs[0].attempts.map(({ startedAt, error }) => [startedAt.slice(11, 19), error?.message]),
  ).toEqual([
    ['10:00:00', 'Charge failed: No 1'],
    ['10:00:10', 'Charge failed: No 2'],
    ['10:02:10', 'Charge failed: No 3'],
    ['10:04:10', undefined],
  ]);
});

test('the boundary gets the error only once the retries are spent', async () => {
  const { engine, instance } = await started(
    job({ Retries: '1', RetryDelay: '1m' }, rescue('com.acme.Declined')),
    { commands: failing(9) },
  );
  expect(instance.waiting).toEqual(['a']);
  await engine.advance('PT1M');
  expect([instance.waiting, engine.jobs[0].state]).toEqual([['mend'], 'error']);
});

test('with no boundary it is an incident, and a retry is a new job with the same key', async () => {
  const keys: string[] = [];
  const commands = {
    Charge: ({ idempotencyKey }) => (keys.push(idempotencyKey) < 2 ? Promise.reject(new Error('No')) : {}),
  };
  const { engine, instance } = await started(job({ Retries: '0' }), { commands });
  expect(instance.incidents).toMatchObject([{ message: 'Charge failed: No (Job p-1:1, tried once.)' }]);
  await instance.retry();
  expect([instance.state, keys[1], engine.jobs[1].id]).toEqual(['completed', keys[0], 'p-1:1.2']);
});

test.each([
  { CommandClass: '' },
  { CommandClass: 'Nothing', Retries: '0' },
  { Retries: 'many' },
  { Delay: 'soon' },
])('%j is an IllegalArgumentException', async (parameters) => {
  expect(
    (await started(job(parameters, rescue('java.lang.IllegalArgumentException')))).instance.waiting,
  ).toEqual(['mend']);
});

test('an interrupted item cancels its job', async () => {
  const more = boundary('late', 'a', on.timer('1m')) + user('b') + flows('late b');
  const { engine } = await started(job({ Delay: '1h' }, more), { commands: failing(0) });
  await engine.advance('PT2H');
  expect(engine.jobs).toMatchObject([{ state: 'cancelled', attempts: [] }]);
});

test('an item that is completed by hand withdraws its job', async () => {
  const { engine, instance } = await started(job({ Delay: '1h' }), { commands: failing(0) });
  await instance.complete();
  await engine.advance('PT2H');
  expect(engine.jobs).toMatchObject([{ state: 'cancelled', attempts: [] }]);
});

test('a value that is no object is the Result', async () => {
  expect((await started(job({}), { commands: { Charge: () => 'sent' } })).instance.variables.result).toBe(
    'sent',
  );
});

test('with AutoComplete the token does not wait, and the job outlives the instance', async () => {
  const { engine, instance } = await started(
    job({ CommandClass: 'org.jbpm.executor.commands.PrintOutCommand', AutoComplete: 'true', Delay: '5s' }),
  );
  expect([instance.state, engine.printed]).toEqual(['completed', []]);
  await engine.advance('PT5S');
  expect(engine.printed).toEqual([expect.stringContaining('"Delay":"5s"')]);
});

test('a work item can be bound to a command, such as the one that calls a web service', async () => {
  const { wsdlUrl } = await soapService();
  const { instance } = await started(
    item('Greet', { Url: wsdlUrl, Operation: 'greet', Parameter: 'Ann' }, { Result: 'r' }) +
      flows('start a end'),
    {
      callsOut: true,
      workItems: { Greet: { command: 'org.jbpm.process.workitem.webservice.WebServiceCommand' } },
    },
  );
  expect(instance.variables.r).toBe('Hello Ann!');
});

test('a job is tried until it works, and at most once more than its retries', () => {
  fc.assert(
    fc.property(
      fc.nat(300),
      fc.nat(300),
      fc.array(fc.nat(1000), { minLength: 1 }),
      (retries, failures, retryDelays) => {
        const tried = createJob(
          { id: 'j', command: 'c', key: 'k', data: {}, due: 0, retries, retryDelays },
          0,
        );
        while (isWaiting(tried)) {
          beginAttempt(tried, tried.due);
          endAttempt(
            tried,
            tried.count > failures ? { work: {} } : { failure: { code: 'handler-failed', message: '' } },
            tried.due,
          );
        }
        expect([tried.state, tried.count]).toEqual([
          failures > retries ? 'error' : 'done',
          Math.min(retries, failures) + 1,
        ]);
        expect(tried.attempts.length).toBe(Math.min(tried.count, 100));
      },
    ),
  );
});
