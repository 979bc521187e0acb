/** The drawings that editors save, whole and broken. */
import { centreOf, crosses, grown, holds, overlap, segmentsOf } from '../../src/diagram/geometry';
import { boundary, bpmn, definitions, flows, on, user } from '../support/bpmn';
import { drawn } from '../support/diagram';
import { jpdl } from '../support/jpdl';

const shape = (id: string, [x, y, width = 100, height = 80]: (number | string)[], more = '') =>
  `<BPMNShape bpmnElement="${id}" ${more}><Bounds x="${x}" y="${y}" width="${width}" height="${height}"/></BPMNShape>`;
const line = (id: string, ...points: number[][]) =>
  `<BPMNEdge bpmnElement="${id}">${points.map(([x, y]) => `<waypoint x="${x}" y="${y}"/>`).join('')}</BPMNEdge>`;
const withPlanes = (xml: string, ...planes: string[]) =>
  xml.replace(
    '</definitions>',
    `${planes.map((plane) => `<BPMNDiagram><BPMNPlane>${plane}</BPMNPlane></BPMNDiagram>`).join('')}</definitions>`,
  );

type Drawn = Awaited<ReturnType<typeof drawn>>;
/** From the middle of one node to that of another. */
function offset(diagram: Drawn, from: string, to: string) {
  const [a, b] = [from, to].map((id) => centreOf(diagram.shape(id).box));
  return [Math.round(b.x - a.x), Math.round(b.y - a.y)];
}

describe('BPMN', () => {
  const SIMPLE = bpmn(user('a') + flows('start a end'));
  const ENDS = shape('start', [0, 0, 36, 36]) + shape('end', [600, 0, 36, 36]);

  test('nodes and bends stay where they were drawn, and lines end on the outlines', async () => {
    const diagram = await drawn(
      withPlanes(SIMPLE, ENDS + shape('a', [200, 200]) + line('start-a', [18, 18], [18, 240], [250, 240])),
    );
    expect([diagram.isOwn, offset(diagram, 'start', 'a')]).toEqual([true, [232, 222]]);
    const { x, y } = diagram.shape('start').box;
    expect(
      diagram.edge('start-a').points.map((point) => [Math.round(point.x - x), Math.round(point.y - y)]),
    ).toEqual([
      [18, 36],
      [18, 240],
      [200, 240],
    ]);
  });

  test.each([
    ['a node is missing', ''],
    ['nodes lie on each other', shape('a', [0, 0])],
    ['a coordinate is no number', shape('a', ['NaN', 0])],
    ['a coordinate is absurd', shape('a', [1e12, 0])],
  ])('the layout is automatic if %s', async (_, a) => {
    const diagram = await drawn(withPlanes(SIMPLE, ENDS + a));
    expect([diagram.isOwn, diagram.shapes.length]).toEqual([false, 3]);
  });

  test('a line through another node is led round it', async () => {
    const xml = bpmn(user('a') + flows('start a', 'start end'));
    const diagram = await drawn(
      withPlanes(xml, ENDS + shape('a', [200, -20]) + line('start-end', [18, 18], [618, 18])),
    );
    expect(diagram.isOwn).toBe(true);
    expect(
      segmentsOf(diagram.edge('start-end').points).some((each) => crosses(each, diagram.shape('a').box)),
    ).toBe(false);
  });

  test('a drawing grows until its names fit', async () => {
    const xml = SIMPLE.replace('id="a"', 'id="a" name="Ask the customer for the missing papers"');
    const { label, box } = (await drawn(withPlanes(xml, ENDS + shape('a', [200, 0, 80, 48])))).shape('a');
    expect([label?.lines.join(' '), label?.size]).toEqual(['Ask the customer for the missing papers', 12]);
    expect(box.width).toBeGreaterThan(80);
  });

  test('a boundary event that was not drawn goes on its border', async () => {
    const xml = bpmn(user('a') + boundary('late', 'a', on.timer('PT1H')) + flows('start a end', 'late end'));
    const diagram = await drawn(withPlanes(xml, ENDS + shape('a', [200, 0])));
    const host = diagram.shape('a').box;
    expect([diagram.isOwn, centreOf(diagram.shape('late').box).y]).toEqual([true, host.y + host.height]);
  });

  const NESTED = bpmn(
    `<subProcess id="s">${user('a', 'b')}${flows('a b')}</subProcess>${flows('start s end')}`,
  );

  test.each([
    ['the page', 200],
    ['its own corner', 0],
  ])('the inside of a sub-process may be measured from %s', async (_, left) => {
    const inside = shape('a', [left + 20, 40]) + shape('b', [left + 180, 40]);
    const diagram = await drawn(withPlanes(NESTED, ENDS + shape('s', [200, 0, 300, 160]) + inside));
    expect([diagram.isOwn, offset(diagram, 's', 'a')]).toEqual([true, [-80, 0]]);
  });

  test('the inside of a closed sub-process is drawn below, as its own plane has it', async () => {
    const diagram = await drawn(
      withPlanes(NESTED, ENDS + shape('s', [200, 0]), shape('a', [0, 0]) + shape('b', [30, 150])),
    );
    expect(diagram.shape('s').markers).toEqual(['closed']);
    expect(offset(diagram, 'a', 'b')).toEqual([30, 150]);
    const [{ box: frame }] = diagram.artifacts;
    expect([holds(frame, diagram.shape('b').box), overlap(frame, diagram.shape('s').box)]).toEqual([true, 0]);
  });

  test("it has its own pool, lanes and notes, and not another process's", async () => {
    const xml = definitions(`<collaboration>
      <participant id="us" name="Us" processRef="p"/><participant id="them" name="Them" processRef="q"/>
      <participant id="bank" name="Bank"/><messageFlow id="pay"/><messageFlow id="tell"/></collaboration>
      <process id="p"><laneSet><lane id="l" name="Clerks"/></laneSet>${user('a')}<textAnnotation id="t"><text>Mind</text></textAnnotation></process>
      <process id="q">${user('x', 'y')}${flows('x y')}</process>`);
    const plane = [
      shape('us', [0, 0, 600, 200]) +
        shape('l', [30, 0, 570, 200]) +
        shape('a', [100, 50]) +
        shape('t', [300, 50]),
      shape('bank', [0, -120, 600, 60]) + line('pay', [150, 50], [150, -60]),
      shape('them', [0, 300, 600, 200]) + shape('x', [100, 350]) + line('tell', [150, 130], [150, 350]),
    ];
    const { artifacts, ties } = await drawn(withPlanes(xml, plane.join('')));
    expect(artifacts.map(({ form, name }) => `${form} ${name}`)).toEqual([
      'pool Us',
      'lane Clerks',
      'note Mind',
      'pool Bank',
    ]);
    expect(ties.map(({ kind }) => kind)).toEqual(['message']);
  });

  test('early jBPM 5 has the places in attributes', async () => {
    const xml = definitions(`<process id="p" xmlns:g="http://www.jboss.org/drools/flow/gpd">
      <startEvent id="start" g:x="16" g:y="16" g:width="48" g:height="48"/><userTask id="a" g:x="200" g:y="216"/>
      <sequenceFlow id="f" sourceRef="start" targetRef="a" g:bendpoints="[140,40;140,240]"/></process>`);
    const diagram = await drawn(xml);
    expect([offset(diagram, 'start', 'a'), diagram.edge('f').points.length]).toEqual([[200, 200], 4]);
  });
});

