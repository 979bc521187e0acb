import type { ExecutionContext, Handler } from 'tokenway/worker';
import { say, started } from '../support/jpdl';

const inNode = (action: string, more = '') =>
  `<node name="a">${action}${more}<transition name="yes" to="b"/><transition name="no" to="end"/></node><state name="b"/>`;

async function contextFor(action: string) {
  let seen: ExecutionContext | undefined;
  await started(inNode(action), { handlers: { H: (context) => (seen = context) } });
  return seen!;
}

test.each(['field', 'bean'])('config-type="%s" gives the children as fields', async (type) => {
  const { config, configType } = await contextFor(`<action class="H" config-type="${type}">
    <city> Oslo </city>
    <rounds element-type="java.lang.Integer"><element>3</element></rounds>
    <limits><entry><key>small</key><value>10</value></entry></limits>
    <vars><mapping bpm="a" esb="b"/></vars>
    <script>not BeanShell (</script>
  </action>`);
  expect([configType, config]).toEqual([
    type,
    {
      city: 'Oslo',
      rounds: [3],
      limits: { small: '10' },
      vars: [{ bpm: 'a', esb: 'b' }],
      script: 'not BeanShell (',
    },
  ]);
});

test.each(['constructor', 'configuration-property'])(
  'config-type="%s" gives the content as text',
  async (type) => {
    expect(
      (await contextFor(`<action class="H" config-type="${type}"> any <b>thing</b> </action>`)).configuration,
    ).toBe('any <b>thing</b>');
  },
);

test("a node's action reads and sets variables and picks the way, or else leaves the token waiting", async () => {
  const H: Handler = async (context) => {
    context.getVariable<string[]>('log').push('seen');
    context.setVariable('when', context.now);
    if (context.getVariable('go')) context.leaveNode('yes');
  };
  const going = await started(inNode('<action class="H"/>'), {
    handlers: { H },
    variables: { go: true, log: [] },
  });
  expect([going.instance.waiting, going.instance.variables]).toEqual([
    ['b'],
    { go: true, log: ['seen'], when: going.engine.now },
  ]);
  expect(
    (await started(inNode('<action class="H"/>'), { handlers: { H }, variables: { log: [] } })).instance
      .waiting,
  ).toEqual(['a']);
});

test('one class can decide, assign and control', async () => {
  class Desk {
    constructor(private readonly clerk: string) {}
    decide = () => 'check';
    assign({ assignable }: ExecutionContext) {
      assignable.actorId = this.clerk;
      assignable.pooledActors = ['clerks'];
    }
    initializeTaskVariables({ taskInstance, contextInstance }: ExecutionContext) {
      taskInstance!.setVariableLocally('shown', `#${contextInstance.getVariable('n')}`);
      taskInstance!.dueDate = new Date('2026-02-01');
    }
    submitTaskVariables({ taskInstance, contextInstance }: ExecutionContext) {
      contextInstance.setVariable('answer', taskInstance!.getVariable('shown'));
    }
  }
  const { instance } = await started(
    `<decision name="a"><handler class="Desk"/><transition to="end"/><transition name="check" to="b"/></decision>
     <task-node name="b"><task><assignment class="Desk"/><controller class="Desk"/></task><transition to="end"/></task-node>`,
    { handlers: { Desk: new Desk('ann') }, variables: { n: 4 } },
  );
  expect(instance.tasks).toMatchObject([
    { actor: 'ann', pool: ['clerks'], due: '2026-02-01T00:00:00.000Z', variables: { shown: '#4' } },
  ]);
  await instance.complete('b', { results: { shown: 'edited' } });
  expect(instance.variables).toEqual({ n: 4, answer: 'edited' });
});

test('a handler forks a branch for each item, and creates tasks', async () => {
  const { instance } = await started(
    `<node name="a"><action class="Each"/><transition name="item" to="t"/></node>
     <task-node name="t" create-tasks="false"><task name="check"/><event type="node-enter"><action class="Create"/></event><transition to="j"/></task-node>
     <join name="j"><transition to="end"/></join>`,
    {
      handlers: {
        Each: (context) =>
          context.fork(['ann', 'bob'].map((who) => ({ transition: 'item', variables: { who } }))),
        Create: (context) => (context.createTaskInstance('check').actorId = context.getVariable('who')),
      },
    },
  );
  expect([instance.tasks.map(({ actor }) => actor), instance.variables]).toEqual([['ann', 'bob'], {}]);
  await instance.complete();
  await instance.complete();
  expect(instance.state).toBe('completed');
});

test('a transient variable reaches the rest of the command, and no further', async () => {
  const show = say('executionContext.contextInstance.getTransientVariable("t")');
  const { engine, instance } = await started(
    `<state name="a"><event type="node-enter"><action class="H"/>${show}</event><transition to="end">${show}</transition></state>`,
    {
      handlers: { H: ({ contextInstance }) => contextInstance.setTransientVariable('t', 1) },
    },
  );
  await instance.signal();
  expect(engine.printed).toEqual(['1', 'null']);
});

