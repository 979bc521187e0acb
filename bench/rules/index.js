/** `tokenway/rules` beside Drools, where that is at hand. Each figure is from a process of its own. */
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { median, PEERS } = require('../figures');
const { fileOf, writeMultiplied, writeWorkloads } = require('./workloads');

const ROUNDS = 5;
const FIGURES = { compile: 'compileMs', first: 'coldMs', warm: 'warmMs' };
const DROOLS = path.join(PEERS, 'drools/bench');

const jsonFrom = (program, ...args) => JSON.parse(execFileSync(program, args, { encoding: 'utf8' }));

/** The two take turns, so that a busy spell of the machine meets both. */
function compare(report, [measureOurs, measurePeers], figures, check) {
  const rounds = Array.from({ length: ROUNDS }, () => [measureOurs(), measurePeers?.()]);
  for (const [ours, peers] of rounds) if (peers) check(ours, peers);
  for (const [workload, figure] of figures) {
    const [ours, peers] = [0, 1].map((side) => rounds.map((round) => round[side] && figure(round[side])));
    const ratios = measurePeers && ours.map((each, round) => (each / peers[round]).toFixed(2));
    report({
      workload,
      ours: median(ours),
      peers: median(peers),
      note: ratios ? `by round: ${ratios.join(', ')}` : 'no peer: see docs/performance.md',
    });
  }
}

exports.title =
  'Rules, beside Drools 7 (milliseconds, so lower is better). The peer of "x10" is the same at a tenth of the facts';

exports.run = async (report) => {
  const hasPeer = existsSync(DROOLS);
  const folder = mkdtempSync(path.join(os.tmpdir(), 'tokenway-bench-'));
  const measuring = (name) => () =>
    jsonFrom(process.execPath, '--expose-gc', path.join(__dirname, 'measure.js'), fileOf(folder, name));
  try {
    const names = writeWorkloads(folder, hasPeer ? PEERS : undefined);
    for (const name of names)
      compare(
        report,
        [measuring(name), hasPeer ? () => jsonFrom(DROOLS, name) : undefined],
        Object.entries(FIGURES).map(([label, key]) => [`${name} ${label}`, (result) => result[key]]),
        (ours, peers) => assert.equal(ours.fired, peers.fired),
      );
    const large = writeMultiplied(folder, names.at(-1), 10);
    compare(
      report,
      [measuring(large), measuring(names.at(-1))],
      [
        [`${large} warm`, ({ warmMs }) => warmMs],
        [`${large} MB`, ({ bytes }) => bytes / 1e6],
      ],
      (ours, small) => assert.equal(Math.round(ours.fired / small.fired), 10),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
};
