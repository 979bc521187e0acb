/** Tokenway beside hand-written workflows, on one embedded server, with workers and clients in this process. */
const assert = require('node:assert/strict');
const { connect } = require('tokenway/client');
const { startWorker } = require('tokenway/worker');
const { withCleanup } = require('../../dist/src/cli/lifetime');
const { median } = require('../figures');
const { processOf } = require('../processes');
const { startServer } = require('../server');
const { startFloor } = require('./floor');

const INSTANCES = 150;
const AT_ONCE = 16;
const ROUNDS = 5;

const execute = () => undefined;
const WORKLOADS = {
  straight: { process: 'straight', floor: 'straight', variables: { count: 0 } },
  approval: { process: 'approval', floor: 'approval-indexed' },
  service3: { process: 'service3', floor: 'service3', config: { workItems: { Noop: execute } } },
  'service3-short': {
    process: 'service3',
    floor: 'service3',
    config: { workItems: { Noop: { execute, short: true } } },
  },
};

async function play(tokenway, { process, variables }, id) {
  let view = await tokenway.start(process, { id, variables });
  if (process === 'approval') view = await tokenway.completeTask(view.tasks[0].id);
  assert.equal((view.state === 'active' ? await tokenway.result(id) : view).state, 'completed');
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
    note: `${await events('ours')} history events against ${await events('peers')}; by round: ${rates.ours.map((rate, round) => (rate / rates.peers[round]).toFixed(2)).join(', ')}`,
  };
}

exports.title = 'On Temporal, beside hand-written workflows (instances per second)';

exports.run = (report, names = Object.keys(WORKLOADS)) =>
  withCleanup(async (defer) => {
    const { address, data } = await startServer(defer);

    const worker = await startWorker({ address });
    defer(() => worker.stop());
    const tokenway = await connect({ address });
    defer(() => tokenway.close());
    const floor = await startFloor(address, data, defer);

    for (const name of names) {
      const workload = WORKLOADS[name];
      worker.reconfigure(workload.config ?? {});
      await tokenway.deploy({ name: `${workload.process}.bpmn`, content: processOf(workload.process) });
      const sides = {
        ours: (id) => play(tokenway, workload, id),
        peers: (id) => floor.play(workload.floor, id),
      };
      report(await compare(name, sides, floor.client));
    }
  });
