import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { comment, literal, Names } from '../../src/moving/scaffold/code';

const awkward = fc.constantFrom(
  '*/',
  "'",
  '\\',
  '\n',
  '\u2028',
  '${x}',
  '`',
  '__proto__',
  '../',
  '.',
  '\ud800',
  'class',
  'A',
  'a',
  '1',
);
const text = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 2 })), { maxLength: 4 })
  .map((parts) => parts.join(''));

test('any text comes back from the code as it was, in a key or a value, and runs nothing in a comment', () => {
  fc.assert(
    fc.property(text, text, (key, value) => {
      const source = `${comment([`${key}; throw 1; ${value}`])} JSON.stringify(${literal({ [key]: [value] })})`;
      expect(runInNewContext(source)).toBe(JSON.stringify({ [key]: [value] }));
    }),
    { numRuns: 100 },
  );
});

test('files stay in their folder and apart from each other, and each gets a name to be imported by', () => {
  fc.assert(
    fc.property(fc.array(fc.array(text, { minLength: 1, maxLength: 2 }), { maxLength: 5 }), (all) => {
      const names = new Names();
      const files = all.map((parts) => names.file('handlers', parts));
      for (const file of files) expect(file).toMatch(/^handlers(\/[\p{L}\p{N}_-]+)+$/u);
      expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(files.length);
      runInNewContext(
        `'use strict'; ${files.map((file) => `const ${names.identifier(file)} = 1;`).join('')}`,
      );
    }),
    { numRuns: 100 },
  );
});
