exports.median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

exports.HEADING = `${'workload'.padEnd(12)}${['Tokenway', 'peer', 'ratio'].map((name) => name.padStart(11)).join('')}`;

exports.row = ({ workload, ours, peers, note = '' }) => {
  const rate = (value) =>
    value?.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 }) ?? '-';
  const cells = [rate(ours), rate(peers), peers === undefined ? '-' : (ours / peers).toFixed(2)];
  return `${workload.padEnd(12)}${cells.map((cell) => cell.padStart(11)).join('')}   ${note}`.trimEnd();
};
