/** What earlier releases have stored in Temporal must replay, and go on, under today's code. */
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { temporal as proto } from '@temporalio/proto';
import { Worker } from '@temporalio/worker';
import { workflowBundle } from '../../src/worker/bundle';
import * as workflows from '../../workflows';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { configIn } from './application';

const FOLDER = `${__dirname}/recordings`;
const recordings = readdirSync(FOLDER).map((name) => ({
  name,
  runs: JSON.parse(gunzipSync(readFileSync(`${FOLDER}/${name}`)).toString()).map((run) => ({
    ...run,
    history: proto.api.history.v1.History.decode(Buffer.from(run.history, 'base64')),
  })),
}));

/** These are over in seconds, or wait for a child that this server does not have. */
const PASSING = ['tokenwayBroadcast', 'tokenwayWindowRun'];

/** Starts a run as the server did when its predecessor continued as new. */
function resume({ temporal }: Installation, { id, history }) {
  const { workflowType, taskQueue, input, memo, searchAttributes } =
    history.events[0].workflowExecutionStartedEventAttributes;
  const ours = Object.entries(searchAttributes?.indexedFields ?? {}).filter(([key]) =>
    key.startsWith('Tokenway'),
  );
  return temporal.workflowService.startWorkflowExecution({
    ...{
      namespace: 'default',
      workflowId: id,
      requestId: randomUUID(),
      workflowType,
      taskQueue,
      input,
      memo,
    },
    searchAttributes: { indexedFields: Object.fromEntries(ours) },
  });
}

test('every type of workflow has been recorded', () => {
  const recorded = recordings.flatMap(({ runs }) => runs.map(({ type }) => type));
  expect(Object.keys(workflows).filter((type) => !recorded.includes(type))).toEqual(['default']);
});

describe.each(recordings)('$name', ({ runs }) => {
  let site: Installation;
  beforeAll(async () => {
    site = await install(configIn(folderWith({})));
    for (const run of runs) if (run.isOpen && !PASSING.includes(run.type)) await resume(site, run);
  });
  afterAll(() => site.stop());

  test('each history replays', async () => {
    const histories = runs.map(({ id, history }) => ({ workflowId: id, history }));
    const outcomes = [];
    for await (const { workflowId, error } of Worker.runReplayHistories(
      { workflowBundle: workflowBundle() },
      histories,
    ))
      outcomes.push(error ? `${workflowId}: ${error.message}` : 'replayed');
    expect(outcomes).toEqual(runs.map(() => 'replayed'));
  });

  test('a jPDL instance goes on, with its incident, task, timer, child and values', async () => {
    const { client } = site;
    expect(await client.get('claim')).toMatchObject({
      incidents: [{ node: 'share' }],
      tasks: [{ actor: 'ann' }],
      timerDetails: [{ name: 'late' }],
    });
    await client.setVariables('claim', { parts: 5 });
    await client.retry('claim');
    await client.as('ann').completeTask('claim:1');
    await client.signal('claim', { node: 'wait', variables: { answer: 42 } });
    await client.result('claim');
    expect(await client.getVariables('claim')).toMatchObject({ share: 2.5, answer: 42, due: new Date(0) });
  });

  test('a BPMN instance goes on, and gets the message that its mailbox has kept', async () => {
    const { client } = site;
    expect(await client.rules.session('order').facts()).toMatchObject([{ fact: { isPriced: true } }]);
    const { tasks } = await client.get('order');
    await client.completeTask(tasks[0].id);
    expect((await client.result('order', { timeoutSeconds: 60 })).state).toBe('completed');
  });

  test('a suspended instance is resumed, and a rule session knows what has fired', async () => {
    const { client } = site;
    expect((await client.resume('suspended')).waiting).toEqual(['wait']);
    const session = client.rules.session('session');
    await session.insert([{ $type: 'Item', n: 4 }]);
    expect(await session.fire()).toBe(1);
  });

  test('the deployments open, with their files', async () => {
    const { client } = site;
    expect((await client.start('waiting')).waiting).toEqual(['wait']);
    expect((await client.deployments.list()).items).toHaveLength(1);
    expect(await client.diagrams.ofProcess('claim')).toContain('data-node="review"');
  });

  test('jobs, schedules and policies go on', async () => {
    const { executor, batch, scheduledWorkflows, windows } = site.client;
    await executor.requeue('later');
    expect(await executor.result('later')).toMatchObject({ state: 'done', results: { n: 2 } });
    // Its files were outside Temporal, and are gone, so it can only be let go.
    expect(await batch.cancel('batch', { force: true })).toMatchObject({
      state: 'abandoned',
      schedulerId: '1',
    });
    expect(await scheduledWorkflows.get('waiting')).toMatchObject({ status: 'RUN' });
    await windows.trigger('nightly');
    await eventually(async () => expect((await windows.get('nightly')).windows.at(-1)!.runs).toHaveLength(1));
  });
});
