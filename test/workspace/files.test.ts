import { chmodSync, existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { withDefaultWorkspace } from '../../src/workspace/settings';
import { bytesOf, textOf } from '../../src/workspace/text';
import { Workspace } from '../../src/workspace/workspace';
import { folderWith } from '../support/files';

const JPDL = '<process-definition name="p"/>';
const OTHERS = {
  'tokenway.config.ts': 'secret',
  'tokenway.config.json': '"secret"',
  'jbpm.cfg.xml': '<jbpm-configuration>secret</jbpm-configuration>',
  'users.properties': 'secret',
  'ldap.conf': 'secret',
  'topology.yaml': 'tosca_definitions_version: secret',
  'order/handlers.ts': 'secret',
  'order/run.sh': 'secret',
  'code/index.js': 'secret',
  '.git/hidden.drl': 'secret',
  'node_modules/x/y.drl': 'secret',
};

function open(files: Parameters<typeof folderWith>[0] = {}) {
  const folder = folderWith(files);
  const workspace = new Workspace({ folder }, '.');
  const listed = () => workspace.folder.list().entries.map(({ path, kind }) => `${path} ${kind}`);
  const save = async (path: string, text: string) =>
    workspace.save(path, text, (await workspace.read(path)).revision, {});
  return { folder, workspace, listed, save };
}

test('it lists definitions and their resources, and nothing else', () => {
  const { listed } = open({
    ...OTHERS,
    'order/a.bpmn2': '',
    'order/b.drl': '',
    'old.xml': JPDL,
    'w.wid': '',
  });
  expect(listed()).toEqual([
    'old.xml jpdl',
    'order folder',
    'order/a.bpmn2 bpmn',
    'order/b.drl rules',
    'w.wid work-definitions',
  ]);
});

test.each(Object.keys(OTHERS))('%s can be neither read nor changed', async (path) => {
  const { folder, workspace } = open({ ...OTHERS, 'p.xml': JPDL });
  const attempts = [
    () => workspace.read(path),
    () => workspace.history(path),
    () => workspace.create(path, JPDL, {}),
    () => workspace.save(path, JPDL, 'any', {}),
    () => workspace.copy(path, 'out.drl', {}),
    () => workspace.move(path, 'out.drl', {}),
    () => workspace.move('p.xml', path, {}),
    () => workspace.delete(path, undefined, {}),
    () => open().workspace.create(path, JPDL, {}),
    () => open({ 'p.xml': JPDL }).workspace.copy('p.xml', path, {}),
  ];
  for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject({ name: 'TokenwayError' });
  expect(readFileSync(`${folder}/${path}`, 'utf8')).toContain('secret');
});

test.each([
  ['../out.drl', 'begins with a dot'],
  ['a/../../out.drl', 'begins with a dot'],
  ['/out.drl', 'is empty'],
  ['a\\..\\out.drl', 'one of \\'],
  ['a\0.drl', 'invisible'],
  ['GIT~1/a.drl', 'reserved'],
  [`${'x'.repeat(300)}.drl`, 'too long'],
  ['a.drl/b.drl', 'is no folder'],
])('the path %j is refused', async (path, reason) => {
  await expect(open({ 'a.drl': '' }).workspace.create(path, '', {})).rejects.toThrow(reason);
});

test('no link is followed', async () => {
  const outside = folderWith({ 'far.drl': 'secret' });
  const { folder, workspace, listed } = open({ 'handlers.ts': 'secret' });
  symlinkSync(outside, `${folder}/door`);
  symlinkSync(`${folder}/handlers.ts`, `${folder}/near.drl`);
  symlinkSync(`${outside}/new.drl`, `${folder}/dangling.drl`);
  expect(listed()).toEqual([]);
  for (const path of ['door/far.drl', 'near.drl'])
    await expect(workspace.read(path)).rejects.toThrow('a link');
  for (const path of ['door/new.drl', 'dangling.drl'])
    await expect(workspace.create(path, '', {})).rejects.toThrow('a link');
  expect(existsSync(`${outside}/new.drl`)).toBe(false);
});

test("a save does not overwrite someone else's change", async () => {
  const { folder, workspace } = open({ 'a.drl': 'first' });
  chmodSync(`${folder}/a.drl`, 0o640);
  const { revision } = await workspace.read('a.drl');
  const racers = await Promise.allSettled(
    ['ann', 'bob'].map((text) => workspace.save('a.drl', text, revision, {})),
  );
  expect(racers).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'conflict' } }]);
  expect(statSync(`${folder}/a.drl`).mode & 0o777).toBe(0o640);

  const anns = await workspace.read('a.drl');
  expect(anns.text).toBe('ann');
  writeFileSync(`${folder}/a.drl`, 'from an editor');
  await expect(workspace.save('a.drl', 'x', anns.revision, {})).rejects.toMatchObject({ code: 'conflict' });
  await expect(workspace.delete('a.drl', anns.revision, {})).rejects.toMatchObject({ code: 'conflict' });
  expect(() => workspace.sourcesOf('a.drl', anns.revision)).toThrow('has been changed');
});

