/** The inbox beside Temporal's own list of the same instances, on one embedded server. */
const assert = require('node:assert/strict');
const { setTimeout: delay } = require('node:timers/promises');
const { Connection } = require('@temporalio/client');
const { connect } = require('tokenway/client');
const { startGateway } = require('tokenway/gateway');
const { startWorker } = require('tokenway/worker');
const { withCleanup } = require('../../dist/src/cli/lifetime');
const { poolTerm } = require('../../dist/workflows/search-index');
const { median } = require('../figures');
const { startServer } = require('../server');

const TASKS = 5_000;
const GROUPS = 10;
const ROUNDS = 15;
const PEOPLE = 50;
const POLLING_SECONDS = 15;
/** Longer than the inbox keeps a list, so that each page pays for its own. */
const PAUSE = 1_200;

const PROCESS = `<process-definition name="review">
  <start-state name="start"><transition to="review"/></start-state>
  <task-node name="review">
    <task name="review" duedate="#{due}"><assignment pooled-actors="#{group}"/></task>
    <transition name="done" to="end"/>
  </task-node>
  <end-state name="end"/>
</process-definition>`;

const groupOf = (number) => `group-${number % GROUPS}`;

async function fill(address) {
  const client = await connect({ address });
  await client.deploy({ name: 'review.xml', content: PROCESS });
  const numbers = Array(TASKS).keys();
  const starting = async () => {
    for (const number of numbers) {
      const due = new Date(Date.now() + ((number * 7_919) % TASKS) * 60_000);
      await client.start('review', { variables: { group: groupOf(number), due } });
    }
  };
  await Promise.all(Array.from({ length: 16 }, starting));
  while ((await client.listTasks()).total < TASKS) await delay(PAUSE);
  await client.close();
}

async function perSecond(work) {
  const began = performance.now();
  await work();
  return 1000 / (performance.now() - began);
}

async function firstPage(inboxOf, connection) {
  const sides = {
    ours: async (number) => assert.equal((await inboxOf(number)).total, TASKS / GROUPS),
    async peers(number) {
      const query = `ExecutionStatus = 'Running' AND TokenwayIndex = '${poolTerm(groupOf(number))}'`;
      const request = { namespace: 'default', query, pageSize: 1_000 };
      assert.equal(
        (await connection.workflowService.listWorkflowExecutions(request)).executions.length,
        TASKS / GROUPS,
      );
    },
  };
  const rates = { ours: [], peers: [] };
  for (let round = 0; round < ROUNDS; round++) {
    await delay(PAUSE);
    for (const side of round % 2 ? ['ours', 'peers'] : ['peers', 'ours'])
      rates[side].push(await perSecond(() => sides[side](round)));
  }
  const [ours, peers] = [median(rates.ours), median(rates.peers)];
  const note = `${(1000 / ours).toFixed(0)} ms against ${(1000 / peers).toFixed(0)}: ${(peers / ours).toFixed(2)} times the cost`;
  return { workload: 'sorted-first-page', ours, peers, note };
}

async function polling(inboxOf, client) {
  const { workflowService } = client.link.temporal;
  const list = workflowService.listWorkflowExecutions.bind(workflowService);
  const calls = [];
  workflowService.listWorkflowExecutions = (request) => calls.push(performance.now()) && list(request);
  const rates = [];
  const end = performance.now() + POLLING_SECONDS * 1000;
  const person = async (_, number) => {
    for (await delay(number * 20); performance.now() < end; await delay(500))
      rates.push(await perSecond(async () => assert.equal((await inboxOf(number)).total, TASKS / GROUPS)));
  };
  await Promise.all(Array.from({ length: PEOPLE }, person));
  const busiest = Math.max(
    ...calls.map((from) => calls.filter((at) => at >= from && at < from + 1000).length),
  );
  const note = `${(calls.length / POLLING_SECONDS).toFixed(1)} list calls a second, ${busiest} in the busiest; a page takes ${(1000 / median(rates)).toFixed(0)} ms`;
  return { workload: `${PEOPLE}-people-polling`, ours: rates.length / POLLING_SECONDS, note };
}

exports.title = `The inbox over HTTP, with ${TASKS} tasks in ${GROUPS} groups, beside Temporal's list (pages per second)`;

exports.run = (report) =>
  withCleanup(async (defer) => {
    const { address } = await startServer(defer);
    const worker = await startWorker({ address });
    defer(() => worker.stop());
    await fill(address);

    const client = await connect({ address });
    defer(() => client.close());
    const connection = await Connection.connect({ address });
    defer(() => connection.close());
    const gateway = await startGateway({ client, port: 0, log: { ...console, info: () => undefined } });
    defer(() => gateway.stop());
    const inboxOf = async (number) => {
      const headers = { 'X-Tokenway-Actor': `person-${number}`, 'X-Tokenway-Groups': groupOf(number) };
      return (await fetch(`${gateway.url}/api/v1/tasks?sort=due&limit=50`, { headers })).json();
    };
    report(await firstPage(inboxOf, connection));
    report(await polling(inboxOf, client));
  });
