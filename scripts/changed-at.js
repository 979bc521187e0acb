const fs = require('node:fs');
const path = require('node:path');

/** When a file, or anything in a folder, last changed. 0 if it does not exist. */
function changedAt(file) {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...fs.readdirSync(file).map((name) => changedAt(path.join(file, name))));
}

module.exports = { changedAt };
