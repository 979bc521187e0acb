import { strToU8, zipSync } from 'fflate';
import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import type { Module, ModuleSource } from 'tokenway/worker';
import { restore, save } from '../../src/engine/snapshot';
import { HOOKS } from '../../src/model/modules';
import { readSources } from '../../src/readers';
import * as flow from '../support/bpmn';
import { folderWith } from '../support/files';
import { jpdl, say, started } from '../support/jpdl';

const NS = 'xmlns:m="urn:tokenway:module:m"';
const WAITS = '<state name="a"><transition to="end"/></state>';

/** Its state is a line for each call. */
const diary: Module<null, string[]> = {
  name: 'm',
  initialState: () => [],
  on: Object.fromEntries(
    HOOKS.map((hook) => [
      hook,
      ({ state, node, task, outcome }) =>
        void state.push(`${hook} ${node?.id ?? task?.node ?? outcome ?? ''}`.trim()),
    ]),
  ),
};

function read(content: string, module: Partial<Module> = {}) {
  const sources: ModuleSource[] = [];
  const modules = [{ name: 'm', read: (source) => void sources.push(source), ...module }];
  const { diagnostics, definitions } = readSources([{ name: 'p.xml', content }], { modules });
  return {
    sources,
    definitions,
    found: diagnostics.map(({ line, code, message }) => `${line} ${code}: ${message}`),
  };
}

describe('reading', () => {
  test('a module gets its elements and attributes, with their nodes, and the reader sees none of them', () => {
    const { sources, found } = read(
      jpdl(`<x:top xmlns:x="urn:tokenway:module:m"/>
        <task-node name="a" ${NS} m:weight="3"><m:task size="1">text<m:part/></m:task><transition to="end"><m:toll/></transition></task-node>`),
    );
    expect(found).toEqual([]);
    expect(sources[0]).toMatchObject({
      process: 'p',
      elements: [
        { name: 'top', node: null, attributes: {}, line: 3 },
        { name: 'task', node: 'a', attributes: { size: '1' }, text: 'text', children: [{ name: 'part' }] },
        { name: 'toll', node: 'a' },
      ],
      attributes: [{ name: 'weight', value: '3', node: 'a', line: 4 }],
    });
  });

  test('each process of a BPMN file gets its own, and what stands outside them', () => {
    const process = (id: string) =>
      `<process id="${id}"><startEvent id="s${id}"><extensionElements><m:${id} ${NS}/></extensionElements></startEvent></process>`;
    const { sources } = read(flow.definitions(`<m:all ${NS}/>${process('p')}${process('q')}`));
    expect(sources.map(({ elements }) => elements.map(({ name, node }) => `${name} ${node}`))).toEqual([
      ['all null', 'p sp'],
      ['all null', 'q sq'],
    ]);
  });

  test('Drools Flow has elements too', () => {
    const { sources } = read(`<process xmlns="http://drools.org/drools-5.0/process" id="p" ${NS}>
      <nodes><start id="1"><m:note/></start><end id="2"/></nodes><connections><connection from="1" to="2"/></connections></process>`);
    expect(sources[0].elements).toMatchObject([{ name: 'note', node: '1' }]);
  });

  test('a file is found beside the process, at the top of its archive, or among what is given, and never elsewhere', () => {
    const modules = [
      { name: 'm', files: ['m.txt'], read: ({ files }) => String(files['m.txt']), on: diary.on },
    ];
    const xml = jpdl(WAITS);
    const dataOf = (...sources) =>
      readSources(sources, { modules }).definitions[0].definition.modules![0].data;
    const content = zipSync({ 'deep/processdefinition.xml': strToU8(xml), 'm.txt': strToU8('top') });
    const folder = folderWith({ 'processdefinition.xml': xml, 'm.txt': 'beside' });
    expect(dataOf({ name: 'p.par', content })).toBe('top');
    expect(dataOf({ name: 'p.xml', content: xml }, { name: 'm.txt', content: 'given' })).toBe('given');
    // A name is all that an upload has, and it must not lead to the gateway's own disk.
    expect(dataOf({ name: `${folder}/processdefinition.xml`, content: xml })).toBe('undefined');
    const seen: unknown[] = [];
    new TestEngine({
      modules: [{ ...modules[0], read: ({ files }) => void seen.push(String(files['m.txt'])) }],
    }).deploy(folder);
    expect(seen).toEqual(['beside']);
  });

  test('what is wrong is a diagnostic at its place', () => {
    const xml = jpdl(`${WAITS}\n<m:x ${NS}/>`);
    expect(read(xml, { read: ({ error, elements }) => error('No.', elements[0]) }).found).toEqual([
      '4 module: No.',
    ]);
    expect(read(xml, { read: () => JSON.parse('') }).found[0]).toMatch(
      /^1 module: The module "m" has failed to read/,
    );
    expect(read(xml, { name: 'other' }).found[0]).toBe(
      '4 unknown-module: This is for the module "m", which is not configured.',
    );
    expect(
      read(jpdl(`<state name="a"><m:x ${NS}/><transition to="end"/></state>`), { nodes: { x() {} } })
        .found[0],
    ).toMatch(/<m:x> is a node of the module "m", and cannot stand here/);
    expect(() => new TestEngine({ modules: [{ name: 'm', on: { nodeEnter() {} } as never }] })).toThrow(
      /nodeEnter/,
    );
  });

  test('a process that does not use a module is compiled as if there were none', () => {
    const content = jpdl(WAITS);
    expect(read(content, { on: diary.on as never }).definitions).toEqual(
      readSources([{ name: 'p.xml', content }]).definitions,
    );
  });
});

