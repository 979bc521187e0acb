import { readDistribution } from '../../src/simulation/parameters/distributions';
import { parameterFileOf } from '../../src/simulation/parameters/file';
import { Random } from '../../src/simulation/parameters/random';
import { setupOf } from '../../src/simulation/parameters/setup';
import { boundary, definitions, flows, on } from '../support/bpmn';
import { gateway, prepared, subjectOf } from '../support/simulation';

const withData = (scenarios = '') =>
  definitions(`<resource id="r" name="Clerks"/><process id="p"><startEvent id="start"/><userTask id="a" name="Review"/>
    ${boundary('failed', 'a', on.error())}${gateway('exclusive', 'g', 'name="Fine?"')}<userTask id="b" name="Mend"/>
    <endEvent id="end"/><endEvent id="lost"/>${flows('start a g end', 'g b end', 'g lost')}</process>
    <relationship type="BPSimData"><extensionElements><b:BPSimData xmlns:b="http://www.bpsim.org/schemas/1.0">
${scenarios}</b:BPSimData></extensionElements></relationship>`);
const PROCESS = withData();

const nodeIn = ({ nodes }: ReturnType<typeof setupOf>, id: string) => nodes.find((node) => node.id === id);
const oddsIn = (setup: ReturnType<typeof setupOf>) =>
  nodeIn(setup, 'g')?.branches?.map(({ probability }) => Number(probability?.toFixed(4)));

describe('distributions', () => {
  test.each([
    ['90s', 1.5, 0],
    ['1.5 hours', 90, 0],
    ['PT1H30M', 90, 0],
    ['6 per hour', 10, 10],
    ['48/day', 30, 30],
    ['exponential 10m', 10, 10],
    ['uniform(5m, 17m)', 11, 12 / Math.sqrt(12)],
    ['triangular 0 3 minutes 9m', 4, Math.sqrt(3.5)],
    ['normal 1h 5m', 60, 5],
    ['normal 0 10m', 10 * Math.sqrt(2 / Math.PI), 10 * Math.sqrt(1 - 2 / Math.PI)],
    ['normal 10m 5h 4m 16m', 10, 3.2],
    ['lognormal 10m 4m', 10, 4],
    ['gamma 4 5m', 20, 10],
    ['gamma 0.5 8m', 4, 8 * Math.sqrt(0.5)],
    ['weibull 2 10m', 5 * Math.sqrt(Math.PI), 10 * Math.sqrt(1 - Math.PI / 4)],
    ['poisson 9m 1m', 9, 3],
    ['poisson 400m 1m', 400, 20],
  ])('%s has its mean and its deviation', (text, mean, deviation) => {
    const [draw, random] = [readDistribution(text), new Random(1, text)];
    const minutes = Array.from({ length: 20_000 }, () => draw(random) / 60_000);
    const meanOf = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
    expect(Math.abs(meanOf(minutes) - mean)).toBeLessThanOrEqual(0.03 * deviation);
    expect(
      Math.abs(Math.sqrt(meanOf(minutes.map((each) => (each - mean) ** 2))) - deviation),
    ).toBeLessThanOrEqual(0.04 * deviation);
    expect(minutes.every((each) => each >= 0)).toBe(true);
  });

  test.each([
    ['10', 'is not a duration'],
    ['-5m', 'is not a duration'],
    ['5 parsecs', 'is not a duration'],
    ['0 per hour', 'is not a rate'],
    ['gauss 1m 1m', 'is not a distribution'],
    ['uniform 5m', 'too few values'],
    ['uniform 9m 5m', 'its min is above its max'],
    ['gamma 2m 5m', 'is not a shape'],
    ['exponential 99999d', 'ten years'],
  ])('%s is refused', (text, message) => {
    expect(() => readDistribution(text)).toThrow(message);
  });
});

