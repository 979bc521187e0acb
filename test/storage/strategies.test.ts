import fc from 'fast-check';
import { documents, folderStore, type StorageStrategy, type StoredDocument } from 'tokenway/storage';
import { TestEngine } from 'tokenway/testing';
import { seal, unseal } from '../../src/storage/seals';
import * as flow from '../support/bpmn';
import { folderWith } from '../support/files';
import { jpdl, say, started } from '../support/jpdl';

/** Keeps what it accepts in a list. */
function shelf(name: string, accepts: (value: unknown) => boolean) {
  const values: unknown[] = [];
  const keys = new Map<string, string>();
  return {
    name,
    values,
    secret: name.repeat(32),
    accepts,
    async store(value, { idempotencyKey }) {
      if (!keys.has(idempotencyKey)) keys.set(idempotencyKey, String(values.push(value) - 1));
      return keys.get(idempotencyKey)!;
    },
    load: async (key) => values[Number(key)] ?? null,
  } satisfies StorageStrategy & { values: unknown };
}

const isLong = (value: unknown) => typeof value === 'string' && value.length > 100;
const LONG = 'x'.repeat(600_000);
const REFERENCE = { $type: 'StoredValue', $stored: expect.any(String) };
const WAITS = '<state name="a"><transition to="end"/></state>';
const acting = (action: string) =>
  `<node name="a">${action}<transition to="b"/></node><state name="b"><transition to="end"/></state>`;
const HANDLED = acting('<action class="H"/>');
const letter = (content = 'Dear Ann') => ({ $type: 'Document', name: 'letter.txt', content });
const inFolder = () => documents(folderStore(folderWith()));

test('a value goes to the first strategy that accepts it, at any depth, and the others stay', async () => {
  const storage = [shelf('first', (value) => value === LONG), shelf('second', isLong)];
  const variables = { one: LONG, deep: { list: [1, 'y'.repeat(101)] }, small: 'z' };
  const { instance } = await started(WAITS, { storage, variables });
  expect(instance.variables).toEqual({ one: REFERENCE, deep: { list: [1, REFERENCE] }, small: 'z' });
  expect(storage.map(({ values }) => values)).toEqual([[LONG], ['y'.repeat(101)]]);
  expect(await instance.loadVariables()).toEqual(variables);
});

test('whatever is stored, what is loaded is what was given', async () => {
  const json = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.integer(),
      fc.string(),
      fc.array(tie('value')),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value')),
    ),
  })).value;
  const engine = new TestEngine({
    storage: [shelf('odd', (value) => JSON.stringify(value).length % 3 === 0)],
  });
  engine.deployXml(jpdl(WAITS));
  await fc.assert(
    fc.asyncProperty(json, async (value) => {
      const instance = await engine.start('p', { variables: { value } });
      expect(JSON.stringify(await instance.loadVariables())).toBe(JSON.stringify({ value }));
    }),
  );
});

test('a seal with any character changed is none', async () => {
  const strategy = shelf('s', isLong);
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: 'grapheme' }),
      fc.nat(),
      fc.constantFrom('A', 'b', '.', ''),
      async (key, at, other) => {
        const text = await seal({ strategy, key });
        const changed = text.slice(0, at % text.length) + other + text.slice((at % text.length) + 1);
        expect((await unseal(changed, strategy))?.key).toBe(changed === text ? key : undefined);
      },
    ),
  );
});

