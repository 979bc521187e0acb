import { readArrival } from '../../src/client/importing/schema';
import { createInstance } from '../../src/engine/lifecycle';
import { step } from '../../src/engine/step';
import { HOOKS } from '../../src/model/modules';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { readSources } from '../../src/readers';
import * as b from '../support/bpmn';
import { inHours, NOW, site } from '../support/importing';

const at = (...nodes: string[]) => ({ tokens: nodes.map((node) => ({ node })) });
const running = (body: string, ...more: string[]) => site([b.bpmn(body), ...more], ['Ship']);

const JOINING = `<parallelGateway id="s"/><parallelGateway id="j"/>${b.user('a', 'b')}${b.say('done')}
  ${b.flows('start s a j done end', 's b j')}`;
const NESTED = `<subProcess id="sub">${b.property('note')}${b.user('a')}</subProcess>${b.user('late')}
  ${b.boundary('timeout', 'sub', b.on.timer('P2D'))}${b.boundary('stop', 'sub', b.on.message('m'))}
  ${b.flows('start sub end', 'timeout late', 'stop late')}`;
const EACH = `${b.property('items', 'java.util.List')}<userTask id="a">${b.input('what', 'item')}${b.each('items')}</userTask>
  ${b.flows('start a end')}`;
const ITEMS = { variables: { items: ['x', 'y', 'z'] } };

test('a token that waits in a join lets the other through, and one that was forgotten is warned of', async () => {
  const { import: take, complete, effects } = running(JOINING);
  expect(await take({ tokens: [{ node: 'a' }, { node: 'j', from: 'b' }] })).toEqual([]);
  await complete('a');
  expect(effects()).toEqual(['done']);
  expect(await running(JOINING).import(at('a'))).toEqual([
    expect.stringContaining('the join "j" through "b"'),
  ]);
});

test('the sub-process around a token need not be listed, and its boundary events listen', async () => {
  const json = { ...at('a'), timers: [{ node: 'sub', due: inHours(1) }] };
  const [timed, told] = [running(NESTED), running(NESTED)];
  await Promise.all([timed.import(json), told.import(json)]);
  await timed.runtime.advanceTo(NOW + 3_600_000);
  await told.runtime.command('i', 'sendEvent', { message: 'm' });
  for (const { view } of [timed, told]) expect(view()).toMatchObject({ waiting: ['late'], timers: [] });
});

test('an event-based gateway stands for all its events', async () => {
  const {
    import: take,
    view,
    runtime,
  } = running(`<eventBasedGateway id="g"/>${b.catching('x', b.on.signal('x'))}
    ${b.catching('y', b.on.signal('y'))}${b.user('a')}${b.flows('start g x a', 'g y end')}`);
  await take(at('g'));
  expect(view().waiting).toEqual(['x', 'y']);
  await runtime.command('i', 'sendEvent', { signal: 'x' });
  expect(view().waiting).toEqual(['a']);
});

test('the iterations that are not listed have finished', async () => {
  const { import: take, view, complete } = running(EACH);
  await take({ ...ITEMS, tokens: [{ node: 'a', iteration: 1 }] });
  expect(view().tasks).toMatchObject([{ inputs: { what: 'y' } }]);
  await complete('a');
  expect(view().state).toBe('completed');
});

test('a work item goes to its handler only if the JSON says so, and the handler hears of its abort', async () => {
  const shipping = b.work('a', 'Ship') + b.flows('start a end');
  const [open, unsent] = [running(shipping), running(shipping)];
  await open.import(at('a'));
  await open.runtime.command('i', 'cancel', {});
  await unsent.import({ ...at('a'), tasks: [{ node: 'a', dispatch: true }] });
  expect([open.effects(), unsent.effects()]).toEqual([['abort Ship'], ['Ship']]);
});

test('deadlines count from the creation of the task, and those before the export are over', async () => {
  const notify = b.constant('NotCompletedNotify', '[tousers:boss|subject:Late]@[1h,3h,9h]');
  const {
    import: take,
    view,
    effects,
  } = running(`<userTask id="a">${notify}</userTask>${b.flows('start a end')}`);
  await take({ ...at('a'), exportedAt: inHours(-2), tasks: [{ node: 'a', createdAt: inHours(-4) }] });
  expect([effects(), view().timers]).toEqual([['boss@example.com'], [inHours(5)]]);
});

test('a condition that has had its effect does not have it again', async () => {
  const {
    import: take,
    runtime,
    effects,
  } = running(`${b.property('n', 'Integer')}${b.user('a')}${b.say('warn')}
    ${b.boundary('high', 'a', b.on.condition('n > 5'), false)}${b.flows('start a end', 'high warn')}`);
  await take({ ...at('a'), variables: { n: 9 } });
  expect(effects()).toEqual([]);
  for (const n of [1, 7]) await runtime.command('i', 'setVariables', { variables: { n } });
  expect(effects()).toEqual(['warn']);
});