describe('a parameter file', () => {
  test('names nodes and branches as people do, and the branches that it leaves out share the rest', () => {
    const { setup, reported } = prepared(
      PROCESS,
      `nodes:
        Review: { duration: 5m, resource: desk, cost: 0.50 }
        Fine?: { branches: { Mend: 20% } }
resources:
        desk: { staff: 2 }`,
    );
    expect(reported).toEqual([]);
    expect(nodeIn(setup, 'a')).toMatchObject({ duration: '5m', resources: ['desk'], cost: 0.5 });
    expect(oddsIn(setup)).toEqual([0.4, 0.2, 0.4]);
    expect(setup.assumptions).toEqual([
      'Instances arrive at 1 per hour.',
      'An event happens one time in ten: "failed".',
      'Work takes exponential 10m: "Mend".',
      'The staff is one: "Mend".',
    ]);
  });

  test.each([
    ['seed: 1\narivals: 5m', '2:1: error: There is no parameter "arivals" here.', 'Use "arrivals".'],
    ['nodes:\n  Reviw: {}', '2:3: error: The process has no node "Reviw".', 'Use "Review".'],
    ['nodes:\n  a:\n    duration: 10', '3:15: error: "10" is not a duration.', 'The nearest is "10s".'],
    [
      'nodes:\n  g: { duration: 1m }',
      '2:8: error: "Fine?" cannot have "duration".',
      'It can have "branches".',
    ],
    ['nodes:\n  g: { branches: { mend: 0.1 } }', '2:20: error: "Fine?" has no branch "mend".', 'Use "Mend".'],
    [
      'nodes:\n  g: { branches: { b: 0.7, end: 0.7 } }',
      '2:8: error: The branches of "Fine?" add up to 140%',
      '100%',
    ],
    ['nodes:\n  failed: { probability: 30 }', '2:26: error: This has to be a number from 0 to 1', '30%'],
    ['resources:\n  Mend: { staff: 0 }', '2:18: error: This has to be a whole number from 1', ''],
    ['resources:\n  nobody: {}', '2:3: error: No node is done by "nobody".', '"Review", "Mend"'],
    ['- 1', '1:1: error: This has to be a map', ''],
    ['a: [', '[malformed-yaml]', ''],
  ])('%j is reported where it stands', (text, message, hint) => {
    const { reported } = prepared(PROCESS, text);
    expect(reported).toEqual([expect.stringContaining(message)]);
    expect(reported[0]).toContain(hint);
  });

  test('that is printed says the same when it is read', () => {
    const { setup, outline } = prepared(PROCESS, { period: '9d', nodes: { g: { branches: { b: 0.5 } } } });
    expect(prepared(PROCESS, parameterFileOf(setup, outline)).setup).toEqual({ ...setup, assumptions: [] });
  });
});

