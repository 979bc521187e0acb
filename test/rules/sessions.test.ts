import path from 'node:path';
import { loadRules, RuleSets } from 'tokenway/rules';
import { ROOT } from '../support/files';
import { connect, ruleflow, waits } from '../support/ruleflow';
import { drl, failureOf, opened, rule, say } from '../support/rules';

const TYPES =
  'global java.util.List seen\ndeclare Order total : int state : String end declare Note text : String @key end\n';
const APPROVE = rule(
  'approve',
  '$o : Order( total < 100, state == null )',
  'modify( $o ) { setState( "approved" ) }',
);
const LIST = rule('list', 'Order( $total : total )', 'seen.add( $total );');
const order = (total: number) => ({ $type: 'Order', total });

describe('a stateless session', () => {
  const rules = loadRules(drl(TYPES + APPROVE + LIST));

  test('gives the facts, the globals and the rules that fired, and leaves what it was given as it was', () => {
    const [small, seen] = [order(5), []];
    expect(rules.execute([small, order(500)], { globals: { seen } })).toEqual({
      facts: [
        { ...order(5), state: 'approved' },
        { ...order(500), state: null },
      ],
      globals: { seen: [5, 500] },
      fired: ['approve', 'list', 'list'],
    });
    expect([small, seen]).toEqual([order(5), []]);
  });

  test('takes an agenda filter, an object filter and a limit', () => {
    const facts = [order(1), order(2), order(3), 'text'];
    const options = {
      filter: (match) => match.rule === 'approve' && match.facts[0].total > 1,
      select: (fact) => fact.state === 'approved',
      limit: 1,
    };
    expect(rules.execute(facts, options).facts).toEqual([{ ...order(2), state: 'approved' }]);
    expect(rules.execute(facts, { limit: 0, select: 'String' }).facts).toEqual(['text']);
  });
});

test('a global that has methods is called, and what it throws fails the rule', () => {
  const sent = [];
  const mailer = {
    send(to) {
      if (to.total > 9) throw new Error('too much');
      return sent.push(to);
    },
  };
  const { fire } = opened(`global Mailer mailer ${rule('mail', '$o : Order()', say('mailer.send( $o )'))}`, {
    globals: { mailer },
  });
  expect([fire(order(1)), sent]).toEqual([['1'], [order(1)]]);
  expect(failureOf(() => fire(order(10))).message).toMatch(/rules\.drl:3:\d+: .*"mail".*too much/);
});

describe("an object of the application's", () => {
  const text = rule('earn', 'Order( $c : customer )', '$c.setPoints( $c.getPoints() + 10 );');

  test('that two facts refer to is one, and keeps what rules have done to it', () => {
    const { session, fire } = opened(text);
    const customer = { $type: 'Customer', points: 0 };
    for (const id of [1, 2]) fire({ $type: 'Order', id, customer });
    expect(session.facts().map((each) => each.customer.points)).toEqual([20, 20]);
  });

  test('that has changed since it was inserted is a new fact', () => {
    const { session } = opened(text);
    const reading = { $type: 'Reading', value: 0 };
    expect([1, 2, 2].map((value) => session.insert(Object.assign(reading, { value })))).toEqual([1, 2, 2]);
    expect(session.facts()).toMatchObject([{ value: 1 }, { value: 2 }]);
  });

  test('has the getters of its class as fields', () => {
    class Cart {
      #total = 5;
      get total() {
        return this.#total;
      }
    }
    expect(loadRules(drl(text)).execute([new Cart()]).facts).toEqual([{ $type: 'Cart', total: 5 }]);
  });
});

test('text becomes the date, number or boolean that its field declares', () => {
  const { fire } = opened(`declare Sale at : java.util.Date count : int paid : boolean end
    ${rule('r', 'Sale( at < "01-Jan-2020", paid, $count : count )', say('$count + 1'))}`);
  const sales = ['2019-05-01T00:00:00.000Z', '2021-05-01'].map((at) => ({
    $type: 'Sale',
    at,
    count: '12',
    paid: 'true',
  }));
  expect(fire(...sales)).toEqual(['13']);
});

