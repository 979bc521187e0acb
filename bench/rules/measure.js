/** Times one workload in this process, as the peer's runner does in a JVM of its own, and prints one line of JSON. */
const { readFileSync } = require('node:fs');
const path = require('node:path');
const { median } = require('../figures');

const WARM_UPS = 2;
const RUNS = 5;

const [file] = process.argv.slice(2);
const { definitions, steps } = JSON.parse(readFileSync(file, 'utf8'));
const [{ insert: facts }, { expect }] = steps;

function timed(work) {
  const began = performance.now();
  return [work(), performance.now() - began];
}

// Loading the package counts, as loading its classes does for Drools.
const [rules, compileMs] = timed(() =>
  require('../../dist/src/sessions').loadRules(
    definitions.map((name) => path.resolve(path.dirname(file), name)),
  ),
);

function run() {
  const printed = [];
  const [{ session, fired }, ms] = timed(() => {
    const made = rules.createSession({ print: (line) => printed.push(line) });
    for (const fact of facts) made.insert(fact);
    return { session: made, fired: made.fire() };
  });
  if (expect && String(printed) !== String(expect.printed))
    throw new Error(`${file} printed ${printed}, and not ${expect.printed}.`);
  return { session, fired, ms };
}

/** What a session that has fired keeps alive. */
function bytesHeld() {
  const used = () => {
    // The second frees the array buffers that the first has found dead.
    global.gc();
    global.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = used();
  const { session } = run();
  const held = used() - before;
  // It must not be collected before it has been measured.
  session.get(1);
  return held;
}

const { ms: coldMs, fired } = run();
for (let count = 0; count < WARM_UPS; count++) run();
const warmMs = median(Array.from({ length: RUNS }, () => run().ms));
console.log(JSON.stringify({ compileMs, coldMs, warmMs, fired, bytes: bytesHeld() }));