describe.each([
  ['stored', () => [shelf('long', isLong)]],
  ['refused', () => []],
])('a large value is %s', (outcome, storage) => {
  const POINTER = /larger than the limit of 500,000 characters.*docs\/storing-variables\.md/;
  const expectOf = async (instance, command) =>
    outcome === 'refused'
      ? expect(command).rejects.toThrow(POINTER)
      : command.then(() => expect(instance.variables.big).toEqual(REFERENCE));

  test('in a signal, and in setVariables', async () => {
    for (const give of [
      (each) => each.signal({ variables: { big: LONG } }),
      (each) => each.setVariables({ big: LONG }),
    ]) {
      const { instance } = await started(WAITS, { storage: storage() });
      await expectOf(instance, give(instance));
    }
  });

  test("in a task's results and draft, and in an event", async () => {
    const task = `<userTask id="a">${flow.output('out', 'big')}</userTask>${flow.flows('start a end')}`;
    const event = `${flow.catching('a', flow.on.signal('go') + flow.output('out', 'big'))}${flow.flows('start a end')}`;
    for (const [body, give] of [
      [task, (each) => each.complete('a', { results: { out: LONG } })],
      [
        task,
        (each) =>
          each
            .act('save', 'a', { results: { out: LONG }, by: { actor: 'ann', isAdministrator: true } })
            .then(() => each.complete()),
      ],
      [event, (each) => each.sendEvent({ signal: 'go', data: LONG })],
      [event, (_, engine) => engine.sendEvent({ signal: 'go', data: LONG })],
    ] as const) {
      const { engine, instance } = await flow.started(body, { storage: storage() });
      await expectOf(instance, give(instance, engine));
    }
  });

  test('from a handler, a work item and a command', async () => {
    const options = () => ({
      storage: storage(),
      handlers: { H: (context) => context.setVariable('big', LONG) },
      workItems: { Now: () => ({ out: LONG }), Later: { command: 'C' } },
      commands: { C: () => ({ out: LONG }) },
    });
    const work = (name: string) =>
      flow.started(flow.item(name, {}, { out: 'big' }) + flow.flows('start a end'), options());
    for (const { instance } of [await started(HANDLED, options()), await work('Now'), await work('Later')]) {
      if (outcome === 'refused') expect(instance.incidents[0].message).toMatch(POINTER);
      else expect(instance.variables.big).toEqual(REFERENCE);
    }
  });
});

test('handlers, work items and commands get the value, and one that only reads stores nothing', async () => {
  const seen: unknown[] = [];
  const long = shelf('long', isLong);
  const options = {
    storage: [long],
    variables: { big: { text: LONG } },
    handlers: { H: (context) => void seen.push(context.getVariable('big')) },
    workItems: { Now: (item) => void seen.push(item.parameters.in), Later: { command: 'C' } },
    commands: { C: ({ data }) => void seen.push(data.in) },
  };
  await started(HANDLED, options);
  for (const name of ['Now', 'Later'])
    await flow.started(
      flow.property('big', 'Person') + flow.item(name, { in: '$big' }) + flow.flows('start a end'),
      options,
    );
  expect(seen).toEqual(Array(3).fill({ text: LONG }));
  expect(long.values).toHaveLength(3);
});

test('a script reads the fields that are shown, and any other is an incident rather than null', async () => {
  const run = (source: string) =>
    started(acting(say(source)), { storage: [inFolder()], variables: { letter: letter() } });
  expect(
    (await run('letter.getName() + " " + letter.size + " " + letter.contentType')).engine.printed,
  ).toEqual(['letter.txt 8 text/plain']);
  for (const source of ['letter.content', 'letter.getContent()'])
    expect((await run(source)).instance.incidents[0].message).toMatch(/its reference has no "content"/);
  expect((await run('letter.setName("x")')).instance.incidents[0].message).toMatch(
    /only a handler can set its "name"/,
  );
});

test('a reference that is made up, or that brings changes, is refused, and what it shows is read anew', async () => {
  const { instance } = await started(WAITS, { storage: [inFolder()], variables: { letter: letter() } });
  const held = instance.variables.letter as { $stored: string };
  const setting = (other: unknown) => instance.setVariables({ other });
  await expect(setting({ ...held, $stored: `${held.$stored}x` })).rejects.toThrow(/"other" is no reference/);
  await expect(setting([{ $stored: '1.rows.a..b' }])).rejects.toThrow(
    /"rows", which has "other.0", is not configured/,
  );
  await expect(setting({ ...held, content: 'new' })).rejects.toThrow(/cannot set "content"/);
  await expect(setting({ $map: [['$stored', held.$stored]] })).rejects.toThrow(/cannot have the key/);
  await setting({ ...held, size: 1 });
  expect(instance.variables.other).toEqual(held);
});