test('an exception handler gets what a handler throws, by class, with what it had changed', async () => {
  class CreditException extends Error {}
  const handlers = `<exception-handler exception-class="java.io.IOException">${say('"io"')}</exception-handler>
    <exception-handler exception-class="com.acme.CreditException"><script>executionContext.leaveNode(executionContext.exception.message);</script></exception-handler>`;
  const { engine, instance } = await started(inNode('<action class="H"/>', handlers), {
    handlers: {
      H: (context) => {
        context.setVariable('tried', true);
        throw new CreditException('no');
      },
    },
  });
  expect([engine.printed, instance.state, instance.variables]).toEqual([[], 'completed', { tried: true }]);
});

test('a failed handler changes nothing, and keeps its idempotency key through attempts and retries', async () => {
  const keys: string[] = [];
  const execute = (context: ExecutionContext) => {
    context.setVariable(`try${keys.push(context.idempotencyKey)}`, true);
    if (keys.length < 3) throw new Error('The bank is closed');
    context.leaveNode();
  };
  const { instance } = await started(inNode('<action class="H"/>'), {
    handlers: { H: { execute, attempts: 2 } },
  });
  expect([instance.incidents, instance.variables, instance.waiting]).toMatchObject([
    [{ code: 'handler-failed', message: 'H failed: The bank is closed', place: 'process.xml:3:18' }],
    {},
    [],
  ]);
  await instance.retry();
  expect([instance.variables, instance.waiting, new Set(keys).size]).toEqual([{ try3: true }, ['b'], 1]);
});

test('a catch-all exception handler does not swallow a missing handler', async () => {
  const { instance } = await started(inNode('<action class="Missing"/>', '<exception-handler/>'));
  expect(instance.incidents).toMatchObject([{ code: 'handler-missing' }]);
});

test.each<[string, Handler, RegExp]>([
  [
    'an unknown transition',
    (context) => context.leaveNode('maybe'),
    /"a" has no transition "maybe". It has "yes", "no"/,
  ],
  [
    'a value that cannot be stored',
    (context) => context.setVariable('f', () => 1),
    /A function cannot be stored/,
  ],
  ['a date that is none', (context) => context.setVariable('d', { $date: 'tomorrow' }), /"d" has a \$date/],
  [
    'taking too long',
    { execute: () => new Promise(() => undefined), timeoutSeconds: 0.05 },
    /did not finish within 0.05 seconds/,
  ],
])('%s is an incident', async (_, H, message) => {
  const { instance } = await started(inNode('<action class="H"/>'), { handlers: { H } });
  expect(instance.incidents).toMatchObject([
    { code: 'handler-failed', message: expect.stringMatching(message) },
  ]);
});

test('what a handler leaves alone, or replaces, keeps its Java type', async () => {
  const { engine } = await started(
    `<state name="a"><event type="node-enter">
      <script>byId = new HashMap(); byId.put(1, "one"); executionContext.setVariable("byId", byId);
        executionContext.setVariable("same", order);</script>
      <action class="H"/>
      ${say('order.price / 4 + " " + order.tax + " " + same.status + " " + rate + " " + tags + " " + byId.get(1) + " " + mixed')}
    </event></state>`,
    {
      variables: {
        order: { $type: 'Order', price: { $double: 10 }, tax: { $decimal: '1.50' } },
        rate: { $double: 2 },
        tags: new Set(['x']),
        mixed: [{ $double: 2 }, 7],
      },
      handlers: {
        H: ({ getVariable, setVariable }) => {
          getVariable<{ status: string }>('order').status = 'ok';
          setVariable('rate', getVariable<number>('rate') + 1);
          getVariable<string[]>('tags').push('x', 'y');
          getVariable<Record<string, string>>('byId').more = 'two';
          getVariable<number[]>('mixed').unshift(1);
        },
      },
    },
  );
  expect(engine.printed).toEqual(['2.5 1.50 ok 3.0 [x, y] one [1, 2.0, 7]']);
});

test("an action's expression calls a component through its handler", async () => {
  const seen: unknown[] = [];
  const { engine } = await started(
    `<state name="a"><event type="node-enter">
      <action expression="#{orders.ship(count + 1)}"/><action expression="#{orders.unported}"/>
    </event><transition to="end"/></state>`,
    {
      variables: { count: 2 },
      handlers: { 'orders.ship': (context) => seen.push(context.evaluate(`#{${context.configuration}}`)) },
    },
  );
  expect(seen).toEqual([3]);
  expect(engine.warnings.map(({ code }) => code)).toEqual(['bean-call', 'bean-call']);
});

test('a returned transition, a returned pool and a due date that is changed in place all count', async () => {
  const { instance } = await started(
    `<node name="a"><action class="Go"/><transition name="no" to="end"/><transition name="yes" to="b"/></node>
    <task-node name="b"><task duedate="1 day"><assignment class="Pool"/></task></task-node>`,
    {
      handlers: {
        Go: () => 'yes',
        Pool: ({ taskInstance }) => {
          taskInstance!.dueDate!.setUTCFullYear(2030);
          return ['ann', 'bob'];
        },
      },
    },
  );
  expect(instance.tasks).toMatchObject([{ pool: ['ann', 'bob'], due: '2030-01-06T09:00:00.000Z' }]);
});
