import fc from 'fast-check';
import { boundsOf, centreOf, crosses, grown, holds, overlap, segmentsOf } from '../../src/diagram/geometry';
import { MOST_FOR_ELK } from '../../src/diagram/layout/automatic';
import { isInside } from '../../src/diagram/layout/docking';
import { isWithin } from '../../src/diagram/shapes';
import { boundary, bpmn, flow, flows, on, user } from '../support/bpmn';
import { drawn } from '../support/diagram';
import { jpdl } from '../support/jpdl';

const { faultsOf } = jest.requireActual('../../scripts/check-diagrams');

type Drawn = Awaited<ReturnType<typeof drawn>>;

function expectSound({ shapes, edges, definition, svg }: Drawn) {
  expect(faultsOf(definition, svg)).toEqual([]);
  const faults: string[] = [];
  for (const a of shapes) {
    if (a.parent && !a.host && overlap(a.box, a.parent.box) < a.box.width * a.box.height - 1)
      faults.push(`${a.id} is outside`);
    for (const b of shapes)
      if (a !== b && a.parent === b.parent && a.host !== b && b.host !== a && overlap(a.box, b.box) > 0)
        faults.push(`${a.id} covers ${b.id}`);
  }
  for (const { id, from, to, points } of edges) {
    const touches = (shape: typeof from, index: number) =>
      isInside({ ...shape, box: grown(shape.box, 2) }, points.at(index)!);
    if (!touches(from, 0) || !touches(to, -1)) faults.push(`${id} hangs loose`);
  }
  expect(faults).toEqual([]);
}

function expectUncluttered({ shapes, edges }: Drawn) {
  const solid = shapes.filter(({ isOpen }) => !isOpen);
  const through = edges.flatMap(({ id, from, to, points }) =>
    solid
      .filter(
        (shape) =>
          shape !== from &&
          shape !== to &&
          segmentsOf(points).some((each) => crosses(each, grown(shape.box, -6))),
      )
      .map((shape) => `${id} runs through ${shape.id}`),
  );
  const labels = [...shapes.filter(({ form }) => form !== 'activity'), ...edges].flatMap(
    ({ label }) => label ?? [],
  );
  const covering = labels.filter((label) =>
    [
      ...labels.filter((other) => other !== label).map(({ box }) => box),
      ...solid.map(({ box }) => grown(box, -6)),
    ].some((box) => overlap(label.box, box) > 0),
  );
  expect([...through, ...covering.map(({ lines }) => `"${lines.join(' ')}" covers something`)]).toEqual([]);
}

const KINDS = ['userTask', 'exclusiveGateway', 'intermediateThrowEvent', 'subProcess', 'hosting'];
const graphs = fc.record({
  kinds: fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 8 }),
  links: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('', 'yes', 'more than the limit')), {
    maxLength: 12,
  }),
});

test('any graph is drawn whole, with nothing on top of anything else', () =>
  fc.assert(
    fc.asyncProperty(graphs, async ({ kinds, links }) => {
      const nodes = kinds.map((kind, index) =>
        kind === 'hosting'
          ? user(`n${index}`) + boundary(`b${index}`, `n${index}`, on.error()) + flows(`b${index} end`)
          : `<${kind} id="n${index}" name="Step number ${index}">${kind === 'subProcess' ? user(`i${index}`) : ''}</${kind}>`,
      );
      const edges = links.map(([from, to, name], index) =>
        flow(`n${from % kinds.length}`, `n${to % kinds.length}`).replace(
          ' id="',
          ` name="${name}" id="${index}`,
        ),
      );
      const diagram = await drawn(bpmn([...nodes, ...edges, flows('start n0')].join('')));
      expectSound(diagram);
      expectUncluttered(diagram);
    }),
    { seed: 10, numRuns: 15 },
  ));

test('it reads from left to right, whatever the order of the file, and is the same each time', async () => {
  const xml = bpmn(user('c', 'b', 'a') + flows('c a', 'start a b c end'));
  const diagram = await drawn(xml);
  const order = diagram.shapes.toSorted((a, b) => a.box.x - b.box.x).map(({ id }) => id);
  expect(order).toEqual(['start', 'a', 'b', 'c', 'end']);
  expect((await drawn(xml)).svg).toBe(diagram.svg);
});

test('transitions cross the borders of super-states', async () => {
  const diagram = await drawn(
    jpdl(`<super-state name="a"><state name="x"><transition to="y"/></state><state name="y"><transition to="../b/z"/></state>
      <transition name="again" to="a/x"/><transition name="stop" to="end"/></super-state>
      <super-state name="b"><state name="z"><transition to="../a"/></state></super-state>`),
  );
  expectSound(diagram);
  expect(isWithin(diagram.shape('b/z'), diagram.shape('b'))).toBe(true);
});

test('each node is in its lane, and one of no lane in that of the node before it', async () => {
  const lane = (name: string, ...ids: string[]) =>
    `<lane name="${name}">${ids.map((id) => `<flowNodeRef>${id}</flowNodeRef>`).join('')}</lane>`;
  const diagram = await drawn(
    bpmn(
      `<laneSet>${lane('one', 'start', 'a', 'c')}${lane('two', 'b', 'd')}</laneSet>${user('a', 'b', 'c', 'd')}${flows('start a b d end', 'a c d')}`,
    ),
  );
  expectSound(diagram);
  expectUncluttered(diagram);
  const members = diagram.artifacts.map(({ box }) =>
    diagram.shapes.filter((each) => holds(box, centreOf(each.box))).map(({ id }) => id),
  );
  expect(members).toEqual([
    ['start', 'a', 'c'],
    ['b', 'd', 'end'],
  ]);
});

test("a flow's label stands beside the stretch that is its own", async () => {
  const ways = ['a', 'b', 'c', 'd', 'e'];
  const named = ways.map((id) => flow('g', id).replace(' id=', ` name="to ${id}" id=`));
  const { edge } = await drawn(
    bpmn(`<exclusiveGateway id="g"/>${user(...ways)}${flows('start g')}${named.join('')}`),
  );
  for (const id of ways) {
    const { label, points } = edge(`g-${id}`);
    expect(Math.abs(centreOf(label!.box).y - points.at(-1)!.y)).toBeLessThan(15);
  }
});

function chain(length: number) {
  const ids = Array.from({ length }, (_, index) => `t${index}`);
  return bpmn(user(...ids) + flows(['start', ...ids, 'end'].join(' ')));
}

test('a long chain is folded into rows', async () => {
  const diagram = await drawn(chain(30));
  expectSound(diagram);
  expectUncluttered(diagram);
  expect(boundsOf(diagram.shapes.map(({ box }) => box)).width).toBeLessThan(1500);
});

test('a process that is too large for ELK still gets a diagram', async () => {
  expectSound(await drawn(chain(MOST_FOR_ELK / 2)));
});
