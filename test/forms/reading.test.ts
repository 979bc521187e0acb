import fc from 'fast-check';
import { readForm } from '../../src/forms/reading';
import { Diagnostics } from '../../src/model/diagnostics';
import { readSources } from '../../src/readers';
import { formFile, LEAVE, LOAN } from '../support/forms';

const PROCESSES = [
  { name: 'leave.xml', content: LEAVE },
  { name: 'loan.bpmn', content: LOAN },
];
const check = (...files: { name: string; content: string }[]) =>
  readSources([...PROCESSES, ...files]).diagnostics.map(
    ({ severity, code, message }) => `${severity} ${code}: ${message}`,
  );

const start = (...fields: unknown[]) => ({ process: 'loan', fields });
const review = (more: object) => ({
  process: 'leave',
  task: 'Review leave',
  fields: [{ name: 'managerNote' }],
  ...more,
});

test.each([
  [{ ...start(), format: 2 }, 'error invalid-form: "format" has to be 1'],
  [{}, 'error invalid-form: This form has no "process".'],
  [start('amount'), 'error invalid-form: A field has to be an object.'],
  [start({ name: 'a', type: 'money' }), 'error invalid-form: "type" has to be one of'],
  [start({ name: 'a' }, { name: 'a' }), 'error invalid-form: An earlier field has the name "a" too.'],
  [start({ name: 'a', min: 2, max: 1 }), 'error invalid-form: The "min" of "a" is above its "max".'],
  [start({ name: 'a', pattern: 'a)|(b' }), 'error invalid-form: "pattern" has to be a regular expression.'],
  [start({ name: 'a', type: 'choice' }), 'error invalid-form: The choice "a" has nothing to choose from.'],
  [start({ name: 'a', fields: [{ label: 'b' }] }), 'error invalid-form: This field has no "name".'],
  [start({ name: 'a', requierd: true }), 'warning ignored: A field has no "requierd".'],
  [start({ name: 'a', type: 'date', max: 1 }), 'warning ignored: A field of the type "date" has no "max".'],
  [review({ buttons: [{ requires: ['why'] }] }), 'error invalid-form: The button requires "why"'],
  [{ process: 'lone' }, 'warning form-mismatch: The form is for the process "lone"'],
  [review({ task: 'Reviev' }), 'error form-mismatch: The process "leave" has no task "Reviev".'],
  [review({ buttons: [{ transition: 'yes' }] }), 'error form-mismatch: There is no transition "yes"'],
  [review({ buttons: [{ sets: { ok: true } }] }), 'warning form-mismatch: The task has nothing called "ok"'],
  [
    review({ fields: [] }),
    'warning form-mismatch: Nothing in the form gives "managerNote", which is required.',
  ],
  [
    {
      process: 'loan',
      task: 'a',
      fields: ['amount', 'months', 'reference'].map((name) => ({ name: `out_${name}` })),
    },
    'warning form-mismatch: Nothing in the form gives "out_approved", so completing the task clears its variable.',
  ],
])('%j', (form, expected) => {
  expect(check(formFile(form))).toEqual([expect.stringContaining(expected)]);
});

test('two files for one task are pointed out', () => {
  expect(check(formFile(review({})), formFile(review({}), 'b.form.json'))).toEqual([
    expect.stringContaining('a.form.json is the same form'),
  ]);
});

test('a fault has its place, also in a form that is read alone', () => {
  const placeOf = (content: string) =>
    readSources([{ name: 'a.form.json', content }]).diagnostics.map(
      ({ line, column, code }) => `${line}:${column} ${code}`,
    );
  expect(placeOf('{ "format": 1, "process": "p",\n  "fields": [{ "name": 5 }] }')).toEqual([
    '2:24 invalid-form',
  ]);
  expect(placeOf('{\n "format": 1,\n}')).toEqual(['3:1 invalid-form']);
  expect(placeOf('')).toEqual(['1:1 invalid-form']);
  expect(placeOf('['.repeat(100_000))).toEqual(['1:1 too-large']);
  expect(placeOf('\uFEFF{ "format": 1, "process": "p", "fields": [] }')).toEqual([]);
});

test('whatever the text, it gives a form or an error, and never throws', () => {
  const keys = fc.constantFrom(
    'name',
    'type',
    'fields',
    'options',
    'min',
    'pattern',
    'sets',
    'requires',
    '__proto__',
  );
  const parts = fc.array(fc.dictionary(keys, fc.jsonValue({ maxDepth: 2 })), { maxLength: 3 });
  const form = fc
    .tuple(parts, parts)
    .map(([fields, buttons]) => formFile({ process: 'p', fields, buttons }).content);
  const damaged = fc
    .tuple(form, fc.nat(80), fc.string({ unit: 'binary', maxLength: 2 }))
    .map(([text, at, junk]) => text.slice(0, at) + junk + text.slice(at));
  fc.assert(
    fc.property(fc.oneof(fc.json(), form, damaged), (text) => {
      const diagnostics = new Diagnostics('f');
      expect(readForm(text, diagnostics) !== undefined || diagnostics.list().length > 0).toBe(true);
    }),
  );
});
