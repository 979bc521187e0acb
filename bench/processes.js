/** BPMN processes of three common shapes: the peers' own where those are at hand, or else ones like them. */
const { existsSync, readFileSync } = require('node:fs');
const path = require('node:path');
const { PEERS } = require('./figures');

const process = (id, nodes) => {
  const ids = ['start', ...Object.keys(nodes), 'end'];
  const flows = ids
    .slice(1)
    .map((to, index) => `<sequenceFlow sourceRef="${ids[index]}" targetRef="${to}"/>`);
  return `<definitions xmlns:drools="http://www.jboss.org/drools"><process id="${id}">
    <startEvent id="start"/>${Object.values(nodes).join('')}<endEvent id="end"/>${flows.join('')}
  </process></definitions>`;
};

const several = (count, node) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`n${index}`, node(`n${index}`)]));

const OWN = {
  straight: process(
    'straight',
    several(
      10,
      (id) =>
        `<scriptTask id="${id}" scriptFormat="java"><script>kcontext.setVariable("count", count * 2 + 1);</script></scriptTask>`,
    ),
  ),
  approval: process('approval', { review: '<userTask id="review"/>' }),
  service3: process(
    'service3',
    several(3, (id) => `<task id="${id}" drools:taskName="Noop"/>`),
  ),
};

exports.PROCESSES = Object.keys(OWN);

exports.processOf = (name) => {
  const file = path.join(PEERS, 'workloads', `${name}.bpmn`);
  return existsSync(file) ? readFileSync(file) : OWN[name];
};
