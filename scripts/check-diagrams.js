// Draws every process in the given folders, and fails unless each picture has all its nodes and flows, in sound places.
const { DOMParser } = require('@xmldom/xmldom');
const { diagramOf } = require('../dist/src/diagram');
const { drawablesIn } = require('../dist/src/diagram/files');
const { readFilesToDeploy } = require('../dist/src/readers/deployable');
const { readDefinitionFiles } = require('../dist/src/readers/files');

function faultsOf({ nodes }, svg) {
  const root = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
  const elements = Array.from(root.getElementsByTagName('*'));
  const having = (name) => elements.filter((each) => each.hasAttribute(name));
  const [width, height] = ['width', 'height'].map((name) => Number(root.getAttribute(name)));
  const boxes = new Map(
    having('data-node').map((each) => [each.getAttribute('data-node'), each.getAttribute('data-box')]),
  );
  const lines = new Set(
    having('data-flow').map((each) => `${each.getAttribute('data-from')} to ${each.getAttribute('data-to')}`),
  );
  const faults = [];
  for (const { id, at, outgoing } of nodes) {
    const [x, y, across, down] = boxes.get(id)?.split(' ').map(Number) ?? [];
    if (!boxes.has(id)) faults.push(`the node "${id}" is not drawn`);
    else if (!(x >= 0 && y >= 0 && across > 0 && down > 0 && x + across <= width && y + down <= height))
      faults.push(`the node "${id}" is not on the page`);
    for (const flow of outgoing) {
      // A link event is there so that no line has to be.
      const isLink = flow.at.line === at.line && flow.at.column === at.column;
      if (flow.to !== undefined && !isLink && !lines.has(`${id} to ${flow.to}`))
        faults.push(`the flow from "${id}" to "${flow.to}" is not drawn`);
    }
  }
  const places = ['d', 'x', 'y', 'cx', 'cy', 'transform'].flatMap((name) =>
    having(name).map((each) => each.getAttribute(name)),
  );
  if (places.some((place) => /^$|NaN|Infinity/.test(place))) faults.push('a coordinate is not finite');
  return faults;
}

async function check(folders) {
  const counts = { own: 0, automatic: 0, faulty: 0 };
  const fail = (file, fault) => {
    counts.faulty++;
    console.error(`${file}: ${fault}`);
  };
  for (const { name } of readDefinitionFiles(folders)) {
    const { found, errors } = drawablesIn(readFilesToDeploy([name]));
    if (found.length === 0 && errors.length > 0) fail(name, errors[0].message);
    for (const drawable of found) {
      const diagram = await diagramOf(drawable);
      counts[diagram.layout.isOwn ? 'own' : 'automatic']++;
      for (const fault of faultsOf(drawable.definition, diagram.svg())) fail(name, fault);
    }
  }
  console.log(
    `Diagrams: ${counts.own} in their own layout, ${counts.automatic} in an automatic one, ${counts.faulty} faults.`,
  );
  return counts.faulty === 0 && counts.own + counts.automatic > 0;
}

module.exports = { check, faultsOf };
if (require.main === module)
  void check(process.argv.slice(2)).then((isSound) => (process.exitCode = isSound ? 0 : 1));
