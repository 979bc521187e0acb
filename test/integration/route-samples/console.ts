import type { Samples } from '../../support/route-sample';

export const samples: Samples['samples'] = {
  getSignInMethods: ['nothing'],
  getTaskForm: [
    'work',
    async ({ client }) => ({ params: { id: (await client.start('review')).tasks[0].id } }),
  ],
  getStartForm: ['start', () => ({ params: { name: 'review' } })],
  generateForms: ['read', () => ({ params: { name: 'review' } })],
};
