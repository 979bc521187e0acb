// Compiles the sources into dist, and bundles the workflows for Temporal's sandbox.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { buildConsole } = require('./build-console');
const { changedAt } = require('./changed-at');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');
const bundle = path.join(dist, 'workflow-bundle.js');
const sources = [
  'src',
  'workflows',
  'activities',
  'scripts',
  'tsconfig.json',
  'tsconfig.build.json',
  'package-lock.json',
];

/** TypeScript's native compiler takes a quarter of the time. The types are for `npm run typecheck` to check. */
async function compile() {
  const manifest = require.resolve('@typescript/native-preview/package.json');
  const compiler = path.join(path.dirname(manifest), require(manifest).bin.tsgo);
  const args = [compiler, '--project', 'tsconfig.build.json', '--noCheck'];
  const [status] = await once(spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] }), 'exit');
  if (status !== 0) process.exit(1);
}

/** Those that no entry point leads to would only weigh on the package. */
function dropInnerDeclarations() {
  const entries = Object.values(require('../package.json').exports).flatMap(({ types }) => types ?? []);
  const needed = new Set(entries.map((file) => path.join(root, file)));
  for (const file of needed)
    for (const [, name] of fs.readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])['"](\.[^'"]*)/g)) {
      const stem = path.resolve(path.dirname(file), name);
      const found = [`${stem}.d.ts`, path.join(stem, 'index.d.ts')].find((each) => fs.existsSync(each));
      if (found) needed.add(found);
    }
  for (const file of fs.readdirSync(dist, { recursive: true }).map((name) => path.join(dist, name)))
    if (file.endsWith('.d.ts') && !needed.has(file)) fs.rmSync(file);
}

async function build() {
  console.error('Building.');
  fs.rmSync(dist, { recursive: true, force: true });
  const compiling = Promise.all([compile(), buildConsole()]);
  const { bundleWorkflowCode, DefaultLogger } = require('@temporalio/worker');
  await compiling;
  dropInnerDeclarations();

  const { code } = await bundleWorkflowCode({
    workflowsPath: path.join(dist, 'workflows/index.js'),
    // The workflows and the engine keep nothing in their modules, so a worker loads them once, and not once for each instance.
    preloadModules: [path.join(dist, 'workflows/index.js')],
    logger: new DefaultLogger('WARN'),
    // Paths in the source map are relative, so that the bundle says nothing of where it was built.
    webpackConfigHook: (config) => ({
      ...config,
      output: {
        ...config.output,
        devtoolModuleFilenameTemplate: ({ absoluteResourcePath }) =>
          path.relative(root, absoluteResourcePath),
      },
    }),
  });
  fs.writeFileSync(bundle, code);
}

// `npx tokenway` in this folder runs the prepare script too, so a build that is up to date must cost nothing.
if (sources.some((source) => changedAt(path.join(root, source)) > changedAt(bundle))) void build();