describe('BPSim', () => {
  const scenario = (attributes: string, general: string, elements: Record<string, string>) =>
    `<b:Scenario ${attributes}>${general}${Object.entries(elements)
      .map(([id, inside]) => `\n<b:ElementParameters elementRef="${id}">${inside}</b:ElementParameters>`)
      .join('')}</b:Scenario>`;
  const given = (group: string, name: string, value: string) =>
    `<b:${group}Parameters><b:${name}><b:${value}/></b:${name}></b:${group}Parameters>`;
  const number = (group: string, name: string, value: number) =>
    given(group, name, `FloatingParameter value="${value}"`);
  const time = (value: string) => given('Time', 'ProcessingTime', value);

  test("as jBPM's editors write it: percentages, a staff for each task, and values that nobody has touched", () => {
    const { setup, reported } = prepared(
      withData(
        scenario('id="default"', '<b:ScenarioParameters baseTimeUnit="min"/>', {
          start: number('Time', 'WaitTime', 0) + number('Control', 'Probability', 100),
          a:
            time('UniformDistribution max="10.0" min="5.0"') +
            number('Resource', 'Quantity', 2) +
            number('Resource', 'Availability', 8) +
            number('Cost', 'UnitCost', 0.5),
          b: time('PoissonDistribution mean="3"'),
          failed: time('UniformDistribution max="10.0" min="5.0"') + number('Control', 'Probability', 100),
          'g-end': number('Control', 'Probability', 100),
          'g-b': number('Control', 'Probability', 100),
          'g-lost': number('Control', 'Probability', 50),
        }),
      ),
    );
    expect(reported).toEqual([]);
    expect(nodeIn(setup, 'a')).toMatchObject({
      duration: 'uniform 5m 10m',
      costPerHour: 30,
      resources: ['Review'],
    });
    expect([nodeIn(setup, 'b')?.duration, nodeIn(setup, 'failed')?.probability]).toEqual([
      'poisson 3m 1m',
      0.1,
    ]);
    expect(setup.resources[0]).toEqual({ name: 'Review', staff: 2, hoursPerDay: 8, costPerHour: 0 });
    expect(oddsIn(setup)).toEqual([0.4, 0.4, 0.2]);
  });

  const STANDARD = withData(
    scenario(
      'id="s1" name="Usual"',
      '<b:ScenarioParameters baseTimeUnit="hour" seed="42" baseCurrencyUnit="EUR"><b:Duration><b:DurationParameter value="PT40H"/></b:Duration></b:ScenarioParameters>',
      {
        start: given('Control', 'InterTriggerTimer', 'NegativeExponentialDistribution mean="0.25"'),
        a:
          time('ErlangDistribution k="2" mean="30" timeUnit="min"') +
          number('Cost', 'FixedCost', 3) +
          given('Resource', 'Selection', `ExpressionParameter value="bpsim:getResource('r', 1)"`),
        r: given('Resource', 'Quantity', 'NumericParameter value="4"') + number('Cost', 'UnitCost', 25),
        failed: number('Control', 'Probability', 0.05),
        'g-b': number('Control', 'Probability', 0.3),
      },
    ) +
      scenario('id="s2" name="Lean" inherits="s1"', '', {
        r: given('Resource', 'Quantity', 'NumericParameter value="3"'),
      }),
  );

  test('as the standard has it: arrivals, shared resources, and a scenario that inherits', () => {
    const subject = subjectOf(STANDARD);
    const [usual, lean] = ['s1', 'Lean'].map((name) => setupOf(subject.outline, subject.scenario(name)));
    expect(usual).toMatchObject({
      name: 'Usual',
      seed: 42,
      currency: 'EUR',
      period: '1d16h',
      arrivals: 'exponential 15m',
    });
    expect(nodeIn(usual, 'a')).toMatchObject({ duration: 'gamma 2 15m', cost: 3, resources: ['Clerks'] });
    expect([nodeIn(usual, 'failed')?.probability, oddsIn(usual)]).toEqual([0.05, [0.35, 0.3, 0.35]]);
    expect(usual.resources[0]).toMatchObject({ staff: 4, costPerHour: 25 });
    expect([lean.nodes, lean.resources[0]]).toEqual([usual.nodes, { ...usual.resources[0], staff: 3 }]);
    expect(() => subject.scenario('Leen')).toThrow('has no BPSim scenario "Leen". Use "Lean".');
  });

  test('a file comes over it', () => {
    const { setup } = prepared(STANDARD, {
      instances: 9,
      resources: { Clerks: { staff: 1 } },
      nodes: { g: { branches: { lost: 0 } } },
    });
    expect(setup).toMatchObject({
      instances: 9,
      period: null,
      resources: [{ staff: 1, costPerHour: 25 }, {}],
    });
    expect(oddsIn(setup)).toEqual([0.5385, 0.4615, 0]);
  });

  test('what cannot be used is reported, and the default takes its place', () => {
    const elements = {
      a: time('UniformDistribution min="9" max="1"'),
      b: time('BetaDistribution shape="1" scale="1"') + number('Time', 'SetupTime', 4),
    };
    const { setup, reported } = prepared(withData(scenario('id="s"', '', elements)));
    expect(reported).toEqual([
      expect.stringMatching(
        /^p.xml:9:\d+: warning: .* its min is above its max. This <ProcessingTime> is left out/,
      ),
      expect.stringMatching(/^p.xml:10:\d+: warning: Tokenway does not draw from a <BetaDistribution>/),
      expect.stringMatching(/^p.xml:10:\d+: warning: This <SetupTime> has no effect/),
    ]);
    expect(nodeIn(setup, 'a')?.duration).toBe('exponential 10m');
  });
});
