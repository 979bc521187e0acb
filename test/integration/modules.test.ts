import { readFileSync } from 'node:fs';
import { Worker } from '@temporalio/worker';
import { strToU8, zipSync } from 'fflate';
import { connect } from 'tokenway/client';
import { startGateway } from 'tokenway/gateway';
import type { Module } from 'tokenway/worker';
import { costing } from '../../modules/costing';
import { workflowBundle } from '../../src/worker/bundle';
import { bpmn, each, flows, property } from '../support/bpmn';
import { ROOT } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const usedBy = (prefix: string) => (source) => (source.process.startsWith(prefix) ? { step: 1 } : undefined);
const first: Module<{ step: number }, number> = {
  name: 'count',
  read: usedBy('counted'),
  initialState: () => 0,
  on: { nodeEntered: (context) => (context.state += context.data.step) },
};
const second: Module<{ by: number }, { count: number }> = {
  name: 'count',
  version: 2,
  on: { nodeEntered: ({ state, data }) => (state.count += data.by) },
  upgrade: {
    data: (old) => ({ by: (old as { step: number }).step * 10 }),
    state: (old) => ({ count: old as number }),
  },
};
const LOOP = '<state name="a"><transition to="a"/></state>';

let site: Installation;
beforeAll(async () => {
  site = await install(
    { modules: [first] },
    { 'limit.historyCount.suggestContinueAsNew': 30, 'history.workflowIdReuseMinimalInterval': '0s' },
  );
  await site.deploy(jpdl(LOOP, 'counted'), jpdl(LOOP, 'plain'));
});
afterEach(() => site.worker.reconfigure({ modules: [first] }));
afterAll(() => site.stop());

const historyOf = (id: string, runId?: string) => site.temporal.workflow.getHandle(id, runId).fetchHistory();

test('a module that throws, is missing, is upgraded or is too old never harms the instance, or its replay', async () => {
  const { id, modules } = await site.client.start('counted');
  const { runId } = await site.temporal.workflow.getHandle(id).describe();
  expect(modules).toEqual({ count: 1 });
  const under = async (module: Module<never, never> | undefined, command: 'signal' | 'retry') => {
    site.worker.reconfigure({ modules: module ? [module] : [] });
    const view = await site.client[command](id);
    return view.incidents[0]?.message ?? view.modules;
  };
  const throwing = { ...first, on: { nodeEntered: () => Promise.reject(new Error('No.')) } };
  const hanging = { ...first, timeoutSeconds: 0.05, on: { nodeEntered: () => new Promise(() => undefined) } };
  expect(await under(undefined, 'signal')).toMatch(/^This worker has no module "count"/);
  expect(await under(throwing, 'retry')).toBe('The module "count", in nodeEntered, failed: No.');
  expect(await under(hanging, 'retry')).toMatch(/did not finish within 0.05 seconds/);
  expect(await under(second, 'retry')).toEqual({ count: { count: 11 } });
  expect(await under(first, 'signal')).toMatch(/has version 1 of the module "count". Upgrade it to 2/);
  expect(await under(second, 'retry')).toEqual({ count: { count: 21 } });
  expect(await under(second, 'signal')).toEqual({ count: { count: 31 } });

  expect((await site.temporal.workflow.getHandle(id).describe()).runId).not.toBe(runId);

  await Worker.runReplayHistory({ workflowBundle: workflowBundle() }, await historyOf(id, runId), id);
});

test('an instance that does not use a module pays nothing for it', async () => {
  const { id, modules } = await site.client.start('plain');
  expect(modules).toBeUndefined();
  expect((await historyOf(id)).events!.filter((event) => event.markerRecordedEventAttributes)).toEqual([]);
});

test('parallel tokens lose no update of the state', async () => {
  const body = `${property('items', 'java.util.List')}<userTask id="a">${each('items')}</userTask>${flows('start a end')}`;
  await site.deploy(bpmn(body, 'counted-each'));
  const { id, tasks, modules } = await site.client.start('counted-each', {
    variables: { items: [1, 2, 3, 4] },
  });
  await Promise.all(tasks.map((task) => site.client.completeTask(task.id)));
  const entries = (await site.client.trail(id)).items.filter(({ kind }) => kind === 'node');
  expect(modules).toEqual({ count: entries.length - 1 });
  expect((await site.client.result(id)).modules).toEqual({ count: entries.length });
});

test("a gateway deploys an archive with a module's file, and shows the module's state", async () => {
  site.worker.reconfigure({ modules: [costing] });
  const client = await connect({ address: site.address });
  const gateway = await startGateway({ client, config: { modules: [costing] }, log: site.log, port: 0 });
  const deploy = async (rates: string) => {
    const definition = readFileSync(`${ROOT}/modules/costing/example/claim.jpdl.xml`);
    const body = zipSync({ 'processdefinition.xml': definition, 'rates.json': strToU8(rates) });
    return (
      await fetch(`${gateway.url}/api/v1/deployments?filename=claim.par`, { method: 'POST', body })
    ).json();
  };
  try {
    expect(await deploy('{}')).toMatchObject({ status: 422, diagnostics: [{ code: 'module', line: 10 }] });
    expect(await deploy('{"surveyor":1}')).toMatchObject({ processes: [{ version: 1 }] });
    expect(await deploy('{"surveyor":2}')).toMatchObject({ processes: [{ version: 2 }] });
    const { body } = await send('POST', `${gateway.url}/api/v1/instances`, { body: { process: 'claim' } });
    expect(body.modules.costing).toMatchObject({ total: 40, accounts: { travel: 40 } });
  } finally {
    await gateway.stop();
    await client.close();
  }
});
