import { loadRules } from 'tokenway/rules';
import { TestEngine } from 'tokenway/testing';
import { bpmn, catching, flow, flows, input, on, output, property, user } from '../support/bpmn';
import { folderWith } from '../support/files';
import { act, connect, mapping, print, ruleflow, variable } from '../support/ruleflow';
import { rule, say } from '../support/rules';

const DRL = 'http://www.jboss.org/drools/rule';
const task = (group: string, inside = '') =>
  `<businessRuleTask id="${group}" drools:ruleFlowGroup="${group}">${inside}</businessRuleTask>`;
const inGroup = (group: string, when: string, then = '') =>
  rule(group, when, then, `ruleflow-group "${group}"`);
const order = (total: number) => ({ $type: 'Order', total });

function deployed(rules: string, ...processes: string[]) {
  const files = Object.fromEntries(processes.map((xml, index) => [`${index}.bpmn`, xml]));
  return new TestEngine().deploy(folderWith({ 'rules.drl': rules, ...files }));
}

test('a rule task fires its group, a gateway asks the facts, and one trail has it all', async () => {
  const engine = deployed(
    `declare Flag end ${inGroup('check', 'Order( total > 9 )', 'insert( new Flag() );')}`,
    bpmn(
      `${task('check')}<exclusiveGateway id="g" default="g-end"/>${user('review')}${flows('start check g end')}${flow('g', 'review', 'Flag()', DRL)}`,
    ),
  );
  expect((await engine.start('p', { facts: [order(1)] })).state).toBe('completed');
  const { trail } = await engine.start('p', { facts: [order(10)] });
  expect(trail.filter(({ kind }) => !['left', 'flow'].includes(kind))).toMatchObject([
    { number: 1, kind: 'started' },
    { number: 2, kind: 'inserted', fact: 1, type: 'Order' },
    { kind: 'node', node: 'start' },
    { kind: 'node', node: 'check' },
    { kind: 'rule', rule: 'check', facts: [1] },
    { kind: 'inserted', fact: 2, type: 'Flag', rule: 'check' },
    { kind: 'node', node: 'g' },
    { kind: 'node', node: 'review' },
    { kind: 'task-created', node: 'review' },
  ]);
});

test("a rule task's inputs are facts while it runs", async () => {
  const engine = deployed(
    inGroup('age', '$p : Person()', '$p.setAdult( $p.getAge() > 17 );'),
    bpmn(
      property('who', 'Person') +
        task('age', input('p', 'who') + output('p', 'who')) +
        user('a') +
        flows('start age a'),
    ),
  );
  const instance = await engine.start('p', { variables: { who: { $type: 'Person', age: 30 } } });
  expect([instance.variables.who, instance.facts]).toEqual([{ $type: 'Person', age: 30, adult: true }, []]);
});

test('a conditional event waits for a fact', async () => {
  const waiting = catching(
    'c',
    `<conditionalEventDefinition><condition language="${DRL}">Order( total > 9 )</condition></conditionalEventDefinition>`,
  );
  const instance = await new TestEngine().deployXml(bpmn(waiting + flows('start c end'))).start();
  const [handle] = await instance.insert([order(1)]);
  await instance.fire();
  expect(instance.waiting).toEqual(['c']);
  await instance.update(handle, { total: 10 });
  await instance.fire();
  expect(instance.state).toBe('completed');
});

test('a rule matches the instance, sets its variable and signals it', async () => {
  const engine = deployed(
    rule(
      'r',
      '$i : WorkflowProcessInstance( processId == "p" ) Order( $t : total )',
      '$i.setVariable( "total", $t ); $i.signalEvent( "go", null );',
    ),
    bpmn(property('total', 'Integer') + catching('c', on.signal('go')) + flows('start c end')),
  );
  const instance = await engine.start('p');
  await instance.insert([order(7)]);
  await instance.fire();
  expect([instance.state, instance.variables]).toEqual(['completed', { total: 7 }]);
});

test('a rule starts a process, which has the same facts', async () => {
  const engine = deployed(
    rule('starter', 'Order( total > 9 )', 'kcontext.getKieRuntime().startProcess( "audit" );') +
      inGroup('look', 'Order( $t : total )', say('"audit " + $t')),
    bpmn(user('a') + flows('start a')),
    bpmn(task('look') + flows('start look end'), 'audit'),
  );
  await (await engine.start('p', { facts: [order(10)] })).fire();
  expect([engine.fired, engine.printed]).toEqual([['starter', 'look'], ['audit 10']]);
});

test('a called process hands its changes to the facts back', async () => {
  const engine = deployed(
    `declare Note text : String end ${inGroup('change', '$o : Order( total == 1 ) $gone : Order( total == 2 )', 'modify( $o ) { setTotal( 3 ) } retract( $gone ); insert( new Note( "n" ) );')}`,
    bpmn(`<callActivity id="call" calledElement="child"/>${user('a')}${flows('start call a')}`),
    bpmn(task('change') + flows('start change end'), 'child'),
  );
  expect((await engine.start('p', { facts: [order(1), order(2)] })).facts).toEqual([
    order(3),
    { $type: 'Note', text: 'n' },
  ]);
});

