/** An instance of a random process is run for a while, exported and imported. The two must then go on alike. */
import fc from 'fast-check';
import type { InstanceView } from '../../src/engine/instance-view';
import * as b from '../support/bpmn';
import { exported, site } from '../support/importing';
import { echo } from '../support/jpdl';
import * as r from '../support/ruleflow';

type Block = { leaf: number } | { kind: 'sequence' | 'parallel' | 'nested' | 'twice'; parts: Block[] };

const { block } = fc.letrec<{ block: Block }>((tie) => ({
  block: fc.oneof(
    { maxDepth: 3 },
    fc.record({ leaf: fc.nat(59) }),
    fc.record({
      kind: fc.constantFrom('sequence', 'parallel', 'nested', 'twice'),
      parts: fc.array(tie('block'), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));

const pick = <T>(choices: T[], number: number) => choices[number % choices.length];

/** The nodes of a block whose first is `id`, and which leads to `next`. */
function inJpdl(part: Block, id: string, next: string, path = id): string {
  const out = (name = '') => `${echo(id, 'node-enter', 'node-leave')}<transition ${name} to="${next}"/>`;
  const taskEvents = echo(id, 'task-create', 'task-assign', 'task-end');
  if ('leaf' in part)
    return pick(
      [
        `<state name="${id}">${out()}</state>`,
        `<state name="${id}"><timer duedate="3 hours" transition="late"/>${out('name="late"')}</state>`,
        `<task-node name="${id}"><task swimlane="clerk" notify="true">${taskEvents}</task>${out()}</task-node>`,
        `<task-node name="${id}"><task name="one" duedate="1 day"><assignment class="Boss"/>${taskEvents}
          <reminder duedate="1 hour" repeat="2 hours"/></task>
          <task name="two"><assignment pooled-actors="sales"/></task>${out()}</task-node>`,
        `<process-state name="${id}"><sub-process name="child"/><variable name="n"/>${out()}</process-state>`,
        `<node name="${id}">${out()}</node>`,
      ],
      part.leaf,
    );
  const ids = part.parts.map((_, index) => `${path}.${index}`);
  if (part.kind === 'sequence' || part.kind === 'twice')
    return part.parts
      .map((each, index) => inJpdl(each, index ? ids[index] : id, ids[index + 1] ?? next, ids[index]))
      .join('');
  return `<fork name="${id}">${ids.map((to) => `<transition name="to ${to}!" to="${to}"/>`).join('')}</fork>
    ${part.parts.map((each, index) => inJpdl(each, ids[index], `${id}j`)).join('')}<join name="${id}j">${out()}</join>`;
}

const JPDL_CHILD = `<process-definition name="child">${echo('child', 'process-start', 'process-end')}
  <start-state><transition to="inner"/></start-state>
  <task-node name="inner"><task/><transition to="end"><script><expression>n = n + 1;</expression>
    <variable name="n"/></script></transition></task-node><end-state name="end"/></process-definition>`;

const jpdl = (root: Block) => [
  JPDL_CHILD,
  `<process-definition name="p"><swimlane name="clerk"><assignment class="Clerk"/></swimlane>
    ${echo('p', 'process-start')}<start-state><transition to="n"/></start-state>
    ${inJpdl(root, 'n', 'end')}<end-state name="end"/></process-definition>`,
];

function inBpmn(part: Block, id: string, next: string, path = id): string {
  const entry = `<extensionElements><drools:onEntry-script scriptFormat="http://www.java.com/java">
    <drools:script>System.out.println("${id}");</drools:script></drools:onEntry-script></extensionElements>`;
  const merging = `<exclusiveGateway id="${id}m"/>${b.flows(`${id}m ${next}`)}`;
  const on = b.flows(`${id} ${next}`);
  if ('leaf' in part)
    return pick(
      [
        `<userTask id="${id}">${entry}${b.input('given', 'n')}${b.constant('GroupId', 'sales')}</userTask>${on}`,
        b.work(id, 'Work', entry) + on,
        b.user(id) +
          b.boundary(`${id}b`, id, b.on.timer('PT3H')) +
          merging +
          b.flows(`${id} ${id}m`, `${id}b ${id}m`),
        b.user(id) +
          b.boundary(`${id}b`, id, b.on.timer('R2/PT1H', 'Cycle'), false) +
          b.say(`${id}s`) +
          b.flows(`${id}b ${id}s`) +
          on,
        `<eventBasedGateway id="${id}"/>${b.catching(`${id}s`, b.on.signal('go'))}${b.catching(`${id}t`, b.on.timer('PT5H'))}
          ${merging}${b.flows(`${id} ${id}s ${id}m`, `${id} ${id}t ${id}m`)}`,
        `<callActivity id="${id}" calledElement="child">${entry}${b.input('n', 'n')}${b.output('n', 'n')}</callActivity>${on}`,
        `<userTask id="${id}">${b.each('items', '', 'isSequential="true"')}</userTask>${on}`,
        b.say(id) + on,
      ],
      part.leaf,
    );
  const ids = part.parts.map((_, index) => `${path}.${index}`);
  const chain = (first: string, last: string) =>
    part.parts
      .map((each, index) => inBpmn(each, index ? ids[index] : first, ids[index + 1] ?? last, ids[index]))
      .join('');
  if (part.kind === 'sequence') return chain(id, next);
  if (part.kind === 'parallel')
    return `<parallelGateway id="${id}"/><parallelGateway id="${id}j"/>${b.flows(`${id}j ${next}`)}
      ${part.parts.map((each, index) => b.flow(id, ids[index]) + inBpmn(each, ids[index], `${id}j`)).join('')}`;
  return `<subProcess id="${id}">${entry}${part.kind === 'twice' ? b.each('items') : ''}<startEvent id="${id}s"/>
    ${b.flow(`${id}s`, ids[0])}${chain(ids[0], `${id}e`)}<endEvent id="${id}e"/></subProcess>${on}`;
}

const bpmn = (root: Block) => [
  b.bpmn(
    b.property('n', 'Integer') +
      b.user('inner') +
      b.script('add', 'kcontext.setVariable("n", n + 1);') +
      b.flows('start inner add end'),
    'child',
  ),
  b.bpmn(
    b.property('n', 'Integer') +
      b.property('items', 'java.util.List') +
      b.flow('start', 'a') +
      inBpmn(root, 'a', 'end'),
  ),
];

function inRuleflow(part: Block, id: string, next: string, path = id): { nodes: string; paths: string[] } {
  const entry = `<onEntry>${r.print(`"${id}"`)}</onEntry>`;
  const paths = [`${id} ${next}`];
  if ('leaf' in part) {
    const ticking = r.timer('delay="1h" period="2h"', r.print(`"tick ${id}"`));
    const leaves = [r.work(id, entry), r.work(id, ticking), `<timerNode id="${id}" delay="3h"/>`, r.say(id)];
    return { nodes: pick(leaves, part.leaf), paths };
  }
  const ids = part.parts.map((_, index) =>
    index === 0 && part.kind === 'sequence' ? id : `${path}.${index}`,
  );
  const after = (index: number) =>
    part.kind === 'parallel' ? `${id}j` : (ids[index + 1] ?? (part.kind === 'sequence' ? next : `${id}e`));
  const parts = part.parts.map((each, index) =>
    inRuleflow(each, ids[index], after(index), `${path}.${index}`),
  );
  const inner = {
    nodes: parts.map(({ nodes }) => nodes).join(''),
    paths: parts.flatMap((each) => each.paths),
  };
  if (part.kind === 'sequence') return inner;
  if (part.kind === 'parallel')
    return {
      nodes: `${r.fork(id)}${inner.nodes}<join id="${id}j" type="1"/>`,
      paths: [...ids.map((each) => `${id} ${each}`), ...inner.paths, `${id}j ${next}`],
    };
  const inside = `<nodes>${inner.nodes}${r.say(`${id}e`)}</nodes>${r.connect(...inner.paths)}${r.inPort(ids[0])}${r.outPort(`${id}e`)}`;
  const tag = part.kind === 'twice' ? 'forEach' : 'composite';
  const loop = part.kind === 'twice' ? 'variableName="item" collectionExpression="items"' : '';
  return { nodes: `<${tag} id="${id}" ${loop}>${inside}</${tag}>`, paths };
}

function ruleflow(root: Block) {
  const { nodes, paths } = inRuleflow(root, 'a', 'end');
  return [r.ruleflow(nodes, r.connect('start a', ...paths), r.variable('items', 'java.util.List'))];
}

type Site = ReturnType<typeof site>;

/** Without the numbers that an instance gives things, which begin anew. */
function essence({ state, waiting, tasks, timers, variables, incidents, subscriptions }: InstanceView) {
  return {
    state,
    variables,
    timers,
    incidents,
    waiting: waiting.toSorted(),
    subscriptions: subscriptions.map(({ node }) => node).sort(),
    tasks: tasks.map((task) => JSON.stringify({ ...task, id: undefined, instance: undefined })).sort(),
  };
}

async function move({ runtime, view }: Site, choice: number) {
  const { tasks, tokens, subscriptions } = view();
  const byPlace = <T extends { node: string | null }>(all: T[]) =>
    all.toSorted((x, y) => x.node!.localeCompare(y.node!));
  const inStates = tokens.filter(
    ({ waiting, node }) => waiting && node!.startsWith('n') && !tasks.some((task) => task.node === node),
  );
  const moves = [
    () => runtime.advanceTo(runtime.now + 2 * 3_600_000),
    ...byPlace(tasks).map(
      ({ instance, id }) =>
        () =>
          runtime.command(instance, 'completeTask', { task: id }),
    ),
    ...byPlace(inStates).map(
      ({ node }) =>
        () =>
          runtime.command('i', 'signal', { node: node! }),
    ),
    ...subscriptions.slice(0, 1).map(() => () => runtime.command('i', 'sendEvent', { signal: 'go' })),
  ];
  await pick(moves, choice)();
}

/** As little as an export can say where no branch has variables of its own: jPDL's forks are then worked out. */
function withoutTree(json: object) {
  const { tokens, tasks, timers, ...rest } = json as Record<string, Record<string, unknown>[]>;
  const leaves = tokens.filter(({ id }) => !tokens.some(({ parent }) => parent === id));
  return {
    ...rest,
    tokens: leaves.map(({ node, called }) => ({ node, called })),
    tasks: tasks.map((task) => ({ ...task, token: undefined })),
    timers: timers.map((timer) => ({ ...timer, token: undefined })),
  };
}

test.each([
  ['jPDL', jpdl, (json: object) => json],
  ['jPDL with no parents given', jpdl, withoutTree],
  ['BPMN', bpmn, (json: object) => json],
  ['Drools Flow', ruleflow, (json: object) => json],
])('in %s, an import repeats nothing, and goes on as the original does', async (_, filesOf, shorten) => {
  let compared = 0;
  const choices = (most: number) => fc.array(fc.nat(), { maxLength: most, size: 'max' });
  await fc.assert(
    fc.asyncProperty(block, choices(5), choices(12), async (root, before, after) => {
      const classes = ['Boss', 'Clerk', 'Work'];
      const old = site(filesOf(root), classes);
      await old.runtime.start('p', { id: 'i', variables: { n: 1, items: ['x', 'y'] } });
      for (const choice of before) await move(old, choice);
      // A called process that a signal has left behind is an instance of its own to an export.
      const { children, state } = old.view();
      const json = exported(old.runtime, 'i');
      if (state !== 'active' || children.length !== JSON.stringify(json).split('"called"').length - 1) return;
      const copy = site(filesOf(root), classes, old.runtime.now);
      expect(
        (await copy.import(shorten(json))).filter((each) => !each.includes('not among "timers"')),
      ).toEqual([]);
      expect(copy.effects()).toEqual([]);
      old.effects();
      for (const choice of [...after, 0]) {
        expect([essence(copy.view()), copy.effects().sort()]).toEqual([
          essence(old.view()),
          old.effects().sort(),
        ]);
        await Promise.all([move(old, choice), move(copy, choice)]);
      }
      compared += 1;
    }),
    { numRuns: 30 },
  );
  expect(compared).toBeGreaterThan(10);
});
