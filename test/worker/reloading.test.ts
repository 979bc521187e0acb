import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';

// In a process of its own, since jest has its own loader of modules.
const PROGRAM = `
  const { readFileSync, writeFileSync } = require('node:fs');
  const { loadConfig } = require(${JSON.stringify(path.join(ROOT, 'dist/src/worker/configuration/load'))});
  (async () => {
    const before = await loadConfig();
    for (const file of before.files) writeFileSync(file, readFileSync(file, 'utf8').replace('old', 'new'));
    console.log(JSON.stringify([before.config.globals, (await loadConfig()).config.globals]));
  })();`;

test.each([
  ['js', 'module.exports = { globals: { a: "old", b: require("./b") } };', 'module.exports = "old";'],
  ['ts', 'import b from "./b"; export default { globals: { a: "old", b } };', 'export default "old";'],
])('a configuration in %s, and what it imports, is read anew each time', (suffix, main, imported) => {
  const cwd = folderWith({ [`tokenway.config.${suffix}`]: main, [`b.${suffix}`]: imported });
  expect(JSON.parse(execFileSync(process.execPath, ['-e', PROGRAM], { cwd }).toString())).toEqual([
    { a: 'old', b: 'old' },
    { a: 'new', b: 'new' },
  ]);
});
