import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import { excerptOf } from '../../src/engine/trail/excerpt';
import { Trail } from '../../src/engine/trail/store';
import { readVariables } from '../../src/model/packing';
import { plainValue } from '../../src/model/plain';
import { boundary, bpmn, flows, on, script, user, work } from '../support/bpmn';
import { jpdl, started } from '../support/jpdl';

/** Each entry as its values, without its number and time. */
const lines = (trail: object[]) =>
  trail.map((entry) =>
    Object.values(entry)
      .slice(2)
      .map((each) => (typeof each === 'object' ? JSON.stringify(each) : each))
      .join(' '),
  );

test('a jPDL instance has its nodes, transitions, variables, tasks and timers, with who did what', async () => {
  const engine = new TestEngine().deployXml(
    jpdl(`<task-node name="a"><task name="check"><assignment pooled-actors="clerks"/></task>
      <timer name="nudge" duedate="1 hour"/><transition name="ok" to="end"/></task-node>`),
  );
  const by = { actor: 'ann', groups: ['clerks'] };
  const instance = await engine.start('p', { id: 'i', actor: 'bob', variables: { amount: 5 } });
  await engine.advance('PT2H');
  await instance.act('claim', 'check', { by });
  await instance.complete('check', { by, results: { amount: 6 } });
  expect(lines(instance.trail)).toEqual([
    'started 1 bob',
    'variable amount 5 bob',
    'node start 1',
    'left start 1',
    'flow start a 1',
    'node a 1',
    'timer-set 1 nudge a 2026-01-05T10:00:00.000Z',
    'task-created i:1 a check',
    'task-assigned i:1 ["clerks"]',
    'timer-fired 1 nudge a 2026-01-05T10:00:00.000Z',
    'task claim i:1 ann',
    'task-assigned i:1 ann ["clerks"]',
    'task complete i:1 ann',
    'variable amount 6 ann',
    'task-ended i:1 a completed 7200 ann',
    'left a 1',
    'flow a end ok 1',
    'node end 1',
    'left end 1',
    'ended completed 7200 ann',
  ]);
  expect(instance.trail.map(({ number }) => number)).toEqual(instance.trail.map((_, index) => index + 1));
});

test('a BPMN node that is interrupted is left by no flow, and its task exits', async () => {
  const engine = new TestEngine().deployXml(
    bpmn(
      `<userTask id="a" name="Review"/>${boundary('late', 'a', on.timer('PT1H'))}${work('ship', 'Ship')}
      ${flows('start a end')}<sequenceFlow id="f" sourceRef="late" targetRef="ship"/>`,
    ),
  );
  const instance = await engine.start('p', { id: 'i' });
  const before = instance.trail.length;
  await engine.advance('PT1H');
  expect(instance.trail.slice(before)).toMatchObject([
    { kind: 'timer-fired', node: 'late' },
    { kind: 'node', node: 'late' },
    { kind: 'task-ended', task: 'i:1', state: 'exited', seconds: 3600 },
    { kind: 'left', node: 'a', name: 'Review' },
    { kind: 'left', node: 'late' },
    { kind: 'flow', from: 'late', to: 'ship', flow: 'f' },
    { kind: 'node', node: 'ship' },
    { kind: 'task-created', task: 'i:2', workItem: 'Ship' },
  ]);
});

test('each node that is entered is left once, through forks, groups and a cancellation', async () => {
  const { instance } = await started(`
    <fork name="a"><transition name="x" to="g"/><transition name="y" to="j"/></fork>
    <super-state name="g"><state name="in"/><transition to="j"/></super-state>
    <join name="j"><transition to="a"/></join>`);
  await instance.signal();
  await instance.cancel();
  const of = (kind: string) =>
    instance.trail.flatMap((entry) => (entry.kind === kind ? `${entry.node} ${entry.token}` : [])).sort();
  expect(of('node').length).toBeGreaterThan(8);
  expect(of('left')).toEqual(of('node'));
  expect(instance.trail.at(-1)).toMatchObject({ kind: 'ended', state: 'aborted' });
});