test("a consequence can read its rule's annotations", () => {
  expect(
    opened(
      rule('r', '', say('drools.getRule().getMetaData().get( "errorCode" )'), '@errorCode( "E7" )'),
    ).fire(),
  ).toEqual(['E7']);
});

test('the log says which facts made a rule fire, and what it did', () => {
  const { session, fire } = opened(TYPES + APPROVE, { log: true });
  fire(order(5));
  expect(session.log).toEqual([
    { kind: 'inserted', handle: 1, fact: { ...order(5), state: null } },
    { kind: 'rule', rule: 'approve', facts: [{ handle: 1, fact: { ...order(5), state: null } }] },
    { kind: 'updated', handle: 1, fact: { ...order(5), state: 'approved' }, rule: 'approve' },
  ]);
});

test('a rule that is added meets the facts, and one that is removed takes its logical facts along', () => {
  const { session, fire } = opened(TYPES + rule('old', 'Order()', say('"old"')));
  expect(fire(order(1))).toEqual(['old']);
  session.addRules(
    drl(rule('new', 'Order()', `${say('"new"')} insertLogical( new Note( "n" ) );`), 'more.drl'),
  );
  expect([fire(), session.facts('Note').length, session.ruleSet.rules]).toEqual([['new'], 1, ['old', 'new']]);
  session.removeRules('new');
  expect([session.facts('Note'), fire(order(2))]).toEqual([[], ['old']]);
});

test('rules that do not compile leave a live session as it was', () => {
  const { session, fire } = opened(TYPES + rule('old', 'Order()', say('"old"')));
  session.insert(order(1));
  expect(
    failureOf(() => session.addRules(drl(rule('new', 'Order( sum > 1 )'), 'more.drl'))).diagnostics,
  ).toMatchObject([{ file: 'more.drl', code: 'unknown-field' }]);
  expect(fire()).toEqual(['old']);
});

test('a snapshot has the agenda, the globals and the clock', () => {
  const { rules, session } = opened(TYPES + LIST, { globals: { seen: [] } });
  for (const total of [1, 2, 3]) session.insert(order(total));
  session.advance('1h');
  session.fire({ limit: 2 });
  const restored = rules.restoreSession(JSON.parse(JSON.stringify(session.snapshot())));
  expect([restored.fire(), restored.getGlobal('seen'), restored.now]).toEqual([1, [1, 2, 3], session.now]);
});

test('after a condition has failed, the fact can be mended, and nothing fires twice', () => {
  const { session, fire } = opened(
    rule('a', 'Order( $t : total )', say('$t')) +
      rule('b', '$o : Order() Order( total == 10 / $o.total )', say('"b"')),
  );
  expect(fire(order(2), order(5))).toEqual(['2', '5', 'b', 'b']);
  expect(failureOf(() => fire({ $type: 'Order', total: null })).message).toMatch(
    /^rules\.drl:6:\d+: A condition of the rule "b"/,
  );
  session.retract(3);
  expect(fire(order(7))).toEqual(['null', '7']);
});

