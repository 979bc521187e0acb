import { opened, rule, say } from '../support/rules';

const START = Date.parse('2026-01-05T09:00:00Z');
const SPANS = ['A', 'B']
  .map(
    (type) =>
      `declare ${type} @role( event ) @timestamp( at ) @duration( length ) @expires( 1h ) at : long length : long end\n`,
  )
  .join('');
const span = ($type: string, from: number, to: number) => ({
  $type,
  at: START + from * 1000,
  length: (to - from) * 1000,
});

/** How an A lies to a B that lasts from second 10 to second 20. */
const PLACES: Record<string, [number, number]> = {
  before: [2, 5],
  meets: [5, 10],
  overlaps: [5, 15],
  starts: [10, 15],
  during: [12, 15],
  finishes: [15, 20],
  coincides: [10, 20],
  finishedby: [5, 20],
  includes: [5, 25],
  startedby: [10, 25],
  overlappedby: [15, 25],
  metby: [20, 25],
  after: [22, 25],
};

test.each(Object.entries(PLACES))(
  'of the thirteen temporal operators, only "%s" holds for %j',
  (operator, [from, to]) => {
    const rules = Object.keys(PLACES).map((each) =>
      rule(each, `$b : B() A( this ${each} $b )`, say(`"${each}"`)),
    );
    expect(opened(SPANS + rules.join('')).fire(span('B', 10, 20), span('A', from, to))).toEqual([operator]);
  },
);

test('an operator takes bounds', () => {
  const { fire } = opened(
    SPANS + rule('r', '$b : B() A( this after[ 2s, 4s ] $b, $at : at )', say(`( $at - ${START}L ) / 1000`)),
  );
  expect(fire(span('B', 10, 20), ...[21, 22, 24, 25].map((second) => span('A', second, second)))).toEqual([
    '22',
    '24',
  ]);
});

const READING = 'declare Reading @role( event ) value : int end\n';
const reading = (value: number) => ({ $type: 'Reading', value });

test.each([
  ['time( 90s )', ['1', '3', '6']],
  ['length( 1 )', ['1', '2', '4']],
])('window:%s', (window, sums) => {
  const { session, fire } = opened(
    READING +
      rule('r', `accumulate( Reading( $v : value ) over window:${window}; $sum : sum( $v ) )`, say('$sum')),
  );
  const printed = [1, 2, 4].flatMap((value) => (session.advance('1m'), fire(reading(value))));
  expect(printed).toEqual(sums);
});

test('an event goes once no rule can match it any more', () => {
  const { session, fire } = opened(
    READING + rule('r', '$a : Reading() Reading( this != $a, this after[ 0s, 1m ] $a )'),
  );
  fire(reading(1));
  session.advance('1m');
  expect([fire(), session.facts().length]).toEqual([[], 1]);
  session.advance('1s');
  expect([fire(), session.facts().length]).toEqual([[], 0]);
});

test('a rule about what does not follow waits until that is certain', () => {
  const { session, fire, printed } = opened(
    READING +
      rule(
        'r',
        '$a : Reading( value > 0 ) not Reading( value == 0, this after[ 0s, 10s ] $a )',
        say('$a.getValue()'),
      ),
  );
  fire(reading(1));
  session.advance('5s');
  fire(reading(0));
  session.advance('1s');
  expect(fire(reading(2))).toEqual([]);
  expect(session.nextDeadline!.getTime()).toBeLessThanOrEqual(START + 16_000);
  session.advance('1m');
  expect(printed).toEqual(['2']);
});

test.each([
  ['duration 30000', [30]],
  ['timer( int: 10s 20s )', [10, 30, 50]],
  ['timer( int: 10s 20s; repeat-limit=2 )', [10, 30]],
  ['timer( cron: 15/30 * * * * ? )', [15, 45]],
])('%s', (attribute, seconds) => {
  const { session, fire, printed } = opened(
    rule(
      'r',
      'String()',
      say(`( drools.getKieRuntime().getSessionClock().getCurrentTime() - ${START}L ) / 1000`),
      attribute,
    ),
  );
  fire('on');
  session.advance('1m');
  session.retract(1);
  session.advance('1m');
  expect(printed.map(Number)).toEqual(seconds);
});