describe('hooks', () => {
  test('in jPDL', async () => {
    const { instance } = await started(
      '<task-node name="a"><task name="t"/><transition to="end"/></task-node>',
      { modules: [diary] },
    );
    await instance.complete();
    expect(instance.view.modules).toEqual({
      m: [
        'processStarted',
        'nodeEntered a',
        'taskCreated a',
        'taskCompleted a',
        'nodeLeft a',
        'nodeEntered end',
        'nodeLeft end',
        'processEnded completed',
      ],
    });
  });

  test('in BPMN, where a token is interrupted and the instance is cancelled', async () => {
    const body = `${flow.user('a', 'b')}${flow.boundary('late', 'a', flow.on.timer('PT1H'))}${flow.flows('start a end', 'late b')}`;
    const watches = (node: string) => node.length === 1;
    const { engine, instance } = await flow.started(body, { modules: [{ ...diary, watches }] });
    await engine.advance('PT1H');
    await instance.cancel();
    expect(instance.view.modules).toEqual({
      m: [
        'processStarted',
        'nodeEntered a',
        'taskCreated a',
        'nodeLeft a',
        'nodeEntered b',
        'taskCreated b',
        'nodeLeft b',
        'processEnded aborted',
      ],
    });
  });

  test('a hook sets a variable before the node reads it, and a called process starts with its variables', async () => {
    const seen: unknown[] = [];
    const on: Module['on'] = {
      processStarted: ({ getVariable }) => seen.push(getVariable('n')),
      nodeEntered: ({ node, setVariable }) => setVariable('last', node.id),
    };
    const engine = new TestEngine({ modules: [{ name: 'm', on }] })
      .deployXml(
        jpdl(
          `<node name="a"><event type="node-enter">${say('last')}</event><transition to="end"/></node>`,
          'inner',
        ),
      )
      .deployXml(
        jpdl(
          '<process-state name="a"><sub-process name="inner"/><variable name="n"/><transition to="end"/></process-state>',
        ),
      );
    expect((await engine.start('p', { variables: { n: 5 } })).state).toBe('completed');
    expect([engine.printed, seen]).toEqual([['a'], [5, 5]]);
  });

  test('they change nothing in the order of what a process does, and lose no update of the state', async () => {
    const branch = fc.array(fc.constantFrom('say', 'later', 'throw', 'catch'), {
      minLength: 1,
      maxLength: 3,
    });
    const ASYNC =
      '<extensionElements><drools:metaData name="customAsync"><drools:metaValue>true</drools:metaValue></drools:metaData></extensionElements>';
    const element = {
      say: flow.say,
      later: (id) => flow.script(id, `System.out.println("${id}");`, undefined, ASYNC),
      throw: (id) => flow.script(id, 'kcontext.getProcessInstance().signalEvent("go", null);'),
      catch: (id) => flow.catching(id, flow.on.signal('go')),
    };
    await fc.assert(
      fc.asyncProperty(fc.array(branch, { minLength: 2, maxLength: 3 }), async (branches) => {
        const body = branches.map((kinds, row) => {
          const ids = kinds.map((_, column) => `n${row}${column}`);
          return (
            kinds.map((kind, column) => element[kind](ids[column])).join('') +
            flow.flows(`fork ${ids.join(' ')} join`)
          );
        });
        const run = (modules) =>
          flow.started(
            `<parallelGateway id="fork"/><parallelGateway id="join"/>${body.join('')}${flow.flows('start fork', 'join end')}`,
            { modules },
          );
        const [plain, hooked] = [await run([]), await run([diary])];
        const entered = ({ trail }) =>
          trail.flatMap((entry) => (entry.kind === 'node' ? `nodeEntered ${entry.node}` : []));
        const heard = (hooked.instance.view.modules!.m as string[]).filter((line) =>
          line.startsWith('nodeEntered'),
        );
        expect([hooked.engine.printed, hooked.instance.waiting]).toEqual([
          plain.engine.printed,
          plain.instance.waiting,
        ]);
        expect(heard).toEqual(entered(plain.instance));
      }),
      { numRuns: 60 },
    );
  });

  test('one that throws is an incident that has changed nothing, and can be retried or skipped', async () => {
    let fails = true;
    const nodeEntered = ({ state, node, setVariable }) => {
      state.push(node.id);
      setVariable(node.id, true);
      if (fails) throw new Error('No.');
    };
    const { instance } = await started(`<exception-handler>${say('1')}</exception-handler>${WAITS}`, {
      modules: [{ ...diary, on: { nodeEntered } }],
    });
    expect(instance.incidents).toMatchObject([
      { node: 'a', message: 'The module "m", in nodeEntered, failed: No.' },
    ]);
    expect([instance.variables, instance.view.modules]).toEqual([{}, undefined]);
    await instance.skip();
    await instance.signal();
    fails = false;
    await instance.retry();
    expect([instance.state, instance.variables, instance.view.modules]).toEqual([
      'completed',
      { end: true },
      { m: ['end'] },
    ]);
  });

  test('a signal whose guard does not hold is still refused', async () => {
    const guarded =
      '<state name="a"><transition to="end"><condition>#{open}</condition></transition></state>';
    const { instance } = await started(guarded, { modules: [diary], variables: { open: false } });
    await expect(instance.signal()).rejects.toThrow(/does not hold/);
    expect(instance.view.modules).toEqual({ m: ['processStarted', 'nodeEntered a'] });
  });

  test('the state goes along in a migration', async () => {
    const { engine, instance } = await started(WAITS, { modules: [diary] });
    engine.deployXml(jpdl('<state name="a"/><state name="b"><transition to="a"/></state>'));
    await instance.migrate({ nodes: { a: 'b' } });
    await instance.signal();
    expect(instance.view.modules).toEqual({
      m: ['processStarted', 'nodeEntered a', 'nodeLeft b', 'nodeEntered a'],
    });
  });

  test('a state has a limit, and comes through a snapshot whatever it holds', async () => {
    const starting = (state: unknown) =>
      started(WAITS, {
        modules: [{ name: 'm', on: { processStarted: (context) => (context.state = state) } }],
      });
    expect((await starting('x'.repeat(100_000))).instance.incidents[0].message).toMatch(
      /larger than the limit of 100,000/,
    );
    const { engine, instance } = await starting({ entity: 'token', $at: '/nodes', inner: { $entity: 0 } });
    const { definition, state } = engine['runtime']['instance'](instance.id);
    expect(restore(definition, JSON.parse(JSON.stringify(save(definition, state)))).modules).toEqual(
      state.modules,
    );
  });
});

