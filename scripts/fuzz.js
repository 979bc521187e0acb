/** `npm run fuzz -- FOLDER`: reads seeded mutations of the definitions in a folder. Only diagnostics may come out. */
const { mkdtempSync, writeFileSync } = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const vm = require('node:vm');
const { readSources } = require('../dist/src/readers');
const { mutate } = require('./fuzzing/mutations');
const { flawIn, samplesIn } = require('./fuzzing/trials');

const USAGE = 'Usage: npm run fuzz -- FOLDER [--runs 10000] [--seed 1] [--swell CHARACTERS]';
/** Of CPU time, for one file. A reading that never ends is stopped after ten times as long on the clock. */
const MAX_SECONDS = 2;

function faultIn(files) {
  const before = process.cpuUsage();
  try {
    const { diagnostics } = vm.runInNewContext(
      'read()',
      { read: () => readSources(files) },
      { timeout: MAX_SECONDS * 10_000, displayErrors: false },
    );
    const flaw = diagnostics.map((each) => flawIn(each, files)).find(Boolean);
    const seconds = process.cpuUsage(before).user / 1e6;
    return flaw ?? (seconds > MAX_SECONDS ? `It took ${seconds.toFixed(1)} seconds` : undefined);
  } catch (error) {
    return String(error?.stack).split('\n').slice(0, 3).join('\n');
  }
}

function main() {
  const number = (fallback) => ({ type: 'string', default: fallback });
  const { values, positionals } = parseArgs({
    options: { runs: number('10000'), seed: number('1'), swell: number('0') },
    allowPositionals: true,
  });
  const [runs, first, swell] = [values.runs, values.seed, values.swell].map(Number);
  if (positionals.length !== 1 || ![runs, first, swell].every(Number.isInteger)) throw new Error(USAGE);
  const samples = samplesIn(positionals[0]);
  if (samples.length === 0) throw new Error(`There is no definition in ${positionals[0]}.`);
  let [faults, folder] = [0];
  for (let seed = first; seed < first + runs; seed++) {
    const { name, content, companions } = samples[(seed * 7919) % samples.length];
    const file = { name, content: mutate(content, seed, swell) };
    const fault = faultIn([file, ...companions]);
    if (fault === undefined) continue;
    const kept = path.join(
      (folder ??= mkdtempSync(path.join(os.tmpdir(), 'tokenway-fuzz-'))),
      `${seed}-${path.basename(name)}`,
    );
    writeFileSync(kept, file.content);
    console.log(`${kept}\n  ${fault.slice(0, 500)}`);
    faults += 1;
  }
  console.log(`${runs} mutations of ${samples.length} files, ${faults} faults`);
  process.exitCode = Number(faults > 0);
}

try {
  main();
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
