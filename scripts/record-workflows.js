// Records the history of a workflow of every type, for test/upgrades. Run it at a release: node scripts/record-workflows.js NAME
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { gzipSync } = require('node:zlib');
const { Client, Connection } = require('@temporalio/client');
const { temporal: proto } = require('@temporalio/proto');
const { connect } = require('../dist/src/client');
const { startWorker } = require('../dist/src/worker');
const { EmbeddedServer } = require('../dist/src/worker/embedded/server');
const { configIn, populate } = require('../test/upgrades/application');

const TYPES = Object.keys(require('../dist/workflows')).filter((type) => type !== 'default');
/** Runs hand over early, so that their inputs are saved states. */
const EVENTS_PER_RUN = 20;

/** Takes out what says where it was recorded. A replay reads none of that. */
function scrub(part) {
  for (const [key, value] of Object.entries(part)) {
    if (key === 'identity' || key === 'stackTrace') part[key] = '';
    else if (key === 'taskQueue' && value?.normalName) value.name = 'sticky';
    else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) scrub(value);
  }
}

async function runsOn(temporal) {
  const runs = [];
  for await (const run of temporal.workflow.list({ query: "TaskQueue = 'tokenway'" })) runs.push(run);
  return runs.sort((a, b) => a.startTime - b.startTime);
}

/** An update or a signal that means nothing lengthens a history, until the run hands over with all that it has. */
async function handOver(temporal, { workflowId, runId }) {
  const handle = temporal.workflow.getHandle(workflowId);
  for (let nudges = 0; nudges < EVENTS_PER_RUN && (await handle.describe()).runId === runId; nudges++) {
    await handle.signal('nudge').catch(() => undefined);
    await delay(100);
  }
}

async function record(temporal) {
  for (let waited = 0; ; waited++) {
    await delay(1_000);
    const found = new Set((await runsOn(temporal)).map(({ type }) => type));
    const lacking = TYPES.filter((type) => !found.has(type));
    if (lacking.length === 0) break;
    if (waited > 60) throw new Error(`test/upgrades/application.js has left no ${lacking.join(', ')}.`);
  }
  const open = (await runsOn(temporal)).filter(({ closeTime }) => !closeTime);
  await Promise.all(open.map((run) => handOver(temporal, run)));
  await delay(2_000);
  const recorded = [];
  for (const { workflowId: id, runId, type, closeTime } of await runsOn(temporal)) {
    const history = await temporal.workflow.getHandle(id, runId).fetchHistory();
    scrub(history);
    const bytes = Buffer.from(proto.api.history.v1.History.encode(history).finish());
    recorded.push({ id, type, isOpen: !closeTime, history: bytes.toString('base64') });
  }
  return recorded;
}

async function main(name) {
  const file = path.join(__dirname, '../test/upgrades/recordings', `${name}.json.gz`);
  if (!name || fs.existsSync(file))
    throw new Error('Give a name that no recording has yet, such as the version.');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'tokenway-'));
  const dynamicConfig = {
    'limit.historyCount.suggestContinueAsNew': EVENTS_PER_RUN,
    'history.workflowIdReuseMinimalInterval': '0s',
  };
  const server = await EmbeddedServer.start({ port: 0, dynamicConfig, say: console.log });
  const { address } = server;
  // A batch job notes its home folder.
  process.env.HOME = folder;
  try {
    const worker = await startWorker({ address, config: configIn(folder) });
    const temporal = new Client({ connection: await Connection.connect({ address }) });
    await populate(await connect({ address }), temporal);
    const recorded = await record(temporal);
    await worker.stop();
    fs.writeFileSync(file, gzipSync(JSON.stringify(recorded)));
    console.log(`Recorded ${recorded.length} runs in ${path.relative('.', file)}.`);
  } finally {
    await server.stop();
    fs.rmSync(folder, { recursive: true });
  }
}

main(process.argv[2]).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
