import { flow, flows, script, started, user } from '../support/bpmn';

const variables = {
  a: 7,
  b: 2,
  name: 'ann',
  nothing: null,
  items: [1, 2, 3],
  people: [
    { name: 'ann', age: 30 },
    { name: 'bob', age: 9 },
  ],
};

async function printedBy(source: string, format: string) {
  const { engine, instance } = await started(`${script('s', source, format)}${flows('start s end')}`, {
    variables,
  });
  return instance.incidents[0]?.message ?? engine.printed.join('|');
}

// What jBPM 7.74 prints for each.
test.each([
  ['7 / 2', '3.5'],
  ['a / b', '3'],
  ['kcontext.getVariable("a") / 2', '3.5'],
  ['"3" * 2', '6'],
  ['a == "7"', 'true'],
  ['name > "abc"', 'true'],
  ['nothing > 1', 'false'],
  ['"  " == empty', 'true'],
  ['items == empty', 'false'],
  ['items contains 2', 'true'],
  ['name ~= "a.*"', 'true'],
  ['a ** 2', '49'],
  ['a # b', '72'],
  ['["b":1,"a":2]', '{a=2, b=1}'],
  ['nothing or "x"', 'x'],
  ['name[0]', 'a'],
  ['items.size', '3'],
  ['10B / 3', '3.333333333333333333333333333333333'],
  ['10B / 4', '2.5'],
  ["'a' + 1", 'a1'],
  ['name is String', 'true'],
])('in MVEL, %s is %s', async (source, printed) => {
  expect(await printedBy(`System.out.println(${source})`, 'mvel')).toBe(printed);
});

test.each([
  ['System.out.println((name in people if age > 17))', '[ann]'],
  ['sum = 0\nforeach (item : items) { sum += item }\nSystem.out.println(sum)', '6'],
  ['def twice(n) { n * 2 }\nSystem.out.println(twice(a))', '14'],
  ['with (people[1]) { age = 10, name = "rob" }\nSystem.out.println(people[1])', '{name=rob, age=10}'],
  ['System.out.println(nothing.?name.length())', 'null'],
])('MVEL runs %s', async (source, printed) => {
  expect(await printedBy(source, 'mvel')).toBe(printed);
});

test('Java throws at a null operand, and can catch that', async () => {
  expect(
    await printedBy(
      'try { int n = nothing + 1; } catch (NullPointerException e) { System.out.println("caught"); }',
      'java',
    ),
  ).toBe('caught');
});

test.each([
  [
    'http://www.java.com/java',
    'return KieFunctions.between(a, "5", "9") && !KieFunctions.isEmpty(name);',
    'return KieFunctions.equalsTo(a, "8");',
  ],
  [
    'http://www.javascript.com/javascript',
    "name.equals('ann') && items.size() == 3",
    'if (a > 8) return true; return false',
  ],
  ['http://www.omg.org/spec/FEEL/20140401', 'some p in people satisfies p.age < 10', 'nothing > 1'],
  [
    'http://www.w3.org/1999/XPath',
    "$a > 6 and bpmn2:getVariable('name') = 'ann' and $order/order/@paid = 'yes'",
    "$name = 'bob'",
  ],
  [undefined, '${a gt 6}', '= a < 6'],
])('conditions in %s choose a flow', async (language, holding, failing) => {
  const { instance } = await started(
    `<exclusiveGateway id="g"/>${user('no', 'yes')}${flows('start g')}${flow('g', 'no', failing, language)}${flow('g', 'yes', holding, language)}`,
    {
      variables: { ...variables, order: '<order paid="yes"/>' },
    },
  );
  expect([instance.waiting, instance.incidents]).toEqual([['yes'], []]);
});

test('JavaScript prints, sets variables and changes objects', async () => {
  const source =
    "print('hi ' + people[0].getName()); items.add(4); kcontext.setVariable('when', new Date(0)); a = 0;";
  const { engine, instance } = await started(`${script('s', source, 'javascript')}${flows('start s end')}`, {
    variables,
  });
  expect([engine.printed, instance.variables]).toMatchObject([
    ['hi ann'],
    { a: 7, items: [1, 2, 3, 4], when: new Date(0) },
  ]);
});

test('JavaScript has nothing of the host, and its failures are incidents', async () => {
  expect(await printedBy('print(typeof require, typeof process, typeof fetch)', 'javascript')).toBe(
    'undefined undefined undefined',
  );
  expect(await printedBy('nothing.name', 'javascript')).toMatch(/^The script failed. TypeError/);
  expect(await printedBy('for (;;);', 'javascript')).toContain('limit of 5 seconds');
  expect(await printedBy('print(a)', 'javascript')).toBe('7');
});
