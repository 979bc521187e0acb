import type { Installation } from '../../support/installation';
import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const DRAWN = jpdl('<state name="a"><transition to="end"/></state>', 'drawn');

const instance = async ({ client }: Installation) => ({ params: { id: (await client.start('drawn')).id } });

export const prepare: Samples['prepare'] = (site) => site.deploy(DRAWN);

export const samples: Samples['samples'] = {
  getProcessDiagram: ['read', () => ({ params: { name: 'drawn' } })],
  getInstanceDiagram: ['read', instance],
  countInstances: ['read', () => ({ params: { name: 'drawn' } })],
  getAgenda: ['read', instance],
  getInstanceLinks: ['read', instance],
  drawFile: ['deploy', () => ({ body: DRAWN })],
};