test('what has completed in the old engine can be compensated', async () => {
  const undo = (id: string) =>
    b
      .script(id, `System.out.println("${id}");`)
      .replace('<scriptTask', '<scriptTask isForCompensation="true"');
  const {
    import: take,
    complete,
    effects,
  } = running(`${b.user('x', 'y', 'a')}${undo('unx')}${undo('uny')}
    ${b.undoneBy('x', 'unx')}${b.undoneBy('y', 'uny')}${b.throwing('t', b.on.compensate)}${b.flows('start x y a t end')}`);
  await take({ ...at('a'), completed: ['start', 'x', 'y'] });
  await complete('a');
  expect(effects()).toEqual(['uny', 'unx']);
});

test('of the rules that match the facts, only those of a rule task are still to fire', async () => {
  const rules = `package r; declare Order n: int end
    rule "early" when Order() then System.out.println("early"); end
    rule "grouped" ruleflow-group "g" when Order() then System.out.println("grouped"); end`;
  const { import: take, effects } = running(
    `<businessRuleTask id="r" drools:ruleFlowGroup="g"/>${b.flows('start r end')}`,
    rules,
  );
  await take({ ...at('r'), facts: [{ $type: 'Order', n: 1 }] });
  expect(effects()).toEqual(['grouped']);
});

test('a process that only an event starts can be imported', async () => {
  const { import: take, view } = site([b.startedBy('p', b.on.message('m'))]);
  await take(at('a'));
  expect(view().waiting).toEqual(['a']);
});

test("no module's hook is called for what has happened already", () => {
  const { definitions } = readSources([{ name: 'p.bpmn', content: b.bpmn(JOINING) }]);
  const modules = [{ name: 'm', version: 1, data: null, hooks: [...HOOKS] }];
  const definition = { ...definitions[0].definition, modules };
  const imported = readArrival({ id: 'i', process: 'p', ...at('a', 'b') }) as never;
  const state = createInstance(definition, { id: 'i', version: 1, imported }, NOW, 1);
  const environment = { now: NOW, settings: DEFAULT_SETTINGS, budget: 1_000 };
  expect(step(definition, state, { kind: 'continue' }, environment).effects).toEqual([]);
  expect([state.tasks.length, state.agenda]).toEqual([2, []]);
});

test('an import that fails in the worker is an incident, and a retry builds nothing twice', async () => {
  const { runtime, view } = running(EACH);
  const imported = readArrival({ id: 'i', process: 'p', tokens: [{ node: 'a', iteration: 0 }] });
  await runtime.start('p', { id: 'i', imported: imported as never });
  expect(view()).toMatchObject({
    tasks: [],
    incidents: [{ message: expect.stringContaining('tokens.0.iteration') }],
  });
  await runtime.command('i', 'setVariables', ITEMS);
  await runtime.command('i', 'retry', {});
  expect(view()).toMatchObject({ waiting: ['a'], incidents: [] });
});

const CYCLE = b.catching('t', b.on.timer('R3/PT1H', 'Cycle')) + b.flows('start t end');
const CALL = `<callActivity id="c" calledElement="child"/>${b.flows('start c end')}`;

test.each([
  [at(), JOINING, 'tokens', 'would have ended'],
  [at('j'), JOINING, 'tokens.0', 'Say where it came "from": "a", "b"'],
  [at('done'), JOINING, 'tokens.0.node', 'No token waits in "done"'],
  [{ tokens: [{ node: 'j', from: 's' }] }, JOINING, 'tokens.0.from', 'No flow leads from "s"'],
  [{ tokens: ['a', 'b'].map((from) => ({ node: 'j', from })) }, JOINING, 'tokens.0', 'would have gone on'],
  [{ ...at('a', 'a'), tasks: [{ node: 'a' }] }, JOINING, 'tasks.0', 'Several tokens are in "a"'],
  [{ ...at('a'), tasks: [{ node: 'b' }] }, JOINING, 'tasks.0', 'No token waits in "b"'],
  [{ ...at('a'), timers: [{ due: inHours(1) }] }, JOINING, 'timers.0', 'No token waits for a timer'],
  [at('a'), NESTED, 'tokens.0', 'The timer "timeout" is not among "timers"'],
  [at('sub'), NESTED, 'tokens.0', 'No token is inside "sub"'],
  [at('sub', 'sub', 'a'), NESTED, 'tokens.2', 'make it this token\'s "parent"'],
  [{ ...ITEMS, ...at('a') }, EACH, 'tokens.0', 'with its "iteration"'],
  [{ ...ITEMS, tokens: [{ node: 'a', iteration: 3 }] }, EACH, 'tokens.0.iteration', 'has 3 iterations'],
  [{ ...at('t'), timers: [{ due: inHours(1) }] }, CYCLE, 'timers.0', 'Say how many are "left"'],
  [at('c'), CALL, 'tokens.0', 'Describe that instance under "called"'],
])('refuses %j', async (json, body, place, message) => {
  await expect(running(body).import(json)).rejects.toMatchObject({
    path: place.split('.').map((step) => (/\d/.test(step) ? Number(step) : step)),
    message: expect.stringContaining(message),
  });
});
