const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { DefaultLogger, Runtime } = require('@temporalio/worker');
const { EmbeddedServer } = require('../dist/src/worker/embedded/server');

let isInstalled = false;

/** An embedded server on a file, in a folder that goes with it. */
exports.startServer = async (defer) => {
  // Temporal takes this once in a process, and several suites can run in one.
  if (!isInstalled) Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
  isInstalled = true;
  const data = mkdtempSync(path.join(tmpdir(), 'tokenway-bench-'));
  defer(() => rmSync(data, { recursive: true }));
  const server = await EmbeddedServer.start({ data, port: 0, say: console.error });
  defer(() => server.stop());
  return { address: server.address, data };
};
