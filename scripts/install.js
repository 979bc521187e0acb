// Installs the dependencies if they are missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { changedAt } = require('./changed-at');

process.chdir(path.join(__dirname, '..'));

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 20)) {
  console.error(`Tokenway needs Node 20.20 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.log('Installing the dependencies. The first time, this takes a minute.');
  const args = ['ci', '--include=dev', '--no-audit', '--no-fund'];
  process.exitCode =
    spawnSync('npm', args, { stdio: 'inherit', shell: process.platform === 'win32' }).status ?? 1;
}
