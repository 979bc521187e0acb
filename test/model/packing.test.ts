import fc from 'fast-check';
import { JavaMap, JavaSet } from '../../src/model/collections';
import { Decimal } from '../../src/model/decimal';
import { pack, readVariables, unpack } from '../../src/model/packing';
import { fromJavaScript, plainVariables, toJavaScript } from '../../src/model/plain';
import { Bean, Char, double, float, JavaArray, type Value } from '../../src/model/values';

const awkwardText = fc.oneof(
  fc.string(),
  fc.constantFrom('$date', '$ref', '$type', '__proto__', 'constructor', '7', '\0d5'),
);
const order = fc.constantFrom('hash' as const, 'linked' as const);
const scalar = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  awkwardText,
  fc.integer(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double().map(double),
  fc.float().map(float),
  fc.nat(0xffff).map((code) => new Char(code)),
  fc
    .tuple(fc.bigInt(), fc.integer({ min: -20, max: 20 }))
    .map(([unscaled, scale]) => new Decimal(unscaled, scale)),
  fc.date({ noInvalidDate: true }),
);
const { value } = fc.letrec<{ value: Value }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    scalar,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new JavaArray('Object', items)),
    fc.tuple(order, fc.array(scalar)).map(([kind, items]) => JavaSet.of(kind, items)),
    fc
      .tuple(order, fc.array(fc.tuple(fc.oneof(awkwardText, scalar), tie('value')), { maxLength: 4 }))
      .map(([kind, entries]) => new JavaMap(kind, entries)),
    fc
      .dictionary(fc.constantFrom('name', '$date', '$ref', '__proto__'), tie('value'))
      .map((fields) => new Bean('Person', fields)),
  ),
}));

function throughJson(variables: Record<string, Value>) {
  return Object.fromEntries(
    unpack(JSON.parse(JSON.stringify(pack([new Map(Object.entries(variables))]))))[0]!,
  );
}

test('any value comes back from JSON as it was', () => {
  fc.assert(fc.property(value, (v) => void expect(throughJson({ v }).v).toStrictEqual(v)));
});

test('5, 5.0 and 5L stay apart', () => {
  expect(pack([new Map<string, Value>([['a', [5, double(5), 5n]]])]).values).toEqual([
    { a: [5, { $double: 5 }, { $long: '5' }] },
  ]);
});

test('variables that share an object still do, and a list can hold itself', () => {
  const list: Value[] = [new Date(0)];
  list.push(list);
  const { a, b } = throughJson({ a: list, b: new Bean('Order', { lines: list }) });
  expect((b as Bean).get('lines')).toBe(a);
  expect((a as Value[])[1]).toBe(a);
});

test('a chain far deeper than the stack survives', () => {
  let chain: Value = [];
  for (let depth = 0; depth < 50_000; depth++) chain = [chain];
  let depth = 0;
  for (let link = throughJson({ chain }).chain as Value[]; link.length > 0; link = link[0] as Value[])
    depth++;
  expect(depth).toBe(50_000);
});

test('a plain view shows a cycle, and an exponential value, in finite space', () => {
  const cycle: Value[] = [];
  cycle.push(cycle);
  let doubling: Value = [1];
  for (let level = 0; level < 60; level++) doubling = [doubling, doubling];
  const view = plainVariables(
    new Map<string, Value>([
      ['cycle', cycle],
      ['doubling', doubling],
    ]),
  );
  expect(view.cycle).toEqual([{ $omitted: 'cycle' }]);
  expect(JSON.stringify(view.doubling)).toContain('too large');
});

test("an application's values come back from the engine as they went in", () => {
  const given = {
    when: new Date(5),
    big: 2n ** 62n,
    ratio: 0.5,
    nested: [{ $type: 'Person', name: 'Ann' }],
    nothing: null,
  };
  expect(toJavaScript(plainVariables(readVariables({ given: fromJavaScript(given) })).given!)).toEqual(given);
});

test.each([
  [{ $date: '2026-02-30T00:00:00Z' }, /"v" has a \$date/],
  [{ $date: '2026-01-05T09:00:00' }, /write it as 2026-01-05T09:00:00Z/],
  [{ $long: '9223372036854775808' }, /"v" has a \$long/],
  [{ $set: 3 }, /"v" has a \$set/],
  [JSON.parse('['.repeat(100) + ']'.repeat(100)), /nested more than 64/],
])('refuses %j', (v, message) => {
  expect(() => readVariables({ v })).toThrow(message);
});
