import { folderWith } from '../../support/files';
import type { Samples } from '../../support/route-sample';
import { Workspace } from '../../../src/workspace/workspace';

const RULES = 'package drawn\ndeclare Parcel weight : int end\nrule "Any" when Parcel() then end\n';
const folder = folderWith({
  'rules/kept.drl': RULES,
  'saved.drl': '',
  'moved.dsl': '',
  'deleted.dsl': '',
  'faulty.bpmn': '<definitions><process id="p"><task id="t"/><sequenceFlow id="f"/></process></definitions>',
  'work.wid': '[ [ "name" : "Ship", "parameters" : [ "To" : new StringDataType() ] ] ]',
});
const params = { path: 'rules/kept.drl' };

export const config: Samples['config'] = { workspace: { folder } };

export const samples: Samples['samples'] = {
  listWorkspaceFiles: ['deploy'],
  createWorkspaceFile: ['deploy', () => ({ body: { path: 'new.drl', text: '' } })],
  createWorkspaceFolder: ['deploy', () => ({ body: { path: 'new' } })],
  getWorkspaceFile: ['deploy', () => ({ params })],
  saveWorkspaceFile: [
    'deploy',
    async () => {
      const { path, revision } = await new Workspace({ folder }, '.').read('saved.drl');
      return { params: { path }, body: { text: '// Later', revision } };
    },
  ],
  deleteWorkspaceFile: ['deploy', () => ({ params: { path: 'deleted.dsl' } })],
  copyWorkspaceFile: ['deploy', () => ({ params: { path: 'work.wid' }, body: { to: 'copy.wid' } })],
  moveWorkspaceFile: ['deploy', () => ({ params: { path: 'moved.dsl' }, body: { to: 'there.dsl' } })],
  listWorkspaceCommits: ['deploy', () => ({ params })],
  checkWorkspaceFile: ['deploy', () => ({ params: { path: 'faulty.bpmn' } })],
  drawWorkspaceFile: ['deploy', () => ({ params: { path: 'faulty.bpmn' } })],
  deployWorkspaceFile: ['deploy', () => ({ params })],
  listWorkspacePalette: ['deploy'],
};
