import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import fc from 'fast-check';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { lengthText, readLength } from '../../src/windows/policy/lengths';
import { readPolicy } from '../../src/windows/policy/reading';
import { folderWith } from '../support/files';
import { slurmNode, topology } from '../support/tosca';

const TYPE = 'org.alien4cloud.rmsscheduling.policies.RMSScheduleWorkflowPolicy';
const LEAST = { workflow_name: 'p', cron_expression: '0 0 2 * * ?' };
const BARE = 'workflow_name: p\ncron_expression: 0 0 2 * * ?\n';

function read(files: Record<string, string | Uint8Array>) {
  const folder = folderWith(files);
  const { definitions, diagnostics, windows } = readSources(readDefinitionFiles([folder]));
  const { catalog, diagnostics: more = [] } = windows?.against() ?? {};
  return {
    catalog,
    processes: definitions.map(({ definition }) => definition.name),
    policies: Object.fromEntries(catalog?.entries.map(({ name, policy }) => [name, policy]) ?? []),
    faults: [...diagnostics, ...more].map(
      ({ file, line, column, code }) => `${path.relative(folder, file)}:${line}:${column} ${code}`,
    ),
  };
}

describe('properties', () => {
  test('have the defaults of the original, and may be text, as it exports them', () => {
    expect(readPolicy({ ...LEAST, loop: 'true', max_run: '3', conditions: null }).policy).toEqual({
      ...LEAST,
      ...{ timer_type: 'cron', duration: '0s', delay: '10s', retry_on_error: false, loop: true, max_run: 3 },
      ...{
        only_one_running: false,
        cancel_on_timeout: false,
        conditions: [],
        time_zone: 'UTC',
        after_downtime: 'skip',
      },
    });
  });

  test.each([
    [{ cron_expression: '30 2 * * *' }, 'cron_expression', '"0 30 2 * * ?"'],
    [{ cron_expression: '10m' }, 'cron_expression', 'set "timer_type" to "int"'],
    [{ timer_type: 'int' }, 'cron_expression', 'leave "timer_type" out'],
    [{ timer_type: 'int', cron_expression: '10 minutes' }, 'cron_expression', 'The nearest is "10m"'],
    [{ timer_type: 'int', cron_expression: '1s 1500ms' }, 'cron_expression', 'The shortest is 1s'],
    [{ timer_type: 'interval' }, 'timer_type', 'The nearest is "int"'],
    [{ duration: '1.5 hours' }, 'duration', 'The nearest is "1h30m"'],
    [{ duration: 30 }, 'duration', 'The nearest is "30s"'],
    [{ duration: '-5m' }, 'duration', 'The nearest is "5m"'],
    [{ delay: 'P1M' }, 'delay', 'as in 30s'],
    [{ max_run: 0 }, 'max_run', '-1 for no limit'],
    [{ loop: 'yes' }, 'loop', 'one of the two'],
    [{ time_zone: 'Europe/Berln' }, 'time_zone', 'The nearest is "Europe/Berlin"'],
    [{ conditions: 'one' }, 'conditions', 'a list'],
    [{ inputs: [1] }, 'inputs', 'by name'],
    [{ maxRuns: 2 }, 'maxRuns', 'The nearest is "max_run"'],
    [{ reschedule_delay: '5s' }, 'reschedule_delay', 'The nearest is "delay"'],
    [{ workflow_name: undefined }, 'workflow_name', 'Name the process'],
  ])('%j is refused', (properties, name, hint) => {
    expect(readPolicy({ ...LEAST, ...properties })).toMatchObject({
      policy: undefined,
      problems: [{ path: [name], hint: expect.stringContaining(hint) }],
    });
  });

  test('of any shape give a policy or a problem', () => {
    const names = fc.constantFrom(
      ...Object.keys(readPolicy(LEAST).policy!),
      'inputs',
      'task_queue',
      'constructor',
    );
    fc.assert(
      fc.property(fc.dictionary(names, fc.jsonValue({ maxDepth: 1 }), { maxKeys: 2 }), (properties) => {
        const { policy, problems } = readPolicy({ ...LEAST, ...properties });
        expect(problems.length > 0).toBe(policy === undefined);
      }),
    );
  });

  test('a length reads as it is written', () => {
    fc.assert(fc.property(fc.nat(), (length) => expect(readLength(lengthText(length))).toBe(length)));
  });
});

