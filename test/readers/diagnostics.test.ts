import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { readSources } from '../../src/readers';
import { ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';

const check = (content: string) => readSources([{ name: 'p.xml', content }]).diagnostics;
const END = '<transition to="end"/>';
const state = (inner: string) => `<state name="a">${inner}${END}</state>`;
const onEnter = (action: string) => state(`<event type="node-enter">${action}</event>`);
const task = (attributes: string, inner = '') =>
  `<task-node name="a"><task ${attributes}>${inner}</task>${END}</task-node>`;
const forked = (first: string, second: string, inB: string) =>
  `<fork name="a"><transition ${first} to="j"/><transition ${second} to="b"/></fork><state name="b">${inB}</state><join name="j">${END}</join>`;
const call = (inner: string) =>
  `<process-state name="a"><sub-process name="q"/>${END}${inner}</process-state>`;

test('reports all faults of a file in one pass, each at its line and column', () => {
  const found = check(`<process-definition name="p">
  <start-state name="start"><transition to="Review"/></start-state>
  <state name="review">
    <timer duedate="3 dais"/>
    <event type="node-enter">
      <script>
        if (a &lt; 1) {
          b = = 2;
        }
      </script>
    </event>
    <transition to="review" condition="#{a &gt;}"/>
  </state>
</process-definition>`);
  expect(found.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`)).toEqual([
    'p.xml:2:41 unknown-target',
    'p.xml:4:12 invalid-duration',
    'p.xml:8:15 script-syntax',
    'p.xml:12:48 script-syntax',
  ]);
  expect(found[0]?.hint).toBe('Use "review".');
});

test.each([
  ['<process-definition>\n  <state>\n</process-definition>', 3, 1, /does not match <state> from line 2/],
  ['<process-definition>\n  <state>', 2, 9, /ends inside <state>/],
  ['<process-definition>\n<script>a && b</script></process-definition>', 2, 12, /entity/],
  ['<process-definition name="a" name="b"/>', 1, 30, /twice/],
  ['<process-definition/>\n<process-definition/>', 2, 1, /after the end/],
  ['', 1, 1, /no XML/],
  ['<process xmlns="http://jbpm.org/4.4/jpdl"/>', 1, 1, /jPDL 4/],
  ['<pageflow-definition/>', 1, 1, /Seam pageflow/],
])('refuses %j', (xml, line, column, message) => {
  expect(check(xml)).toMatchObject([
    {
      severity: 'error',
      line,
      column,
      message: expect.stringMatching(message),
      hint: expect.stringMatching(/\w/),
    },
  ]);
});

/** A code, a process that has the fault, and the nearest that does not. */
const CASES = [
  ['duplicate-node', state('') + state(''), state('')],
  ['misplaced-transition', state('<transition to="start"/>'), state('')],
  ['missing-attribute', state('<timer/>'), state('<timer duedate="1 day"/>')],
  ['invalid-value', task('priority="urgent"'), task('priority="highest"')],
  ['invalid-duration', task('duedate="#{d} 2 days"'), task('duedate="#{d} + 2 days"')],
  [
    'fork-script',
    `<fork name="a"><script>x = 1;</script>${END}</fork>`,
    `<fork name="a"><script><expression>x = l;</expression><variable name="x"/></script>${END}</fork>`,
  ],
  ['ignored', state('<assignment actor-id="ann"/>'), state('')],
  ['ignored', task('swimlan="x"'), task('')],
  ['missing-class', onEnter('<action/>'), onEnter('<action class="A"><anything goes="here"/></action>')],
  [
    'unknown-action',
    onEnter('<action name="x" ref-name="x"/>'),
    `<action name="x" class="A"/>${onEnter('<action ref-name="x"/>')}`,
  ],
  ['unknown-swimlane', task('swimlane="x"'), `<swimlane name="x"/>${task('swimlane="x"')}`],
  ['custom-event', state('<event type="node-entered"/>'), onEnter('')],
  [
    'needs-directory',
    task('', '<assignment expression="previous --> group(x)"/>'),
    task('', '<assignment expression="user(ann)"/>'),
  ],
  [
    'comment-hides-code',
    onEnter('<script>// first\nx = 1;</script>'),
    onEnter('<script>x = "http://x"; /* // */ y = 1; // last</script>'),
  ],
  [
    'unknown-class',
    onEnter('<script>com.acme.Ledger.post(1);</script>'),
    onEnter('<script>java.lang.Math.abs(order.total);</script>'),
  ],
  ['unknown-class', onEnter('<script>new Order(1);</script>'), onEnter('<script>new Order();</script>')],
  ['sleep-ignored', onEnter('<script>Thread.sleep(5);</script>'), onEnter('')],
  [
    'text-identity',
    onEnter('<script>b = s == "x";</script>'),
    onEnter('<script>b = s.equals("x");</script>'),
  ],
  [
    'constant-condition',
    '<state name="a"><transition to="end" condition="n > 1"/></state>',
    '<state name="a"><transition to="end" condition="#{n > 1}"/></state>',
  ],
  [
    'node-waits',
    `<node name="a"><script>x = 1;</script>${END}</node>`,
    `<node name="a"><script>executionContext.leaveNode();</script>${END}</node>`,
  ],
  [
    'exception-wrapped',
    state('<exception-handler exception-class="java.io.IOException"/>'),
    state('<exception-handler exception-class="java.lang.Exception"/>'),
  ],
  ['unreachable', `${state('')}<state name="b"/>`, state('')],
  [
    'duplicate-transition',
    state('<transition name="x" to="a"/><transition name="x" to="end"/>'),
    state('<transition name="x" to="a"/>'),
  ],
  [
    'join-never-releases',
    forked('', '', '<transition to="j"/>'),
    forked('name="x"', 'name="y"', '<transition to="j"/>'),
  ],
  [
    'join-never-releases',
    forked('name="x"', 'name="y"', ''),
    forked('name="x"', 'name="y"', '<transition to="j"/>'),
  ],
  [
    'join-bypassed',
    forked('name="x"', 'name="y"', END),
    forked('name="x"', 'name="y"', '<transition to="j"/>'),
  ],
  ['join-without-fork', `<join name="a">${END}</join>`, `<merge name="a">${END}</merge>`],
  ['transition-never-taken', call('<transition name="late" to="end"/>'), call('')],
  [
    'child-runs-on',
    call('<timer duedate="1 day" transition="done"/>').replace('<transition', '<transition name="done"'),
    call('<timer duedate="1 day"/>'),
  ],
  [
    'timer-transition',
    state('<timer duedate="1 day" transition="end"/>'),
    state('<timer duedate="1 day" transition="x"/><transition name="x" to="end"/>'),
  ],
  [
    'repeat-ignored',
    state('<timer duedate="1 day" repeat="yes" transition="x"/><transition name="x" to="end"/>'),
    state('<timer duedate="1 day" repeat="yes"/>'),
  ],
  [
    'unknown-timer',
    onEnter('<cancel-timer name="x"/>'),
    onEnter('<create-timer name="x" duedate="1 day"/><cancel-timer name="x"/>'),
  ],
  [
    'timer-restarts',
    `<super-state name="a"><timer duedate="1 day"/><state name="b"/>${END}</super-state>`,
    `<super-state name="a"><state name="b"/>${END}</super-state>`,
  ],
] as const;

test.each(CASES)('%s', (code, wrong, right) => {
  expect(check(jpdl(wrong)).map((each) => each.code)).toEqual([code]);
  expect(check(jpdl(right))).toEqual([]);
});

test('a target that lies outside the super-state only warns, and says how to reach it', () => {
  expect(check(jpdl(`<super-state name="a"><state name="b">${END}</state></super-state>`))).toContainEqual(
    expect.objectContaining({ code: 'unknown-target', severity: 'warning', hint: 'Use "/end".' }),
  );
});

test('the manual explains exactly the codes that can be reported', () => {
  const sources = readdirSync(path.join(ROOT, 'src'), { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.ts'),
  );
  const reported = sources.flatMap((file) => [
    ...readFileSync(path.join(ROOT, 'src', file), 'utf8').matchAll(
      /iagnostics\.(?:error|warning)\(\s*'([\w-]+)'/g,
    ),
  ]);
  const explained = [
    ...readFileSync(path.join(ROOT, 'docs/diagnostics.md'), 'utf8').matchAll(/^\| `([\w-]+)`/gm),
  ];
  expect(new Set(explained.map(([, code]) => code))).toEqual(new Set(reported.map(([, code]) => code)));
});
