import { scheduledId } from '../../../workflows/scheduled/contract';
import { eventually } from '../../support/eventually';
import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const name = 'nightly';
const definition = { wfName: name, status: 'RUN', cronExpression: '0 0 2 * * ? 2090' } as const;

export const prepare: Samples['prepare'] = async ({ client, deploy, temporal }) => {
  await deploy(...[name, 'weekly'].map((each) => jpdl('<state name="a"/>', each)));
  await client.scheduledWorkflows.create(definition);
  await temporal.schedule.getHandle(scheduledId('tokenway', name)).trigger();
  await eventually(async () =>
    expect((await client.scheduledWorkflows.executions({ name })).totalHits).toBe(1),
  );
};

export const samples: Samples['samples'] = {
  createScheduledWorkflow: ['operate', () => ({ body: { ...definition, wfName: 'weekly' } })],
  listScheduledWorkflows: ['read'],
  getScheduledWorkflow: ['read', () => ({ params: { name } })],
  setScheduledWorkflowStatus: ['operate', () => ({ params: { name }, query: { status: 'SHUTDOWN' } })],
  searchSchedulers: ['read', () => ({ query: { name } })],
  searchScheduledExecutions: ['read', () => ({ query: { name } })],
  searchSchedulerManagers: ['read', () => ({ query: { nodeAddress: 'localhost' } })],
  listSchedulerManagers: ['read'],
};
