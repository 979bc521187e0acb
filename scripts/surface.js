// Holds the build against the report of its public surface in api/. With --write, it brings that up to date.
const fs = require('node:fs');
const path = require('node:path');
const { commandLines, configurationLines, routeLines, workflowLines } = require('./surface/interfaces');
const { typeLines } = require('./surface/types');

const root = path.join(__dirname, '..');
const REPORTS = {
  types: () => typeLines(root),
  commands: commandLines,
  routes: routeLines,
  workflows: workflowLines,
  configuration: configurationLines,
};

function lacking(lines, others) {
  const known = new Set(others);
  return lines.filter((line) => !known.has(line));
}

for (const [name, make] of Object.entries(REPORTS)) {
  const file = path.join(root, 'api', `${name}.txt`);
  const built = [...new Set(make())].sort();
  if (process.argv.includes('--write')) {
    fs.writeFileSync(file, `${built.join('\n')}\n`);
    continue;
  }
  const reported = fs.readFileSync(file, 'utf8').trimEnd().split(/\r?\n/);
  const changes = [
    ...lacking(reported, built).map((line) => `- ${line}`),
    ...lacking(built, reported).map((line) => `+ ${line}`),
  ];
  if (changes.length === 0) continue;
  console.error(`The build differs from api/${name}.txt:\n${changes.join('\n')}\n`);
  process.exitCode = 1;
}
if (process.exitCode)
  console.error('A line that has gone may break programs. If none does, run "npm run surface -- --write".');
