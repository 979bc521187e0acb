/** BPMN processes of three common shapes, for when jBPM's own workloads are not at hand. */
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

module.exports = {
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