describe('jPDL', () => {
  const XML = jpdl('<state name="a"><transition to="nowhere"/><transition name="done" to="end"/></state>');
  const gpd = (
    root: string,
    edge: string,
  ) => `<${root}><node name="start" x="0" y="0" width="140" height="40"/>
    <node name="a" x="0" y="100" width="140" height="40"><${edge}/><${edge}><bendpoint w1="200" h1="0" w2="0" h2="-100"/></${edge}></node>
    <node name="end" x="200" y="200" width="140" height="40"/></${root}>`;

  test.each([
    ['x/processdefinition.xml', 'x/gpd.xml', gpd('root-container', 'edge')],
    ['x/processdefinition.xml', 'x/gpd.xml', gpd('process-diagram', 'transition')],
    ['x/order.jpdl.xml', 'x/.order.gpd.xml', gpd('root-container', 'edge')],
  ])('%s is drawn by %s', async (source, name, content) => {
    const diagram = await drawn({ [source]: XML, [name]: content });
    expect(offset(diagram, 'start', 'end')).toEqual([200, 200]);
    const [from, bend] = [centreOf(diagram.shape('a').box), diagram.edge('a.2').points[1]];
    expect(bend).toEqual({ x: from.x + 200, y: from.y });
  });

  test.each([
    ['y/gpd.xml', gpd('root-container', 'edge')],
    ['x/gpd.xml', '<root-container'],
  ])('a drawing that is elsewhere or broken is passed over', async (name, content) => {
    expect((await drawn({ 'x/processdefinition.xml': XML, [name]: content })).isOwn).toBe(false);
  });
});

test("Drools Flow's composites have their own coordinates, and their ports find room", async () => {
  const diagram = await drawn(`<process xmlns="http://drools.org/drools-5.0/process" id="p"><nodes>
    <start id="1" x="0" y="100" width="40" height="40"/>
    <composite id="2" name="Inner" x="100" y="50" width="400" height="200">
      <nodes><actionNode id="1" name="Act" x="150" y="60" width="100" height="60"/></nodes>
      <in-ports><in-port type="DROOLS_DEFAULT" nodeId="1"/></in-ports><out-ports><out-port type="DROOLS_DEFAULT" nodeId="1"/></out-ports>
    </composite></nodes><connections><connection from="1" to="2"/></connections></process>`);
  expect([diagram.isOwn, offset(diagram, '1', '2/1')]).toEqual([true, [280, 20]]);
  const [composite, action, ...ports] = ['2', '2/1', '2/(in)', '2/(out)'].map((id) => diagram.shape(id).box);
  for (const port of ports)
    expect([holds(composite, port), overlap(grown(port, 8), action)]).toEqual([true, 0]);
});
