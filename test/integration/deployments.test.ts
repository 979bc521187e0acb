import { zipSync } from 'fflate';
import { randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { connect } from 'tokenway/client';
import { readAgentProperties } from '../../src/worker/watcher/properties';
import { Watcher } from '../../src/worker/watcher/watcher';
import { scheduleId } from '../../workflows/contract';
import { bpmn, flows } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';
import { kjar, serveFiles, zip } from '../support/maven';

const waiting = (name: string, state = 'a') =>
  jpdl(
    `<node name="a"><transition to="in ${state}"/></node><state name="in ${state}"><transition to="end"/></state>`,
    name,
  );
const refusal = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });

let site: Installation;
// The catalog continues as new many times in these tests.
beforeAll(
  async () =>
    (site = await install(
      {},
      { 'limit.historyCount.suggestContinueAsNew': 40, 'history.workflowIdReuseMinimalInterval': '0s' },
    )),
);
afterAll(() => site.stop());

test('before anything is deployed, lists are empty and nothing is found', async () => {
  const { deployments } = site.client;
  expect(await deployments.list()).toEqual({ items: [], next: null });
  await expect(deployments.files({ process: 'p' })).rejects.toMatchObject(refusal('not-found', 'None is.'));
  await expect(deployments.undeploy(1)).rejects.toMatchObject(refusal('not-found', 'no deployment 1'));
});

test('an archive keeps all but its classes, and each version gives its own files back', async () => {
  const { deployments } = site.client.as('ann');
  const picture = randomBytes(900_000);
  const par = (state: string) => ({
    name: 'auction.par',
    content: zipSync({
      'processdefinition.xml': Buffer.from(waiting('auction', state)),
      'gpd.xml': Buffer.from(`<${state}/>`),
      'processimage.jpg': picture,
      'classes/a/B.class': Buffer.from('x'),
    }),
  });
  const [first, again, second] = [
    await deployments.deploy([par('a')]),
    await deployments.deploy([par('a')]),
    await deployments.deploy([par('b')]),
  ];
  expect([again.id, again.isNew, second.isNew]).toEqual([first.id, false, true]);
  const of = { process: 'auction', version: 1 };
  expect((await deployments.files(of)).map((file) => [file.path, file.isSource])).toEqual([
    ['processdefinition.xml', true],
    ['gpd.xml', false],
    ['processimage.jpg', false],
  ]);
  expect(String(await deployments.file(of))).toBe(waiting('auction'));
  expect(String(await deployments.file({ process: 'auction' }, 'gpd.xml'))).toBe('<b/>');
  expect(
    (await deployments.file({ deployment: first.id! }, 'auction.par/processimage.jpg')).equals(picture),
  ).toBe(true);
  await expect(deployments.file(of, 'x')).rejects.toMatchObject(refusal('not-found', '"gpd.xml"'));

  const page = await deployments.list({ limit: 1 });
  expect(page.items).toMatchObject([
    {
      id: second.id,
      name: 'auction.par',
      deployedBy: 'ann',
      processes: [{ process: 'auction', version: 2 }],
    },
  ]);
  expect(await deployments.list({ cursor: page.next! })).toMatchObject({
    items: [{ id: first.id }],
    next: null,
  });
  expect((await deployments.versions({ process: 'auction' })).items).toMatchObject([
    { version: 2, deployment: second.id, deployedBy: 'ann' },
    { version: 1, deployment: first.id },
  ]);
});

test("a folder keeps its forms and drawings, and neither its secrets nor another process's source is among a version's files", async () => {
  const folder = folderWith({
    'hr/leave.jpdl.xml': waiting('leave'),
    'hr/.leave.gpd.xml': '<drawing/>',
    'hr/hire.jpdl.xml': waiting('hire'),
    'forms/ask-taskform.form': '<form/>',
    'hibernate.cfg.xml': '<password/>',
    'users.properties': 'ann=secret',
    'big.png': new Uint8Array(5_000_001),
  });
  const { diagnostics } = await site.client.deploy(folder);
  expect(diagnostics).toMatchObject([{ code: 'resource-not-kept', file: path.join(folder, 'big.png') }]);
  expect((await site.client.deployments.files({ process: 'leave' })).map((file) => file.path)).toEqual([
    'hr/leave.jpdl.xml',
    'forms/ask-taskform.form',
    'hr/.leave.gpd.xml',
  ]);
});

