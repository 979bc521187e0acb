import { readFileSync } from 'node:fs';
import {
  boundary,
  bpmn,
  catching,
  definitions,
  each,
  ending,
  flow,
  flows,
  on,
  throwing,
  undoneBy,
  user,
} from '../support/bpmn';
import { ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';
import { gateway, pathsOf } from '../support/simulation';

/** Each path as its nodes, with how it ends unless it completes. */
const ways = (xml: string) =>
  pathsOf(xml)
    .items.map(({ nodes, outcome }) => nodes.join(' ') + (outcome === 'completed' ? '' : ` (${outcome})`))
    .sort();
const sub = (id: string, inside: string, more = '') =>
  `<subProcess id="${id}" ${more}>${inside}</subProcess>`;

describe('BPMN', () => {
  test('a path has its nodes, its flows and its choices, by the names in the file', () => {
    const choice = `${gateway('exclusive', 'g', 'name="Large?"')}${user('a')}${flows('start g end', 'a end')}
      <sequenceFlow id="yes" name="over 100" sourceRef="g" targetRef="a"/>`;
    expect(pathsOf(bpmn(choice)).items[1]).toEqual({
      nodes: ['start', 'g', 'a', 'end'],
      flows: [
        { id: 'start-g', name: null, from: 'start', to: 'g' },
        { id: 'yes', name: 'over 100', from: 'g', to: 'a' },
        { id: 'a-end', name: null, from: 'a', to: 'end' },
      ],
      choices: ['Large?: over 100'],
      outcome: 'completed',
    });
  });

  test.each([
    [
      'parallel branches are one path',
      gateway('parallel', 'g') +
        gateway('parallel', 'j') +
        user('a', 'b') +
        flows('start g a j end', 'g b j'),
      ['start g a b j end'],
    ],
    [
      'an inclusive split takes each set of its conditions, and its default with none',
      gateway('inclusive', 'g', 'default="g-c"') +
        gateway('inclusive', 'j') +
        user('a', 'b', 'c') +
        flow('g', 'a', 'x') +
        flow('g', 'b', 'y') +
        flows('start g c j end', 'a j', 'b j'),
      ['start g a b j end', 'start g a j end', 'start g b j end', 'start g c j end'],
    ],
    [
      'one event of a race comes first',
      gateway('eventBased', 'g') +
        catching('a', on.message('m')) +
        catching('b', on.timer('P1D')) +
        flows('start g a end', 'g b end'),
      ['start g a end', 'start g b end'],
    ],
    [
      'a loop is left out, or taken once',
      user('a', 'b') + gateway('exclusive', 'g') + flows('start a g end', 'g b a'),
      ['start a g b a g end', 'start a g end'],
    ],
    [
      'a boundary event takes the place of the way out, or comes beside it',
      user('a', 'b', 'c') +
        boundary('late', 'a', on.timer('PT1H')) +
        boundary('asked', 'a', on.message('m'), false) +
        flows('start a end', 'late b', 'asked c'),
      ['start a asked c end', 'start a asked c late b', 'start a end', 'start a late b'],
    ],
    [
      'an error goes from its end event to its boundary',
      sub(
        's',
        `<startEvent id="in"/>${gateway('exclusive', 'g')}${ending('out')}${ending('fail', on.error('E'))}${flows('in g out', 'g fail')}`,
      ) +
        boundary('caught', 's', on.error('E')) +
        user('mend') +
        flows('start s end', 'caught mend'),
      ['start s in g fail caught mend', 'start s in g out end'],
    ],
    [
      'an error that nothing catches aborts',
      ending('fail', on.error('E')) + flows('start fail'),
      ['start fail (aborted)'],
    ],
    [
      'an event sub-process runs or not',
      user('a') +
        flows('start a end') +
        sub(
          's',
          `<startEvent id="in" isInterrupting="false">${on.signal('go')}</startEvent>${user('b')}${flows('in b')}`,
          'triggeredByEvent="true"',
        ),
      ['start a end', 'start a s in b end'],
    ],
    [
      'a link is followed',
      throwing('out', '<linkEventDefinition name="x"/>') +
        catching('in', '<linkEventDefinition name="x"/>') +
        flows('start out', 'in end'),
      ['start out in end'],
    ],
    [
      'a terminate end event lets the other branch be seen',
      gateway('parallel', 'g') +
        user('a', 'b') +
        ending('stop', on.terminate) +
        flows('start g stop', 'g a b end'),
      ['start g stop a b end'],
    ],
    [
      'compensation undoes what has completed, and not what has failed',
      user('a', 'undo') +
        undoneBy('a', 'undo') +
        boundary('failed', 'a', on.error()) +
        throwing('t', on.compensate) +
        flows('start a t end', 'failed t'),
      ['start a failed t end', 'start a t undo end'],
    ],
    [
      'a multi-instance activity is done once',
      `<userTask id="a">${each('items')}</userTask>${flows('start a end')}`,
      ['start a end'],
    ],
    [
      'a parallel join after an exclusive split gets stuck',
      gateway('exclusive', 'g') +
        gateway('parallel', 'j') +
        user('a', 'b') +
        flows('start g a j end', 'g b j'),
      ['start g a j (stuck)', 'start g b j (stuck)'],
    ],
    [
      'a loop with no way out is said to have none',
      user('a', 'b') + flows('start a b a'),
      ['start a b (endless)'],
    ],
    [
      'each start event begins paths of its own',
      `<startEvent id="mailed">${on.message('m')}</startEvent>${user('a')}${flows('start end', 'mailed a end')}`,
      ['mailed a end', 'start end'],
    ],
  ])('%s', (_, body, expected) => {
    expect(ways(bpmn(body))).toEqual(expected);
  });

  test('a model with too many paths stops at the limit, and says so', () => {
    const diamonds = (count: number) =>
      bpmn(
        Array.from({ length: count }, (_, n) => {
          const next = n + 1 < count ? `g${n + 1}` : 'end';
          return (
            gateway('exclusive', `g${n}`) + user(`a${n}`) + flows(`g${n} a${n} ${next}`, `g${n} ${next}`)
          );
        }).join('') + flows('start g0'),
      );
    expect(pathsOf(diamonds(40), 50)).toMatchObject({
      items: { length: 50 },
      cutShort: 'The list stops at the limit of 50 paths. There are more.',
    });
    expect(pathsOf(diamonds(3), 8)).toMatchObject({ items: { length: 8 }, cutShort: null });
  });

  test('a process with no way in is refused', () => {
    const xml = definitions(`<process id="p">${user('a', 'b')}${flows('a b a')}</process>`);
    expect(() => pathsOf(xml)).toThrow('has no start');
  });
});

describe('jPDL', () => {
  test.each([
    ['an end', '<transition name="out" to="end"/>', 'The list stops at the limit of 100 paths'],
    ['no end', '', 'ways that never end'],
  ])('states that all lead to each other, with %s, are cut short', (_, exit, reason) => {
    const names = [...'abcdefghij'];
    const transitions = names.map((to) => `<transition name="${to}" to="${to}"/>`).join('');
    const { items, cutShort } = pathsOf(
      jpdl(names.map((name) => `<state name="${name}">${transitions}${exit}</state>`).join('')),
      100,
    );
    expect([items.length > 0, cutShort]).toEqual([true, expect.stringContaining(reason)]);
  });

  test("a super-state's transition leaves each of its nodes", () => {
    const body = `<super-state name="a">
      <state name="x"><transition to="y"/></state><state name="y"><transition to="../end"/></state>
      <transition name="cancel" to="cancelled"/></super-state><end-state name="cancelled"/>`;
    expect(ways(jpdl(body))).toEqual([
      'start a a/x a/y cancelled',
      'start a a/x a/y end',
      'start a a/x cancelled',
    ]);
  });

  test("a task's transitions, a handler's and a timer's are all choices", () => {
    const body = `<task-node name="a"><task/><timer duedate="1 day" transition="late"/>
      <transition name="ok" to="b"/><transition name="late" to="end"/></task-node>
      <node name="b"><action class="com.acme.Route"/><transition name="x" to="end"/><transition name="y" to="c"/></node>
      <state name="c"/>`;
    expect(ways(jpdl(body))).toEqual(['start a b c (stuck)', 'start a b end', 'start a end']);
  });
});

test('Drools Flow: an OR split, and an event node that a join waits for', () => {
  const constraint = (to: number) =>
    `<constraint toNodeId="${to}" name="constraint" type="code" dialect="mvel">x</constraint>`;
  const connections = ['1 2', '2 3', '2 4', '3 5', '4 5', '5 7', '6 7', '7 8']
    .map((pair) => pair.replace(/(\d) (\d)/, '<connection from="$1" to="$2"/>'))
    .join('');
  const xml = `<process xmlns="http://drools.org/drools-5.0/process" id="p"><nodes><start id="1"/>
    <split id="2" name="Which" type="3"><constraints>${constraint(3)}${constraint(4)}</constraints></split>
    <ruleSet id="3" name="A" ruleFlowGroup="a"/><ruleSet id="4" name="B" ruleFlowGroup="b"/><join id="5" type="5"/>
    <eventNode id="6"><eventFilters><eventFilter type="eventType" eventType="go"/></eventFilters></eventNode>
    <join id="7" type="1"/><end id="8"/></nodes><connections>${connections}</connections></process>`;
  const { items } = pathsOf(xml);
  expect(items.map(({ choices }) => choices[0]).sort()).toEqual(['Which: A', 'Which: A and B', 'Which: B']);
  expect(items.map(({ nodes, outcome }) => [nodes.includes('6'), outcome])).toEqual(
    Array(3).fill([true, 'completed']),
  );
});

test('the example has eight', () => {
  expect(pathsOf(readFileSync(`${ROOT}/definitions/returns/returns.bpmn`, 'utf8')).items).toHaveLength(8);
});
