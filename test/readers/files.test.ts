import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import path from 'node:path';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { faultInJson } from '../../src/readers/json-fault';
import { folderWith } from '../support/files';
import { jpdl } from '../support/jpdl';
import { topology } from '../support/tosca';

const read = (content: string | Uint8Array, name = 'p.xml') => readSources([{ name, content }]);
const named = (name: string, encoding?: string) =>
  `${encoding ? `<?xml version="1.0" encoding="${encoding}"?>\n` : ''}${jpdl('<state name="a"><transition to="end"/></state>', name)}`;

test.each([
  ['UTF-8 with a mark', '请假', Buffer.from(`\uFEFF${named('请假')}`)],
  ['UTF-16 with a mark', '请假', iconv.encode(named('请假', 'UTF-16'), 'utf-16be', { addBOM: true })],
  ['UTF-16 with no mark', '请假', iconv.encode(named('请假'), 'utf-16le')],
  [
    'a mark that contradicts the declaration',
    '请假',
    iconv.encode(named('请假', 'GBK'), 'utf-16le', { addBOM: true }),
  ],
  ['GBK', '请假', iconv.encode(named('请假', 'GBK'), 'gbk')],
  ['windows-1252', 'Prüfung €', iconv.encode(named('Prüfung €', 'windows-1252'), 'windows-1252')],
  ['CRLF, and blank lines first', 'p', Buffer.from(`\n\n${named('p', 'UTF-8')}`.replaceAll('\n', '\r\n'))],
  [
    'a namespace prefix',
    'p',
    Buffer.from(
      named('p')
        .replace(/<(\/?)(?=[a-z])/g, '<$1j:')
        .replace(' name=', ' xmlns:j="urn:jbpm.org:jpdl-3.1" name='),
    ),
  ],
])('reads %s', (_, name, bytes) => {
  const { definitions, diagnostics } = read(bytes);
  expect(diagnostics).toEqual([]);
  expect(definitions.map(({ definition }) => [definition.name, definition.nodes.length])).toEqual([
    [name, 3],
  ]);
});

test('bytes in an undeclared encoding are an error at their place', () => {
  expect(read(iconv.encode(named('Prüfung'), 'latin1')).diagnostics).toMatchObject([
    { code: 'encoding', severity: 'error', line: 1, column: 29 },
  ]);
});

test('a process with no name takes that of its file, or of its archive', () => {
  const xml = named('').replace(' name=""', '');
  const names = [
    read(xml, 'flows/Hello.JPDL.xml'),
    read(zipSync({ 'processdefinition.xml': Buffer.from(xml) }), 'auction.par'),
  ];
  expect(names.map(({ definitions }) => definitions[0]?.definition.name)).toEqual(['Hello', 'auction']);
});

test('an archive that is cut off, or holds no definition, is an error', () => {
  const archive = zipSync({ 'gpd.xml': Buffer.from('<x/>') });
  expect([read(archive), read(archive.slice(0, 30))].map(({ diagnostics }) => diagnostics[0]?.code)).toEqual([
    'archive',
    'archive',
  ]);
});

test('an external entity is not read', () => {
  const xml = `<!DOCTYPE p [<!ENTITY secret SYSTEM "file://${__filename}"><!ENTITY team "sales">]>`;
  expect(read(xml + named('&secret;')).diagnostics).toMatchObject([{ code: 'malformed-xml' }]);
  expect(read(xml + named('&team;')).definitions[0]?.definition.name).toBe('sales');
});

test("a folder gives its definitions, and not an application's other XML", () => {
  const folder = folderWith({
    'pom.xml': '<project/>',
    'a/processdefinition.xml': 'broken',
    'b/flow.xml': `<!-- <x> -->${named('b')}`,
    'node_modules/c.jpdl.xml': named('c'),
  });
  expect(readDefinitionFiles([folder]).map(({ name }) => path.relative(folder, name))).toEqual([
    'a/processdefinition.xml',
    'b/flow.xml',
  ]);
});

test('a mangled file gives diagnostics, never an exception', () => {
  const [{ content }] = readDefinitionFiles([path.join(__dirname, '../../definitions/expense')]);
  const xml = content.toString();
  const edit = fc.tuple(
    fc.nat(xml.length),
    fc.nat(40),
    fc.constantFrom(
      '',
      '<',
      '"',
      '&',
      '/>',
      '#{',
      '../',
      '<super-state name="s">',
      '<timer/>',
      '<action ref-name="x" name="x"/>',
    ),
  );
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const { definitions, diagnostics } = read(
        edits.reduce(
          (text, [at, length, insertion]) => text.slice(0, at) + insertion + text.slice(at + length),
          xml,
        ),
      );
      expect(definitions.length === 0).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    }),
    { numRuns: 1_000 },
  );
});

test("names in an archive that are in Windows' code page stay apart", () => {
  const archive = Buffer.from(
    zipSync({ 'X1.jpdl.xml': Buffer.from(named('a')), 'X2.jpdl.xml': Buffer.from(named('b')) }),
  );
  const legacy = archive.toString('latin1').replaceAll('X1.j', 'X\x84.j').replaceAll('X2.j', 'X\x94.j');
  expect(read(Buffer.from(legacy, 'latin1'), 'p.par').files.map(({ name }) => name)).toEqual([
    'p.par!/Xä.jpdl.xml',
    'p.par!/Xö.jpdl.xml',
  ]);
});

test('rules in an undeclared code page are read as windows-1252, with a warning', () => {
  const rules = iconv.encode('rule "5 €" when then end', 'windows-1252');
  const { definitions, diagnostics } = read(rules, 'p.drl');
  expect(diagnostics).toMatchObject([{ code: 'encoding', severity: 'warning', line: 1, column: 9 }]);
  expect(definitions[0]?.definition.rules?.[0]?.text).toContain('5 €');
});

test('a file that shows no kind is told which suffixes there are', () => {
  expect(read('Dear all,', 'notes.txt').diagnostics).toMatchObject([
    { severity: 'error', hint: expect.stringContaining('.drl') },
  ]);
});

test("a job's shell script loses its mark and its carriage returns, and its data does not", () => {
  const job = `a:
  type: yorc.nodes.slurm.Job
  interfaces: { Runnable: { submit: { implementation: { file: run.sh, type: yorc.artifacts.Deployment.SlurmJobBatch } } } }
  artifacts: { rows: { file: rows.csv, type: tosca.artifacts.File } }`;
  const folder = folderWith({
    'p.yaml': topology(job),
    'run.sh': '\uFEFF#!/bin/sh\r\necho\r\n',
    'rows.csv': 'a\r\n',
  });
  const json = JSON.stringify(readSources(readDefinitionFiles([folder])).definitions[0]?.definition);
  expect(json).toContain(JSON.stringify('#!/bin/sh\necho\n'));
  expect(json).toContain(JSON.stringify('a\r\n'));
});

test.each([
  ['[\n  1,\n]\n\n', 7],
  ['{\n  // why\n  "a": 1\n}', 4],
  ['{ "a": ', 7],
])('the fault in the JSON %j is placed, although Node does not say where it is', (text, offset) => {
  expect.assertions(1);
  try {
    JSON.parse(text);
  } catch (error) {
    expect(faultInJson(text, error)).toEqual({ offset, reason: expect.not.stringMatching(/position|\n/) });
  }
});
