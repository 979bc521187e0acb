import { TestEngine } from 'tokenway/testing';
import type { Listener, ProcessEvent } from 'tokenway/worker';
import { boundary, bpmn, flows, on, script, started, user } from '../support/bpmn';
import { jpdl } from '../support/jpdl';

function recorder() {
  const events: ProcessEvent[] = [];
  const listeners: Listener[] = [{ onEvents: (batch) => events.push(...batch) }];
  const subjectOf = (event: ProcessEvent) =>
    'node' in event
      ? event.node.id
      : 'task' in event
        ? event.task.id
        : 'variable' in event
          ? event.variable
          : event.state;
  return {
    events,
    listeners,
    take: () => events.splice(0).map((event) => `${event.type} ${subjectOf(event)}`),
  };
}
const around = (happening: string, ...inside: string[]) => [
  `before${happening}`,
  ...inside,
  `after${happening}`,
];
const passing = (node: string) => [...around(`NodeTriggered ${node}`), ...around(`NodeLeft ${node}`)];

test('a BPMN instance is heard from its start to its end', async () => {
  const { listeners, take } = recorder();
  const { instance } = await started(
    script('s', 'kcontext.setVariable("n", 2);') + user('a') + flows('start s a end'),
    { listeners, variables: { n: 1 } },
  );
  expect(take()).toEqual([
    ...around('ProcessStarted active', ...around('VariableChanged n')),
    ...passing('start'),
    ...around('NodeTriggered s', ...around('VariableChanged n')),
    ...around('NodeLeft s'),
    ...around('NodeTriggered a', ...around('TaskAdded p-1:1')),
  ]);
  await instance.complete('a', { actor: 'ann' });
  expect(take()).toEqual([
    ...around('TaskAssigned p-1:1'),
    ...around('TaskCompleted p-1:1'),
    ...around('NodeLeft a'),
    ...passing('end'),
    'beforeProcessCompleted active',
    'afterProcessCompleted completed',
  ]);
});

test('an interrupted task exits, and its node is left', async () => {
  const { listeners, take } = recorder();
  const { instance } = await started(
    user('a', 'b') + boundary('stop', 'a', on.signal('stop')) + flows('start a end', 'stop b'),
    { listeners },
  );
  take();
  await instance.sendEvent({ signal: 'stop' });
  expect(take()).toEqual(
    expect.arrayContaining([...around('TaskExited p-1:1'), ...around('NodeLeft a'), ...passing('stop')]),
  );
});

test('in jPDL too, each node that is entered is left, through a fork and a cancellation', async () => {
  const { events, listeners } = recorder();
  const engine = new TestEngine({ listeners }).deployXml(
    jpdl(`<fork name="a"><transition name="l" to="x"/><transition name="r" to="y"/></fork>
      <task-node name="x"><task name="t"/><transition to="j"/></task-node><state name="y"><transition to="j"/></state>
      <join name="j"><transition to="end"/></join>`),
  );
  const instance = await engine.start();
  await instance.complete('t', { actor: 'ann', results: { ok: true } });
  await instance.cancel();
  const nodes = (type: string) =>
    events.flatMap((event) => (event.type === type && 'node' in event ? event.node.id : [])).sort();
  expect(nodes('beforeNodeTriggered')).toEqual(['a', 'j', 'start', 'x', 'y']);
  for (const type of ['afterNodeTriggered', 'beforeNodeLeft', 'afterNodeLeft'])
    expect(nodes(type)).toEqual(nodes('beforeNodeTriggered'));
  expect(events).toContainEqual(
    expect.objectContaining({
      type: 'afterVariableChanged',
      variable: 'ok',
      oldValue: null,
      newValue: true,
      actor: 'ann',
    }),
  );
  expect(events.map(({ sequence }) => sequence)).toEqual(events.map((_, index) => index + 1));
});

test('an inline listener sees the instance as it is just before a change, and just after', async () => {
  const seen: unknown[] = [];
  const look = () => seen.push(engine.instances[0].variables.n);
  const engine: TestEngine = new TestEngine({
    listeners: [{ beforeVariableChanged: look, afterVariableChanged: look }],
  });
  await engine
    .deployXml(
      bpmn(script('s', 'kcontext.setVariable("n", 1); kcontext.setVariable("n", 2);') + flows('start s end')),
    )
    .start();
  expect(seen).toEqual([undefined, 1, 1, 2]);
});

test('what an inline listener throws fails the test, and not the process', async () => {
  const engine = new TestEngine({
    listeners: [{ afterTaskAdded: () => Promise.reject(new Error('Unexpected')) }],
  });
  await expect(engine.deployXml(bpmn(user('a') + flows('start a'))).start()).rejects.toThrow('Unexpected');
  expect(engine.instances[0].view).toMatchObject({ waiting: ['a'], incidents: [] });
});
