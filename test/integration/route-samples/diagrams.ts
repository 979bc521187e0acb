import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const DRAWN = jpdl('<state name="a"><transition to="end"/></state>', 'drawn');

export const prepare: Samples['prepare'] = (site) => site.deploy(DRAWN);

export const samples: Samples['samples'] = {
  getProcessDiagram: ['read', () => ({ params: { name: 'drawn' } })],
  getInstanceDiagram: ['read', async ({ client }) => ({ params: { id: (await client.start('drawn')).id } })],
  drawFile: ['deploy', () => ({ body: DRAWN })],
};
