/** Drives the step function directly, in every order that Temporal could deliver its inputs. */
import fc from 'fast-check';
import { createInstance } from '../../src/engine/lifecycle';
import type { Effect, Input } from '../../src/engine/messages';
import { restore, save } from '../../src/engine/snapshot';
import { hasWork, step } from '../../src/engine/step';
import { viewOf } from '../../src/engine/view';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { readSources } from '../../src/readers';
import { jpdl } from '../support/jpdl';

function drive(body: string, { budget = 1_000, persists = false } = {}) {
  const { definition } = readSources([{ name: 'p.xml', content: jpdl(body) }]).definitions[0]!;
  let state = createInstance(definition, { id: 'i', version: 1, variables: { n: 0, log: [] } }, 0, 1);
  let now = 0;
  const effects: Effect[] = [];
  const pending: number[] = [];
  const feed = (first: Input) => {
    let refusal;
    for (let input = first; input === first || hasWork(state); input = { kind: 'continue' }) {
      const result = step(definition, state, input, { now, settings: DEFAULT_SETTINGS, budget });
      refusal ??= result.refusal;
      effects.push(...result.effects);
      pending.push(...result.effects.flatMap((effect) => (effect.kind === 'invoke' ? effect.request : [])));
      if (persists) state = restore(definition, JSON.parse(JSON.stringify(save(definition, state))));
    }
    return refusal;
  };
  feed({ kind: 'continue' });
  return {
    effects,
    pending,
    view: () => ({ ...viewOf(definition, state), revision: 0 }),
    saved: () => JSON.stringify(save(definition, state)),
    command: (name: string, command: unknown = {}) => feed({ kind: 'command', name, command }),
    answer: (index: number, answer = {}) =>
      pending.length > 0 &&
      feed({ kind: 'answer', request: pending.splice(index % pending.length, 1)[0]!, answer }),
    tick: (time: number) => ((now += time), feed({ kind: 'tick' })),
  };
}

const BUSY = `
  <swimlane name="s"><assignment class="H"/></swimlane>
  <fork name="a"><transition name="x" to="t"/><transition name="y" to="w"/><transition name="z" to="q"/></fork>
  <task-node name="t" end-tasks="true">
    <task name="one" swimlane="s"><event type="task-end"><action class="H"/></event><timer duedate="1 second" repeat="yes"><action class="H"/></timer></task>
    <task name="two"><controller><variable name="log"/></controller></task>
    <timer duedate="3 seconds" transition="on"><action class="H"/></timer>
    <transition name="on" to="j"><script>log.add(n); executionContext.setVariable("n", n + 0.5);</script></transition>
  </task-node>
  <state name="w"><event type="node-leave"><action class="H" async="true"/><action class="H"/></event><transition name="on" to="j"/></state>
  <node name="q" async="true"><event type="node-enter"><action class="H"/></event><exception-handler exception-class="Handled"><action class="H"/></exception-handler><transition name="on" to="j"/></node>
  <join name="j" async="true"><transition name="on" to="r"/></join>
  <state name="r"><transition name="on" to="a"/></state>`;

type Driver = ReturnType<typeof drive>;
const failure = (type: string) => ({
  failure: { code: 'handler-failed', message: type, exception: { type, message: null } },
});
const move = fc.oneof(
  { weight: 4, arbitrary: fc.nat().map((index) => (driver: Driver) => driver.answer(index)) },
  fc.tuple(fc.nat(), fc.constantFrom('Handled', 'Other')).map(
    ([index, type]) =>
      (driver: Driver) =>
        driver.answer(index, failure(type)),
  ),
  fc.constantFrom('t', 'w', 'r').map((node) => (driver: Driver) => driver.command('signal', { node })),
  fc
    .constantFrom('one', 'two')
    .map((task) => (driver: Driver) => driver.command('completeTask', { task, results: { last: task } })),
  fc.constantFrom('retry', 'skip').map((name) => (driver: Driver) => driver.command(name)),
  fc.constant((driver: Driver) => driver.command('skip', { transition: 'on' })),
  fc.nat(2_000).map((time) => (driver: Driver) => driver.tick(time)),
);
const moves = fc.array(move, { maxLength: 60, size: 'max' });

