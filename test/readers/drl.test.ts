import fc from 'fast-check';
import { loadRules } from 'tokenway/rules';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { folderWith } from '../support/files';
import { drl, rule, say } from '../support/rules';

const PERSON = 'declare Person name : String age : int end\n';

/** Each as its code, its file, and the text from its place to the end of the line. */
function findings(...files: { name: string; content: string }[]) {
  return readSources(files).diagnostics.map(({ code, file, line, column }) => {
    const { content } = files.find(({ name }) => name === file)!;
    return [code, file, content.split(/\r?\n/)[line - 1].slice(column - 1)];
  });
}

test.each([
  ['rule-syntax', rule('r', 'Person( age > )'), ')'],
  ['rule-syntax', rule('r', 'Person( age = 3 )'), '= 3 )'],
  ['rule-syntax', rule('r', 'Person()', 'int x = ;'), ';'],
  ['rule-syntax', rule('r', 'Person()', '', 'saliance 5'), 'saliance 5'],
  ['unknown-field', rule('r', 'Person( name != "agee", agee > 3 )'), 'agee > 3 )'],
  ['unknown-field', rule('r', '$p : Person()', 'modify( $p ) { setAgee( 1 ) }'), 'setAgee( 1 ) }'],
  ['unknown-field', rule('r', 'Person()', 'insert( new Person( 1, 2, 3 ) );'), 'Person( 1, 2, 3 ) );'],
  ['unknown-name', rule('r', 'Person( age > $limit )'), '$limit )'],
  ['unknown-name', rule('r', 'not ( $p : Person() )', 'retract( $p );'), '$p );'],
  ['unknown-name', rule('r', 'Person()', 'greet( 1 );'), 'greet( 1 );'],
  ['unknown-name', rule('r', 'accumulate( Person( $a : age ); $m : median( $a ) )'), 'median( $a ) )'],
  ['duplicate-rule', rule('r', 'Person()') + rule('r', 'Person()', '', 'salience 1'), 'rule "r" salience 1'],
  ['unsupported-rule', rule('r', 'Person( /children[ age > 1 ] )'), '/children[ age > 1 ] )'],
])('%s in %j', (code, text, rest) => {
  expect(findings(drl(PERSON + text))).toEqual([[code, 'rules.drl', rest]]);
});

test('one pass finds the faults of all the rules, and suggests the field that was meant', () => {
  const { diagnostics, definitions } = readSources([
    drl(PERSON + rule('a', 'Person( age > )') + rule('b', 'Person( nmae == "x" )') + 'rule "c" when'),
  ]);
  expect(diagnostics.map(({ code }) => code)).toEqual(['rule-syntax', 'unknown-field', 'rule-syntax']);
  expect([diagnostics[1].hint, definitions]).toEqual([expect.stringContaining('"name"'), []]);
});

test('each package is a rule set, which sees the declarations of the others', () => {
  const files = [
    drl(`package a; ${PERSON} ${rule('r', 'Person()')}`, 'a.drl'),
    drl(`package b; ${rule('r', 'Person( age > 1 )')}`, 'b.drl'),
    drl(`package a; ${rule('r', 'Person()')}`, 'c.drl'),
  ];
  const { definitions, diagnostics, needs } = readSources(files);
  expect(definitions.map(({ definition }) => definition.name)).toEqual(['rules:a', 'rules:b']);
  expect([diagnostics, needs]).toMatchObject([
    [{ code: 'replaced-rule', file: 'c.drl', severity: 'warning' }],
    [],
  ]);
});

test("what a file needs of the application's classes is listed until the configuration has it", () => {
  const file = drl(
    rule('r', '$o : Order( state == Order.OPEN, total( 2 ) > 1 )', 'insert( new Bill( $o, 1 ) );'),
  );
  expect(readSources([file]).needs).toMatchObject([
    { class: 'Order', kind: 'type', line: 2 },
    { class: 'Order', kind: 'constant', member: 'OPEN' },
    { class: 'Order', kind: 'method', member: 'total/1' },
    { class: 'Bill', kind: 'constructor', line: 3 },
  ]);
});

