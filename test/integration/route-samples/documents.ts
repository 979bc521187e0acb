import { documents, folderStore } from 'tokenway/storage';
import { bpmn, flows, mapped, property } from '../../support/bpmn';
import { folderWith } from '../../support/files';
import type { Installation } from '../../support/installation';
import type { Sample, Samples } from '../../support/route-sample';

const READING = bpmn(
  `${property('letter', 'Person')}<userTask id="a">${mapped({ GroupId: 'clerks', letter: '$letter' })}</userTask>${flows('start a end')}`,
  'reading',
);

export const config: Samples['config'] = { storage: [documents(folderStore(folderWith()))] };

export const prepare: Samples['prepare'] = async ({ client, deploy }: Installation) => {
  await deploy(READING);
  await client.start('reading', {
    id: 'reading',
    variables: { letter: { $type: 'Document', name: 'a.txt', content: 'a' } },
  });
};

const at = (needs: Sample[0], id: string, body?: string): Sample => [
  needs,
  () => ({ params: { id, document: 'letter' }, body }),
];

export const samples: Samples['samples'] = {
  uploadDocument: ['work', () => ({ query: { name: 'a.txt' }, body: 'a' })],
  getInstanceValues: at('read', 'reading'),
  downloadInstanceDocument: at('read', 'reading'),
  listInstanceDocumentVersions: at('read', 'reading'),
  uploadInstanceDocumentVersion: at('operate', 'reading', 'b'),
  getTaskValues: at('work', 'reading:1'),
  downloadTaskDocument: at('work', 'reading:1'),
  listTaskDocumentVersions: at('work', 'reading:1'),
  uploadTaskDocumentVersion: at('work', 'reading:1', 'b'),
};
