/** The peer: workflows with no interpreter. Each workload takes one instance from its start to its end. */
const { cpSync, existsSync, symlinkSync } = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { Client } = require('@temporalio/client');
const { NativeConnection, Worker } = require('@temporalio/worker');
const { PEERS } = require('../figures');

const KEYWORD_LIST = 7;

const BY_HAND = {
  workflowsPath: require.resolve('./by-hand'),
  floors: {
    straight: (client, start) => client.workflow.execute('straight', start),
    service3: (client, start) => client.workflow.execute('service3', start),
    async 'approval-indexed'(client, start) {
      const handle = await client.workflow.start('approval', start);
      await handle.executeUpdate(await handle.query('opened'));
      await handle.result();
    },
  },
};

/** They are run from a copy, which is given this project's Temporal SDK. */
async function peersOwn(scratch, connection) {
  const copy = path.join(scratch, 'floor');
  cpSync(path.join(PEERS, 'temporal-floor'), copy, { recursive: true });
  symlinkSync(path.join(__dirname, '../../node_modules'), path.join(copy, 'node_modules'));
  const load = (name) => import(pathToFileURL(path.join(copy, name)));
  const searchAttributes = { [(await load('contract.js')).inboxKey.name]: KEYWORD_LIST };
  await connection.operatorService.addSearchAttributes({ namespace: 'default', searchAttributes });
  return { workflowsPath: path.join(copy, 'workflows.js'), floors: (await load('workloads.js')).floors };
}

exports.startFloor = async (address, scratch, defer) => {
  const connection = await NativeConnection.connect({ address });
  defer(() => connection.close());
  const hasPeer = existsSync(path.join(PEERS, 'temporal-floor'));
  const { workflowsPath, floors } = hasPeer ? await peersOwn(scratch, connection) : BY_HAND;
  const [client, taskQueue] = [new Client({ connection }), 'floor'];
  const worker = await Worker.create({
    connection,
    taskQueue,
    workflowsPath,
    activities: { noop: async () => {} },
  });
  const running = worker.run();
  defer(() => (worker.shutdown(), running));
  return { client, play: (name, workflowId) => floors[name](client, { workflowId, taskQueue }) };
};
