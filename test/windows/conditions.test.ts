import fc from 'fast-check';
import { Board } from '../../src/windows/board/board';
import { changed, EMPTY_CATALOG } from '../../src/windows/board/catalog';
import { Phrasebook } from '../../src/windows/conditions/sentences';
import { boardWith, MIDNIGHT, throughJson } from '../support/windows';

const LOAD_DSL = `[when]less than=<
[when]The load average of the system is {operator} {metric_value}=
Number( doubleValue {operator} {metric_value} ) from accumulate
(
    MetricEvent(label == "Load_Average", $value : value) over window:length(1),
    average($value)
)`;

const policy = (conditions: string[], name = 'p') => ({
  name,
  properties: { workflow_name: 'run', cron_expression: '0 0 2 * * ?', conditions },
});
const boardFor = (conditions: string[], text = '') =>
  boardWith({ put: [policy(conditions)], dsls: [{ name: '', text }] });

/** The events are a second apart, and the last is now. */
function explain(sentence: string, events: [string, number][], dsl?: string) {
  const board = boardFor([sentence], dsl);
  events.forEach(([label, value], index) =>
    board.publish({ label, value }, MIDNIGHT - (events.length - 1 - index) * 1000),
  );
  return board.explain('p', MIDNIGHT)!.conditions[0];
}

const COMPARE = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
} satisfies Record<string, (a: number, b: number) => boolean>;

describe('the built-in sentences', () => {
  test('agree with plain arithmetic, as events come, expire, arrive late and are carried over', () => {
    const stories = fc.array(
      fc.record({
        wait: fc.constantFrom(0, 1, 1_000, 5_000, 29_000, 30_000, 60_000),
        events: fc.array(
          fc.record({
            label: fc.constantFrom('a', 'b'),
            value: fc.integer({ min: -4, max: 4 }).map((n) => n / 2),
            age: fc.constantFrom(0, 0, 20_000, 70_000),
          }),
          { maxLength: 3 },
        ),
        isCarriedOver: fc.boolean(),
      }),
      { maxLength: 12 },
    );
    const operators = fc.constantFrom(...(Object.keys(COMPARE) as (keyof typeof COMPARE)[]));
    fc.assert(
      fc.property(stories, operators, fc.constantFrom(-1, 0, 0.5), (story, operator, limit) => {
        const sentences = {
          recent: `I've got a recent value for metric "a"`,
          last: `Last known metric 'a' is ${operator} ${limit}`,
          average: `Average value for metric "a" during last 30s is ${operator} ${limit}`,
          other: `Average value for metric "a" during last 30s is > 100`,
        };
        const put = Object.entries(sentences).map(([name, sentence]) => policy([sentence], name));
        let [board, now] = [boardWith({ put, metricEventTtl: '1m' }), MIDNIGHT];
        const all: { value: number; time: number }[] = [];
        for (const { wait, events, isCarriedOver } of story) {
          // Times that differ by less than a second count in the order of arrival, so these differ by more or not at all.
          now += wait * 2;
          const batch = events.map(({ label, value, age }) => ({ label, value, time: now - age }));
          if (batch.some(({ time }) => all.some((each) => each.time > time && each.time - time <= 1_000)))
            continue;
          board.publish({ events: batch }, now);
          all.push(...batch.filter(({ label }) => label === 'a'));
          if (isCarriedOver) board = new Board(throughJson(board.save(now, () => true)));
          for (const name of Object.keys(sentences)) board.ask({ policy: name, ticket: now, until: now });
          const held = board.decide(now).verdicts.filter(({ verdict }) => verdict.objection === undefined);

          const alive = all.filter(({ time }) => time > now - 60_000).sort((a, b) => a.time - b.time);
          const recent = alive.filter(({ time }) => time > now - 30_000);
          const mean = recent.reduce((sum, { value }) => sum + value, 0) / recent.length;
          const expected = {
            recent: alive.length > 0,
            last: alive.length > 0 && COMPARE[operator](alive.at(-1)!.value, limit),
            average: recent.length > 0 && COMPARE[operator](mean, limit),
          };
          expect(held.map((each) => each.policy)).toEqual(
            Object.entries(expected).flatMap(([name, holds]) => (holds ? name : [])),
          );
        }
      }),
      { numRuns: 100 },
    );
  });

  test('tell the values that they go by', () => {
    expect(
      explain('Average value for metric "disk" during last 1m30s is >= 10000000000', [
        ['disk', 1],
        ['disk', 2],
        ['cpu', 9],
      ]),
    ).toEqual({
      sentence: 'Average value for metric "disk" during last 1m30s is >= 10000000000',
      holds: false,
      value: 1.5,
      metrics: [{ label: 'disk', value: 2, at: '2026-01-04T23:59:59.000Z' }],
      detail: 'it comes to 1.5; "disk" was 2 at 2026-01-04T23:59:59.000Z, and has 2 events in the last 1m30s',
    });
    expect(explain('Average value for metric "disk" during last 1h is > 0', [['disk', 1]]).detail).toContain(
      'in the last 10m, which is as long as events live',
    );
  });

  test.each(['2026-01-05', 'a b/c', "it's", '$x {y}', '__proto__', '负载'])('take the label %s', (label) => {
    expect(
      explain(`Last known metric "${label}" is == 1e3`, [
        [label, 1000],
        ['other', 0],
      ]).holds,
    ).toBe(true);
  });

  test('can be negated and joined', () => {
    const events: [string, number][] = [
      ['a', 1],
      ['b', 7],
    ];
    const holds = (sentence: string) => explain(sentence, events).holds;
    expect(holds(`not I've got a recent value for metric "alarm"`)).toBe(true);
    expect(holds('not Last known metric "a" is < 5')).toBe(false);
    expect(holds('Last known metric "a" is > 5 or Last known metric "b" is > 5')).toBe(true);
    expect(holds('Last known metric "a" is < 5 and Last known metric "b" is > 5')).toBe(true);
    expect(holds('Last known metric "a" is > 5 and Last known metric "b" is > 5')).toBe(false);
  });
});

