/** The way of docs/moving-over.md. The tests build on each other. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { transformSync } from '@swc/core';
import { TestEngine } from 'tokenway/testing';
import ts from 'typescript';
import { APPLICATION, JAVA, RESOURCES, SECRET, waiting, zip } from '../support/application';
import * as b from '../support/bpmn';
import { tokenway } from '../support/cli';
import { folderWith, ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';

const HOSTILE = `*/ '\`\${process.exit(7)}\\ ../../x`;
const cwd = folderWith({
  ...APPLICATION,
  'odd/p.jpdl.xml': jpdl(
    `<decision name="a"><handler class="${HOSTILE}"><__proto__>1</__proto__><a-b>2</a-b></handler><transition name="${HOSTILE}" to="b"/></decision>
    <task-node name="b"><task><controller class="__proto__"/><assignment class="default"/></task><transition to="end"/></task-node>`,
    HOSTILE,
  ),
  'odd/q.bpmn': b.bpmn(b.work('a', HOSTILE, b.mapped({ [HOSTILE]: 'x' })) + b.flows('start a end'), 'q'),
  'odd/app.ear': zip({ 'flows/r.jpdl.xml': waiting('r') }),
  'odd/jbpm.cfg.xml':
    '<jbpm-configuration><string name="jbpm.mail.class.name" value="com.acme.Post"/></jbpm-configuration>',
  'odd/users.properties': `ann=${SECRET}`,
});
const read = (file: string) => readFileSync(path.join(cwd, file), 'utf8');
const json = async (...args: string[]) => JSON.parse((await tokenway([...args, '--json'], { cwd })).stdout);
const needsOf = (report: {
  definitions: { process?: string; ruleSet?: string; needs: { name: string }[] }[];
}) =>
  Object.fromEntries(
    report.definitions.map(({ process, ruleSet, needs }) => [
      process ?? ruleSet,
      needs.map(({ name }) => name),
    ]),
  );

/** Jest cannot run the loader that the commands use. */
function load(file: string) {
  const { code } = transformSync(readFileSync(file, 'utf8'), {
    jsc: { parser: { syntax: 'typescript' }, target: 'es2022' },
    module: { type: 'commonjs' },
  });
  const exports = {};
  new Function('exports', 'require', code)(exports, (name: string) =>
    load(path.join(path.dirname(file), `${name}.ts`)),
  );
  return exports as { default: object };
}

function engine() {
  const { handlers, workItems, classes } = load(path.join(cwd, 'new/tokenway.config.ts')).default as Record<
    string,
    never
  >;
  return new TestEngine({ handlers, workItems, classes }).deploy(path.join(cwd, RESOURCES));
}

let written: string[];

test('check says what each definition needs, and where its Java is', async () => {
  const report = await json('check', 'app');
  expect(needsOf(report)).toEqual({
    archive: [],
    claim: [
      'com.acme.Rota',
      'com.acme.Limit',
      'com.acme.Pay',
      'ledger.note',
      'mail.smtp',
      'mail.addresses',
      'calendar',
      'constants.office',
      'constants.apiToken',
      'mail.templates',
    ],
    order: ['Ship', 'Crm', 'Service Task (com.acme.Greeter)', 'async (com.acme.Sweep)'],
    'com.acme': ['classes.Fee', 'classes.Fee'],
  });
  expect(report.definitions.flatMap(({ needs }) => needs.flatMap(({ java }) => java ?? []))).toEqual(
    ['Limit', 'Books', 'ship/Shipper', 'Fee', 'Fee'].map((name) => `${JAVA}/${name}.java`),
  );
  expect(report).toMatchObject({
    definitions: [{ verdict: 'runs' }, { verdict: 'needs' }, { verdict: 'needs' }, { verdict: 'needs' }],
    skipped: [{ file: 'app/target' }],
    notes: [expect.stringContaining('com.acme.Resolver')],
  });
  expect(JSON.stringify(report)).not.toContain(SECRET);
});

