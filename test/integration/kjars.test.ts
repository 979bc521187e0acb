import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { connect, type InstanceView } from 'tokenway/client';
import { startGateway } from '../../src/gateway/server';
import { bpmn, catching, flow, flows, input, output, property, script, user, work } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { kjar, laidOut, serveFiles, zip } from '../support/maven';

const EXAMPLE = path.join(ROOT, 'test/fixtures/registration');

/** As `mvn deploy` would leave the example. */
function exampleRepository() {
  const pomOf = (module: string) => readFileSync(path.join(EXAMPLE, module, 'pom.xml'), 'utf8');
  const jars = ['reusable', 'top'].map((module) => {
    const top = path.join(EXAMPLE, module, 'src/main/resources');
    const names = readdirSync(top, { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.includes('.'),
    );
    const content = zip(Object.fromEntries(names.map((name) => [name, readFileSync(path.join(top, name))])));
    return laidOut({ coordinates: `com.example:${module}:1.0`, pom: pomOf(module), content });
  });
  return Object.assign(
    laidOut({ coordinates: 'com.example:registration-parent:1.0', pom: pomOf('.') }),
    ...jars,
  );
}

const heard: string[] = [];
let site: Installation;
beforeAll(async () => {
  site = await install(
    {
      workItems: {
        'acme.Quote': () => ({ price: 12 }),
        'acme.Far': { execute: () => ({}), taskQueue: 'far' },
        Near: () => ({}),
      },
      listenerClasses: { 'acme.Audit': { afterProcessCompleted: ({ process }) => void heard.push(process) } },
    },
    { 'limit.historyCount.suggestContinueAsNew': 60, 'history.workflowIdReuseMinimalInterval': '0s' },
  );
});
afterAll(() => site.stop());

describe('the example with two kjars', () => {
  async function register(age: number) {
    const { client } = site;
    const { id, tasks } = await client.start('registration');
    const next = async ({ tasks: [task] }: Pick<InstanceView, 'tasks'>, results = {}) => {
      await client.completeTask(task.id, { results });
      return client.idle(id);
    };
    const verifying = await next(
      { tasks },
      { person: { $type: 'people.Person', name: 'Ann', age, adult: false } },
    );
    const approving = await next(verifying);
    expect([tasks, verifying.tasks, approving.tasks].map(([{ node }]) => node)).toEqual([
      'enter',
      'verify',
      'approve',
    ]);
    const { state, variables } = await next(approving);
    return { state, ...(variables.person as object) };
  }

  test('runs by its coordinates from a local repository, in the shell', async () => {
    const folder = folderWith(exampleRepository());
    const cli = (...args: string[]) => tokenway(args, { env: { TEMPORAL_ADDRESS: site.address } });
    expect(await cli('deploy', 'com.example:top:RELEASE', '--repository', folder, '--as', 'ann')).toEqual({
      status: 0,
      stderr: '',
      stdout: expect.stringMatching(
        /"registration", version 1\n.*"collect-info", version 1\n.*rule set "com.example:top".*\nThat is deployment 1, com.example:top:1.0/,
      ),
    });
    expect(await register(30)).toMatchObject({ state: 'completed', adult: true });
    const out = folderWith();
    await cli('source', 'com.example:top:1.0', '--out', out);
    expect(readFileSync(path.join(out, 'reusable-1.0.jar/people/age.drl'), 'utf8')).toContain('Over 21');
    expect((await cli('undeploy', 'com.example:top:1.0', '--force')).stdout).toContain(
      'Undeployed deployment 1',
    );
  });

  test('runs from a repository behind HTTP, through the gateway, and its reusable part is no deployment alone', async () => {
    const remote = await serveFiles(exampleRepository());
    const client = await connect({ address: site.address, maven: { repositories: [remote.url] } });
    const gateway = await startGateway({ client, log: site.log, port: 0 });
    const post = (query: string) => send('POST', `${gateway.url}/api/v1/deployments?${query}`);
    try {
      expect(await post('coordinates=com.example:reusable:1.0')).toMatchObject({
        status: 422,
        body: { diagnostics: [{ code: 'kmodule' }] },
      });
      expect(await post('coordinates=com.example:top:9')).toMatchObject({ status: 404 });
      expect(await post(`coordinates=com.example:top:1.0&repository=${remote.url}`)).toMatchObject({
        status: 400,
      });
      expect(await post('coordinates=com.example:top:1.0')).toMatchObject({
        status: 201,
        body: { isNew: true, diagnostics: [] },
      });
      expect(await register(17)).toMatchObject({ state: 'completed', adult: false });
    } finally {
      await gateway.stop();
      await client.close();
      await remote.stop();
    }
  });

  test('deploys from its source folder, where it makes no new version', async () => {
    expect(await site.client.deployments.deploy([EXAMPLE], { maven: { repositories: [] } })).toMatchObject({
      name: 'com.example:top:1.0',
      processes: [{ isNew: false }, { isNew: false }],
      ruleSets: [{ isNew: false }],
    });
  });
});

const ruleTask = (id: string, inside = '') =>
  `<businessRuleTask id="${id}" drools:ruleFlowGroup="g">${inside}</businessRuleTask>`;

test("an instance keeps its kjar's rules and called processes, and a release cannot change", async () => {
  const { client } = site;
  const version = (name: string, word: string) =>
    kjar(`g:bound:${name}`, {
      'outer.bpmn': bpmn(
        `${user('a')}<callActivity id="c" calledElement="inner"/>${flows('start a c end')}`,
        'outer',
      ),
      'inner.bpmn': bpmn(ruleTask('r') + flows('start r end'), 'inner'),
      'r.drl': `rule r ruleflow-group "g" when then System.out.println("${word}"); end`,
    });
  await client.deploy(version('1', 'first rules'));
  const { id, tasks } = await client.start('outer');
  await expect(client.deploy(version('1', 'other'))).rejects.toMatchObject({ code: 'conflict' });
  await client.deploy(version('2', 'second rules'));
  await client.deployments.deactivate({ deployment: 'g:bound:1' });
  await client.completeTask(tasks[0].id);
  await client.result(id);
  expect(site.logged.filter((line) => line.endsWith(' rules'))).toEqual(['first rules']);
});

test('the handlers and listeners that a kjar names are found by their classes', async () => {
  const { client } = site;
  const session = `<workItemHandlers><workItemHandler name="Quote" type="acme.Quote"/><workItemHandler name="Bill" type="acme.Bill"/>
    <workItemHandler name="Say" type="org.jbpm.process.instance.impl.demo.SystemOutWorkItemHandler"/></workItemHandlers>
    <listeners><processEventListener type="acme.Audit"/></listeners>`;
  const body =
    property('price', 'Integer') +
    work('a', 'Quote', output('price', 'price')) +
    work('b', 'Say') +
    work('c', 'Bill');
  await client.deploy(
    kjar(
      'g:wired:1',
      { 'p.bpmn': bpmn(body + flows('start a b c end'), 'wired') },
      { bases: `<kbase name="k" default="true"><ksession name="s">${session}</ksession></kbase>` },
    ),
  );
  await client.deploy({ name: 'plain.bpmn', content: bpmn(flows('start end'), 'plain') });
  await client.start('plain');
  const { id } = await client.start('wired');
  expect(await client.idle(id)).toMatchObject({
    variables: { price: 12 },
    incidents: [{ code: 'handler-missing', message: expect.stringContaining('acme.Bill') }],
  });
  await client.skip(id);
  await eventually(() => expect(heard).toEqual(['wired']));
});

test("a migrated instance is heard by the new version's listeners, and a class can be routed", async () => {
  const { client } = site;
  const version = (number: number, inside: string) =>
    kjar(
      `g:moved:${number}`,
      {
        'p.bpmn': bpmn(user('a') + work('b', 'Far') + work('c', 'Near') + flows('start a b c end'), 'moved'),
      },
      { bases: `<kbase name="k" default="true"><ksession name="s">${inside}</ksession></kbase>` },
    );
  await client.deploy(version(1, ''));
  const { id, tasks } = await client.start('moved');
  await client.deploy(
    version(
      2,
      `<workItemHandlers><workItemHandler name="Far" type="acme.Far"/><workItemHandler name="Near" type="acme.Far"/></workItemHandlers>
      <listeners><processEventListener type="acme.Audit"/></listeners>`,
    ),
  );
  await client.migrate(id);
  await client.completeTask(tasks[0].id);
  await client.result(id);
  expect(heard).toContain('moved');
  const { events } = await site.temporal.workflow.getHandle(id).fetchHistory();
  const queues = events!.flatMap(({ activityTaskScheduledEventAttributes: each }) =>
    each?.activityType?.name === 'performWork' ? each.taskQueue!.name : [],
  );
  expect(queues.map((name) => name === 'far')).toEqual([true, false]);
});

describe('a singleton', () => {
  const RULES = `package seats
    declare Seats free : int end
    declare Request name : String  seat : int end
    declare Full end
    declare Note text : String end
    global java.util.List guests
    rule "Seat" ruleflow-group "g" when $r : Request( seat == 0 ) $s : Seats( free > 0 )
    then int check = 1 / $r.getName().length(); modify( $r ) { setSeat( $s.getFree() ) } modify( $s ) { setFree( $s.getFree() - 1 ) } guests.add( $r.getName() ); end
    rule "Full" ruleflow-group "g" when Seats( free == 0 ) not Full() then insert( new Full() ); end
    rule "Note" ruleflow-group "g" when Note( text == "bad" ) then int check = 1 / 0; end`;
  const files = {
    'seats.drl': RULES,
    'book.bpmn': bpmn(
      `<property id="request"/>${ruleTask('r', input('request', 'request') + output('request', 'request'))}${flows('start r end')}`,
      'book',
    ),
    'look.bpmn': bpmn(
      `<exclusiveGateway id="g" default="g-open"/>${user('full', 'open')}${flows('start g open')}${flow('g', 'full', 'Full()', 'http://www.jboss.org/drools/rule')}`,
      'look',
    ),
    'note.bpmn': bpmn(
      `${property('text')}${script('s', 'kcontext.getKieRuntime().insert(new Note(text));')}<callActivity id="c" calledElement="fire"/>${flows('start s c end')}`,
      'note',
    ),
    'pair.bpmn': bpmn(
      `<property id="one"/><property id="two"/><parallelGateway id="f"/><parallelGateway id="j"/>
      ${['one', 'two'].map((name) => ruleTask(`r-${name}`, input('request', name) + output('request', name))).join('')}
      ${catching('c', '<conditionalEventDefinition><condition language="http://www.jboss.org/drools/rule">Seats( free == 2 )</condition></conditionalEventDefinition>')}
      ${script('s', 'for (int i = 0; i < 2; i++) kcontext.getKieRuntime().insert(new Note("last" + i));')}
      ${flows('start f r-one j s end', 'f r-two j', 'f c j')}`,
      'pair',
    ),
    'fire.bpmn': bpmn(ruleTask('r') + flows('start r end'), 'fire'),
  };
  const book = (name: string) =>
    site.client.start('book', { variables: { request: { $type: 'Request', name, seat: 0 } } });
  const seatOf = ({ variables }: InstanceView) => (variables.request as { seat: number }).seat;
  let session: ReturnType<Installation['client']['rules']['session']>;
  const types = async () =>
    (await session.facts()).map(({ fact }) => (fact as { $type: string }).$type.replace('seats.', ''));

  test('has instances that run at once take from the same facts, and their conditions see those', async () => {
    const { client } = site;
    const deployed = await client.deployments.deploy([kjar('g:seats:1', files)], { strategy: 'singleton' });
    session = client.rules.session(deployed.session!);
    await session.insert([{ $type: 'Seats', free: 10 }]);
    await session.setGlobals({ guests: [] });
    expect((await client.start('look')).tasks).toMatchObject([{ node: 'open' }]);
    const booked = await Promise.all(
      [...'abcdefghijkl'].map(async (name) => client.result((await book(name)).id)),
    );
    expect(booked.map(seatOf).sort((a, b) => a - b)).toEqual([0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    expect([await types(), ((await session.getGlobals()).guests as []).length]).toEqual([
      ['Seats', 'Full'],
      10,
    ]);
    expect((await client.start('look')).tasks).toMatchObject([{ node: 'full' }]);
  });

  test("makes a rule's failure the incident of the instance that fired it, and of no other", async () => {
    const { client } = site;
    await session.update((await session.facts('Seats'))[0].handle, { free: 5 });
    const [nameless, noting] = [await book(''), await client.start('note', { variables: { text: 'bad' } })];
    for (const { id } of [nameless, noting])
      expect((await client.idle(id)).incidents).toMatchObject([{ code: 'rule-failed' }]);
    expect(seatOf(await book('m'))).toBe(5);
    expect(await types()).toEqual(['Seats', 'Full', 'Note']);
    await client.retry(noting.id);
    expect((await client.idle(noting.id)).incidents).toHaveLength(1);
    await client.skip(noting.id);
    await client.skip(nameless.id);
    expect((await client.result(noting.id)).state).toBe('completed');
    expect([await types(), (await client.get(session.id)).incidents]).toEqual([
      ['Seats', 'Full', 'Note'],
      [],
    ]);
  });

  test("serves an instance's parallel tokens, and gets what its last script inserts", async () => {
    const { client } = site;
    const request = (name: string) => ({ $type: 'Request', name, seat: 0 });
    const { id } = await client.start('pair', { variables: { one: request('x'), two: request('y') } });
    const { variables } = await client.result(id, { timeoutSeconds: 30 });
    expect(new Set([variables.one, variables.two].map((each) => (each as { seat: number }).seat))).toEqual(
      new Set([3, 4]),
    );
    expect(await types()).toEqual(['Seats', 'Full', 'Note', 'Note', 'Note']);
  });

  test('gives an incident to an instance whose session is terminated, even if another is opened, and none to one that only waits', async () => {
    const { client } = site;
    const stalled = async (name: string) => {
      const rules = 'rule r ruleflow-group "g" when then end';
      const content = { 'r.drl': rules, 'p.bpmn': bpmn(ruleTask('r') + flows('start r end'), name) };
      const deployed = await client.deployments.deploy([kjar(`g:${name}:1`, content)], {
        strategy: 'singleton',
      });
      await client.suspend(deployed.session!);
      const starting = client.start(name, { id: name }).catch(() => undefined);
      await eventually(async () => expect(await signalsTo(deployed.session!)).toBeGreaterThan(0));
      return { session: deployed.session!, starting };
    };
    const signalsTo = async (id: string) =>
      (await site.temporal.workflow.getHandle(id).fetchHistory()).events!.filter(
        (event) => event.workflowExecutionSignaledEventAttributes,
      ).length;
    const [slow, gone, replaced] = await Promise.all(['slow', 'gone', 'replaced'].map(stalled));
    for (const each of [gone, replaced]) await site.temporal.workflow.getHandle(each.session).terminate();
    await client.result((await client.start('replaced')).id);

    for (const id of ['gone', 'replaced']) {
      await eventually(async () =>
        expect((await client.get(id)).incidents).toMatchObject([
          { code: 'rule-failed', message: expect.stringContaining('was terminated') },
        ]),
      );
      await client.retry(id);
    }
    await eventually(async () => expect(await signalsTo(slow.session)).toBeGreaterThan(1));
    await client.resume(slow.session);
    for (const id of ['slow', 'gone', 'replaced']) expect((await client.result(id)).state).toBe('completed');
    await Promise.all([slow, gone, replaced].map(({ starting }) => starting));
  });

  test('is opened anew once it has been closed, and goes with its deployment', async () => {
    const { client } = site;
    await session.close();
    for (const each of (await client.listInstances({ process: 'look' })).items) await client.cancel(each.id);
    await site.temporal.workflow.getHandle(session.id).result();
    await client.result((await client.start('note', { variables: { text: 'good' } })).id);
    expect(await types()).toEqual(['Note']);
    await eventually(() => client.deployments.undeploy('g:seats:1'));
    await site.temporal.workflow.getHandle(session.id).result();
    await client.deployments.deploy([kjar('g:seats:1', files)], { strategy: 'singleton' });
    expect([(await client.get(session.id)).state, await types()]).toEqual(['active', []]);
  });
});
