/** A steady feed of metric events against twenty policies, with the worker, the client and the feed in this process. */
const assert = require('node:assert/strict');
const { setTimeout: delay } = require('node:timers/promises');
const { Client } = require('@temporalio/client');
const { NativeConnection, Worker } = require('@temporalio/worker');
const { connect } = require('tokenway/client');
const { startWorker } = require('tokenway/worker');
const { withCleanup } = require('../../dist/src/cli/lifetime');
const { startServer } = require('../server');
const { processOf } = require('../processes');
const { burst, feed, high, labels, policyOf } = require('./feed');

const SECONDS = { ours: 120, peers: 40 };
const NEVER = '0 0 0 1 1 ? 2099';

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

async function runsOf(temporal, query) {
  const runs = [];
  for await (const run of temporal.workflow.list({ query })) runs.push(run);
  return runs;
}

/** From the sending of each deciding event to the start of what it launched. Each must have launched exactly once. */
async function latencies(temporal, type, prefix, dips, since = 0) {
  await delay(3_000);
  const runs = await runsOf(temporal, `WorkflowType = '${type}'`);
  return labels.flatMap((label, index) => {
    const starts = runs
      .filter(({ workflowId }) => workflowId.startsWith(`${prefix}${label}-`))
      .map(({ startTime }) => startTime.getTime())
      .filter((start) => start >= since)
      .sort((a, b) => a - b);
    assert.equal(
      starts.length,
      dips[index].length,
      `${label} has dipped ${dips[index].length} times, and launched ${starts.length}.`,
    );
    return starts.map((start, number) => start - dips[index][number]);
  });
}

async function ours(address, temporal, defer) {
  const worker = await startWorker({ address });
  defer(() => worker.stop());
  const client = await connect({ address });
  defer(() => client.close());
  await client.deploy({ name: 'straight.bpmn', content: processOf('straight') });
  for (const [index, label] of labels.entries()) await client.windows.put(label, policyOf(label, index));

  const publish = (events) => client.metrics.publishAll(events);
  const { sent, dips } = await feed(SECONDS.ours, publish);
  const times = await latencies(temporal, 'straight', '', dips);
  const taken = (await client.metrics.list()).reduce(
    (sum, { received, dropped }) => sum + received - dropped,
    0,
  );
  assert.equal(taken, sent, `${sent - taken} events were lost.`);

  await publish(high);
  for (const [index, label] of labels.entries()) {
    await client.windows.put(label, { ...policyOf(label, index), cron_expression: NEVER, duration: '1h' });
    await client.windows.trigger(label);
  }
  const together = await burst(publish);
  return { times, sent, together: await latencies(temporal, 'straight', '', together, together[0][0]) };
}

async function peers(connection, temporal) {
  const taskQueue = 'by-hand';
  const worker = await Worker.create({ connection, taskQueue, workflowsPath: require.resolve('./by-hand') });
  return worker.runUntil(async () => {
    const gate = await temporal.workflow.start('gate', { workflowId: 'gate', taskQueue });
    const publish = (events) => gate.signal('metric', events);
    const times = await latencies(temporal, 'launched', 'peer-', (await feed(SECONDS.peers, publish)).dips);
    await publish(high);
    const together = await burst(publish);
    return { times, together: await latencies(temporal, 'launched', 'peer-', together, together[0][0]) };
  });
}

/** The longest history of the board's runs, and the most that one was handed by the one before. */
async function bounds(temporal) {
  const runs = await runsOf(temporal, `WorkflowType = 'tokenwayWindowBoard'`);
  const sizes = [];
  for (const { workflowId, runId } of runs) {
    const { events } = await temporal.workflow.getHandle(workflowId, runId).fetchHistory();
    const state = events[0].workflowExecutionStartedEventAttributes.input?.payloads?.[0]?.data.length ?? 0;
    sizes.push({ events: events.length, state });
  }
  const most = (name) => Math.max(...sizes.map((size) => size[name]));
  return `${runs.length} runs of at most ${most('events')} history events and ${Math.round(most('state') / 1000)} kB of state`;
}

exports.title =
  'Schedule windows: from the deciding event to the launch, beside a hand-written workflow (milliseconds)';

exports.run = (report) =>
  withCleanup(async (defer) => {
    const { address } = await startServer(defer);
    const connection = await NativeConnection.connect({ address });
    defer(() => connection.close());
    const temporal = new Client({ connection });

    const { times, sent, together } = await ours(address, temporal, defer);
    const floor = await peers(connection, temporal);
    const notes = {
      median: [0.5, `${sent} events in ${SECONDS.ours} s, none lost; ${times.length} launches, each once`],
      '95th percentile': [0.95, await bounds(temporal)],
      slowest: [1, ''],
    };
    for (const [workload, [share, note]] of Object.entries(notes))
      report({ workload, ours: percentile(times, share), peers: percentile(floor.times, share), note });
    const note = 'the 95th percentile, where one batch decides for all twenty';
    report({
      workload: 'all at once',
      ours: percentile(together, 0.95),
      peers: percentile(floor.together, 0.95),
      note,
    });
  });
