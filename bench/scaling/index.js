/** Each workload at its size, beside ten runs at a tenth of it. CPU time is measured, so a busy machine shows the same. */
const assert = require('node:assert/strict');
const { createInstance } = require('../../dist/src/engine/lifecycle');
const { hasWork, step } = require('../../dist/src/engine/step');
const { DEFAULT_SETTINGS } = require('../../dist/src/model/settings');
const { readSources } = require('../../dist/src/readers');
const { median } = require('../figures');
const { FILES } = require('./files');

const ROUNDS = 3;

function definitionOf(files) {
  const { definitions, diagnostics } = readSources(files);
  assert.deepEqual(diagnostics.filter(({ severity }) => severity === 'error').slice(0, 1), []);
  return definitions[0].definition;
}

/** To its end, completing each task by a command. */
function play(definition, variables) {
  const environment = { now: 0, settings: DEFAULT_SETTINGS, budget: 100_000 };
  const state = createInstance(definition, { id: 'i', version: 1, variables }, 0, 1);
  while (state.status === 'active') {
    const input = hasWork(state)
      ? { kind: 'continue' }
      : { kind: 'command', name: 'completeTask', command: { task: state.tasks[0].id } };
    assert.equal(step(definition, state, input, environment).refusal, undefined);
  }
}

const reading = (make) => (size) => {
  const files = make(size);
  return () => definitionOf(files);
};
const running =
  (make, variablesOf = () => ({})) =>
  (size) => {
    const [definition, variables] = [definitionOf(make(size)), variablesOf(size)];
    return () => play(definition, variables);
  };
const items = (count) => ({ items: Array.from({ length: count }, (_, index) => index) });

const WORKLOADS = {
  'read nodes': [3000, reading(FILES.nodes)],
  'read fork': [2500, reading(FILES.fork)],
  'read boundaries': [1500, reading(FILES.boundaries)],
  'read nesting': [150, reading(FILES.nesting)],
  'read variables': [2000, reading(FILES.variables)],
  'read script': [15_000, reading(FILES.script)],
  'read jPDL nodes': [2000, reading(FILES.jpdlNodes)],
  'read jPDL fork': [3000, reading(FILES.jpdlFork)],
  'read jPDL forks': [1500, reading(FILES.jpdlForks)],
  'read Drools Flow': [3000, reading(FILES.ruleflow)],
  'read rules': [4000, reading(FILES.rules)],
  'read types': [2000, reading(FILES.types)],
  'read rule files': [1000, reading(FILES.ruleFiles)],
  'read sentences': [3000, reading(FILES.sentences)],
  'run nodes': [3000, running(FILES.nodes)],
  'run variables': [2000, running(FILES.variables)],
  'run script': [15_000, running(FILES.script)],
  'run characters': [200_000, running(FILES.characters, (length) => ({ text: 'x'.repeat(length) }))],
  'run fork': [2500, running(FILES.fork)],
  'run inclusive fork': [2500, running(FILES.inclusiveFork)],
  'run jPDL fork': [3000, running(FILES.jpdlFork)],
  'run jPDL forks': [1500, running(FILES.jpdlForks)],
  'run loop': [50_000, running(FILES.eachScript, items)],
  'run tasks in a row': [2000, running(FILES.jpdlNodes)],
  'run loop of tasks': [20_000, running(FILES.eachTask, items)],
  'run fork of tasks': [2500, running(FILES.forkOfTasks)],
};

function cpuSeconds(work, times) {
  const before = process.cpuUsage();
  for (let count = 0; count < times; count++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

exports.title =
  'A large input, beside ten that are a tenth of it (parts per second of CPU time; 1.00 is linear)';

exports.run = (report) => {
  for (const [workload, [size, prepare]] of Object.entries(WORKLOADS)) {
    const [large, small] = [prepare(size), prepare(size / 10)];
    cpuSeconds(small, 10);
    // A quick one is repeated, so that the clock's grain does not show.
    const repeats = Math.ceil(0.1 / Math.max(cpuSeconds(large, 1), 0.001));
    const rounds = Array.from({ length: ROUNDS }, () => [
      cpuSeconds(large, repeats),
      cpuSeconds(small, 10 * repeats),
    ]);
    const [ours, peers] = [0, 1].map((side) => (size * repeats) / median(rounds.map((round) => round[side])));
    report({
      workload,
      ours,
      peers,
      note: `${size.toLocaleString('en-US')} cost ${((10 * peers) / ours).toFixed(0)} times a tenth`,
    });
  }
};