test('scaffold carries the settings over, and no secret', async () => {
  const [usual, odd] = await Promise.all([
    json('scaffold', 'app', '--out', 'new'),
    json('scaffold', 'odd', '--out', 'other'),
  ]);
  written = [...usual.written, ...odd.written];
  expect(load(path.join(cwd, 'new/tokenway.config.ts')).default).toMatchObject({
    calendar: `../${RESOURCES}/office/hours.properties`,
    identity: { file: 'people.json' },
    constants: { office: 'Graz' },
    classes: {
      Fee: {
        fields: { amount: 'double' },
        constants: { FLAT: { $double: 2.5 } },
        constructors: [['amount', 'kind']],
      },
    },
    mail: { from: 'claims@acme.invalid', smtp: { host: 'mail.invalid', port: 587 } },
  });
  expect([usual.deploy, odd.deploy]).toEqual([
    ['app', `${RESOURCES}/archive.process`],
    ['odd', 'other/definitions'],
  ]);
  expect(JSON.stringify(usual) + written.map(read).join()).not.toContain(SECRET);
  expect(written.filter((file) => !/^(new|other)\//.test(file))).toEqual([]);
});

test('what it has written is typed, and compiles, whatever the names in the definitions', () => {
  expect(read('new/handlers/com/acme/Limit.ts')).toMatch(
    /most: number;[^]*strict: boolean;[^]*Promise<'high' \| 'low'>/,
  );
  expect(read('new/work-items/Ship.ts')).toMatch(
    /Carrier: string;\s+Weight\?: number;\s+Express\?: boolean;[^]*Parcel: string;/,
  );
  const { handlers } = load(path.join(cwd, 'other/tokenway.config.ts')).default as { handlers: object };
  expect(Object.keys(handlers).sort()).toEqual([HOSTILE, '__proto__', 'default']);
  const files = written.filter((file) => file.endsWith('.ts')).map((file) => path.join(cwd, file));
  const { options } = ts.convertCompilerOptionsFromJson(
    JSON.parse(read('new/tsconfig.json')).compilerOptions,
    cwd,
  );
  const program = ts.createProgram(files, {
    ...options,
    types: [],
    paths: { 'tokenway/worker': [path.join(ROOT, 'src/worker/index.ts')] },
  });
  const found = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  expect(
    found.map(
      ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    ),
  ).toEqual([]);
});

test('each process has a scenario that passes, and goes to the end', async () => {
  expect((await tokenway(['test', 'new', 'other'], { cwd })).stdout).toContain('6 passed, 0 failed');
  const lasts = written
    .filter((file) => file.startsWith('new/scenarios'))
    .map((file) => JSON.parse(read(file)).steps.at(-1).expect.state);
  expect(new Set(lasts)).toEqual(new Set(['completed']));
  expect(read('new/scenarios/claim.scenario.json')).toContain('Paid in Graz');
});

test("a handler that is not filled in is an incident that names its file, past the process's own exception handlers", async () => {
  const [claim, order] = [await engine().start('claim'), await engine().start('order')];
  expect([...claim.incidents, ...order.incidents]).toMatchObject([
    { code: 'handler-missing', message: expect.stringContaining('handlers/com/acme/Limit.ts') },
    { code: 'handler-missing', message: expect.stringContaining('work-items/Ship.ts') },
  ]);
});

test('one that is filled in gets its fields as Java had them, is no longer needed, and survives another scaffold', async () => {
  const file = 'new/handlers/com/acme/Limit.ts';
  const ported = read(file).replace(
    /throw .*/,
    "return fields.most === 500 && fields.strict === true ? 'low' : 'high';",
  );
  writeFileSync(path.join(cwd, file), ported);
  expect((await engine().start('claim')).incidents).toMatchObject([{ node: 'pay' }]);
  writeFileSync(
    path.join(cwd, RESOURCES, 'late.jpdl.xml'),
    jpdl('<node name="a"><action class="Late"/><transition to="end"/></node>', 'late'),
  );
  const [report, again] = await Promise.all([
    json('check', 'app', '--config', 'new/tokenway.config.ts'),
    json('scaffold', 'app', '--out', 'new'),
  ]);
  expect(needsOf(report)).toMatchObject({
    claim: ['com.acme.Rota', 'com.acme.Pay', 'ledger.note', 'constants.apiToken'],
    order: ['Ship', 'Service Task (com.acme.Greeter)', 'async (com.acme.Sweep)'],
    'com.acme': [],
  });
  expect(again).toMatchObject({
    written: ['new/handlers/Late.ts', 'new/scenarios/late.scenario.json'],
    notes: expect.arrayContaining([expect.stringContaining('Import ./handlers/Late')]),
  });
  expect(read(file)).toBe(ported);
});

test('with no definition, it writes nothing', async () => {
  expect(await tokenway(['scaffold', JAVA, '--out', 'none'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is no process definition'),
  });
  expect(existsSync(path.join(cwd, 'none'))).toBe(false);
});
