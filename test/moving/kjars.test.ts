/** `check`, `scaffold`, `test` and the test engine read a kjar as `deploy` does. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { TestEngine } from 'tokenway/testing';
import { readApplication } from '../../src/moving/application';
import { readFilesToDeploy } from '../../src/readers/deployable';
import { playScenario } from '../../src/testing/scenarios/play';
import { IN_MEMORY } from '../../src/testing/scenarios/stage';
import { bpmn, flows, work } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { folderWith } from '../support/files';
import { kjar, laidOut, pom, type Files } from '../support/maven';

const rule = (name: string) => `package ${name}\ndeclare Mark end
  rule ${name} ruleflow-group "g" when not Mark() then insert( new Mark() ); end`;
const order = (id: string) =>
  bpmn(
    `<businessRuleTask id="r" drools:ruleFlowGroup="g"/>${work('a', 'Say')}${work('b', 'Ship')}${flows('start r a b end')}`,
    id,
  );
const COMMON = { 'pricing/p.drl': rule('pricing'), 'draft/d.drl': rule('draft') };
const COMMON_BASES = '<kbase name="pricing" packages="pricing"/>';
const ORDERS = {
  'orders/order.bpmn': order('order'),
  'rush/rush.bpmn': bpmn(flows('start end'), 'rush'),
  'META-INF/kie-deployment-descriptor.xml': `<deployment-descriptor><runtime-strategy>SINGLETON</runtime-strategy>
    <work-item-handlers><work-item-handler><identifier>new acme.Shipper()</identifier><name>Ship</name></work-item-handler></work-item-handlers>
  </deployment-descriptor>`,
};
const ORDERS_BASES = `<kbase name="orders" default="true" packages="orders" includes="pricing"><ksession name="s">
  <workItemHandlers><workItemHandler name="Say" type="org.jbpm.process.instance.impl.demo.SystemOutWorkItemHandler"/></workItemHandlers>
  <listeners><processEventListener type="acme.Audit"/></listeners></ksession></kbase><kbase name="rush" packages="rush"/>`;

function project(name: string, files: Files, bases: string, needs: string[] = []): Files {
  const all = Object.entries({ ...files, 'META-INF/kmodule.xml': `<kmodule>${bases}</kmodule>` });
  return {
    [`app/${name}/pom.xml`]: pom(`g:${name}:1`, needs),
    ...Object.fromEntries(all.map(([file, content]) => [`app/${name}/src/main/resources/${file}`, content])),
  };
}

const common = kjar('g:common:1', COMMON, { bases: COMMON_BASES });
const cwd = folderWith({
  ...project('common', COMMON, COMMON_BASES),
  ...project('orders', ORDERS, ORDERS_BASES, ['g:common:1', 'org.library:text:1']),
  'app/orders/src/main/flows/apart.bpmn': bpmn(flows('start end'), 'apart'),
  'orders.jar': kjar('g:orders:1', ORDERS, { bases: ORDERS_BASES, needs: ['g:common:1'] }).content,
  'common.jar': common.content,
  ...Object.fromEntries(Object.entries(laidOut(common)).map(([file, content]) => [`repo/${file}`, content])),
  'ported.ts': `export default { maven: { repositories: ['repo'] },
    workItems: { 'acme.Shipper': () => ({}) }, listenerClasses: { 'acme.Audit': { onEvents() {} } } };`,
});
const at = (file: string) => path.join(cwd, file);
const run = async (...args: string[]) => {
  const { status, stdout } = await tokenway([...args, '--json'], { cwd, env: { HOME: cwd } });
  return { status, ...JSON.parse(stdout) };
};
const needsOf = ({ definitions }: { definitions: Record<string, never>[] }) =>
  Object.fromEntries(
    definitions.map(({ process, ruleSet, needs }) => [
      process ?? ruleSet,
      (needs as { name: string }[]).map(({ name }) => name),
    ]),
  );

describe('check', () => {
  test('reports each knowledge base of a source tree, with the classes and dependencies that it needs', async () => {
    const report = await run('check', 'app');
    expect(needsOf(report)).toEqual({
      'g:orders': ['maven'],
      order: ['Ship', 'acme.Audit', 'maven'],
      rush: ['maven'],
      apart: [],
    });
    expect(report).toMatchObject({
      status: 0,
      diagnostics: [{ code: 'unresolved-dependency', severity: 'warning' }],
      workItems: [
        { name: 'Say', builtIn: true },
        { name: 'Ship', class: 'acme.Shipper', missing: true },
      ],
      skipped: [{ file: 'app/common/src/main/resources/draft/d.drl' }],
      notes: [expect.stringContaining('--kbase rush'), expect.stringContaining('apart.bpmn is not deployed')],
    });
  });

  test("finds a jar's dependencies and classes by the configuration", async () => {
    expect(needsOf(await run('check', 'orders.jar', '--config', 'ported.ts'))).toEqual({
      'g:orders': [],
      order: [],
      rush: [],
    });
  });

  test.each([
    ['kmodule', project('a', ORDERS, '<kbase name="a" default="true" includes="none"/>')],
    [
      'kmodule',
      project(
        'a',
        {
          ...ORDERS,
          'META-INF/kie-deployment-descriptor.xml': '<d><runtime-strategy>x</runtime-strategy></d>',
        },
        '',
      ),
    ],
    ['pom', { ...project('a', ORDERS, ''), 'app/a/pom.xml': '<project/>' }],
    ['circular-dependency', { ...project('a', ORDERS, '', ['g:b:1']), ...project('b', {}, '', ['g:a:1']) }],
  ])('has the error %s that deploy would have', async (code, files) => {
    const { read, bases } = await readApplication([folderWith(files)], { maven: { repositories: [] } });
    expect(read.diagnostics).toContainEqual(expect.objectContaining({ code, severity: 'error' }));
    expect(bases[0].fault).toMatchObject({ code });
  });
});

test('scaffold writes handlers by their classes, and scenarios with the rules of the knowledge base', async () => {
  const { written, deploy, notes } = await run('scaffold', 'app', '--out', 'new');
  expect(written.filter((file: string) => file.includes('work-items'))).toEqual([
    'new/work-items/acme/Shipper.ts',
  ]);
  expect(readFileSync(at('new/tokenway.config.ts'), 'utf8')).toMatch(
    /libraries: \['org.library:text'\][^]*'acme.Shipper': shipper/,
  );
  expect(notes).toContainEqual(expect.stringMatching(/acme.Audit.*listenerClasses/));
  expect(readFilesToDeploy(deploy.map(at)).map(({ name }) => path.basename(name))).toEqual([
    'orders',
    'common',
    'apart.bpmn',
  ]);
  const { seen, ...result } = await playScenario(at('new/scenarios/order.scenario.json'), IN_MEMORY);
  expect([Object.keys(result), seen[0].fired]).toEqual([['file'], ['pricing']]);
});

describe.each([[['app']], [['orders.jar', 'common.jar']]])('given %j', (paths) => {
  test('a scenario plays one knowledge base', async () => {
    const play = (start: string, kbase?: string) =>
      playScenario(at('s.json'), IN_MEMORY, [], { json: { definitions: paths, kbase, steps: [{ start }] } });
    expect((await play('order')).seen).toMatchObject([{ fired: ['pricing'] }]);
    expect((await play('rush')).failures).toEqual([expect.stringContaining('not deployed')]);
    expect((await play('rush', 'rush')).seen).toMatchObject([{ state: 'completed' }]);
  });

  test("the test engine has the kjar's handlers, listeners and shared session", async () => {
    const heard: string[] = [];
    const engine = new TestEngine({
      workItems: { 'acme.Shipper': () => ({}) },
      listenerClasses: { 'acme.Audit': { afterProcessCompleted: ({ process }) => void heard.push(process) } },
    });
    engine.deploy(...paths.map(at)).deployXml(bpmn(flows('start end'), 'plain'));
    for (const name of ['order', 'plain', 'order']) await engine.start(name);
    expect(engine.instances.map(({ state }) => state)).toEqual(['completed', 'completed', 'completed']);
    expect([engine.fired, heard]).toEqual([['pricing'], ['order', 'order']]);
    expect((await engine.deploy(...paths.map(at), { kbase: 'rush' }).start('rush')).state).toBe('completed');
  });
});

test('the test engine says which dependency or class it lacks', async () => {
  expect(() => new TestEngine().deploy(at('orders.jar'))).toThrow(/"pricing"[^]*Name the jar or the folder/);
  const { incidents } = await new TestEngine().deploy(at('app')).start('order');
  expect(incidents).toMatchObject([{ message: expect.stringContaining('acme.Shipper') }]);
});
