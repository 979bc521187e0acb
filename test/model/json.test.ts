import fc from 'fast-check';
import { parseValues } from '../../src/model/json';

test('numbers that JavaScript would spoil are tagged, and text is left alone', () => {
  expect(parseValues('{"a": 10.0, "b": 9007199254740993, "c": [2.5, 7], "d": "10.0 \\" 1e3"}')).toEqual({
    a: { $double: 10 },
    b: { $long: '9007199254740993' },
    c: [2.5, 7],
    d: '10.0 " 1e3',
  });
});

test('any other JSON reads as JSON.parse reads it', () => {
  const value = fc.dictionary(fc.string(), fc.array(fc.oneof(fc.string(), fc.integer(), fc.boolean())));
  fc.assert(
    fc.property(value, (json) => {
      expect(parseValues(JSON.stringify(json))).toEqual(JSON.parse(JSON.stringify(json)));
    }),
  );
});
