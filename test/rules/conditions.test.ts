import { opened, rule, say } from '../support/rules';

const PERSON = `declare Person
  name : String
  age : int
  tags : java.util.List
  born : java.util.Date
  boss : Person
end\n`;
const ann = { $type: 'Person', name: 'Ann', age: 41, tags: ['tea', 'go'], born: new Date('1984-03-01') };
const bob = { $type: 'Person', name: 'Bob', age: 17, tags: [], boss: ann };
const nameless = { $type: 'Person', age: 30 };

describe.each(['java', 'mvel'])('in the dialect %s', (dialect) => {
  test.each([
    ['age > 18, age < 40', ['null']],
    ['age > 18 && < 40 || == 17', ['Bob', 'null']],
    ['age == "41"', ['Ann']],
    ['name != null, name < "B"', ['Ann']],
    ['name in ( "Bob", "Cy" )', ['Bob']],
    ['name not in ( "Bob", "Cy" )', ['Ann', 'null']],
    ['name matches "A.+"', ['Ann']],
    ['name matches "[A-Z&&[^B]][a[m-o]]+"', ['Ann']],
    ['name soundslike "Bop"', ['Bob']],
    ['name str[endsWith] "b"', ['Bob']],
    ['tags contains "go"', ['Ann']],
    ['tags != null, tags excludes "go"', ['Bob']],
    ['name memberOf [ "Ann" ]', ['Ann']],
    ['born < "01-Jan-1990"', ['Ann']],
    ['boss!.name == "Ann"', ['Bob']],
    ['boss != null, boss.( age > 40, tags[0] == "tea" )', ['Bob']],
    ['$age : age -> ( $age % 2 == 0 )', ['null']],
    ['eval( age * 2 == 34 )', ['Bob']],
  ])('%s', (constraints, names) => {
    const { fire } = opened(
      PERSON + rule('r', `$p : Person( ${constraints} )`, say('"" + $p.getName()'), `dialect "${dialect}"`),
    );
    expect(fire(ann, bob, nameless)).toEqual(names);
  });
});

test.each([
  ['$p : Person() not Person( age > $p.age )', '$p.getName()', ['Ann']],
  ['$p : Person() exists Person( boss == $p )', '$p.getName()', ['Ann']],
  ['forall( Person( age > 16 ) )', '"all"', ['all']],
  ['forall( Person( age > 17 ) )', '"all"', []],
  ['$p : ( Person( age > 18 ) or Person( name == "Ann" ) )', '$p.getName()', ['Ann', 'Ann']],
  ['Person( $tags : tags ) $t : String( length > 2 ) from $tags', '$t', ['tea']],
  ['$all : java.util.ArrayList( size > 1 ) from collect( Person() )', '$all.size()', ['2']],
  [
    'accumulate( Person( $a : age ); $sum : sum( $a ), $mean : average( $a ), $min : min( $a ) )',
    '$sum + " " + $mean + " " + $min',
    ['58 29.0 17'],
  ],
  [
    '$n : Number() from accumulate( Person( $a : age ), init( int n = 0; ), action( n += $a; ), reverse( n -= $a; ), result( n ) )',
    '$n',
    ['58'],
  ],
  ['Person( $name, 17; )', '$name', ['Bob']],
])('%s', (conditions, printed, lines) => {
  expect(opened(PERSON + rule('r', conditions, say(printed))).fire(ann, bob)).toEqual(lines);
});

test('an entry point keeps its facts from the other patterns', () => {
  const { session, fire } = opened(
    rule('side', 'Person( $n : name ) from entry-point "side"', say('"side " + $n')) +
      rule('main', 'Person( $n : name )', say('"main " + $n')),
  );
  session.insert(ann, { entryPoint: 'side' });
  expect(fire(bob)).toEqual(['side Ann', 'main Bob']);
});

test('a query finds the arguments that are left open, and can call itself', () => {
  const { session } = opened(`declare In thing : String place : String end
    query within( String x, String y ) In( x, y; ) or ( In( z, y; ) and within( x, z; ) ) end`);
  for (const [thing, place] of [
    ['key', 'desk'],
    ['desk', 'office'],
    ['office', 'house'],
  ])
    session.insert({ $type: 'In', thing, place });
  expect(
    session
      .query('within', undefined, 'house')
      .map(({ x }) => x)
      .sort(),
  ).toEqual(['desk', 'key', 'office']);
  expect(session.query('within', 'house', 'key')).toEqual([]);
});

test('Drools 4 spellings load', () => {
  const { fire } = opened(`package old
    # a comment
    function String twice( String text ) { return text + text; }
    rule Greet
      when p : Person( n : name, age : age -> ( age > 18 ) )
      then assert( new Greeting( twice( n ) ) ); # another
    end
    declare Greeting text : String end
    rule "Say it" when Greeting( t : text ) then ${say('t')} end`);
  expect(fire(ann, bob)).toEqual(['AnnAnn']);
});

describe("the application's classes", () => {
  const classes = {
    'com.acme.Order': {
      extends: 'Document',
      fields: { net: 'double', state: 'State' },
      constants: { LARGE: 100 },
      constructors: [['net']],
      methods: { 'gross(rate)': 'net * (1 + rate)' },
    },
    State: { values: ['NEW', 'PAID'] },
  };

  test('have the supertypes, constants, constructors and methods that the configuration gives', () => {
    const { fire } = opened(
      rule(
        'large',
        '$o : Order( net > Order.LARGE, gross( 0.5 ) > 200, state == State.NEW )',
        `${say('$o.getNet() / 4')} insert( new Order( 1 ) );`,
      ) + rule('count', 'accumulate( Document(); $n : count( 1 ) )', say('$n')),
      {},
      { classes },
    );
    expect(
      fire({ $type: 'Order', net: 150, state: 'NEW' }, { $type: 'Order', net: 150, state: 'PAID' }),
    ).toEqual(['37.5', '3']);
  });

  test('need no description to be matched, read and changed', () => {
    class Ticket {
      open = true;
    }
    const { session, fire } = opened(
      rule('r', '$t : Ticket( open )', 'modify( $t ) { setOpen( false ), setBy( "rule" ) }'),
    );
    fire(new Ticket());
    expect(session.facts()).toEqual([{ $type: 'Ticket', open: false, by: 'rule' }]);
  });
});
