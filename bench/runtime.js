const { DefaultLogger, Runtime } = require('@temporalio/worker');

let isInstalled = false;

/** Temporal takes this once in a process, and several suites need it. */
exports.installRuntime = () => {
  if (!isInstalled) Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
  isInstalled = true;
};