test('what is deactivated takes no new starts, and running instances and their calls go on', async () => {
  const { client } = site;
  const caller = jpdl(
    '<state name="a"><transition to="b"/></state><process-state name="b"><sub-process name="callee"/><transition to="end"/></process-state>',
    'caller',
  );
  await site.deploy(caller, waiting('callee', 'one'));
  const { id } = await client.start('caller');
  const second = await site.deploy(waiting('callee', 'two'));
  await client.deployments.deactivate({ deployment: second.id! });
  expect((await client.start('callee')).version).toBe(1);
  await expect(client.start('callee', { version: 2 })).rejects.toMatchObject(
    refusal('conflict', 'Version 2 of the process "callee" is deactivated'),
  );
  await client.deployments.deactivate({ process: 'callee' });
  await expect(client.start('callee')).rejects.toMatchObject(refusal('conflict', 'Every version'));
  await client.signal(id);
  expect((await client.idle(id)).tokens.map(({ node }) => node)).toContain('in one');
  expect((await site.deploy(waiting('callee', 'two'))).diagnostics).toMatchObject([
    { code: 'inactive-version' },
  ]);
  await client.deployments.activate({ deployment: second.id! });
  expect((await client.start('callee')).version).toBe(2);
});

test('timer starts and message starts follow the latest active version', async () => {
  const { client, temporal } = site;
  const content = bpmn(
    `<startEvent id="t"><timerEventDefinition><timeCycle>R/PT1H</timeCycle></timerEventDefinition></startEvent>
     <startEvent id="s"><messageEventDefinition messageRef="m"/></startEvent>
     ${flows('start end', 't end', 's end')}`,
    'prompted',
  );
  const { id } = await client.deploy({ name: 'prompted.bpmn', content });
  const schedule = temporal.schedule.getHandle(scheduleId('tokenway', 'prompted', 0));
  const starts = async () => [
    (await client.sendEvent({ message: 'm' })).started.length,
    await schedule.describe().then(
      () => 'scheduled',
      ({ name }) => name,
    ),
  ];
  await client.deployments.deactivate({ deployment: id! });
  expect(await starts()).toEqual([0, 'ScheduleNotFoundError']);
  await client.deployments.activate({ deployment: id! });
  expect(await starts()).toEqual([1, 'scheduled']);
  await client.deployments.undeploy(id!, { force: true });
  expect(await starts()).toEqual([0, 'ScheduleNotFoundError']);
});

test('undeploying waits for running instances unless it is forced, and frees what was stored', async () => {
  const { client, temporal } = site;
  const { id } = await site.deploy(waiting('brief'));
  const instance = await client.start('brief');
  await eventually(async () =>
    expect((await client.listInstances({ process: 'brief' })).items).toHaveLength(1),
  );
  await expect(client.deployments.undeploy(id!)).rejects.toMatchObject(refusal('conflict', instance.id));
  const stored = async () =>
    (
      await temporal.workflow.count(
        "WorkflowType IN ('tokenwayFiles', 'tokenwayDefinition') AND ExecutionStatus = 'Terminated'",
      )
    ).count;
  const before = await stored();
  expect(await client.deployments.undeploy(id!, { force: true })).toMatchObject({
    processes: [{ process: 'brief', version: 1 }],
  });
  await eventually(async () => expect(await stored()).toBe(before + 2));
  await expect(client.start('brief', { version: 1 })).rejects.toMatchObject({ code: 'not-found' });
  expect((await client.signal(instance.id)).state).toBe('completed');
  await site.deploy(waiting('brief'));
  expect((await client.start('brief')).version).toBe(2);
});

test('a refused archive leaves what was deployed as it was', async () => {
  const { client } = site;
  const par = (state: string, more = {}) =>
    zip({ 'processdefinition.xml': waiting('steady', state), ...more });
  await client.deploy({ name: 'steady.par', content: par('one') });
  const before = await client.deployments.list();
  for (const content of [
    par('two').slice(0, -9),
    par('two', { '../x': '' }),
    kjar('g:steady:1', { 'p.jpdl.xml': waiting('steady', 'two') }, { needs: ['g:gone:1'] }).content,
  ])
    await expect(
      client.deployments.deploy([{ name: 'steady.par', content }], { maven: { repositories: [] } }),
    ).rejects.toMatchObject({ code: 'invalid-definition' });
  expect(await client.deployments.list()).toEqual(before);
  expect((await client.start('steady')).waiting).toEqual(['in one']);
});