describe('nodes', () => {
  const pick: Module = {
    name: 'm',
    unprefixed: ['pick'],
    nodes: {
      pick({ element, getVariable }) {
        if (getVariable('way') === 'throw') throw Object.assign(new Error('No.'), { name: 'E' });
        return getVariable(element.attributes.by ?? element.children[0].text);
      },
    },
  };
  const ways = '<transition to="b"/><transition name="c" to="c"/>';
  const states = `<state name="b"/><state name="c"/><exception-handler><script>executionContext.leaveNode("c")</script></exception-handler>`;
  const tasks = `${flow.user('b', 'c')}${flow.flows('start a b')}${flow.flow('a', 'c', 'return false;')}${flow.boundary('e', 'a', flow.on.error('E'))}${flow.flows('e c')}`;

  test.each([
    ['jPDL', (options) => started(`<m:pick ${NS} name="a" by="way">${ways}</m:pick>${states}`, options)],
    [
      'jPDL with no prefix',
      (options) => started(`<pick name="a"><by>way</by>${ways}</pick>${states}`, options),
    ],
    ['BPMN', (options) => flow.started(`<m:pick ${NS} id="a"><m:by>way</m:by></m:pick>${tasks}`, options)],
    [
      'a BPMN task',
      (options) =>
        flow.started(
          `<task id="a"><extensionElements><m:pick ${NS} by="way"/></extensionElements></task>${tasks}`,
          options,
        ),
    ],
  ])('in %s', async (_, start) => {
    const going = async (way: unknown) => {
      const { instance } = await start({ modules: [pick], variables: { way } });
      return instance.incidents[0]?.message ?? instance.waiting.join();
    };
    expect([await going(null), await going('c'), await going('throw')]).toEqual(['b', 'c', 'c']);
  });

  test('a way that does not exist is an incident', async () => {
    const { instance } = await started(`<pick name="a" by="way"><transition to="end"/></pick>`, {
      modules: [pick],
      variables: { way: 'x' },
    });
    expect(instance.incidents[0].message).toMatch(/"a" has no transition "x"/);
    await instance.setVariables({ way: 'end' });
    await instance.retry();
    expect(instance.state).toBe('completed');
  });
});
