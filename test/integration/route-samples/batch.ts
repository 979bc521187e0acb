import { folderWith } from '../../support/files';
import type { Installation } from '../../support/installation';
import type { Samples } from '../../support/route-sample';

const folder = folderWith({ 'job.sh': 'echo submitted; TOSCA_JOB_ID=1' });
const JOB = { backend: 'script', submit: 'job.sh', cancel: 'job.sh' } as const;

const submitted = async ({ client }: Installation) => ({
  params: { id: (await client.batch.submit(JOB)).id },
});

export const config: Samples['config'] = {
  batch: { locations: { here: { backend: 'script', workingDirectory: folder, stateDirectory: folder } } },
};

export const samples: Samples['samples'] = {
  submitBatchJob: ['operate', () => ({ body: { job: JOB } })],
  listBatchJobs: ['read'],
  getBatchJob: ['read', submitted],
  cancelBatchJob: ['operate', submitted],
};
