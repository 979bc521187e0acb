const path = require('node:path');

/** The original engines' runners and workloads, which are not in this repository. */
exports.PEERS = process.env.TOKENWAY_PEERS ?? path.join(__dirname, '../../shared/peers');

exports.median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

exports.HEADING = `${'workload'.padEnd(20)}${['Tokenway', 'peer', 'ratio'].map((name) => name.padStart(11)).join('')}`;

exports.row = ({ workload, ours, peers, note = '' }) => {
  const rate = (value) =>
    value?.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 }) ?? '-';
  const cells = [rate(ours), rate(peers), peers === undefined ? '-' : (ours / peers).toFixed(2)];
  return `${workload.padEnd(20)}${cells.map((cell) => cell.padStart(11)).join('')}   ${note}`.trimEnd();
};