describe('sentences of your own', () => {
  test("run as the original's manual has them, with their value", () => {
    const sentence = 'The load average of the system is less than 10';
    expect(
      explain(
        sentence,
        [
          ['Load_Average', 3],
          ['Load_Average', 12],
        ],
        LOAD_DSL,
      ),
    ).toMatchObject({ holds: false, value: 12 });
    expect(
      explain(
        sentence,
        [
          ['Load_Average', 12],
          ['Load_Average', 9.5],
        ],
        LOAD_DSL,
      ),
    ).toMatchObject({ holds: true, value: 9.5 });
  });

  test('can stand for built-in ones, and lend those their words', () => {
    const dsl = `${LOAD_DSL}\n[when]Die Last ist unter {n}=Last known metric "Last" is < {n}`;
    expect(explain('Die Last ist unter 4', [['Last', 3]], dsl).holds).toBe(true);
    expect(explain('Last known metric "x" is less than 4', [['x', 4]], dsl).holds).toBe(false);
  });

  test('see every event that is alive', () => {
    const dsl = '[when]Nothing was over {n}=not MetricEvent( label matches "node.*", value > {n} )';
    const quiet = Array.from({ length: 550 }, (): [string, number] => ['node1', 1]);
    const board = boardFor(['Nothing was over 50'], dsl);
    board.publish(
      { events: [['node1', 60], ...quiet].map(([label, value]) => ({ label, value })) },
      MIDNIGHT,
    );
    board.ask({ policy: 'p', ticket: 1, until: Infinity });
    expect(board.decide(MIDNIGHT)).toMatchObject({
      verdicts: [{ verdict: { objection: 'Not met: Nothing was over 50.' } }],
      next: MIDNIGHT + 600_000,
    });
    expect(board.decide(MIDNIGHT + 600_000).verdicts).toEqual([
      { policy: 'p', verdict: { ticket: 1, at: MIDNIGHT + 600_000 } },
    ]);
  });

  test.each([
    ['MetricEvent( label.substring( 9 ) == "x" )', /cannot be evaluated: .*IndexOutOfBounds/],
    [
      '$a : MetricEvent() $b : MetricEvent() MetricEvent( value > $a.value + $b.value )',
      /cannot be evaluated/,
    ],
  ])('that fail hold back their own policy alone: %s', (drl, objection) => {
    const board = boardWith({
      put: [policy(['It is odd']), policy(['Last known metric "a" is > 0'], 'q')],
      dsls: [{ name: '', text: `[when]It is odd=${drl}` }],
    });
    board.publish({ events: Array(150).fill({ label: 'a', value: 1 }) }, MIDNIGHT);
    for (const name of ['p', 'q']) board.ask({ policy: name, ticket: 1, until: MIDNIGHT });
    expect(board.decide(MIDNIGHT).verdicts.map(({ verdict }) => verdict.objection)).toEqual([
      expect.stringMatching(objection),
      undefined,
    ]);
  });
});

