import { bpmn, flows, mapped } from '../../support/bpmn';
import type { Installation } from '../../support/installation';
import { jpdl } from '../../support/jpdl';
import type { Sample, Samples } from '../../support/route-sample';

const WAITING = jpdl('<state name="a"><transition to="end"/></state>', 'waiting');
const FAILING = jpdl(
  '<node name="a"><script>int i = 1 / 0;</script><transition to="end"/></node>',
  'failing',
);
const REVIEW = bpmn(
  `<userTask id="a">${mapped({ GroupId: 'clerks' })}</userTask>${flows('start a end')}`,
  'review',
);
const RULES = 'package shop\nglobal String note\ndeclare Item n: int end\nquery items Item() end';
const ITEM = { $type: 'Item', n: 1 };

const instance =
  (process: string, body?: object) =>
  async ({ client }: Installation) => ({
    params: { id: (await client.start(process)).id },
    body,
  });
const session =
  (body?: object) =>
  async ({ client }: Installation) => ({
    params: { id: (await client.rules.openSession('shop', { facts: [ITEM] })).id, handle: 1, name: 'items' },
    body,
  });
const job = async ({ client }: Installation) => ({
  params: { id: (await client.executor.create('Later', { due: '1h' })).id },
});
const task = (body?: object, before?: 'startTask' | 'suspendTask'): Sample => [
  'work',
  async ({ client }) => {
    const { id } = (await client.start('review')).tasks[0];
    if (before) await client[before](id, { by: { actor: 'rightful', groups: ['clerks'] } });
    return { params: { id }, body };
  },
];

export const prepare: Samples['prepare'] = async (site) => {
  await site.deploy(WAITING, FAILING, REVIEW);
  await site.client.deploy({ name: 'shop.drl', content: RULES });
};

export const samples: Samples['samples'] = {
  getIndex: ['nothing'],
  checkAlive: ['nothing'],
  checkReady: ['nothing'],
  getOpenApi: ['nothing'],
  signIn: ['nothing', () => ({ body: { user: 'rightful', password: 'wrong' }, status: 401 })],
  signOut: ['nothing'],
  beginOidc: ['nothing', () => ({ status: 404 })],
  finishOidc: ['nothing', () => ({ status: 404 })],
  getSession: ['sign-in'],

  deploy: ['deploy', () => ({ body: WAITING })],
  listProcesses: ['sign-in'],

  startInstance: ['start', () => ({ body: { process: 'review' } })],
  listInstances: ['read'],
  getInstance: ['read', instance('failing')],
  getTrail: ['read', instance('waiting')],
  signalInstance: ['signal', instance('waiting')],
  setVariables: ['operate', instance('waiting', { n: 1 })],
  sendEvent: ['publish', () => ({ body: { message: 'paid', correlationKey: 'k' } })],

  listTasks: ['work'],
  getTask: task(),
  claimTask: task(),
  releaseTask: task({}, 'startTask'),
  startTask: task(),
  stopTask: task({}, 'startTask'),
  delegateTask: task({ to: 'bob' }),
  forwardTask: task({ to: 'legal' }),
  suspendTask: task(),
  resumeTask: task({}, 'suspendTask'),
  skipTask: task(),
  failTask: task(),
  commentTask: task({ text: 'Soon' }),
  saveTask: task({ results: { n: 1 } }),
  updateTask: task({ priority: 1 }),
  abortTask: task(),
  completeTask: task(),

  listRuleSets: ['sign-in'],
  executeRules: ['start', () => ({ params: { name: 'shop' }, body: { facts: [ITEM] } })],
  openRuleSession: ['start', () => ({ params: { name: 'shop' } })],
  closeRuleSession: ['signal', session()],
  listFacts: ['read', session()],
  insertFacts: ['signal', session({ facts: [ITEM] })],
  updateFact: ['signal', session({ n: 2 })],
  retractFact: ['signal', session()],
  setGlobals: ['signal', session({ note: 'n' })],
  fireRules: ['signal', session()],
  runQuery: ['read', session()],

  createExecutorJob: ['operate', () => ({ body: { command: 'Later', due: '1h' } })],
  listExecutorJobs: ['read'],
  getExecutorJob: ['read', job],
  cancelExecutorJob: ['operate', job],
  requeueExecutorJob: ['operate', job],
};
