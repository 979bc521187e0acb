import fc from 'fast-check';
import { drawablesIn } from '../../src/diagram/files';
import { marksOf, pathOf } from '../../src/diagram/marks';
import { widthOf, wrap } from '../../src/diagram/text';
import {
  boundary,
  bpmn,
  catching,
  each,
  ending,
  flows,
  on,
  started as startedBpmn,
  throwing,
} from '../support/bpmn';
import { drawn, elementsWith, marksIn } from '../support/diagram';
import { ROOT } from '../support/files';
import { jpdl, started } from '../support/jpdl';

const { check, faultsOf } = jest.requireActual('../../scripts/check-diagrams');

test("BPMN's elements have BPMN's notation", async () => {
  const { shape } = await drawn(
    bpmn(`<userTask id="a">${each('list')}</userTask><sendTask id="send"/><task id="plain"/><callActivity id="call" calledElement="q"/>
      ${boundary('late', 'a', on.timer('PT1H'), false)}${catching('wait', on.signal('s') + on.message('m'))}
      ${throwing('tell', on.signal('s'))}${ending('stop', on.terminate)}<inclusiveGateway id="or"/>
      <subProcess id="on" triggeredByEvent="true"><startEvent id="hear" isInterrupting="false">${on.message('m')}</startEvent></subProcess>`),
  );
  expect(shape('a')).toMatchObject({ form: 'activity', icon: 'user', markers: ['parallel-each'] });
  expect(shape('send')).toMatchObject({ icon: 'message', isFilled: true });
  expect(shape('plain').icon).toBeUndefined();
  expect(shape('call')).toMatchObject({ border: 'thick' });
  expect(shape('late')).toMatchObject({ icon: 'timer', border: 'double', isDashed: true, host: { id: 'a' } });
  expect(shape('wait')).toMatchObject({ icon: 'multiple', border: 'double' });
  expect(shape('tell')).toMatchObject({ icon: 'signal', border: 'double', isFilled: true });
  expect(shape('stop')).toMatchObject({ icon: 'terminate', border: 'thick' });
  expect(shape('or')).toMatchObject({ form: 'gateway', icon: 'inclusive' });
  expect([shape('on').isDashed, shape('hear').isDashed, shape('start').isDashed]).toEqual([
    true,
    true,
    false,
  ]);
});

test('a node that only a configured module knows is drawn with that', () => {
  const source = { name: 'p.xml', content: jpdl('<sms name="a"><transition to="end"/></sms>') };
  const modules = [{ name: 'sms', unprefixed: ['sms'], nodes: { sms: () => undefined } }];
  const [{ definition }] = drawablesIn([source], modules).found;
  expect(definition.nodes.map(({ id }) => id)).toEqual(['start', 'a', 'end']);
});

test('every example is drawn, in each dialect', async () => {
  const log = jest.spyOn(console, 'log').mockImplementation();
  expect(await check([`${ROOT}/definitions`])).toBe(true);
  log.mockRestore();
});

test('the check of a folder notices what is missing or out of place', async () => {
  const { definition, svg } = await drawn(jpdl('<state name="a"><transition to="end"/></state>'));
  expect(faultsOf(definition, svg.replace('data-node="a"', ''))).toEqual(['the node "a" is not drawn']);
  expect(faultsOf(definition, svg.replace('data-flow="a.1"', ''))).toEqual([
    'the flow from "a" to "end" is not drawn',
  ]);
  expect(faultsOf(definition, svg.replace(/data-box="/, '$&9'.padEnd(7, '9')))).toEqual([
    'the node "start" is not on the page',
  ]);
  expect(faultsOf(definition, svg.replace(' d="M', ' d="MNaN '))).toEqual(['a coordinate is not finite']);
});

test('names stay text, and a picture has no style, script or link', async () => {
  const name = `</title><script>alert("x")</script> & 'so on'`;
  const written = name.replace(/[<&"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const { svg } = await drawn(
    jpdl(
      `<state name="a"><transition name="${written}" to="${written}"/></state><state name="${written}"/>`,
      written,
    ),
  );
  expect(elementsWith(svg, 'data-node')[name].textContent).toContain(name);
  expect(elementsWith(svg, 'data-flow')['a.1'].getAttribute('data-name')).toBe(name);
  expect(svg).not.toMatch(/<(script|style|a|image|foreignObject)\b| (style|href)=/);
});

test('lines are no wider than they may be, and lose nothing unless they say so', () =>
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme', maxLength: 60 }),
      fc.integer({ min: 30, max: 200 }),
      (text, width) => {
        const lines = wrap(text, width, 12);
        expect(lines.filter((line) => widthOf(line) > width)).toEqual([]);
        expect(lines.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
        if (lines.length > 2)
          expect(wrap(text, width, 12, 2)).toEqual([lines[0], expect.stringMatching(/…$/)]);
      },
    ),
    { seed: 10 },
  ));

describe("the engine's ids find their shapes", () => {
  type Instance = Awaited<ReturnType<typeof started>>['instance'];
  const marked = async (xml: string, instance: Instance) =>
    (await drawn(xml, marksOf(instance.view, pathOf(instance.trail)))).svg;

  test('in jPDL, with two transitions between the same nodes, and one of a super-state', async () => {
    const body = `<state name="a"><transition name="one" to="g"/><transition name="two" to="g"/></state>
      <super-state name="g"><state name="x"/><transition name="out" to="f"/></super-state>
      <fork name="f"><transition name="l/r" to="b"/><transition name="r" to="c"/></fork>
      <state name="b"/><node name="c"><script>throw new RuntimeException("no");</script></node>`;
    const { instance } = await started(body);
    await instance.signal({ transition: 'two' });
    await instance.signal({ transition: 'out' });
    const svg = await marked(jpdl(body), instance);
    expect(marksIn(svg)).toEqual({
      start: 'path',
      a: 'path',
      g: 'path',
      'g/x': 'path',
      f: 'path',
      b: 'token',
      c: 'incident',
    });
    expect(Object.keys(marksIn(svg, 'data-flow')).sort()).toEqual(['a.2', 'f.1', 'f.2', 'g.1', 'start.1']);
  });

  test('in BPMN, where a sub-process and a loop have tokens of their own', async () => {
    const body = `<subProcess id="s"><userTask id="a">${each('list')}</userTask></subProcess>${flows('start s end')}`;
    const { instance } = await startedBpmn(body, { variables: { list: [1, 2, 3] } });
    const svg = await marked(bpmn(body), instance);
    expect(marksIn(svg)).toEqual({ start: 'path', s: 'path', a: 'token' });
    expect(marksIn(svg, 'data-flow')).toEqual({ 'start-s': 'path' });
    expect(elementsWith(svg, 'data-on').a.textContent).toBe('3');
  });
});
