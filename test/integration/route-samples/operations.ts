import type { Installation } from '../../support/installation';
import { jpdl } from '../../support/jpdl';
import type { Sample, Samples } from '../../support/route-sample';

/** One branch waits with a timer, and the other has an incident. */
const REPAIRED = jpdl(
  `<fork name="a"><transition name="l" to="left"/><transition name="r" to="right"/></fork>
   <state name="left"><timer name="nag" duedate="1 day"/><transition to="end"/></state>
   <node name="right"><script>int i = 1 / 0;</script><transition to="end"/></node>`,
  'repaired',
);
const BULK = { action: 'suspend', filter: { instances: ['none'] } } as const;

const repair = (body?: object, before?: 'suspend'): Sample => [
  'operate',
  async ({ client }) => {
    const { id } = await client.start('repaired');
    if (before) await client[before](id);
    return { params: { id }, body };
  },
];
const bulk = async ({ client }: Installation) => ({ params: { id: (await client.bulk.start(BULK)).id } });

export const prepare: Samples['prepare'] = (site) => site.deploy(REPAIRED);

export const samples: Samples['samples'] = {
  listIncidents: ['read'],
  retryInstance: repair(),
  skipInstance: repair(),
  cancelInstance: repair(),
  suspendInstance: repair(),
  resumeInstance: repair({}, 'suspend'),
  moveToken: repair({ node: 'right', to: 'left' }),
  addToken: repair({ to: 'left' }),
  cancelToken: repair({ node: 'left' }),
  fireTimer: repair(),
  moveTimer: repair({ due: '2 days' }),
  migrateInstance: repair(),
  checkMigration: repair(),
  startBulkOperation: ['operate', () => ({ body: BULK })],
  listBulkOperations: ['operate'],
  getBulkOperation: ['operate', bulk],
  cancelBulkOperation: ['operate', bulk],
};