test.each([
  [(session) => session.insert({ total: 1 }), 'invalid', /must say its type/],
  [(session) => session.insert(null), 'invalid', /Null/],
  [(session) => session.insert([order(1)]), 'invalid', /one by one/],
  [(session) => session.insert(order(1), 'side'), 'invalid', /may have "entryPoint"/],
  [
    (session) => session.insert(order(2.5)),
    'invalid',
    /"total" of Order is of the type int, and cannot hold 2.5/,
  ],
  [
    (session) => session.insert({ $type: 'Box', all: [{ $type: 'Order', totl: 1 }] }),
    'invalid',
    /no field "totl"/,
  ],
  [(session) => session.update(session.insert(order(1)), { total: 'many' }), 'invalid', /cannot hold "many"/],
  [(session) => session.update(session.insert(order(1))), 'invalid', /needs the fields/],
  [(session) => session.fire(1), 'invalid', /must be an object/],
  [(session) => session.fire({ focus: 'later' }), 'invalid', /No rule is in the group "later"/],
  [(session) => session.ruleSet.execute([], { agendaGroup: 'a' }), 'invalid', /no option "agendaGroup"/],
  [(session) => session.ruleSet.createSession({ conflictResolution: 'lifo' }), 'invalid', /"depth"/],
  [(session) => session.ruleSet.restoreSession('{}'), 'invalid', /Parse it/],
  [() => loadRules(undefined), 'invalid', /A source is a path/],
  [(session) => session.update(7), 'not-found', /no fact 7/],
  [(session) => session.retract(order(1)), 'not-found', /handle/],
  [(session) => session.setGlobal('scene', []), 'invalid', /They declare "seen"/],
  [(session) => session.fire({ limit: -1 }), 'invalid', /limit/],
  [(session) => session.advance('soon'), 'invalid', /not a duration/],
  [(session) => session.query('none'), 'rule-failed', /no query "none"/],
  [(session) => session.removeRules('nope'), 'not-found', /There are "approve"/],
  [(session) => session.ruleSet.restoreSession({ format: 99 }), 'invalid', /format 99/],
  [() => loadRules(APPROVE), 'not-found', /taken for a path/],
  [
    () => loadRules(drl(APPROVE), { classes: { Order: { extend: 'X' } } }),
    'invalid',
    /classes\.Order\.extend/,
  ],
])('%s is refused', (act, code, message) => {
  expect(failureOf(() => act(opened(TYPES + APPROVE).session))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('a named rule set is replaced only by one that compiles', () => {
  const sets = new RuleSets();
  const first = sets.register('orders', drl(APPROVE));
  expect(failureOf(() => sets.register('orders', drl('rule'))).code).toBe('invalid-definition');
  expect(sets.get('orders')).toBe(first);
  sets.unregister('orders');
  expect(failureOf(() => sets.get('orders')).code).toBe('not-found');
});

describe('a flow', () => {
  const group = (name: string) => `<ruleSet id="${name}" name="${name}" ruleFlowGroup="${name}"/>`;
  const grouped = ['first', 'second']
    .map((name) => rule(name, 'Order()', '', `ruleflow-group "${name}"`))
    .join('');
  const flow = (nodes: string, way: string) => ({ name: 'p.rf', content: ruleflow(nodes, connect(way)) });

  test('that never waits runs with no server, with its nodes in the log', () => {
    const rules = loadRules([drl(grouped), flow(group('first') + group('second'), 'start second first end')]);
    const { log } = rules.execute([order(1)], { process: 'p', log: true });
    expect(log.slice(1).map((entry) => `${entry.kind} ${entry.node ?? entry.rule}`)).toEqual([
      'node start',
      'node second',
      'rule second',
      'node first',
      'rule first',
      'node end',
    ]);
  });

  test('can be started by a rule', () => {
    const starter = rule('go', 'Order()', 'kcontext.getKnowledgeRuntime().startProcess( "p" );');
    const rules = loadRules([drl(grouped + starter), flow(group('first'), 'start first end')]);
    expect(rules.execute([order(1)]).fired).toEqual(['go', 'first']);
  });

  test('that waits says where', () => {
    expect(
      failureOf(() => loadRules(flow(waits('pack'), 'start pack end')).execute([], { process: 'p' })).message,
    ).toMatch(/waits at "pack".*needs Temporal/);
    const shop = loadRules(path.join(ROOT, 'definitions/order'));
    expect(failureOf(() => shop.execute([], { process: 'order' })).message).toMatch(
      /waits at "Correct the order"/,
    );
  });
});