test('a file that only its content shows to be a definition stays one', async () => {
  await expect(open({ 'p.xml': JPDL }).save('p.xml', '<jbpm-configuration/>')).rejects.toThrow('its content');
});

test('a topology is not taken under another name, and gets at no file', async () => {
  const topology = 'tosca_definitions_version: tosca_simple_yaml_1_3\nimports: [keys.yaml]';
  const { workspace, save } = open({
    'p.bpmn': '<definitions/>',
    'put.bpmn': topology,
    'keys.yaml': 'secret',
  });
  await expect(workspace.create('new.bpmn', topology, {})).rejects.toThrow('TOSCA');
  await expect(save('p.bpmn', topology)).rejects.toThrow('TOSCA');
  const hasTree = (path: string) => workspace.sourcesOf(path, undefined)[0].tree !== undefined;
  expect([hasTree('p.bpmn'), hasTree('put.bpmn')]).toEqual([true, false]);
});

test('folders are copied, moved and deleted, but never with files that are not the workspace’s', async () => {
  const { folder, workspace, listed } = open({ 'order/a.drl': 'a', 'order/handlers.ts': '' });
  await expect(workspace.move('order', 'x', {})).rejects.toThrow('also holds');
  await expect(workspace.delete('order', undefined, {})).rejects.toThrow('also holds');
  await expect(workspace.copy('order', 'order/in', {})).rejects.toThrow('into itself');
  await workspace.copy('order', 'copy', {});
  expect(existsSync(`${folder}/copy/handlers.ts`)).toBe(false);
  await workspace.createFolder('copy/empty');
  await workspace.move('copy', 'moved', {});
  expect(listed().slice(0, 3)).toEqual(['moved folder', 'moved/a.drl rules', 'moved/empty folder']);
  await workspace.delete('moved', undefined, {});
  expect(listed()).toEqual(['order folder', 'order/a.drl rules']);
});

test('under dev, the workspace comes from the paths unless one is configured', () => {
  const folder = folderWith({ 'a/p.drl': '', 'b/q.drl': '' });
  const of = (paths: string[], config = {}) => withDefaultWorkspace(config, paths);
  expect(of([`${folder}/a/p.drl`, `${folder}/b`])).toEqual({ workspace: { folder: `${folder}/b` } });
  expect(of([`${folder}/a/p.drl`])).toEqual({ workspace: { folder: `${folder}/a` } });
  expect(of([folder], { workspace: { folder: 'x' } })).toEqual({ workspace: { folder: 'x' } });
  expect(of([])).toEqual({});
});

describe('a file keeps its encoding and line ends', () => {
  const declaring = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>`;

  test.each([
    ['a.drl', 'windows-1252', '// Größe €\r\nold\r\n'],
    ['a.drl', 'utf-8', '\uFEFF// Größe\rold\r'],
    ['a.drl', 'utf-8', 'one\r\ntwo\nold\r\nthree\r\nfour\n'],
    ['a.bpmn', 'gbk', `${declaring('GBK')}\r\n<a b="请假">old</a>`],
    ['a.bpmn', 'utf-16be', `\uFEFF${declaring('UTF-16')}\n<a b="请假">old</a>`],
  ])('%s in %s', async (path, encoding, content) => {
    const encoded = (text: string) => iconv.encode(text, encoding, { addBOM: false });
    const { folder, workspace, save } = open({ [path]: encoded(content) });
    const file = await workspace.read(path);
    expect(file).toMatchObject({ encoding, text: content.replace('\uFEFF', '').replace(/\r\n?/g, '\n') });
    await save(path, file.text.replace('old', 'new'));
    expect(readFileSync(`${folder}/${path}`)).toEqual(encoded(content.replace('old', 'new')));
  });

  test('a character that the encoding lacks is a reference in XML, and elsewhere refused', () => {
    const head = declaring('ISO-8859-1');
    const saved = (text: string) => bytesOf(text, true, Buffer.from(head)).toString('latin1');
    expect(saved(`${head}<a b="é€"/>`)).toBe(`${head}<a b="é&#8364;"/>`);
    expect(() => saved(`${head}\n<![CDATA[€]]>`)).toThrow('lacks the "€" in line 2, column 10');
    expect(saved(`${declaring('UTF-8')}é`)).toBe(`${declaring('UTF-8')}Ã©`);
    expect(() => bytesOf('请', false, Buffer.from([0xe9]))).toThrow('windows-1252, which lacks');
  });

  test('any bytes come back as they were, and any text as it was given', () => {
    const lines = fc.string({ unit: fc.constantFrom('a', 'b', '\r', '\n', 'é') });
    const bytes = fc.oneof(fc.uint8Array(), lines).map((each) => Buffer.from(each));
    fc.assert(
      fc.property(bytes, fc.boolean(), (before, isXml) =>
        bytesOf(textOf(before).text, isXml, before).equals(before),
      ),
      { seed: 1, numRuns: 500 },
    );
    fc.assert(
      fc.property(lines, lines, (before, text) => {
        const saved = bytesOf(text, false, Buffer.from(before));
        expect(textOf(saved).text).toBe(text.replace(/\r\n?/g, '\n'));
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
