import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

export const prepare: Samples['prepare'] = ({ deploy }) =>
  deploy(jpdl('<state name="a"><transition to="end"/></state>', 'imported'));

export const samples: Samples['samples'] = {
  importInstances: [
    'operate',
    () => ({ body: { instances: [{ id: 'old-1', process: 'imported', tokens: [{ node: 'a' }] }] } }),
  ],
};
