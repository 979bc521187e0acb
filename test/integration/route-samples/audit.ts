import type { Samples } from '../../support/route-sample';

export const samples: Samples['samples'] = {
  exportTrails: ['read', () => ({ query: { process: 'nothing' } })],
  getGauges: ['monitor'],
  getDashboard: ['sign-in'],
};
