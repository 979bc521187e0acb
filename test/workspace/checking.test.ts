import { check } from '../../src/workspace/checking';
import { paletteOf } from '../../src/workspace/palette';
import { Workspace } from '../../src/workspace/workspace';
import { bpmn, flows } from '../support/bpmn';
import { folderWith } from '../support/files';

const WID = `[ [ "name" : "Ship", "displayName" : "Ship it", "category" : "Post",
  "parameters" : [ "By" : new StringDataType() ], "parameterValues" : [ "By" : "air, sea" ],
  "results" : [ "Number" : new StringDataType() ] ] ]`;

const open = (files: Record<string, string>) => new Workspace({ folder: folderWith(files) }, '.');

test('diagnostics of unsaved text name the element that they are in', () => {
  const { folder } = open({ 'p.bpmn': '', 'p.jpdl.xml': '' });
  const found = (path: string, text: string) =>
    check(folder, path, text).diagnostics.map(({ code, element }) => `${code} ${element}`);
  const text = bpmn(`<subProcess id="a">
      <scriptTask id="inner"><script id="code">1 +* 2</script></scriptTask>
    </subProcess>
    <sequenceFlow id="lost" sourceRef="a" targetRef="nowhere"/>${flows('start a end')}`);
  expect(found('p.bpmn', text)).toEqual(['script-syntax inner', 'unknown-reference lost']);
  expect(found('p.bpmn', '<definitions')).toEqual(['malformed-xml undefined']);
  expect(
    found(
      'p.jpdl.xml',
      '<process-definition><start-state name="s"><transition to="x"/></start-state></process-definition>',
    ),
  ).toEqual([expect.stringMatching(/ s$/)]);
});

test('a file goes with the rules beside it, the rest of their package, and all work definitions', () => {
  const workspace = open({
    'order/p.bpmn': bpmn(flows('start end')),
    'order/other.bpmn': '',
    'order/a.drl': 'package shop',
    'more/b.drl': 'package shop\nrule "Broken" when',
    'more/c.drl': 'package elsewhere',
    'work.wid': WID,
  });
  const names = (path: string) => workspace.sourcesOf(path, undefined).map(({ name }) => name);
  expect(names('order/p.bpmn')).toEqual(['more/b.drl', 'order/a.drl', 'order/p.bpmn', 'work.wid']);
  expect(names('order')).toContain('order/other.bpmn');
  expect(check(workspace.folder, 'order/p.bpmn', undefined).diagnostics).toMatchObject([
    { file: 'more/b.drl', severity: 'error' },
  ]);
});

test('a rule file has an outline', () => {
  const text = `package shop
declare Order total : int end
rule "Large" ruleflow-group "prices" when Order(total > 9) not String() then end`;
  expect(check(open({ 'a.drl': '' }).folder, 'a.drl', text).outline).toEqual({
    package: 'shop',
    rules: [{ name: 'Large', line: 3, group: 'prices', matches: ['Order', 'String'] }],
    queries: [],
    types: [{ name: 'Order', fields: ['total'] }],
  });
});

test('the palette has the work items of the files that can be read', () => {
  expect(paletteOf(open({ 'a/work.wid': WID, 'broken.wid': '[ [' }).folder)).toEqual([
    {
      name: 'Ship',
      displayName: 'Ship it',
      category: 'Post',
      file: 'a/work.wid',
      parameters: [{ name: 'By', type: 'String', choices: ['air', 'sea'] }],
      results: ['Number'],
    },
  ]);
});

test('a process goes with its forms and its layout, and they with it', () => {
  const form = (process: string) => JSON.stringify({ format: 1, process, fields: [] });
  const workspace = open({
    'a/leave.jpdl.xml': '<process-definition name="time off"><start-state name="s"/></process-definition>',
    'a/.leave.gpd.xml': '<root-container/>',
    'forms/start.form.json': form('time off'),
    'forms/stray.form.json': form('other'),
  });
  const all = ['a/.leave.gpd.xml', 'a/leave.jpdl.xml', 'forms/start.form.json'];
  for (const path of all) expect(workspace.sourcesOf(path, undefined).map(({ name }) => name)).toEqual(all);
  expect(() => workspace.sourcesOf('forms/stray.form.json', undefined)).toThrow('no process or rules');
  expect(check(workspace.folder, 'forms/stray.form.json', '{').diagnostics).toMatchObject([
    { severity: 'error', code: expect.stringContaining('form') },
  ]);
});
