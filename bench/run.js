/** `npm run bench [-- SUITE...]`: each suite prints Tokenway beside a peer, from this one run. */
const os = require('node:os');
const { HEADING, row } = require('./figures');

const SUITES = ['memory', 'rules', 'temporal', 'inbox', 'windows', 'simulation', 'scaling'];

async function main(names) {
  const unknown = names.find((name) => !SUITES.includes(name));
  if (unknown) throw new Error(`There is no suite "${unknown}". There are: ${SUITES.join(', ')}.`);
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, Node ${process.versions.node}`);
  for (const name of names.length > 0 ? names : SUITES) {
    const suite = require(`./${name}`);
    console.log(`\n${suite.title}\n${HEADING}`);
    await suite.run((result) => console.log(row(result)));
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
