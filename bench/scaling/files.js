/** Files of a given size, in each shape that can grow. */
const times = (count, make, separator = '\n') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const flow = (from, to, inside = '') =>
  `<sequenceFlow sourceRef="${from}" targetRef="${to}">${inside}</sequenceFlow>`;
const bpmn = (body) => [
  {
    name: 'p.bpmn',
    content: `<definitions xmlns:drools="http://www.jboss.org/drools"><process id="p"><startEvent id="start"/>\n${body}<endEvent id="end"/></process></definitions>`,
  },
];
const chain = (count, node) =>
  times(count, (i) => node(`n${i}`, i) + flow(i > 0 ? `n${i - 1}` : 'start', `n${i}`)) +
  flow(`n${count - 1}`, 'end');
const script = (id, source) =>
  `<scriptTask id="${id}" scriptFormat="java"><script>${source}</script></scriptTask>`;
const fork = (count, kind, node) =>
  bpmn(
    `<${kind} id="fork"/><${kind} id="join"/>${flow('start', 'fork')}${flow('join', 'end')}` +
      times(count, (i) => node(`n${i}`) + flow('fork', `n${i}`) + flow(`n${i}`, 'join')),
  );
const each = (node) =>
  bpmn(
    `<property id="items"/>${chain(1, () =>
      node(
        '<multiInstanceLoopCharacteristics><loopDataInputRef>items</loopDataInputRef><inputDataItem id="item"/></multiInstanceLoopCharacteristics>',
      ),
    )}`,
  );
const nest = (depth, inside) =>
  depth === 0
    ? inside
    : `<subProcess id="s${depth}">${times(15, (i) => `<task id="t${depth}_${i}"/>`)}${nest(depth - 1, inside)}</subProcess>`;
const jpdl = (body) => [
  {
    name: 'p.jpdl.xml',
    content: `<process-definition name="p"><start-state name="start"><transition to="n0"/></start-state>\n${body}<end-state name="end"/></process-definition>`,
  },
];
const next = (index, count) => (index + 1 < count ? `n${index + 1}` : 'end');
const drl = (body) => [{ name: 'p.drl', content: `declare Order amount : int code : String end\n${body}` }];

exports.FILES = {
  nodes: (count) => bpmn(chain(count, (id) => script(id, 'int a = 1;'))),
  fork: (count) => fork(count, 'parallelGateway', (id) => script(id, ';')),
  inclusiveFork: (count) => fork(count, 'inclusiveGateway', (id) => script(id, ';')),
  forkOfTasks: (count) => fork(count, 'parallelGateway', (id) => `<userTask id="${id}"/>`),
  boundaries: (count) =>
    bpmn(
      chain(
        count,
        (id) =>
          `<userTask id="${id}"/><boundaryEvent id="b${id}" attachedToRef="${id}"><signalEventDefinition signalRef="s"/></boundaryEvent>${flow(`b${id}`, 'end')}`,
      ),
    ),
  nesting: (depth) => bpmn(nest(depth, '') + flow('start', `s${depth}`) + flow(`s${depth}`, 'end')),
  variables: (count) =>
    bpmn(
      times(
        count,
        (i) => `<dataObject id="v${i}"/><dataObjectReference id="r${i}" name="v${i}" dataObjectRef="v${i}"/>`,
      ) + chain(count, (id, i) => script(id, `kcontext.setVariable("v${i}", ${i});`)),
    ),
  script: (count) =>
    bpmn(
      chain(1, (id) =>
        script(
          id,
          times(count, (i) => `int v${i} = ${i}; v${i}++;`),
        ),
      ),
    ),
  characters: () =>
    bpmn(
      `<property id="text"/>${chain(1, (id) => script(id, 'String s = ""; for (int i = 0; i &lt; text.length(); i++) s += text.charAt(i);'))}`,
    ),
  eachScript: () =>
    each((loop) => `<scriptTask id="n0" scriptFormat="java">${loop}<script>;</script></scriptTask>`),
  eachTask: () => each((loop) => `<userTask id="n0">${loop}</userTask>`),
  jpdlNodes: (count) =>
    jpdl(
      times(
        count,
        (i) => `<task-node name="n${i}"><task name="t${i}"/><transition to="${next(i, count)}"/></task-node>`,
      ),
    ),
  jpdlFork: (count) =>
    jpdl(
      `<fork name="n0">${times(count, (i) => `<transition name="b${i}" to="b${i}"/>`)}</fork><join name="join"><transition to="end"/></join>` +
        times(count, (i) => `<node name="b${i}"><transition to="join"/></node>`),
    ),
  jpdlForks: (count) =>
    jpdl(
      times(
        count,
        (i) =>
          `<fork name="n${i}"><transition name="a" to="j${i}"/><transition name="b" to="j${i}"/></fork><join name="j${i}"><transition to="${next(i, count)}"/></join>`,
      ),
    ),
  ruleflow: (count) => [
    {
      name: 'p.rf',
      content: `<process xmlns="http://drools.org/drools-5.0/process" type="RuleFlow" id="p"><nodes><start id="start"/><end id="end"/>
${times(count, (i) => `<actionNode id="n${i}"><action type="expression" dialect="mvel">1</action></actionNode>`)}</nodes>
<connections><connection from="start" to="n0"/>${times(count, (i) => `<connection from="n${i}" to="${next(i, count)}"/>`)}</connections></process>`,
    },
  ],
  rules: (count) =>
    drl(
      times(
        count,
        (i) =>
          `rule "r${i}" when $o : Order( amount > ${i}, code == "c${i}" ) then $o.setAmount( ${i} ); end`,
      ),
    ),
  types: (count) =>
    drl(times(count, (i) => `declare T${i} a : int end\nrule "r${i}" when T${i}( a > 1 ) then end`)),
  ruleFiles: (count) =>
    Array.from({ length: count }, (_, i) => ({
      name: `r${i}.drl`,
      content: `package p\ndeclare T${i} a : int end\nrule "r${i}" when T${i}( a > 1 ) then end`,
    })),
  sentences: (count) => [
    {
      name: 'p.dsl',
      content: '[when]an order over {n}=Order( amount > {n} )\n[then]say {n}=System.out.println( {n} );',
    },
    {
      ...drl(times(count, (i) => `rule "r${i}"\nwhen\nan order over ${i}\nthen\nsay ${i}\nend`))[0],
      name: 'p.dslr',
    },
  ],
};
