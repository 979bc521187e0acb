import type { Installation } from '../../support/installation';
import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const process = (name: string) => jpdl('<state name="a"><transition to="end"/></state>', name);
const deployment = (name: string) => async (site: Installation) => ({
  params: { name: (await site.deploy(process(name))).id! },
});

export const prepare: Samples['prepare'] = ({ client }) =>
  client.deploy(
    { name: 'kept.xml', content: process('kept') },
    { name: 'kept.drl', content: 'package kept\nglobal String note' },
  );

const subjects = {
  Deployment: deployment('listed'),
  Process: () => ({ params: { name: 'kept' }, query: { version: '1' } }),
  RuleSet: () => ({ params: { name: 'kept' } }),
};

export const samples: Samples['samples'] = {
  listDeployments: ['read'],
  getDeployment: ['read', subjects.Deployment],
  undeploy: ['deploy', deployment('going')],
  listProcessVersions: ['read', subjects.RuleSet],
  listRuleSetVersions: ['read', subjects.RuleSet],
  ...Object.fromEntries(
    Object.entries(subjects).flatMap(([noun, make]) => [
      [`list${noun}Files`, [noun === 'Deployment' ? 'deploy' : 'read', make]],
      [`get${noun}File`, [noun === 'Deployment' ? 'deploy' : 'read', make]],
      [`deactivate${noun}`, ['deploy', make]],
      [`activate${noun}`, ['deploy', make]],
    ]),
  ),
};