test('an incident, its repair and a call are there, and a refused command is not', async () => {
  const engine = new TestEngine()
    .deployXml(
      jpdl(`<node name="a"><event type="node-enter"><script>x = 1 / n;</script></event><transition to="b"/></node>
        <process-state name="b"><sub-process name="child"/><transition to="end"/></process-state>`),
    )
    .deployXml(jpdl('<state name="a"/>', 'child'));
  const instance = await engine.start('p', { id: 'i', variables: { n: 0 } });
  await expect(instance.complete('nothing')).rejects.toThrow();
  await instance.setVariables({ n: 1 });
  await instance.retry();
  expect(
    instance.trail.filter(({ kind }) => !['node', 'left', 'flow'].includes(kind)).slice(2),
  ).toMatchObject([
    {
      kind: 'incident',
      incident: 1,
      code: 'script-failed',
      node: 'a',
      message: expect.stringMatching(/zero/),
    },
    { kind: 'command', command: 'setVariables' },
    { kind: 'variable', variable: 'n', value: 1 },
    { kind: 'command', command: 'retry' },
    { kind: 'call', child: 'i~1', node: 'b' },
  ]);
});

test('a value is noted as it was then, again if it is an object, and cut if it is large', async () => {
  const engine = new TestEngine().deployXml(
    bpmn(
      script(
        's',
        `java.util.List l = new java.util.ArrayList(); kcontext.setVariable("l", l); l.add(1); kcontext.setVariable("l", l);
        l.add(2); kcontext.setVariable("n", 1); kcontext.setVariable("n", 1); kcontext.setVariable("t", "x".repeat(5000));`,
      ) +
        user('a') +
        flows('start s a'),
    ),
  );
  const { trail } = await engine.start('p');
  expect(lines(trail.filter(({ kind }) => kind === 'variable'))).toEqual([
    'variable l []',
    'variable l [1]',
    'variable n 1',
    `variable t ${'x'.repeat(1000)}… true`,
  ]);
});

test('a script that sets an object without pause has every entry, and only the earlier values', async () => {
  const { instance } = await started(`<state name="a"><event type="node-enter"><script>
    l = new ArrayList(); l.add("x".repeat(990)); for (i = 0; i != 4000; i++) executionContext.setVariable("l", l);
  </script></event></state>`);
  const entries = instance.trail.filter(({ kind }) => kind === 'variable');
  expect([entries.length, entries[2_000], entries.at(-1)]).toMatchObject([
    4_000,
    { value: ['x'.repeat(990)] },
    { value: { $omitted: 'too large' }, isCut: true },
  ]);
});

test('an excerpt is the value or is marked, and is small either way', () => {
  const large = fc.oneof(
    fc.jsonValue(),
    fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 400, size: 'max' }),
    fc.dictionary(fc.stringMatching(/^[a-z]+$/), fc.string(), { maxKeys: 400, size: 'max' }),
    fc.string({ unit: 'grapheme', maxLength: 2_000, size: 'max' }),
  );
  fc.assert(
    fc.property(large, (json) => {
      fc.pre(!JSON.stringify(json).includes('"$'));
      const value = readVariables({ v: json as never }).get('v')!;
      const excerpt = excerptOf(value);
      if (!excerpt.isCut) expect(excerpt.value).toEqual(plainValue(value));
      if (JSON.stringify(json).length < 200) expect(excerpt.isCut).toBeUndefined();
      expect(JSON.stringify(excerpt.value).length).toBeLessThan(2_500);
      expect(JSON.stringify(excerpt.value)).not.toMatch(/\\ud[89ab]..…/);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('reading in pieces gives each entry once, whatever the limit and the kinds', () => {
  const kind = fc.constantFrom('rule', 'call');
  fc.assert(
    fc.property(
      fc.array(kind),
      fc.nat(50),
      fc.integer({ min: 1, max: 5 }),
      kind,
      (all, before, limit, wanted) => {
        const trail = new Trail(before);
        for (const each of all) trail.add({ kind: each } as never, 0);
        const numbers = [];
        for (let after = 0; after < trail.count;) {
          const { entries, last } = trail.read({ after, limit, kinds: [wanted] });
          numbers.push(...entries.map(({ number }) => number));
          after = last;
        }
        expect(numbers).toEqual(all.flatMap((each, index) => (each === wanted ? before + index + 1 : [])));
      },
    ),
    { seed: 1 },
  );
});

test('a listener gets the trail as records, and no events that it has not asked for', async () => {
  const records: object[] = [];
  const onEvents = jest.fn();
  const config = { listeners: [{ onTrail: (some: object[]) => records.push(...some) }, { onEvents }] };
  const instance = await new TestEngine(config).deployXml(jpdl('<state name="a"/>')).start('p', { id: 'i' });
  const owner = { format: 1, instance: 'i', process: 'p', startedAt: '2026-01-05T09:00:00.000Z' };
  expect(records).toEqual(instance.trail.map((entry) => ({ ...owner, ...entry })));
  expect(onEvents.mock.calls.every(([[event]]) => /^(before|after)/.test(event.type))).toBe(true);
});
