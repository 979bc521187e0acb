// Bundles the console into dist/console. Each file's name has the hash of its content, so a browser keeps it for good.
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const folder = path.join(root, 'dist', 'console');
const ENTRY = 'src/console/main.tsx';
const ICON = 'src/console/shell/icon.svg';

/** The licence of every package that has a part in the bundle. */
function licencesOf(inputs) {
  const packages = new Set(
    inputs.flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  return [...packages].sort().map((each) => {
    const read = (name) => fs.readFileSync(path.join(root, each, name), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = fs.readdirSync(path.join(root, each)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`${name} ${version} (${license ?? 'see below'})`, ...files.map(read)].join('\n\n');
  });
}

async function buildConsole() {
  const { metafile, outputFiles } = await require('esbuild').build({
    absWorkingDir: root,
    entryPoints: [ENTRY, ICON],
    outdir: path.join(folder, 'assets'),
    entryNames: '[name]-[hash]',
    chunkNames: '[name]-[hash]',
    assetNames: '[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    minify: true,
    legalComments: 'none',
    loader: Object.fromEntries(['.svg', '.woff2', '.woff', '.ttf', '.eot'].map((type) => [type, 'copy'])),
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
  const outputs = Object.entries(metafile.outputs);
  const [script, { cssBundle, imports }] = outputs.find(([, { entryPoint }]) => entryPoint === ENTRY);
  const manifest = {
    script: path.basename(script),
    preloads: imports
      .filter(({ kind }) => kind === 'import-statement')
      .map((each) => path.basename(each.path)),
    style: path.basename(cssBundle),
    icon: path.basename(outputs.find(([, { inputs }]) => ICON in inputs)[0]),
  };

  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(path.join(folder, 'assets'), { recursive: true });
  // The entry's style sheet has every section's rules, so esbuild's sheets for the sections are never asked for.
  for (const file of outputFiles)
    if (!file.path.endsWith('.css') || file.path.endsWith(manifest.style))
      fs.writeFileSync(file.path, file.contents);
  fs.writeFileSync(
    path.join(folder, 'LICENSES.txt'),
    `${licencesOf(Object.keys(metafile.inputs)).join(`\n\n${'-'.repeat(80)}\n\n`)}\n`,
  );
  fs.writeFileSync(path.join(folder, 'manifest.json'), JSON.stringify(manifest));
}

module.exports = { buildConsole };
if (require.main === module) void buildConsole();