test('an assignment rule picks the actor of each task as it opens', async () => {
  const engine = deployed(
    rule(
      'assign',
      'HumanTaskNodeInstance( $item : workItem, $node : nodeId ) Clerk( does == $node, $name : name )',
      '$item.setParameter( "ActorId", $name );',
    ),
    bpmn(user('a', 'b') + flows('start a b end')),
  );
  const facts = [
    { $type: 'Clerk', name: 'ann', does: 'a' },
    { $type: 'Clerk', name: 'bob', does: 'b' },
  ];
  const instance = await engine.start('p', { facts });
  expect(instance.tasks).toMatchObject([{ actor: 'ann' }]);
  await instance.complete();
  expect([instance.tasks[0].actor, instance.facts]).toEqual(['bob', facts]);
});

test("a rule's timer runs on the instance's clock", async () => {
  const engine = deployed(
    rule('remind', 'Order()', '', 'timer( int: 1d 1d )'),
    bpmn(user('a') + flows('start a end')),
  );
  const instance = await engine.start('p', { facts: [order(1)] });
  await instance.fire();
  await engine.advance('P2D');
  await instance.complete();
  await engine.advance('P2D');
  expect(engine.fired).toEqual(['remind', 'remind']);
});

describe('a consequence that fails is an incident', () => {
  const failing = async () => {
    const engine = deployed(
      inGroup('share', 'Order( $t : total )', say('10 / $t')),
      bpmn(task('share') + flows('start share end')),
    );
    const instance = await engine.start('p', { facts: [order(1), order(0), order(2)] });
    expect(instance.incidents).toMatchObject([
      {
        node: 'share',
        code: 'rule-failed',
        message: expect.stringMatching(/rules\.drl:3:\d+: .*"share".*by zero/),
      },
    ]);
    return { engine, instance };
  };

  test('which a retry takes up after the fact has been mended', async () => {
    const { engine, instance } = await failing();
    await instance.update(2, { total: 10 });
    await instance.retry();
    expect([instance.state, engine.printed]).toEqual(['completed', ['10', '5', '1']]);
  });

  test('which a skip passes over', async () => {
    const { engine, instance } = await failing();
    await instance.skip();
    expect([instance.state, engine.printed]).toEqual(['completed', ['10', '5']]);
  });
});

test('a skip passes over the match that failed, even when another has come before it since', async () => {
  const engine = deployed(
    rule('first', 'Order( total > 9 )') + rule('share', 'Order( $t : total < 9 )', say('10 / $t')),
    bpmn(user('a') + flows('start a')),
  );
  const instance = await engine.start('p', { facts: [order(0)] });
  await instance.fire();
  await instance.insert([order(10)]);
  await instance.skip();
  expect([instance.incidents, engine.fired]).toEqual([[], ['share', 'first']]);
});

test('a fact that does not fit its declared type is refused, with the others of its list', async () => {
  const instance = await deployed('declare Order total : int end', bpmn(user('a') + flows('start a'))).start(
    'p',
  );
  await expect(instance.insert([order(1), order(0.5)])).rejects.toThrow(
    /^Fact 2 of the list does not fit its type\. The field "total"/,
  );
  expect(instance.facts).toEqual([]);
});

test('a rule task whose rules never rest is an incident that names them', async () => {
  const engine = deployed(
    inGroup('spin', '$o : Order( total > 0 )', 'modify( $o ) { setTotal( 1 ) }'),
    bpmn(task('spin') + flows('start spin end')),
  );
  expect((await engine.start('p', { facts: [order(1)] })).incidents[0].message).toMatch(
    /10,000 times.*"spin"/,
  );
});

describe('a start event with a condition in DRL starts an instance for each match', () => {
  test('in BPMN, from the facts of another instance', async () => {
    const condition = `<conditionalEventDefinition><condition language="${DRL}">Order( total > 9 )</condition></conditionalEventDefinition>`;
    const engine = deployed(
      '',
      bpmn(user('a') + flows('start a')),
      bpmn(
        `<startEvent id="large">${condition}</startEvent>${user('review')}${flows('start end', 'large review')}`,
        'audit',
      ),
    );
    const instance = await engine.start('p', { facts: [order(1), order(10), order(20)] });
    await instance.fire();
    expect(instance.tasks.map(({ node }) => node)).toEqual(['a', 'review', 'review']);
  });

  test('in Drools Flow, with variables from its bindings', () => {
    const trigger = `<triggers><trigger type="constraint"><constraint type="rule">Order( $t : total > 9 )</constraint>${mapping('in', '$t * 2', 'twice')}</trigger></triggers>`;
    const content = ruleflow(
      act('a', print('twice')),
      connect('start a end'),
      variable('twice', 'Integer'),
    ).replace('<start id="start"/>', `<start id="start">${trigger}</start>`);
    const printed = [];
    loadRules({ name: 'p.rf', content }).execute([order(1), order(10), order(20)], {
      print: (line) => printed.push(line),
    });
    expect(printed).toEqual(['20', '40']);
  });
});
