import fc from 'fast-check';
import { editOf, isEditable, valueOf } from '../../src/console/repairs/edits';
import { limitsOf } from '../../src/console/windows/plotting';
import type { Json } from '../../src/model/json';

test('a value that is opened and saved is the same, and a vast Double stays one', () => {
  const plain = fc.jsonValue().map((value) => JSON.parse(JSON.stringify(value)) as Json);
  const tagged = fc.oneof(
    fc.bigInt(2n ** 53n, 2n ** 63n - 1n).map((long) => ({ $long: String(long) })),
    fc.bigInt(2n ** 53n, 2n ** 90n).map((whole) => ({ $integer: String(whole) })),
    fc.date({ noInvalidDate: true }).map((date) => ({ $date: date.toISOString() })),
  );
  const tagVast = (_: string, part: unknown) =>
    typeof part === 'number' && Math.abs(part) >= 2 ** 53 ? { $double: part } : part;
  fc.assert(
    fc.property(fc.oneof(plain, tagged), (value) => {
      expect(valueOf(editOf(value), value)).toEqual({ value: JSON.parse(JSON.stringify(value), tagVast) });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each<[Json, string, Json]>([
  [19.95, '20.00', 20],
  ['12,5', '5.0', { $double: 5 }],
  [5, '9007199254740993', { $long: '9007199254740993' }],
  [0.5, '0.12345678901234567891', { $decimal: '0.12345678901234567891' }],
  [{ $decimal: '0.12345678901234567891' }, '9007199254740993', { $decimal: '9007199254740993' }],
])('in place of %j, the number %s loses no digit and forces no type', (before, text, value) => {
  expect(valueOf({ kind: 'number', text }, before)).toEqual({ value });
});

test('the numbers in JSON are read in the same way, and its texts are left alone', () => {
  expect(valueOf({ kind: 'json', text: '{"a": 2.00, "b": "2.00", "c": [9007199254740993]}' }, {})).toEqual({
    value: { a: 2, b: '2.00', c: [{ $long: '9007199254740993' }] },
  });
});

test.each([
  ['number', '1,5'],
  ['number', ''],
  ['date', '2026-02-30'],
  ['date', '2026-01-05T09:00'],
  ['json', '{a: 1}'],
] as const)('the %s "%s" is refused', (kind, text) => {
  expect(valueOf({ kind, text }, null)).toEqual({ error: expect.any(String) });
});

test('what a view does not have in full cannot be edited', () => {
  expect(
    [{ a: [{ $omitted: 'cycle' }] }, { $stored: 'seal' }, { a: [1] }].map((each) => isEditable(each as Json)),
  ).toEqual([false, false, true]);
});

test('a plot has the limits that the built-in sentences give its metric', () => {
  const sentences = [
    'Last known metric "load" is < 4 or Last known metric "disk" is >= 100',
    "Average value for metric 'load' during last 1m30s is <= 2.5",
    'I\'ve got a recent value for metric "load" and Last known metric "heat" is < 70',
  ];
  expect(limitsOf(sentences, 'load')).toEqual([
    { name: '< 4', value: 4 },
    { name: 'mean of 1m30s <= 2.5', value: 2.5 },
  ]);
  expect(limitsOf(sentences, 'heat')).toEqual([{ name: '< 70', value: 70 }]);
});
