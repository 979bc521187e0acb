/** Tokenway beside hand-written workflows, on one embedded server, with workers and clients in this process. */
const assert = require('node:assert/strict');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { Client, Connection, WithStartWorkflowOperation } = require('@temporalio/client');
const { DefaultLogger, NativeConnection, Runtime, Worker } = require('@temporalio/worker');
const { connect } = require('tokenway/client');
const { startWorker } = require('tokenway/worker');
const { withCleanup } = require('../../dist/src/cli/lifetime');
const { EmbeddedServer } = require('../../dist/src/worker/embedded/server');
const { median } = require('../figures');

const INSTANCES = 150;
const AT_ONCE = 16;
const ROUNDS = 3;
const BY_HAND = 'by-hand';

/** Each takes one instance from its start to its end. */
function workloads(tokenway, temporal) {
  const ended = async (view) =>
    assert.equal((view.state === 'active' ? await tokenway.result(view.id) : view).state, 'completed');
  const options = (workflowId) => ({ workflowId, taskQueue: BY_HAND, args: [{ quantity: 9 }] });
  return {
    straight: {
      ours: async (id) => ended(await tokenway.start('straight', { id, variables: { quantity: 9 } })),
      peers: (id) => temporal.workflow.execute('straight', options(id)),
    },
    approval: {
      ours: async (id) => {
        const { tasks } = await tokenway.start('approval', { id });
        await ended(await tokenway.completeTask(tasks[0].id));
      },
      peers: async (id) => {
        const start = new WithStartWorkflowOperation('approval', {
          ...options(id),
          workflowIdConflictPolicy: 'FAIL',
        });
        const task = await temporal.workflow.executeUpdateWithStart('opened', {
          startWorkflowOperation: start,
        });
        await temporal.workflow.getHandle(id).executeUpdate(task);
      },
    },
    services: {
      ours: async (id) => ended(await tokenway.start('services', { id })),
      peers: (id) => temporal.workflow.execute('services', options(id)),
    },
  };
}

async function perSecond(prefix, instance) {
  const numbers = Array(INSTANCES).keys();
  const began = performance.now();
  await Promise.all(
    Array.from({ length: AT_ONCE }, async () => {
      for (const number of numbers) await instance(`${prefix}-${number}`);
    }),
  );
  return INSTANCES / ((performance.now() - began) / 1000);
}

/** The two sides take turns, so that the growing database slows both alike. Round 0 is the warm-up. */
async function compare(name, sides, temporal) {
  const rates = { ours: [], peers: [] };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const side of round % 2 ? ['ours', 'peers'] : ['peers', 'ours']) {
      const rate = await perSecond(`${name}-${side}-${round}`, sides[side]);
      if (round > 0) rates[side].push(rate);
    }
  }
  const events = async (side) =>
    (await temporal.workflow.getHandle(`${name}-${side}-1-0`).describe()).historyLength;
  return {
    workload: name,
    ours: median(rates.ours),
    peers: median(rates.peers),
    note: `${await events('ours')} history events against ${await events('peers')}`,
  };
}

exports.title = 'On Temporal, beside hand-written workflows (instances per second)';

exports.run = (report) =>
  withCleanup(async (defer) => {
    Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
    const data = mkdtempSync(path.join(tmpdir(), 'tokenway-bench-'));
    defer(() => rmSync(data, { recursive: true }));
    const server = await EmbeddedServer.start({ data, port: 0, say: console.error });
    defer(() => server.stop());
    const { address } = server;

    const worker = await startWorker({ address, config: { handlers: { 'bench.Nothing': () => undefined } } });
    defer(() => worker.stop());
    const tokenway = await connect({ address });
    defer(() => tokenway.close());
    await tokenway.deploy(__dirname);

    const [native, connection] = [
      await NativeConnection.connect({ address }),
      await Connection.connect({ address }),
    ];
    defer(() => Promise.all([native.close(), connection.close()]));
    const temporal = new Client({ connection });
    const peer = await Worker.create({
      connection: native,
      taskQueue: BY_HAND,
      workflowsPath: require.resolve('./by-hand'),
      activities: { nothing: async () => undefined },
    });
    await peer.runUntil(async () => {
      for (const [name, sides] of Object.entries(workloads(tokenway, temporal)))
        report(await compare(name, sides, temporal));
    });
  });
