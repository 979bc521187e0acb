/** A simulation beside the bare engine, for the same instances of one process. It is by CPU time, and so holds on a busy machine. */
const assert = require('node:assert/strict');
const { createInstance } = require('../../dist/src/engine/lifecycle');
const { step } = require('../../dist/src/engine/step');
const { DEFAULT_SETTINGS } = require('../../dist/src/model/settings');
const { layered } = require('../../dist/src/simulation/parameters/scenario');
const { setupOf } = require('../../dist/src/simulation/parameters/setup');
const { simulate } = require('../../dist/src/simulation/running/report');
const { processesIn, Subject } = require('../../dist/src/simulation/subject');
const { median } = require('../figures');

const INSTANCES = 100_000;
const ROUNDS = 3;

const flows = (...paths) =>
  paths
    .map((path) => path.split(' '))
    .flatMap((ids) =>
      ids.slice(1).map((to, index) => `<sequenceFlow sourceRef="${ids[index]}" targetRef="${to}"/>`),
    )
    .join('');
const process10 = (nodes, ...paths) =>
  `<definitions><process id="p"><startEvent id="start"/>${nodes}<endEvent id="end"/>${flows(...paths)}</process></definitions>`;
const all = (tag, ids) => [...ids].map((id) => `<${tag} id="${id}"/>`).join('');
const taking = (ids, duration, resource) =>
  Object.fromEntries([...ids].map((id) => [id, { duration, resource }]));

/** Each has ten nodes. No script or condition slows the bare engine, which a simulation would not run. */
const WORKLOADS = {
  'eight tasks': {
    xml: process10(all('userTask', 'abcdefgh'), 'start a b c d e f g h end'),
    nodes: taking('abcdefgh', 'exponential 3m', 'clerks'),
  },
  'fork and join': {
    xml: process10(
      all('userTask', 'abcd') + all('parallelGateway', 'gj') + all('scriptTask', 'st'),
      'start a s g b j t d end',
      'g c j',
    ),
    nodes: taking('abcd', 'normal 6m 2m', 'clerks'),
  },
  // The bare engine runs these in one step, as quickly as it runs anything.
  'eight scripts': {
    xml: process10(all('scriptTask', 'abcdefgh'), 'start a b c d e f g h end'),
    nodes: taking('abcdefgh', 'exponential 3m'),
  },
};

/** One instance after another, with each task completed at once. */
function bare(definition, instances) {
  const environment = { now: Date.now(), settings: DEFAULT_SETTINGS, budget: 100_000 };
  for (let number = 0; number < instances; number++) {
    const state = createInstance(definition, { id: 'i', version: 1 }, environment.now, number);
    step(definition, state, { kind: 'continue' }, environment);
    while (state.tasks.length > 0)
      step(
        definition,
        state,
        { kind: 'command', name: 'completeTask', command: { task: state.tasks[0].id } },
        environment,
      );
    assert.equal(state.status, 'completed');
  }
}

/** From the parameters to the report, with the staff 80% busy. */
function simulated({ definition, source }, nodes, instances) {
  const subject = new Subject(definition, source);
  const resources = nodes.a.resource ? { clerks: { staff: 5 } } : {};
  const scenario = layered(
    subject.scenario(),
    { instances, arrivals: '10 per hour', nodes, resources },
    subject.outline,
    [],
  );
  assert.equal(simulate(subject.outline, setupOf(subject.outline, scenario)).instances.completed, instances);
}

function perSecond(run) {
  const before = process.cpuUsage();
  run(INSTANCES);
  const { user, system } = process.cpuUsage(before);
  return INSTANCES / ((user + system) / 1e6);
}

exports.title =
  '100,000 simulated instances of ten nodes, beside the bare engine (instances per second of CPU)';

exports.run = async (report) => {
  const workloads = Object.entries(WORKLOADS).map(([workload, { xml, nodes }]) => {
    const [read] = processesIn({ name: 'p.bpmn', content: xml });
    return {
      workload,
      sides: [(count) => simulated(read, nodes, count), (count) => bare(read.definition, count)],
    };
  });
  for (const { sides } of workloads) for (const side of sides) side(INSTANCES / 5);
  for (const { workload, sides } of workloads) {
    const rounds = Array.from({ length: ROUNDS }, () => sides.map(perSecond));
    const [ours, peers] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
    report({
      workload,
      ours,
      peers,
      note: `${(peers / ours).toFixed(2)} times the time; the target is at most 3`,
    });
  }
};
