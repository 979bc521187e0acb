import { failureOf, opened, rule, say } from '../support/rules';

const N = 'declare N value : int note : String end\n';
const n = (value: number) => ({ $type: 'N', value });
const saying = (name: string, attributes = '', when = 'N()', then = '') =>
  rule(name, when, say(`"${name}"`) + then, attributes);

test('salience comes first, and then the place in the file', () => {
  const { fire } = opened(
    N +
      saying('a') +
      saying('b', 'salience( $v )', 'N( $v : value )') +
      saying('c') +
      saying('d', 'salience 5'),
  );
  expect(fire(n(9))).toEqual(['b', 'd', 'a', 'c']);
});

test.each([
  ['order', ['a 1', 'a 2', 'b 1', 'b 2']],
  ['depth', ['a 2', 'b 2', 'a 1', 'b 1']],
  ['breadth', ['a 1', 'b 1', 'a 2', 'b 2']],
])('the conflict resolution "%s"', (conflictResolution, lines) => {
  const text = ['a', 'b'].map((name) => rule(name, 'N( $v : value )', say(`"${name} " + $v`))).join('');
  expect(opened(N + text, { conflictResolution }).fire(n(1), n(2))).toEqual(lines);
});

test('a group fires only while it has the focus', () => {
  const { fire } = opened(
    N +
      saying('main', '', 'N()', 'drools.setFocus( "later" );') +
      saying('main too') +
      saying('later', 'agenda-group "later"') +
      saying('never', 'agenda-group "never"') +
      saying('first', 'agenda-group "first" auto-focus true'),
  );
  expect(fire(n(1))).toEqual(['first', 'main', 'later', 'main too']);
});

test('of an activation group, one fires', () => {
  expect(
    opened(N + saying('a', 'activation-group "g"') + saying('b', 'activation-group "g"')).fire(n(1), n(2)),
  ).toEqual(['a']);
});

test('rules that are disabled or out of their dates do not fire', () => {
  const text =
    saying('off', 'enabled false') +
    saying('early', 'date-effective "01-Feb-2026"') +
    saying('late', 'date-expires "01-Jan-2026"') +
    saying('now', 'date-effective "01-Jan-2026"');
  expect(opened(N + text).fire(n(1))).toEqual(['now']);
});

describe('a rule that changes its own fact', () => {
  const counting = (name: string, attributes: string) =>
    saying(name, attributes, '$n : N( value < 5 )', 'modify( $n ) { setValue( $n.getValue() + 1 ) }');

  test('fires again if it reads what it has set', () => {
    expect(opened(N + counting('a', '')).fire(n(2))).toEqual(['a', 'a', 'a']);
  });

  test('does not if it has set something else', () => {
    expect(
      opened(N + saying('a', '', '$n : N( value < 5 )', 'modify( $n ) { setNote( "seen" ) }')).fire(n(2)),
    ).toEqual(['a']);
  });

  test('is kept from waking itself by no-loop, and from being woken at all by lock-on-active', () => {
    expect(opened(N + counting('a', 'no-loop') + counting('b', 'no-loop')).fire(n(2))).toEqual([
      'a',
      'b',
      'a',
    ]);
    expect(opened(N + counting('a', 'lock-on-active') + counting('b', 'lock-on-active')).fire(n(0))).toEqual([
      'a',
      'b',
    ]);
  });
});

test('an "exists" fires again once a firing has found it false', () => {
  const { session, fire } = opened(N + saying('some', '', 'exists N()'));
  expect(fire(n(1), n(2))).toEqual(['some']);
  session.retract(1);
  expect(fire()).toEqual([]);
  session.retract(2);
  expect([fire(), fire(n(3))]).toEqual([[], ['some']]);
});

test('a logical fact lasts while any match holds it up, and takes its own conclusions with it', () => {
  const { session, fire } = opened(`${N} declare Big kind : String @key end declare Alarm end
    ${rule('big', 'N( value > 9 )', 'insertLogical( new Big( "n" ) );')} ${rule('alarm', 'Big()', 'insertLogical( new Alarm() );')}`);
  const types = () => (fire(), session.facts().map((fact) => fact.$type));
  fire(n(10), n(11));
  expect(types()).toEqual(['N', 'N', 'Big', 'Alarm']);
  session.retract(1);
  expect(types()).toEqual(['N', 'Big', 'Alarm']);
  session.update(2, { value: 0 });
  expect(types()).toEqual(['N']);
});

test('halt ends the call, and leaves the rest on the agenda', () => {
  const { fire } = opened(N + saying('a', '', 'N()', 'drools.halt();') + saying('b'));
  expect([fire(n(1)), fire()]).toEqual([['a'], ['b']]);
});

test('rules that fire for ever are stopped, and named', () => {
  const flip = (name: string, from: number) =>
    rule(name, `$n : N( value == ${from} )`, `modify( $n ) { setValue( ${1 - from} ) }`);
  const { fire } = opened(
    N + saying('once', 'salience 1', 'exists N()') + flip('ping', 0) + flip('pong', 1),
    { maxFirings: 1000 },
  );
  expect(failureOf(() => fire(n(0)))).toMatchObject({
    code: 'rule-failed',
    message: expect.stringMatching(/^rules\.drl:\d+:\d+: .*1,000 times.* The last were "pong", "ping"\./),
  });
});
