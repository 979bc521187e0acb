// Compiles the sources into dist, and bundles the workflows for Temporal's sandbox.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { buildConsole } = require('./build-console');
const { changedAt } = require('./changed-at');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');
const bundle = path.join(dist, 'workflow-bundle.js');
const sources = ['src', 'workflows', 'activities', 'scripts', 'tsconfig.json', 'package-lock.json'];

async function build() {
  const { bundleWorkflowCode, DefaultLogger } = require('@temporalio/worker');
  console.error('Building.');
  fs.rmSync(dist, { recursive: true, force: true });
  const tsc = spawnSync(
    process.execPath,
    [require.resolve('typescript/bin/tsc'), '--project', 'tsconfig.build.json'],
    { cwd: root, stdio: 'inherit' },
  );
  if (tsc.status !== 0) process.exit(1);
  await buildConsole();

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
