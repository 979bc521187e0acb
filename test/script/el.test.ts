import { run } from '../support/scripts';

const variables = {
  n: 9,
  half: 0.5,
  digits: '12',
  word: 'pear',
  yes: 'TRUE',
  price: { $decimal: '1.50' },
  cart: { $type: 'Cart', owner: { name: 'Ann' }, items: ['tea', 'jam'] },
  day: { $date: '2026-01-05T00:00:00Z' },
};

test.each([
  ['#{n / 3}', '3.0'],
  ['#{n div 0}', 'Infinity'],
  ['#{n mod 4 + 2 * -3}', '-5'],
  ['#{2000000000 * n}', '18000000000'],
  ['#{digits + digits}', '24'],
  ['#{digits * half}', '6.0'],
  ['#{price * 2}', '3.00'],
  ['#{unset + 1}', '1'],
  ['#{digits > n}', 'true'],
  ["#{digits > '9'}", 'false'],
  ['#{unset == 0} #{unset lt 1} #{unset == void}', 'false false true'],
  ['#{yes and not word}', 'true'],
  ['#{true or 1 / word}', 'true'],
  ['#{empty unset} #{empty cart.items} #{!empty word}', 'true false true'],
  ["#{n gt 10 ? 'many' : n gt 5 ? 'some' : 'few'}", 'some'],
  ["Dear ${cart.owner.name}: #{cart['items'][1]}#{cart.items[7]}#{cart.none.deeper}.", 'Dear Ann: jam.'],
  [
    "#{word.substring(1).toUpperCase()} #{word.length} #{cart.items.size} #{cart.items.contains('tea')}",
    'EAR 4 2 true',
  ],
  ['#{day.time}', '1767571200000'],
  ["#{'a}b'}", 'a}b'],
  ['no expression {here}', 'no expression {here}'],
])('%s is %s', (source, expected) => {
  expect(run('el', source, variables)).toBe(expected);
});

test.each([
  ['#{word > n}', /A number is needed here, not the text "pear"/],
  ['#{n ? 1 : 2}', /A boolean is needed here, not an Integer/],
  ['#{word.colour}', /A String has no property "colour"/],
  ['#{n +}', /Expected a value/],
  ['#{n', /no closing/],
])('%s fails', (source, message) => {
  expect(() => run('el', source, variables)).toThrow(message);
});