describe('a mistake', () => {
  test.each([
    ['Last known metric "load" is below 5', 'Last known metric "load" is < 5'],
    ['last known metric load is => 2.5', 'Last known metric "load" is >= 2.5'],
    ['Last known metric "load" is < 5 please', 'Last known metric "load" is < 5'],
    ['Last known metric "load5" is = 10,000', 'Last known metric "load5" is == 10000'],
    ['Last known metric "load" is < high', 'Last known metric "load" is < {metric_value}'],
    ['I’ve got a recent value for metric “disk”', `I've got a recent value for metric "disk"`],
    [
      'Average value for metric "disk" during last 10 minutes is > 7',
      'Average value for metric "disk" during last 10m is > 7',
    ],
    [
      'Average of metric "disk" over the last 90s at most 7',
      'Average value for metric "disk" during last 1m30s is <= 7',
    ],
    ['The load of the system is under 3', 'The load average of the system is < 3'],
  ])('in %s is answered with the nearest sentence', (sentence, meant) => {
    expect(
      new Phrasebook([LOAD_DSL]).read([`I've got a recent value for metric "a"`, sentence]).problems,
    ).toEqual([
      {
        path: ['conditions', 1],
        message: expect.stringContaining(sentence),
        hint: `The nearest is: ${meant}`,
      },
    ]);
  });

  test.each([
    ['MetricEvent( lable == "a" )', 'MetricEvent has no field "lable"'],
    ['MetricEvent() Host( up )', 'It needs the class Host'],
    ['MetricEvent() then end rule "x" when MetricEvent()', 'then'],
  ])('in what a sentence stands for is named: %s', (drl, message) => {
    const [problem] = new Phrasebook([`[when]All is well=${drl}`]).read(['All is well']).problems;
    expect(problem).toMatchObject({
      message: expect.stringContaining(message),
      hint: `It stands for: ${drl}`,
    });
  });

  test('of any kind is reported, and never thrown', () => {
    const words = fc.constantFrom(
      'Last known metric',
      '"a"',
      "'",
      '"',
      'is',
      '<',
      '5',
      '(',
      ')',
      'not',
      'or',
      '\\',
      '{x}',
      'eval(',
      'MetricEvent',
      'The load average of the system is',
      '/*',
      '//',
      'end',
    );
    fc.assert(
      fc.property(fc.array(words, { minLength: 1, maxLength: 8 }), (parts) => {
        const { conditions, problems } = new Phrasebook([LOAD_DSL]).read([parts.join(' ')]);
        expect(conditions.length + problems.length).toBe(1);
      }),
    );
  });

  test('in a DSL has its line, and an edit that would break a policy names that', () => {
    const edit = (catalog, text: string) => changed(catalog, { dsls: [{ name: '', text }] }).objections;
    expect(edit(EMPTY_CATALOG, '\n[when]no equals sign')).toMatchObject([
      { code: 'dsl-syntax', at: { line: 2, column: 1 } },
    ]);
    const { catalog } = boardFor(['The load average of the system is less than 10'], LOAD_DSL);
    for (const text of ['', LOAD_DSL.replace('[when]less than=<', ''), LOAD_DSL.replace('label', 'name')])
      expect(edit(catalog, text)).toMatchObject([
        { code: 'breaks-policy', message: expect.stringContaining('the policy "p"') },
      ]);
    expect(edit(catalog, `[when]more than=>\n${LOAD_DSL}`)).toEqual([]);
  });
});

describe('the board', () => {
  const feed = (board: Board, seconds: number, labelOf: (n: number) => string, perSecond = 100) => {
    for (let second = 0; second < seconds; second++) {
      const events = Array.from({ length: perSecond }, (_, n) => ({
        label: labelOf(second * perSecond + n),
        value: Math.sqrt(second + n),
      }));
      board.publish({ events }, MIDNIGHT + second * 1000);
      board.decide(MIDNIGHT + second * 1000);
    }
    return MIDNIGHT + (seconds - 1) * 1000;
  };

  test('keeps every event that an average needs at 100 a second, within what a workflow can carry over', () => {
    const board = boardFor(['Average value for metric "a" during last 10m is < 0']);
    const now = feed(board, 700, () => 'a');
    expect(board.metricViews(now)).toMatchObject([{ received: 70_000, kept: 60_000, dropped: 0 }]);
    expect(JSON.stringify(board.save(now, () => true)).length).toBeLessThan(1_400_000);
    const { points } = board.explain('p', now)!.metrics[0];
    expect([points.length, points.reduce((sum, { count }) => sum + count, 0)]).toEqual([240, 70_000]);
  });

  test('keeps little of what only its last value is asked of', () => {
    const board = boardFor(['Last known metric "a" is < 0']);
    expect(board.metricViews(feed(board, 20, () => 'a'))).toMatchObject([
      { received: 2_000, kept: 500, dropped: 0 },
    ]);
  });

  test('says so when it has to let events go, and a flood of labels does not push out one that is read', () => {
    const board = boardFor(['Average value for metric "a" during last 10m is < 0']);
    const views = board.metricViews(feed(board, 18, (n) => (n % 20 ? 'a' : `noise${n}`), 4_000));
    expect(views).toHaveLength(1_000);
    expect(views[0].kept + views[0].dropped).toBe(68_400);
    expect(views[0].dropped).toBeGreaterThan(0);
  });

  test('takes a batch once, and leaves out what is no event', () => {
    const board = new Board();
    const batch = {
      id: 'x',
      events: [{ label: 'a', value: 1 }, { label: 'a', value: '2' }, null, { value: 3 }],
    };
    for (const each of [batch, batch, null, 'text', { events: 4 }]) board.publish(each, MIDNIGHT);
    expect(board.metricViews(MIDNIGHT)).toMatchObject([{ label: 'a', value: 1, received: 1 }]);
  });
});