test('no damage to a file makes the reader throw', () => {
  const text = `package p; global java.util.List out; ${PERSON} function int f( int x ) { return x; }
    query q( String n ) Person( n; ) end
    ${rule('r', '$p : Person( age in ( 1, 2 ) || > f( 3 ) ) not ( Person( this != $p ) or q( "a"; ) ) accumulate( Person( $a : age ) over window:length( 2 ); $s : sum( $a ) )', 'modify( $p ) { setAge( $s ) }', 'salience 1 timer( int: 1s )')}`;
  expect(findings(drl(text))).toEqual([]);
  const place = fc.nat(text.length);
  fc.assert(
    fc.property(place, fc.nat(12), place, fc.nat(12), (at, cut, from, length) => {
      const { diagnostics } = readSources([
        drl(text.slice(0, at) + text.slice(from, from + length) + text.slice(at + cut)),
      ]);
      expect(diagnostics.filter(({ line, column }) => !(line >= 1 && column >= 1))).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

describe('a DSL', () => {
  const dsl = {
    name: 'people.dsl',
    content: [
      '# Sentences about people',
      '[keyword]wenn=when',
      '[when]There is a person=$p : Person()',
      '[when]- older than {years:\\d+}=age > {years}',
      '[when]- whose {field} is "{value}"={field} == "{value}"',
      `[then]Say "{text}"=${say('"{text!uc} " + $p.getName()')}`,
    ].join('\r\n'),
  };
  const dslr = (when: string, then = 'Say "hi"') => ({
    name: 'r.dslr',
    content: `expander people.dsl\n${PERSON}rule "r"\nwenn\n  ${when}\nthen\n  ${then}\nend\n`,
  });

  test('expands sentences, added constraints and keywords, and leaves a line with ">" alone', () => {
    const printed = [];
    const rules = loadRules([
      dsl,
      dslr('There is a person\n  - older than 30\n  - whose name is "Ann"\n  > not String()'),
    ]);
    rules.execute(
      [20, 40].map((age) => ({ $type: 'Person', name: 'Ann', age })),
      { print: (line) => printed.push(line) },
    );
    expect(printed).toEqual(['HI Ann']);
  });

  test.each([
    ['unknown-sentence', 'There is a persn', 'There is a persn'],
    ['unknown-sentence', '- older than 30', '- older than 30'],
    ['unknown-field', 'There is a person\n  - older than 3\n  - whose nme is "Ann"', '- whose nme is "Ann"'],
  ])('has %s at the sentence in %j', (code, when, sentence) => {
    expect(findings(dsl, dslr(when))).toEqual([[code, 'r.dslr', sentence]]);
  });

  test('that is missing, or has a line that is no entry, is reported', () => {
    expect(findings(dslr('There is a person'))).toEqual([['missing-dsl', 'r.dslr', 'expander people.dsl']]);
    expect(
      findings({ ...dsl, content: `${dsl.content}\n[when]No sign here` }, dslr('There is a person')),
    ).toEqual([['dsl-syntax', 'people.dsl', '[when]No sign here']]);
  });

  test('has a failure at run time at the sentence too', () => {
    const rules = loadRules([dsl, dslr('There is a person', 'Say "a"\n  > int x = 1 / 0;')]);
    expect(() => rules.execute([{ $type: 'Person' }], { print: () => undefined })).toThrow(/^r\.dslr:7:3: /);
  });
});

test('a decision table in a folder is warned of, and another spreadsheet is not', () => {
  const folder = folderWith({
    'a.drl': rule('r', 'Order()'),
    'prices.csv': 'RuleSet,shop\nRuleTable Prices',
    'people.csv': 'name\nAnn',
  });
  expect(readSources(readDefinitionFiles([folder])).diagnostics).toMatchObject([
    { code: 'unread-rules', file: expect.stringMatching(/prices\.csv$/) },
  ]);
});
