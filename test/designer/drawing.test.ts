/** What the canvas changes in a file, and all that it leaves. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Bpmn } from '../../src/console/design/document/bpmn';
import type { Bounds, Figure } from '../../src/console/design/document/figure';
import { parseTags } from '../../src/console/design/document/parse';
import { rootsOf } from '../../src/console/design/document/reading';
import { crosses, grown, segmentsOf } from '../../src/diagram/geometry';
import { Diagnostics } from '../../src/model/diagnostics';
import { readSources } from '../../src/readers';
import { parseXml } from '../../src/readers/xml/parse';
import { bpmn, definitions, flows } from '../support/bpmn';
import { drawn, ODD, redrawn } from '../support/designer';

const box = (x: number, y: number, width = 100, height = 80) => ({ x, y, width, height });
const overlap = (a: Bounds, b: Bounds) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const holds = (a: Bounds, b: Bounds) =>
  a.x <= b.x && a.y <= b.y && a.x + a.width >= b.x + b.width && a.y + a.height >= b.y + b.height;
const shape = (id: string, { x, y, width, height }: Bounds) =>
  `<BPMNShape bpmnElement="${id}"><Bounds x="${x}" y="${y}" width="${width}" height="${height}"/></BPMNShape>`;
const laidOut = (text: string, ...shapes: string[]) =>
  text.replace('</definitions>', `<BPMNDiagram><BPMNPlane>${shapes.join('')}</BPMNPlane></BPMNDiagram>$&`);

describe('a file keeps all that the editor does not know', () => {
  test('with no change, it is the same text', () => expect(redrawn(ODD)).toBe(ODD));

  test('a move changes one number, and a new name one value', () => {
    expect(redrawn(ODD, (_, at) => (at('2').bounds = box(210, 100)))).toBe(ODD.replace('"200.0"', '"210"'));
    expect(redrawn(ODD, (_, at) => (at('2').label = 'A <"b">'))).toBe(
      ODD.replace('Work', 'A &lt;&quot;b&quot;&gt;'),
    );
  });

  test('another kind of task keeps its mappings, scripts and foreign parts', () => {
    expect(redrawn(ODD, (_, at) => (at('2').type = 'userTask'))).toBe(
      ODD.replaceAll('b:task', 'b:userTask').replace(' j:taskName="Log"', ''),
    );
  });

  test("a new node is written with the file's prefixes and indent, and deleting it leaves no trace", () => {
    const added = redrawn(ODD, (drawing, at) =>
      drawing.set('new', { ...at('2'), id: 'new', type: 'manualTask', label: undefined, bounds: box(1, 2) }),
    );
    expect(added).toContain('</b:sequenceFlow>\n\t\t<b:manualTask id="new"/>\n');
    expect(added).toContain('<bd:BPMNShape id="new_di" bpmnElement="new">\n\t\t\t<c:Bounds x="1" y="2"');
    expect(redrawn(added, (drawing) => drawing.delete('new'))).toBe(ODD);
  });

  test('a copy has all that its original has, under ids of its own', () => {
    const origin = String(new Bpmn(ODD).part('2'));
    const copied = redrawn(ODD, (drawing, at) => drawing.set('copy', { ...at('2'), id: 'copy', origin }));
    expect(copied).toContain(origin);
    expect(copied).toContain(origin.replace('id="2"', 'id="copy"').replaceAll('2_in', 'copy_in'));
  });

  test('deleting a node takes only what refers to it', () => {
    const left = redrawn(ODD, (drawing) => ['2', '1-2', '2-end'].forEach((id) => drawing.delete(id)));
    expect(left).not.toMatch(/"2"|1-2|2-end/);
    for (const kept of ['Between nodes', '<x:unknown id="u"/>', 'id="loose"', 'not declared'])
      expect(left).toContain(kept);
  });

  test('any text that is set is read back, by this parser and by that of the readers', () => {
    const texts = fc.string({ unit: fc.constantFrom(...'<>&"\' \n\tä😀', ']]>', '&amp;', '<!--') });
    fc.assert(
      fc.property(
        texts,
        fc.constantFrom('<a/>', '<a><![CDATA[x]]></a>', "<a b='1'>x<!--c--></a >"),
        (text, xml) => {
          const top = parseTags(xml);
          top.children()[0].set('b', text).text = text;
          const [ours, theirs] = [parseTags(String(top)).child(), parseXml(String(top), new Diagnostics(''))];
          expect([ours?.get('b'), ours?.text, theirs?.attribute('b'), theirs?.text]).toEqual(
            Array(4).fill(text),
          );
        },
      ),
      { seed: 1 },
    );
  });
});

test.each([
  [bpmn('<task id="start"/>'), 'Two of its elements have the id "start"'],
  [bpmn('<task id="a">'), 'malformed in line 6'],
  [`<!DOCTYPE definitions [<!ENTITY e "x">]>${bpmn('')}`, 'entities'],
  [definitions('<choreography id="c"/>'), 'no process'],
])('what cannot be drawn safely is refused (%#)', (text, reason) => {
  expect(() => new Bpmn(text)).toThrow(reason);
});

test("a gateway's direction and a node's lists follow the flows", () => {
  const text = bpmn(
    `<parallelGateway id="g"><incoming>start-g</incoming></parallelGateway>${flows('start g end')}`,
  );
  const split = redrawn(text, (drawing, at) => drawing.set('more', { ...at('g-end'), id: 'more' }));
  const gateway = new Bpmn(split).part('g');
  expect(gateway?.get('gatewayDirection')).toBe('Diverging');
  expect(gateway?.children().map(({ text: id }) => id)).toEqual(['start-g', 'g-end', 'more']);
});

test('a node changes its lane only by crossing a border', () => {
  const lanes =
    '<laneSet><lane id="x"><flowNodeRef>a</flowNodeRef></lane><lane id="y"/></laneSet><task id="a"/>';
  const text = laidOut(
    bpmn(lanes),
    shape('x', box(0, 0, 900, 200)),
    shape('y', box(0, 200, 900, 200)),
    shape('a', box(50, 500)),
  );
  const laneAfter = (bounds: Bounds) =>
    [...drawn(redrawn(text, (_, at) => (at('a').bounds = bounds))).drawing.values()].find(({ members }) =>
      members?.includes('a'),
    )?.id;
  expect([laneAfter(box(90, 500)), laneAfter(box(90, 250))]).toEqual(['x', 'y']);
});

describe('layouts', () => {
  test('a file with none gets one, and is the same process', () => {
    const ends = fc.tuple(fc.nat(5), fc.nat(5));
    const kinds = fc.array(fc.constantFrom('task', 'exclusiveGateway', 'intermediateThrowEvent'), {
      minLength: 6,
      maxLength: 6,
    });
    const meaning = (content: string) =>
      readSources([{ name: 'p.bpmn', content }]).definitions.map(({ definition }) => definition.nodes);
    fc.assert(
      fc.property(kinds, fc.uniqueArray(ends, { selector: String, maxLength: 10 }), (types, pairs) => {
        const nodes = types.map((type, index) => `<${type} id="n${index}"/>`).join('');
        const text = bpmn(nodes + flows('start n0', ...pairs.map(([from, to]) => `n${from} n${to}`)));
        const saved = redrawn(text);
        const boxes = [...drawn(saved).drawing.values()].flatMap(({ bounds }) => bounds ?? []);
        expect([drawn(text).placed, drawn(saved).placed]).toEqual([8, 0]);
        expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
        expect(saved.match(/<bpmndi:BPMNEdge /g)).toHaveLength(pairs.length + 1);
        expect(meaning(saved)).toEqual(meaning(text));
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test.each(['order', 'booking', 'purchase', 'returns', 'weather'])(
    'no flow of %s runs through a shape',
    (name) => {
      const text = readFileSync(`${__dirname}/../../definitions/${name}/${name}.bpmn`, 'utf8');
      const figures = [...drawn(text).drawing.values()];
      const lines = figures
        .filter(({ type }) => type === 'sequenceFlow')
        .flatMap(({ waypoints }) => segmentsOf(waypoints ?? []));
      const isCrossed = ({ type, isExpanded, bounds }: Figure) =>
        type !== 'lane' && !isExpanded && bounds && lines.some((line) => crosses(line, grown(bounds, -3)));
      expect(lines.length).toBeGreaterThan(2);
      expect(figures.filter(isCrossed).map(({ id }) => id)).toEqual([]);
    },
  );

  test('pools, lanes and sub-processes hold what is theirs', () => {
    const { drawing } = drawn(
      definitions(`<collaboration id="c"><participant id="us" processRef="p"/><participant id="them"/>
        <messageFlow id="mail" sourceRef="a" targetRef="them"/></collaboration>
      <process id="p"><laneSet><lane id="x"><flowNodeRef>a</flowNodeRef></lane><lane id="y"><flowNodeRef>s</flowNodeRef></lane></laneSet>
        <task id="a"/><subProcess id="s"><task id="b"/></subProcess><boundaryEvent id="e" attachedToRef="a"/>${flows('a s')}</process>`),
    );
    const at = (id: string) => drawing.get(id)?.bounds as Bounds;
    for (const [outer, inner] of ['us x', 'us y', 'x a', 'y s', 's b'].map((pair) => pair.split(' ')))
      expect([outer, inner, holds(at(outer), at(inner))]).toEqual([outer, inner, true]);
    expect([overlap(at('us'), at('them')), overlap(at('a'), at('e'))]).toEqual([false, true]);
    expect(drawing.get('mail')?.waypoints?.at(-1)?.y).toBe(at('them').y);
  });

  test("what has a place keeps it, and jBPM 5's places inside a sub-process are understood", () => {
    const text = laidOut(
      bpmn('<subProcess id="s"><task id="a"/></subProcess>'),
      ...[shape('start', box(0, 0, 36, 36)), shape('s', box(300, 300, 200, 200)), shape('a', box(20, 20))],
    );
    const { drawing, placed } = drawn(text);
    expect(placed).toBe(1);
    expect(drawing.get('s')).toMatchObject({ isExpanded: true, bounds: box(300, 300, 200, 200) });
    expect(drawing.get('a')?.bounds).toEqual(box(320, 320));
    expect(drawing.get('end')?.bounds?.y).toBeGreaterThan(500);
  });

  test('processes that share no pool are drawings of their own', () => {
    const text = definitions(
      '<process id="empty"/><process id="p"><task id="a"/></process><process id="q"><task id="b"/></process>',
    );
    expect(rootsOf(new Bpmn(text)).map(({ id }) => id)).toEqual(['p', 'q', 'empty']);
    expect(redrawn(text, (drawing) => drawing.delete('a'))).toContain(
      '<process id="q"><task id="b"/></process>',
    );
  });
});
