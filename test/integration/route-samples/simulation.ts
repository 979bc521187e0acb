import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const source = jpdl('<state name="a"><transition to="end"/></state>', 'simulated');
const params = { name: 'simulated' };
const parameters = { instances: 3 };

export const prepare: Samples['prepare'] = (site) => site.deploy(source);

export const samples: Samples['samples'] = {
  listProcessPaths: ['read', () => ({ params })],
  getSimulationSetup: ['read', () => ({ params })],
  simulateProcess: ['read', () => ({ params, body: { parameters } })],
  listPaths: ['deploy', () => ({ body: { source } })],
  simulate: ['deploy', () => ({ body: { source, parameters } })],
};
