import fc from 'fast-check';
import { csvOf } from '../../src/console/ui/csv';
import { formatDuration, relativeTime } from '../../src/console/ui/times';

test('a CSV file quotes its texts, and leaves numbers as they are', () => {
  expect(
    csvOf([
      ['a "b",\nc', -5, null, true],
      ['=1+1', ' @x', 'a;-b', 'a-b'],
    ]),
  ).toBe(`"a ""b"",\nc",-5,,true\r\n"'=1+1","' @x","a;'-b","a-b"\r\n`);
});

test('no cell of a CSV file begins a formula, whichever separator a spreadsheet takes', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\r\n a') });
  fc.assert(
    fc.property(fc.array(text, { minLength: 1, maxLength: 3 }), (row) => {
      const csv = csvOf([row]);
      const byQuotes = [...csv.matchAll(/"((?:[^"]|"")*)"/g)].map(([, cell]) => cell);
      expect(byQuotes).toHaveLength(row.length);
      for (const cell of [...byQuotes, ...csv.split(/[;\t\r\n]/)]) expect(cell).not.toMatch(/^[\s"]*[=+\-@]/);
    }),
  );
});

test('times and durations are put in words', () => {
  expect(
    [0, 3_000, 30_000, -90_000, -3_590_000, 2 * 86_400_000].map((time) => relativeTime(time, 0)),
  ).toEqual(['just now', 'just now', 'in under a minute', '2 minutes ago', '1 hour ago', 'in 2 days']);
  expect([12, 1_500, 59_990, 7_500_000, 86_460_000].map(formatDuration)).toEqual([
    '12 ms',
    '1.5 s',
    '1 min',
    '2 h 5 min',
    '1 d',
  ]);
  expect([4_425_000, 7_190_000].map(formatDuration)).toEqual(['1 h 14 min', '2 h']);
});
