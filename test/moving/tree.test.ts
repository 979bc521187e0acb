import path from 'node:path';
import { JavaSources } from '../../src/moving/java';
import { readTree } from '../../src/moving/tree';
import { waiting, zip } from '../support/application';
import { folderWith } from '../support/files';

function search(files: Record<string, string | Uint8Array>, ...names: string[]) {
  const folder = folderWith(files);
  const { sources, skipped } = readTree(
    names.length > 0 ? names.map((name) => path.join(folder, name)) : [folder],
  );
  const short = (text: string) => text.replaceAll(`${folder}/`, '');
  return {
    found: sources.map(({ name }) => short(name)),
    skipped: skipped.map(({ file, reason }) => short(`${file}: ${reason}`)),
  };
}

test('finds definitions by what they hold, and passes other XML by', () => {
  expect(
    search({
      'a.flow': waiting('a'),
      b: `\ufeff<?xml version="1.0"?>\n<!-- <beans> -->${waiting('b')}`,
      'c.xml': '<process xmlns="http://jbpm.org/4.4/jpdl"/>',
      'a.flow.bak': waiting('old'),
      'notes.txt': `Write ${waiting('x')}`,
      'service.xml': '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"/>',
      'pages.jpdl.xml': '<pageflow-definition/>',
    }),
  ).toEqual({
    found: ['a.flow', 'b', 'c.xml'],
    skipped: [expect.stringContaining('pages.jpdl.xml: a Seam pageflow')],
  });
});

test("leaves out a build's output and other copies, but not a source folder of that name", () => {
  const files = {
    'build.xml': '<project/>',
    'src/build/p.jpdl.xml': waiting('p'),
    'src/q/processdefinition.xml': waiting('q'),
    'build/p.jpdl.xml': waiting('p'),
    'bin/q/processdefinition.xml': `${waiting('q')}<!-- older -->`,
    'deploy/q.par': zip({ 'processdefinition.xml': waiting('q') }),
    'deploy/s.par': zip({ 'processdefinition.xml': waiting('s') }),
    'web/WEB-INF/classes/r/processdefinition.xml': waiting('r'),
  };
  expect(search(files)).toEqual({
    found: [
      'deploy/s.par',
      'src/build/p.jpdl.xml',
      'src/q/processdefinition.xml',
      'web/WEB-INF/classes/r/processdefinition.xml',
    ],
    skipped: [
      "build: a build's output",
      'bin/q/processdefinition.xml: a copy of src/q/processdefinition.xml',
      'deploy/q.par: a copy of src/q/processdefinition.xml',
    ],
  });
  expect(search(files, 'build').found).toEqual(['build/p.jpdl.xml']);
});

test("looks into archives within archives, but not into jBPM's own, and says which it cannot read", () => {
  const war = zip({
    'WEB-INF/web.xml': '<web-app/>',
    'WEB-INF/lib/flows.jar': zip({ 'x/flow.def': waiting('p') }),
  });
  const files = {
    'app.war': war,
    'lib/jbpm-jpdl-3.2.jar': zip({ 'a.jpdl.xml': waiting('sample') }),
    'lib/cut.jar': war.subarray(0, 90),
  };
  expect(search(files)).toEqual({
    found: ['app.war!/WEB-INF/lib/flows.jar!/x/flow.def'],
    skipped: [expect.stringContaining('lib/cut.jar: the archive cannot be read')],
  });
  expect(search(files, 'app.war').found).toEqual(['app.war!/WEB-INF/lib/flows.jar!/x/flow.def']);
});

test('tells Java classes apart by their packages, and reads what rules need of them', () => {
  const folder = folderWith({
    'a/Size.java': 'package a; public enum Size { S(1), L(2); int n; Size(int n) { this.n = n; } }',
    'elsewhere/Size.java': `package b; class Size { @Id(x = 1) private java.util.Map<String, Long> all = new HashMap<>();
      static final long MOST = 5L; String s = "}"; Size(int n) { this.n = n * 2; } static class Inner { double d; } }`,
  });
  const java = new JavaSources(['a/Size.java', 'elsewhere/Size.java'].map((name) => path.join(folder, name)));
  expect(['b.Size$Inner', 'c.Size', 'Size'].map((name) => java.fileOf(name))).toEqual([
    path.join(folder, 'elsewhere/Size.java'),
    undefined,
    undefined,
  ]);
  expect(java.describe('a.Size')).toMatchObject({ values: ['S', 'L'], constructors: [['n']] });
  expect(java.describe('b.Size')).toEqual({
    fields: new Map([
      ['all', 'Map'],
      ['s', 'String'],
    ]),
    constants: new Map([['MOST', { $long: '5' }]]),
    constructors: [],
  });
  expect(java.describe('b.Size$Inner')?.fields).toEqual(new Map([['d', 'double']]));
});