test('neither a snapshot after each frame, nor the size of the budget, changes what happens', () => {
  fc.assert(
    fc.property(moves, (all) => {
      const [plain, interrupted] = [drive(BUSY), drive(BUSY, { budget: 1, persists: true })];
      for (const each of all) {
        each(plain);
        each(interrupted);
      }
      expect(interrupted.view()).toEqual(plain.view());
      expect(interrupted.effects).toEqual(plain.effects);
    }),
    { numRuns: 60 },
  );
});

test('a refused command changes nothing, and no order of inputs loses or doubles a token', () => {
  fc.assert(
    fc.property(moves, (all) => {
      const driver = drive(BUSY);
      for (const each of all) {
        const before = driver.saved();
        if (each(driver)) expect(driver.saved()).toBe(before);
        expect(driver.view().incidents.filter(({ code }) => code !== 'handler-failed')).toEqual([]);
      }
      // Whatever has happened, finishing what is open leads to the one token in `r`.
      for (let round = 0; round < 200; round++) {
        const { incidents, waiting } = driver.view();
        if (driver.pending.length > 0) driver.answer(0);
        else if (incidents.length > 0) driver.command('retry');
        else if (waiting[0] !== 'r') driver.command('signal', { node: waiting[0] });
      }
      expect(driver.view()).toMatchObject({
        waiting: ['r'],
        tokens: [{ name: '/' }],
        running: [],
        incidents: [],
      });
    }),
    { numRuns: 500 },
  );
});

test('of two who complete one task while its handler runs, the second is told', () => {
  const driver = drive(
    '<task-node name="a"><task><event type="task-end"><action class="H"/></event></task><transition to="end"/></task-node>',
  );
  expect(driver.command('completeTask', { task: 1 })).toBeUndefined();
  expect(driver.command('completeTask', { task: 'i:1' })).toMatchObject({
    code: 'conflict',
    message: 'The task i:1 is no longer open.',
  });
  expect(driver.command('completeTask', { task: 2 })).toMatchObject({ code: 'not-found' });
});

test('asynchronous branches run their handlers side by side, unless they are exclusive', () => {
  const fork = (
    mode: string,
  ) => `<fork name="a"><transition name="x" to="x"/><transition name="y" to="y"/></fork>
    <node name="x" async="${mode}"><action class="H"/></node><node name="y" async="${mode}"><action class="H"/></node>`;
  expect(['true', 'exclusive', 'false'].map((mode) => drive(fork(mode)).pending.length)).toEqual([2, 1, 1]);
});

test('the state stays bounded however long the instance lives', () => {
  const driver = drive(`
    <fork name="a"><transition name="x" to="t"/><transition name="y" to="j"/></fork>
    <task-node name="t"><task/><timer duedate="1 day"/><transition to="j"/></task-node><join name="j"><transition to="a"/></join>`);
  const sizeAfter = (turns: number) => {
    for (let turn = 0; turn < turns; turn++)
      expect(driver.command('completeTask', { id: `${Math.random()}`.padEnd(30) })).toBeUndefined();
    return driver.saved().length;
  };
  expect(-sizeAfter(1_200) + sizeAfter(3_000)).toBeLessThan(50);
});

test('whatever is sent as a command is either carried out or refused', () => {
  const name = fc.constantFrom(
    'signal',
    'completeTask',
    'startTask',
    'updateTask',
    'moveTimer',
    'setVariables',
    'retry',
    'skip',
    'constructor',
  );
  const key = fc.constantFrom(
    'id',
    'node',
    'task',
    'transition',
    'variables',
    'results',
    'actor',
    'by',
    'due',
    'timer',
    'priority',
    'incident',
    '__proto__',
  );
  const value = fc.oneof(
    fc.jsonValue(),
    fc.constantFrom('a', 1, '1 day', '99999999 years', { v: { $date: 1 } }, { v: { $map: [1] } }),
  );
  fc.assert(
    fc.property(
      name,
      fc.oneof(fc.jsonValue(), fc.dictionary(key, value, { maxKeys: 2 })),
      (command, payload) => {
        const driver = drive(
          '<task-node name="a"><task/><timer duedate="1 day"/><transition to="end"/></task-node>',
        );
        driver.command(command, payload);
        expect(driver.view().incidents).toEqual([]);
      },
    ),
    { numRuns: 2_000 },
  );
});