test('a store that fails is an incident that passes exception handlers by, and a retry stores once', async () => {
  const long = shelf('long', isLong);
  const store = long.store;
  long.store = (...args) => store(...args).then(() => Promise.reject(new Error('No answer.')));
  const { instance } = await started(`<exception-handler>${say('"caught"')}</exception-handler>${HANDLED}`, {
    storage: [long],
    handlers: { H: (context) => context.setVariable('big', LONG + Math.random()) },
  });
  expect(instance.incidents[0].message).toBe('H failed: The storage "long" has failed on "big": No answer.');
  long.store = store;
  await instance.retry();
  expect(instance.variables.big).toEqual(REFERENCE);
  expect(long.values).toHaveLength(1);
});

test('a configuration with a short secret, or one name twice, is refused', () => {
  const long = shelf('long', isLong);
  expect(() => new TestEngine({ storage: [{ ...long, secret: 'x' }] })).toThrow(
    /at least 32 random characters/,
  );
  expect(() => new TestEngine({ storage: [long, long] })).toThrow(/a name of its own/);
  expect(() => folderStore('documents')).toThrow(/must be an absolute path/);
});

describe('documents', () => {
  test('a change makes a major or a minor version, or overwrites, and a reference keeps its version', async () => {
    const { instance } = await started(HANDLED, {
      storage: [inFolder()],
      variables: { letter: letter('one') },
      handlers: {
        async H(context) {
          const document = context.getVariable<StoredDocument>('letter');
          context.setVariable('revised', {
            ...document,
            content: `${await document.read()} two`,
            versioning: 'minor',
          });
        },
      },
    });
    for (const change of [
      { content: 'three' },
      { content: 'four', versioning: 'overwrite' },
      { name: 'final.txt' },
    ])
      await instance.setVariables({
        revised: Object.assign((await instance.loadVariables()).revised!, change),
      });
    const { letter: first, revised } = (await instance.loadVariables()) as Record<string, StoredDocument>;
    const history = async (of: StoredDocument) =>
      Promise.all(
        (await of.versions()).map(async (each) => `${each.version} ${each.name} ${await each.read()}`),
      );
    expect(await history(first)).toEqual(['1.0 letter.txt one']);
    expect(await history(revised)).toEqual([
      '1.0 letter.txt one',
      '1.1 letter.txt one two',
      '2.0 letter.txt four',
      '3.0 final.txt four',
    ]);
    await expect(
      instance.setVariables({ letter: { ...first, content: 'x', versioning: 'overwrite' } }),
    ).rejects.toThrow(/Only the latest version can be overwritten, which is 3.0/);
  });

  test('racers get a version each, and repeats of one call get the same', async () => {
    const store = folderStore(folderWith());
    const draft = (key: string) => ({
      name: 'a',
      folder: '/',
      contentType: 'a/b',
      modifiedBy: null,
      content: Buffer.from(key),
      idempotencyKey: key,
    });
    const [{ id }, again] = await Promise.all([store.create(draft('0')), store.create(draft('0'))]);
    await Promise.all([...'112345'].map((key) => store.update(id, '1.0', draft(key), 'minor')));
    expect(again).toMatchObject({ id, version: '1.0' });
    expect((await store.versions(id)).map(({ version }) => version).join()).toBe('1.0,1.1,1.2,1.3,1.4,1.5');
    expect(await documents(store).find(id)).toMatchObject({ version: '1.5' });
    expect(await documents(store).find('../..')).toBeNull();
  });

  test.each([
    [{ name: '../x' }, /"name" has 1 to 255 printable characters/],
    [{ folder: '/a/../b' }, /"folder" is a path/],
    [{ contentType: 'text/html\r\nX: y' }, /"contentType" is a media type/],
    [{ content: 5 }, /must be bytes or text/],
    [{ content: '%', encoding: 'base64' }, /not base64/],
    [{ id: 'f'.repeat(32) }, /"id" cannot be set/],
  ])('%j is refused', async (fields, message) => {
    const variables = { letter: { ...letter(), ...fields } };
    await expect(started(WAITS, { storage: [inFolder()], variables })).rejects.toThrow(message);
  });

  test('bytes with no storage for them are refused', async () => {
    const variables = { letter: { ...letter(), content: Buffer.from('x') } };
    await expect(started(WAITS, { variables })).rejects.toThrow(/No storage is configured for documents/);
  });
});
