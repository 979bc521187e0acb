import path from 'node:path';
import { readSources } from '../../src/readers';
import { ROOT } from '../support/files';
import { act, connect, print, ruleflow, variable, work } from '../support/ruleflow';

const { mutate } = jest.requireActual('../../scripts/fuzzing/mutations');
const { flawIn, samplesIn } = jest.requireActual('../../scripts/fuzzing/trials');

const flow = ruleflow(
  act('a', print('"a" + n')) + work('b'),
  connect('start a b end'),
  variable('n', 'Integer', '1'),
);
const wid =
  '[ [ "name" : "Work", "parameters" : [ "To" : new StringDataType() ], "results" : [ "Id" : 1 ] ] ]';
const SAMPLES = [
  ...samplesIn(path.join(ROOT, 'definitions')),
  { name: 'p.rf', content: flow, companions: [] },
  { name: 'p.wid', content: wid, companions: [{ name: 'p.rf', content: flow }] },
];

test.each(SAMPLES.map((sample) => [path.basename(sample.name), sample]))(
  'only diagnostics come of mutations of %s',
  (_, { name, content, companions }) => {
    const said = new Set();
    for (let seed = 1; seed <= 40; seed++) {
      const files = [{ name, content: mutate(content, seed, seed > 36 ? 5_000 : 0) }, ...companions];
      const { diagnostics } = readSources(files);
      expect({ seed, flaws: diagnostics.flatMap((each) => flawIn(each, files) ?? []) }).toEqual({
        seed,
        flaws: [],
      });
      said.add(diagnostics[0]?.message);
    }
    // The mutations have reached the reader.
    expect(said.size).toBeGreaterThan(1);
  },
);

test("a diagnostic that only wraps JavaScript's own error is a flaw", () => {
  const message = "Cannot read properties of undefined (reading 'name')";
  expect(flawIn({ code: 'x', message, hint: 'Mend it.', line: 1, column: 1 }, [])).toContain('x says');
});