describe('a file', () => {
  test('has policies by name, or is one, and other YAML is left alone', () => {
    const { policies, catalog, faults } = read({
      'several.yaml': `metricEventTtl: 30m\nwindows:\n  a: &a ${JSON.stringify(LEAST)}\n  b: { <<: *a, loop: true, inputs: { n: 1 } }`,
      'single.yml': BARE,
      'compose.yaml': 'services:\n  windows: { image: x }',
    });
    expect(faults).toEqual([]);
    expect(policies).toMatchObject({ a: LEAST, b: { loop: true, inputs: { n: 1 } }, single: LEAST });
    expect(catalog?.metricEventTtl).toBe('30m');
  });

  test('has all its faults reported in one pass, each at its place', () => {
    const text = `metricEventTtl: soon
window: 1
windows:
  a:
    cron_expression: 0 0 25 * * ?
    duration: 2 hours
    conditions:
      - I've got a recent value for metric "x"
      - It is late
  b: ${JSON.stringify(LEAST)}`;
    expect(read({ 'b.yaml': BARE, 'w.yaml': text }).faults).toEqual([
      'w.yaml:2:1 invalid-policy',
      'w.yaml:10:3 invalid-policy',
      'w.yaml:1:17 invalid-policy',
      'w.yaml:6:15 invalid-policy',
      'w.yaml:4:3 invalid-policy',
      'w.yaml:5:22 invalid-policy',
      'w.yaml:9:9 unknown-sentence',
    ]);
  });

  test('takes the DSLs that lie beside it or speak of metrics, and not those of rules', () => {
    const { catalog, faults } = read({
      'a/p.yaml': `${BARE}conditions: ['Load is under 3']`,
      'a/words.dsl': '[when]under=<',
      'b/load.dsl': '[when]Load is {op} {n}=Last known metric "load" is {op} {n}',
      'c/orders.dsl': '[when]an order=Order()',
    });
    expect([faults, catalog?.dsls.map(({ name }) => name)]).toEqual([[], ['load.dsl', 'words.dsl']]);
    expect(read({ 'orders.dsl': '[when]an order=Order()' }).catalog).toBeUndefined();
  });
});

describe('a topology', () => {
  const withPolicies = (policies: string, types = '') =>
    topology(slurmNode('job'), {
      types,
      rest: `inputs: { at: { default: 0 0 3 * * ? }, none: { type: string } }\npolicies:\n${policies}`,
    });

  test('gives its processes and its policies, from a file or a CSAR', () => {
    const text = withPolicies(
      `  - one: { type: ${TYPE}, targets: [], properties: { workflow_name: run, cron_expression: { get_input: at } } }
  - two: { type: my.Nightly, properties: { workflow_name: other, max_run: 2 } }
  - near: { type: tosca.policies.Placement }`,
      `policy_types:\n  my.Nightly: { derived_from: ${TYPE}, properties: { cron_expression: { type: string, default: 0 0 2 * * ? }, max_run: { default: 1 } } }`,
    );
    for (const files of [{ 'app.yaml': text }, { 'app.csar': zipSync({ 'main.yaml': strToU8(text) }) }])
      expect(read(files)).toMatchObject({
        faults: [],
        processes: ['app.run', 'app.cancel'],
        policies: {
          'app.one': { workflow_name: 'app.run', cron_expression: '0 0 3 * * ?' },
          'app.two': { workflow_name: 'other', cron_expression: '0 0 2 * * ?', max_run: 2 },
        },
      });
  });

  test('is told of a policy that would launch nothing', () => {
    const text =
      withPolicies(`  one: { type: ${TYPE}, properties: { workflow_name: run, cron_expression: { get_input: none } } }
  two: { type: org.alien4cloud.policies.ScheduleWorkflowPolicy }`);
    expect(read({ 'app.yaml': text }).faults).toEqual([
      'app.yaml:8:135 unsupported-function',
      'app.yaml:9:18 not-run',
    ]);
  });
});
