// Installs Tokenway as a user would, from its tarball and from a git URL, each in an empty folder, and uses it there.
const assert = require('node:assert/strict');
const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { createInterface } = require('node:readline');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');

const root = path.join(__dirname, '..');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'tokenway-installation-'));
const manifest = require('../package.json');
const entries = Object.keys(manifest.exports).flatMap((name) =>
  name.endsWith('.json') ? [] : name.slice(2),
);
// Nothing of this checkout, and no Temporal but the embedded one.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(TEMPORAL_|NODE_PATH$|GIT_(DIR|WORK_TREE|INDEX_FILE)$)/.test(name),
);
// As variables, these also reach the npm that builds a git dependency.
const env = {
  ...Object.fromEntries(inherited),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

async function run(cwd, program, ...args) {
  const running = promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8 });
  return (await running.catch((error) => assert.fail(`${error.message}\n${error.stdout}`))).stdout;
}

/** Each way gives the arguments of its `npm install` commands. */
async function tarball() {
  const [{ filename, files }] = JSON.parse(
    await run(root, 'npm', 'pack', '--json', '--pack-destination', scratch),
  );
  const strays = files.filter((file) => /(^|\/)(node_modules|\.[^/]+)(\/|$)|\.(map|tgz)$/.test(file.path));
  assert.deepEqual(strays, [], 'The tarball has files that nobody needs.');
  return [[path.join(scratch, filename)], ['./node_modules/tokenway/modules/costing']];
}

/** Of the files as they are now, so that what is not yet committed counts too. */
async function gitUrl() {
  const repository = path.join(scratch, 'tokenway.git');
  const git = (...args) => run(root, 'git', '--git-dir', repository, '--work-tree', root, ...args);
  await run(scratch, 'git', 'init', '--quiet', '--bare', repository);
  await git('add', '--all');
  await git(
    '-c',
    'user.name=check',
    '-c',
    'user.email=check@localhost',
    'commit',
    '--no-gpg-sign',
    '--message',
    'Check',
  );
  // Here the module is packed and copied, as from a registry, and not linked.
  return [[`git+${pathToFileURL(repository)}`, '--install-links', path.join(root, 'modules/costing')]];
}

async function install(name, commands) {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
  for (const args of commands) await run(folder, 'npm', 'install', ...args);
  fs.cpSync(path.join(root, 'test/fixtures/installed'), folder, { recursive: true });
  return folder;
}

/** `import` finds a CommonJS module's names by reading its text, and so could miss some. */
function checkLoading(folder) {
  const script = `for (const entry of ${JSON.stringify(entries)}) {
    const [required, imported] = [createRequire(process.cwd() + '/')('tokenway/' + entry), await import('tokenway/' + entry)];
    assert.notDeepEqual(Object.keys(required), []);
    for (const name of Object.keys(required)) assert.equal(imported[name], required[name], entry + ' lacks ' + name);
  }`;
  const imports = "import assert from 'node:assert/strict'; import { createRequire } from 'node:module';";
  return run(folder, process.execPath, '--input-type=module', '--eval', imports + script);
}

async function checkTypes(folder) {
  // An entry point whose types were lost would be `any`, and the error that is expected would not come.
  const uses = entries.map(
    (entry) =>
      `import * as ${entry} from 'tokenway/${entry}';\n// @ts-expect-error\nvoid ${entry}.nothing;\n`,
  );
  const files = ['tokenway.config.ts', 'esm.mts', 'commonjs.cts'];
  for (const file of files.slice(1)) fs.writeFileSync(path.join(folder, file), uses.join(''));
  const check = (...options) =>
    run(
      folder,
      path.join(root, 'node_modules/.bin/tsgo'),
      '--noEmit',
      '--strict',
      '--target',
      'es2023',
      '--lib',
      'es2023',
      '--types',
      'node',
      ...options,
      ...files,
    );
  await check('--module', 'node16');
  await check('--module', 'preserve', '--moduleResolution', 'bundler');
}

async function checkDev(folder) {
  const args = ['dev', 'processes', '--port', '0', '--temporal-port', '0'];
  const dev = spawn(path.join(folder, 'node_modules/.bin/tokenway'), args, {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 300_000,
  });
  const ended = once(dev, 'exit');
  try {
    let [url, printed] = [undefined, ''];
    for await (const line of createInterface({ input: dev.stdout })) {
      printed += `${line}\n`;
      if ((url = /Gateway\s+(http\S+)/.exec(line)?.[1])) break;
    }
    dev.stdout.resume();
    assert.ok(url, `tokenway dev did not start:\n${printed}`);
    const ask = async (route, init) => {
      const response = await fetch(new URL(route, url), init);
      assert.ok(
        response.ok,
        `${route} answers ${response.status}: ${await response.clone().text()}\n${printed}`,
      );
      return response;
    };
    const body = JSON.stringify({ process: 'greeting', id: 'first', variables: { name: 'Ann' } });
    await ask('/api/v1/instances', { method: 'POST', body });
    const view = async () => (await ask('/api/v1/instances/first')).json();
    for (let tries = 0; tries < 300 && (await view()).state === 'active'; tries++) await sleep(200);
    const { state, variables, modules } = await view();
    assert.deepEqual([state, variables.greeting, modules.costing.total], ['completed', 'Hello, Ann', 40]);

    const page = await ask('/', { headers: { accept: 'text/html' } });
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await page.text());
    assert.match((await ask(new URL(script, page.url).href)).headers.get('content-type'), /javascript/);
  } finally {
    dev.kill('SIGTERM');
    await ended;
  }
}

function declarationsIn(folder) {
  const dist = path.join(folder, 'node_modules/tokenway/dist');
  const names = fs.readdirSync(dist, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(dist, name), 'utf8')]));
}

async function check(name, way, ...checks) {
  const folder = await install(name, await way());
  for (const each of checks) await each(folder);
  console.log(`Tokenway installs and runs from its ${name}.`);
  return folder;
}

async function main() {
  const outcomes = await Promise.allSettled([
    check('tarball', tarball, checkLoading, checkDev, checkTypes),
    check('git-url', gitUrl, checkLoading, checkDev),
  ]);
  const failures = outcomes.filter(({ status }) => status === 'rejected');
  for (const { reason } of failures) console.error(reason);
  assert.equal(failures.length, 0, `The installations are left in ${scratch}.`);
  // Declarations that are the same need not be checked twice.
  assert.deepEqual(...outcomes.map(({ value }) => declarationsIn(value)));
  fs.rmSync(scratch, { recursive: true });
}

void main();
