/** The workloads, as scenario files: the peer's where they are at hand, and else one of our own. */
const { execFileSync } = require('node:child_process');
const { readFileSync, writeFileSync } = require('node:fs');
const path = require('node:path');

const fileOf = (folder, name) => path.join(folder, `${name}.scenario.json`);
const write = (file, definitions, facts) =>
  writeFileSync(file, JSON.stringify({ definitions, steps: [{ insert: facts }, { fire: true }] }));

function writeOwn(folder) {
  const rules = Array.from({ length: 100 }, (_, n) =>
    [
      `rule "tariff ${n}" when`,
      `  Customer( zone == ${n % 10}, $id : id )`,
      `  $o : Order( customer == $id, kind == ${Math.floor(n / 10)}, weight > ${n % 7} )`,
      `  not Order( customer == $id, weight > $o.weight )`,
      `then modify( $o ) { setTariff( ${n} ) } end`,
    ].join('\n'),
  );
  writeFileSync(path.join(folder, 'tariffs.drl'), rules.join('\n'));
  write(
    fileOf(folder, 'tariffs'),
    ['tariffs.drl'],
    [
      ...Array.from({ length: 2000 }, (_, id) => ({ $type: 'Customer', id, zone: id % 10 })),
      ...Array.from({ length: 8000 }, (_, id) => ({
        $type: 'Order',
        id,
        customer: (id * 37) % 2000,
        kind: id % 11,
        weight: id % 23,
      })),
    ],
  );
  return ['tariffs'];
}

/** Gives their names. The last has customers and their orders. */
exports.writeWorkloads = (folder, peers) => {
  if (!peers) return writeOwn(folder);
  execFileSync(process.execPath, [path.join(peers, 'rule-workloads/generate.mjs'), folder]);
  return ['manners-32', 'manners-64', 'manners-128', 'pricing'];
};

/** Each copy of the facts has customers of its own. */
exports.writeMultiplied = (folder, name, times) => {
  const { definitions, steps } = JSON.parse(readFileSync(fileOf(folder, name), 'utf8'));
  const facts = steps[0].insert;
  const copies = Array.from({ length: times }, (_, copy) =>
    facts.map((fact) => ({
      ...fact,
      id: fact.id + copy * facts.length,
      ...('customer' in fact && { customer: fact.customer + copy * facts.length }),
    })),
  );
  write(fileOf(folder, `${name}-x${times}`), definitions, copies.flat());
  return `${name}-x${times}`;
};

exports.fileOf = fileOf;
