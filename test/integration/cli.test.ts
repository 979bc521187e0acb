import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { claimPort, isListening } from '../../src/worker/embedded/ports';
import { launch, tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { jpdl } from '../support/jpdl';

const GREETS =
  jpdl(`<node name="a"><action class="com.acme.Greet"><word>Hello</word></action><transition to="b"/></node>
  <task-node name="b"><task name="read" notify="true"><assignment actor-id="ann"/></task><transition name="done" to="end"/></task-node>`);

describe('check', () => {
  test('prints located diagnostics and the handlers that are needed, and fails on an error', async () => {
    const cwd = folderWith({ 'good.jpdl.xml': GREETS, 'bad.jpdl.xml': jpdl('') });
    expect(await tokenway(['check', 'good.jpdl.xml'], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/com.acme.Greet +action +missing/),
    });
    expect(await tokenway(['check', '.'], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^bad.jpdl.xml:2:41: error: /),
    });
    const json = JSON.parse((await tokenway(['check', '--json', '.'], { cwd })).stdout);
    expect(json).toMatchObject({
      diagnostics: [{ code: 'unknown-target' }],
      handlers: [{ class: 'com.acme.Greet', line: 3 }],
    });
    expect(await tokenway(['check', 'missing.xml'], { cwd })).toMatchObject({
      status: 1,
      stderr: 'Cannot read missing.xml: there is no such file or folder.\n',
    });
  });

  test('lists the classes that rules need, until the configuration describes them', async () => {
    const rules = {
      'r.drl': 'rule r when Order( total > Order.LARGE ) then insert( new Bill( 1, 2 ) ); end',
    };
    expect((await tokenway(['check', '.'], { cwd: folderWith(rules) })).stdout).toMatch(
      /Bill +constructor with 2 arguments +r.drl:1:59\n +Order +its facts +r.drl:1:13\n +Order +constant LARGE/,
    );
    const classes = { Order: { constants: { LARGE: 9 } }, Bill: { constructors: [['net', 'tax']] } };
    const cwd = folderWith({ ...rules, 'tokenway.config.json': JSON.stringify({ classes }) });
    expect((await tokenway(['check', '.'], { cwd })).stdout).toBe('1 file: 0 errors, 0 warnings.\n');
  });

  test.each([
    ['tokenway.config.json', '{ "timezone": "UTC" }', /Unrecognized key: "timezone"/],
    ['tokenway.config.js', 'module.exports = { handlers: { A: 5 } };', /expected a function[^]*handlers.A/],
    ['tokenway.config.ts', 'export default { oops', /tokenway.config.ts cannot be loaded/],
  ])('names what is wrong with a %s', async (name, content, message) => {
    expect(
      await tokenway(['check', '.'], { cwd: folderWith({ 'p.jpdl.xml': GREETS, [name]: content }) }),
    ).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

describe('test', () => {
  test("plays the examples' scenarios, in memory and on Temporal", async () => {
    expect(await tokenway(['test', 'definitions'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('11 passed, 0 failed'),
    });
    expect(await tokenway(['test', '--temporal', 'definitions'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('9 passed, 0 failed, 2 skipped'),
    });
  });

  test('says how each scenario failed, and one bad one does not stop the others', async () => {
    const scenario = (...steps: object[]) =>
      JSON.stringify({ definitions: ['p.xml'], stubs: { 'com.acme.Greet': {} }, steps });
    const cwd = folderWith({
      'p.xml': GREETS,
      '1.scenario.json': '{\n  "steps": [,]',
      '2.scenario.json': scenario({ start: 'p', expect: { waiting: ['a'] } }),
      '3.scenario.json': scenario({ start: 'p' }, { complete: 'b', transition: 'nope' }),
      '4.scenario.json': scenario({ start: 'p', expect: { wating: [] } }),
      '5.scenario.json': scenario(
        { start: null },
        { signal: 'a', expect: { state: 'failed' } },
        { set: { n: 1 } },
        { cancel: true, expect: { state: 'aborted', variables: { n: 1 } } },
      ),
    });
    const { status, stdout } = await tokenway(['test', '--json', '.'], { cwd });
    const results = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([status, results.map(({ error, failures }) => error ?? failures)]).toEqual([
      1,
      [
        expect.stringContaining('is not JSON'),
        ['step 1: waiting: expected ["a"], saw ["b"]'],
        [expect.stringMatching(/^step 2: "b" has no transition "nope"/)],
        expect.stringContaining('wating'),
        undefined,
      ],
    ]);
  });
});

test('with no server, a command says so', async () => {
  const address = `127.0.0.1:${await claimPort(0, '')}`;
  expect(await tokenway(['list'], { cwd: folderWith(), env: { TEMPORAL_ADDRESS: address } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`does not answer at ${address}`),
  });
});

test('dev deploys and watches, takes a mended handler, shows mail, stops whole, and carries on', async () => {
  const cwd = folderWith({
    'flows/p.jpdl.xml': GREETS,
    'flows/broken.jpdl.xml': '<process-definition',
    'tokenway.config.ts': "import { handlers } from './code/handlers';\nexport default { handlers };",
    'code/handlers.ts': 'export const handlers = {};',
  });
  const port = await claimPort(0, '');
  const args = [
    'dev',
    'flows',
    '--port',
    '0',
    '--temporal-port',
    String(port),
    '--ui-port',
    '0',
    '--start',
    'p',
  ];
  const run = async (...words: string[]) =>
    JSON.parse(
      (await tokenway([...words, '--json'], { cwd, env: { TEMPORAL_ADDRESS: `127.0.0.1:${port}` } })).stdout,
    );

  let dev = await launch(args, /Ctrl-C/, { cwd });
  try {
    expect(dev.output()).toMatch(/broken.jpdl.xml:1:\d+: error[^]*npx tokenway retry p-1/);
    expect((await fetch(/Temporal UI +(\S+)/.exec(dev.output())![1]!)).status).toBe(200);
    expect(await tokenway(['dev', '--port', '0', '--temporal-port', '0'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Another Tokenway is using'),
    });

    writeFileSync(
      path.join(cwd, 'code/handlers.ts'),
      `import type { Handlers } from 'tokenway/worker';
       export const handlers: Handlers = { 'com.acme.Greet': (context) => { context.setVariable('said', context.config.word); context.leaveNode(); } };`,
    );
    writeFileSync(
      path.join(cwd, 'flows/broken.jpdl.xml'),
      jpdl('<state name="a"><timer duedate="1 day"/><transition to="end"/></state>', 'q'),
    );
    await eventually(() => expect(dev.output()).toMatch(/(?=[^]*loaded again)(?=[^]*Deployed "q")/));
    expect(await run('retry', 'p-1')).toMatchObject({ waiting: ['b'], variables: { said: 'Hello' } });
    expect(dev.output()).toContain('Subject: Task notification: read');
    expect(
      await run(
        'start',
        'q',
        '--id',
        'q1',
        '--var',
        'n=5',
        '--var',
        'text=007',
        '--variables',
        '{"list":[1]}',
      ),
    ).toMatchObject({ variables: { n: 5, text: '007', list: [1] } });

    expect(await dev.end()).toBe(0);
    expect(await isListening(port)).toBe(false);
    dev = await launch(args, /Ctrl-C/, { cwd });
    expect(dev.output()).toContain('npx tokenway complete p-1:1 --transition done');

    expect(await run('tasks', '--actor', 'ann')).toMatchObject({ items: [{ id: 'p-1:1' }] });
    expect(await run('update-task', 'p-1:1', '--due', '2030-01-01T00:00:00Z')).toMatchObject({
      tasks: [{ due: '2030-01-01T00:00:00.000Z' }],
    });
    expect(await run('complete', 'p-1:1', '--transition', 'nope')).toMatchObject({
      error: { code: 'unknown-transition' },
    });
    expect(await run('complete', 'p-1:1', '--transition', 'done')).toMatchObject({ state: 'completed' });
    expect(await run('move-timer', 'q1', 'a', '2031-01-01')).toMatchObject({
      timers: ['2031-01-01T00:00:00.000Z'],
    });
    expect(await run('set', 'q1', 'n=6')).toMatchObject({ variables: { n: 6 } });
    expect(await run('cancel', 'q1')).toMatchObject({ state: 'aborted' });
    expect(await run('list', '--state', 'aborted')).toMatchObject({ items: [{ id: 'q1' }] });

    await dev.end('SIGKILL');
    await eventually(async () => expect(await isListening(port)).toBe(false));
    dev = await launch(args, /Ctrl-C/, { cwd });
    expect(await run('show', 'p-1')).toMatchObject({ state: 'completed' });
  } finally {
    await dev.end();
  }
}, 240_000);
