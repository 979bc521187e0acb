import fc from 'fast-check';
import { Decimal } from '../../src/model/decimal';

const decimal = fc
  .tuple(fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }), fc.integer({ min: -8, max: 12 }))
  .map(([unscaled, scale]) => new Decimal(unscaled, scale));

test('its text reads back with the same scale', () => {
  fc.assert(fc.property(decimal, (a) => void expect(Decimal.parse(a.toString())).toEqual(a)));
});

test('exact division undoes multiplication', () => {
  fc.assert(
    fc.property(
      decimal,
      decimal.filter(({ sign }) => sign !== 0),
      (a, b) => a.multiply(b).divideExactly(b).compare(a) === 0,
    ),
  );
});

test('FLOOR and CEILING enclose the value', () => {
  fc.assert(
    fc.property(
      decimal,
      (a) => a.withScale(2, 'FLOOR').compare(a) <= 0 && a.withScale(2, 'CEILING').compare(a) >= 0,
    ),
  );
});

test.each([
  ['UP', '6 3 2 -3'],
  ['DOWN', '5 2 1 -2'],
  ['CEILING', '6 3 2 -2'],
  ['FLOOR', '5 2 1 -3'],
  ['HALF_UP', '6 3 1 -3'],
  ['HALF_DOWN', '5 2 1 -2'],
  ['HALF_EVEN', '6 2 1 -2'],
] as const)('%s rounds 5.5, 2.5, 1.1 and -2.5 to %s', (mode, expected) => {
  expect(
    ['5.5', '2.5', '1.1', '-2.5'].map((text) => Decimal.parse(text)!.withScale(0, mode).toString()).join(' '),
  ).toBe(expected);
});
