import fc from 'fast-check';
import { randomBytes } from 'node:crypto';
import { readSources } from '../../src/readers';
import { openZip } from '../../src/readers/zip';
import { jpdl } from '../support/jpdl';
import { zip, type Files } from '../support/maven';

const PROCESS = jpdl('<state name="a"><transition to="end"/></state>');
const par = (files: Files = {}) => Buffer.from(zip({ 'processdefinition.xml': PROCESS, ...files }));
const read = (content: Uint8Array) => readSources([{ name: 'p.par', content }]);
/** The archive, in whose list the last entry claims another size. */
const claiming = (size: number, archive: Buffer) => {
  archive.writeUInt32LE(size, archive.lastIndexOf('PK\x01\x02') + 24);
  return archive;
};
const renamed = (archive: Buffer, from: string, to: string) =>
  Buffer.from(archive.toString('latin1').replaceAll(from, to), 'latin1');

test.each([
  ['an entry above its folder', () => par({ 'a/../../x.txt': '' }), 'archive', '"a/../../x.txt" leads out'],
  ['the same with backslashes', () => par({ '..\\x.class': '' }), 'archive', 'leads out'],
  ['an absolute entry', () => par({ '/x.txt': '' }), 'archive', 'leads out'],
  ['an entry with a drive', () => par({ 'C:/x.txt': '' }), 'archive', 'leads out'],
  [
    'two definitions of one name',
    () => renamed(par({ 'processdefinition.xmk': '<x/>' }), 'xmk', 'xml'),
    'archive',
    'two different entries',
  ],
  [
    'an entry that is larger than it says',
    () => claiming(2_000, par({ 'x.txt': new Uint8Array(900_000) })),
    'archive',
    '"x.txt" does not have the size',
  ],
  [
    'a ratio past the limit',
    () => par({ 'x.txt': new Uint8Array(5_100_000) }),
    'too-large',
    '100 times its size',
  ],
  [
    'a size past the limit',
    () => claiming(100_000_001, par({ 'x.txt': 'x' })),
    'too-large',
    'more than 100 MB',
  ],
  [
    'too many entries',
    () => {
      const archive = par();
      archive.writeUInt16LE(10_001, archive.length - 12);
      return archive;
    },
    'too-large',
    '10,000 entries',
  ],
])('%s is refused', (_, make, code, words) => {
  expect(read(make())).toMatchObject({
    definitions: [],
    diagnostics: [{ code, severity: 'error', message: expect.stringContaining(words) }],
  });
});

test('an archive that is cut off anywhere is refused', () => {
  const whole = par({ 'gpd.xml': '<x/>' });
  for (let length = 0; length < whole.length; length++)
    expect(read(whole.subarray(0, length))).toMatchObject({
      definitions: [],
      diagnostics: [{ code: 'archive' }],
    });
});

test('a damaged archive gives an error or the process as it was, and never an exception', () => {
  const whole = par({ 'x.png': randomBytes(50) });
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
      const { definitions, diagnostics } = read(Buffer.from(whole).fill(byte, at, at + 1));
      if (definitions.length === 0) expect(diagnostics).toMatchObject([{ severity: 'error' }]);
      else expect(String(definitions[0].source.content)).toBe(PROCESS);
    }),
    { numRuns: 1_000 },
  );
});

test('what a zip library packs comes back as it was', () => {
  fc.assert(
    fc.property(
      fc.dictionary(fc.stringMatching(/^[a-zü]{1,5}(\/[a-z]{1,5})?\.x$/), fc.uint8Array()),
      (files) => {
        expect(openZip(zip(files)).map((entry) => [entry.path, [...entry.read()]])).toEqual(
          Object.entries(files).map(([name, bytes]) => [name, [...bytes]]),
        );
      },
    ),
  );
});