describe('the watcher', () => {
  const rules = (name: string, word: string) => `package ${name}\nrule "${word}" when then end`;
  const fired = async (name: string) => (await site.client.rules.execute(name, [])).fired.sort();
  const watcherIn = (folder: string) =>
    new Watcher(
      readAgentProperties(path.join(folder, 'agent.properties')),
      site.client.deployments,
      site.log,
    );

  test("as a worker's setting, deploys what changes and keeps the last good content of what is broken", async () => {
    const folder = folderWith({
      'agent.properties': 'dir = my rules\npoll = 0.1\nnewInstance = true',
      'my rules/a.drl': rules('watched', 'a1'),
      'my rules/b.drl': rules('watched', 'b1'),
    });
    const write = (name: string, content: string | Uint8Array) =>
      writeFileSync(path.join(folder, 'my rules', name), content);
    site.worker.reconfigure({ watch: [path.join(folder, 'agent.properties')] });
    await eventually(async () => expect(await fired('watched')).toEqual(['a1', 'b1']));
    write('a.drl', 'package watched\nrule "a2" when');
    write('b.drl', rules('watched', 'b2'));
    write('k.jar', kjar('g:dropped-in:1', { 'r.drl': rules('k', 'k1') }).content);
    await eventually(async () =>
      expect([await fired('watched'), await fired('g:dropped-in')]).toEqual([['a1', 'b2'], ['k1']]),
    );
    write('a.drl', rules('watched', 'a3'));
    await eventually(async () => expect(await fired('watched')).toEqual(['a3', 'b2']));
    expect(site.logged.filter((line) => line.includes('a.drl:2'))).toHaveLength(1);
    site.worker.reconfigure({});
  });

  test("follows a module's file, and keeps its last good content too", async () => {
    const limits: unknown[] = [];
    const read = ({ files }: { files: Record<string, Uint8Array | undefined> }) =>
      limits[limits.push(JSON.parse(String(files['limit.json']))) - 1] as number;
    const folder = folderWith({
      'agent.properties': 'name = limits\ndir = flows\nlocalCacheDir = cache',
      'flows/p.jpdl.xml': waiting('limited'),
      'flows/limit.json': '1',
    });
    const write = (name: string, content: string) => writeFileSync(path.join(folder, 'flows', name), content);
    const client = await connect({
      address: site.address,
      modules: [{ name: 'limit', files: ['limit.json'], read }],
    });
    const properties = readAgentProperties(path.join(folder, 'agent.properties'));
    const poll = () => new Watcher(properties, client.deployments, site.log, () => client.modules).poll();
    const kept = async () => {
      const [{ id }] = (await client.deployments.list()).items;
      return String(await client.deployments.file({ deployment: id }, 'limit.json'));
    };
    try {
      await poll();
      write('limit.json', '2');
      expect([await poll(), limits.at(-1), await kept()]).toEqual([true, 2, '2']);
      write('limit.json', '{');
      write('other.drl', rules('beside', 'b1'));
      expect([await poll(), await kept(), await fired('beside')]).toEqual([false, '2', ['b1']]);
    } finally {
      await client.close();
    }
  });

  test('starts from its cache when a URL is down, and without a cache drops no rules', async () => {
    const files = { 'package/LATEST': rules('fetched', 'remote') };
    const remote = await serveFiles(files, 'Basic YW5uOnB3');
    const folder = folderWith({
      'agent.properties': `name=fetching\nurl=${remote.url}/package/LATEST\nfile="local rules.drl"\nlocalCacheDir=cache\nusername=ann\npassword=pw`,
      'local rules.drl': rules('fetched', 'local'),
    });
    try {
      const watcher = watcherIn(folder);
      expect([await watcher.poll(), await watcher.poll()]).toEqual([true, true]);
      expect(remote.requests).toEqual(['200 /package/LATEST', '304 /package/LATEST']);
      const [{ id, name }] = (await site.client.deployments.list()).items;
      expect(name).toBe('fetching');
      await site.client.deployments.undeploy(id);

      remote.isDown = true;
      const restarted = await tokenway(['watch', 'agent.properties'], {
        cwd: folder,
        env: { TEMPORAL_ADDRESS: site.address },
      });
      expect(restarted).toMatchObject({
        status: 1,
        stdout: expect.stringContaining('answers 503. What it last gave is used.'),
      });
      expect(await fired('fetched')).toEqual(['local', 'remote']);

      rmSync(path.join(folder, 'cache'), { recursive: true });
      await watcherIn(folder).poll();
      expect(await fired('fetched')).toEqual(['local', 'remote']);
    } finally {
      await remote.stop();
    }
  });

  test.each([
    ['poll=30', 'names nothing to deploy'],
    ['dir=x\npoll=often', 'agent.properties:2: "poll" is a number of seconds'],
    ['url=ftp://x/y', 'http and https URLs'],
  ])('refuses %j', (text, words) =>
    expect(() => watcherIn(folderWith({ 'agent.properties': text }))).toThrow(words),
  );
});
