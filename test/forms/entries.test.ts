import fc from 'fast-check';
import { entryOf, readEntry } from '../../src/forms/entries';
import { FIELD_TYPES, labelFor, type FormField } from '../../src/forms/form';
import { readVariables } from '../../src/model/packing';
import { plainVariables } from '../../src/model/plain';

const read = (field: Omit<FormField, 'name'>, entry: string) => readEntry({ name: 'a', ...field }, entry);

test.each<[Omit<FormField, 'name'>, string, unknown]>([
  [{ type: 'integer' }, ' +012 ', 12],
  [{ type: 'integer', class: 'java.lang.Long' }, '5', { $long: '5' }],
  [{ type: 'number' }, '5', 5],
  [{ type: 'number' }, '5.0', { $double: 5 }],
  [{ type: 'number', class: 'BigDecimal' }, '0.10', { $decimal: '0.10' }],
  [{ type: 'number', class: 'String' }, '0.10', '0.10'],
  [{ type: 'date' }, '2026-01-05', { $date: '2026-01-05T00:00:00.000Z' }],
  [{ type: 'choice', options: ['a', { value: 2, label: 'Two' }] }, '1', 2],
  [{ type: 'list' }, ' a \n\nb', ['a', 'b']],
  [{ type: 'any' }, '0123', '0123'],
  [{ type: 'any' }, 'true', true],
  [{ type: 'text', max: 2 }, '😀😀', '😀😀'],
  [{ type: 'text', min: 2 }, '  ', null],
])('%j reads %j', (field, entry, value) => {
  expect(read(field, entry)).toEqual({ value });
});

test.each<[Omit<FormField, 'name'>, string, string]>([
  [{ type: 'integer' }, '1.5', 'whole number'],
  [{ type: 'integer', class: 'int' }, '2147483648', 'from -2147483648 to 2147483647'],
  [{ type: 'number' }, '1,250', 'no commas'],
  [{ type: 'number' }, '1e999', 'Enter a number'],
  [{ type: 'number', min: 0.01 }, '0', 'at least 0.01.'],
  [{ type: 'text', pattern: 'a|b' }, 'ab', 'expected form'],
  [{ type: 'list', max: 1 }, 'a\nb', 'at most 1 line.'],
  [{ type: 'date' }, 'half-typed', 'complete date'],
  [{ type: 'json' }, '{a: 1}', 'Enter JSON'],
])('%j refuses %j', (field, entry, error) => {
  expect(read(field, entry)).toEqual({ error: expect.stringContaining(error) });
});

test('a number that a field accepts is one that the engine takes', () => {
  const classes = fc.constantFrom(undefined, 'int', 'Long', 'BigInteger', 'Double', 'Float', 'BigDecimal');
  fc.assert(
    fc.property(classes, fc.stringMatching(/^[+-]?\d{0,22}(\.\d{0,3})?(e-?\d)?$/), (name, entry) => {
      const outcome = read({ type: 'number', class: name }, entry);
      if ('value' in outcome) expect(() => readVariables({ a: outcome.value })).not.toThrow();
    }),
  );
});

test('a Long and a time come back from their fields as they went in', () => {
  const minutes = fc
    .integer({ min: 0, max: 60_000_000 })
    .map((count) => ({ $date: new Date(count * 60_000).toISOString() }));
  fc.assert(
    fc.property(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), minutes, (long, time) => {
      const field = { name: 'a', type: 'integer', class: 'Long' } as const;
      const shown = plainVariables(new Map([['a', long]])).a;
      expect(readEntry(field, entryOf(field, shown))).toEqual({ value: { $long: String(long) } });
      const entry = entryOf({ name: 'a', type: 'datetime' }, time);
      // An hour that the clocks repeat has two times for one entry.
      const { value } = read({ type: 'datetime' }, entry) as { value: typeof time };
      expect(entryOf({ name: 'a', type: 'datetime' }, value)).toBe(entry);
    }),
  );
});

test('no value and no entry makes a field throw', () => {
  fc.assert(
    fc.property(fc.constantFrom(...FIELD_TYPES), fc.json(), fc.string(), (type, json, entry) => {
      expect(typeof entryOf({ name: 'a', type }, JSON.parse(json))).toBe('string');
      expect(Object.keys(read({ type }, entry))).toHaveLength(1);
    }),
  );
});

test('names become labels', () => {
  expect(['approvalNote', 'due_date', 'customerID', 'größeÄndern', '_'].map(labelFor)).toEqual([
    'Approval note',
    'Due date',
    'Customer ID',
    'Größe ändern',
    '_',
  ]);
});
