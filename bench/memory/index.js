/** The engine alone, on one thread, one instance after another: beside jBPM's in-memory session, where that is at hand. */
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const path = require('node:path');
const { createInstance } = require('../../dist/src/engine/lifecycle');
const { step } = require('../../dist/src/engine/step');
const { DEFAULT_SETTINGS } = require('../../dist/src/model/settings');
const { readSources } = require('../../dist/src/readers');
const { median, PEERS } = require('../figures');
const { PROCESSES, processOf } = require('../processes');

const WARM_UP_SECONDS = 4;
const SECONDS = 6;
const ROUNDS = 3;

/** As in jBPM's run, a work item is completed at once with no results, and a user task by a command. */
function play(definition, number) {
  const environment = { now: Date.now(), settings: DEFAULT_SETTINGS, budget: 100_000 };
  const variables = definition.name === 'straight' ? { count: 0 } : {};
  const state = createInstance(
    definition,
    { id: `i${number}`, version: 1, variables },
    environment.now,
    number,
  );
  for (let input = { kind: 'continue' }; ;) {
    const { effects, refusal } = step(definition, state, input, environment);
    if (refusal) throw refusal;
    if (effects.length > 0)
      input = { kind: 'answer', request: effects[0].request, answer: { work: { results: {} } } };
    else if (state.tasks.length > 0)
      input = {
        kind: 'command',
        name: 'completeTask',
        command: { task: state.tasks[0].id, results: { approved: true } },
      };
    else return assert.equal(state.status, 'completed');
  }
}

function perSecond(definition, seconds) {
  const began = performance.now();
  let count = 0;
  while (performance.now() - began < seconds * 1000)
    for (let batch = 0; batch < 100; batch++) play(definition, count++);
  return count / ((performance.now() - began) / 1000);
}

function jbpmRates() {
  const lines = execFileSync(path.join(PEERS, 'jbpm/bench'), { encoding: 'utf8' }).trim().split('\n');
  return Object.fromEntries(
    lines.map((line) => JSON.parse(line)).map((each) => [each.workload, each.instancesPerSecond]),
  );
}

exports.title = 'BPMN in memory, beside jBPM 7 (instances per second)';

exports.run = async (report) => {
  const hasPeer = existsSync(path.join(PEERS, 'jbpm/bench'));
  const definitions = PROCESSES.map(
    (name) => readSources([{ name: `${name}.bpmn`, content: processOf(name) }]).definitions[0].definition,
  );
  // All are warmed before any is timed, so that none has code that was compiled for it alone.
  for (const definition of definitions) perSecond(definition, WARM_UP_SECONDS);
  const rounds = Array.from({ length: ROUNDS }, () => ({
    peers: hasPeer ? jbpmRates() : {},
    ours: Object.fromEntries(
      definitions.map((definition) => [definition.name, perSecond(definition, SECONDS)]),
    ),
  }));
  for (const { name: workload } of definitions) {
    const [ours, peers] = ['ours', 'peers'].map((side) => rounds.map((round) => round[side][workload]));
    const ratios = hasPeer && ours.map((rate, round) => (rate / peers[round]).toFixed(2));
    report({
      workload,
      ours: median(ours),
      peers: median(peers),
      note: ratios ? `by round: ${ratios.join(', ')}` : 'no peer: see docs/performance.md',
    });
  }
};
