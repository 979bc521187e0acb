/** Reading a kjar needs no Temporal. What `kmodule.xml` means here was tried on Drools 7.74. */
import fc from 'fast-check';
import type { DeployOptions, DeploySource } from 'tokenway/client';
import { readUnit } from '../../src/client/deployments/reading';
import type { Link } from '../../src/client/link';
import { compareVersions, highest } from '../../src/maven/versions';
import { isInPackages } from '../../src/readers/kjar/kmodule';
import { bpmn, flows, user, work } from '../support/bpmn';
import { folderWith } from '../support/files';
import { dependency, kjar, laidOut, parent, pom, serveFiles, zip, type Files } from '../support/maven';

const flow = (id: string) => bpmn(user('a') + flows('start a end'), id);
/** Its knowledge base and its one process are named after its artifact. */
const named = (coordinates: string, needs: string[] = [], includes = '', more = '') => {
  const [, name, version] = coordinates.split(':');
  const bases = `<kbase name="${name}" default="true" includes="${includes}"/>`;
  return kjar(coordinates, { [`${name}.bpmn`]: flow(`${name} ${version}`) }, { bases, needs, more });
};
const repository = (...parts: (Files | Parameters<typeof laidOut>[0])[]) =>
  folderWith(
    Object.assign({}, ...parts.map((each) => ('coordinates' in each ? laidOut(each as never) : each))),
  );
const read = (
  source: DeploySource | DeploySource[],
  repositories: string[] = [],
  options: DeployOptions = {},
) => readUnit({ taskQueue: 'q', maven: { repositories } } as Link, [source].flat(), options);
const names = async (...args: Parameters<typeof read>) =>
  (await read(...args)).read.definitions.map(({ definition }) => definition.name);
const metadata = (inside: string) => `<metadata><versioning>${inside}</versioning></metadata>`;

describe('kmodule.xml', () => {
  test.each([
    ['*', 'a a.b ab x'],
    ['a', 'a'],
    ['a.*', 'a a.b'],
    ['a*', ''],
    ['b', 'a.b'],
    ['a,ab', 'a ab'],
    ['!a,*', 'a.b ab x'],
    ['*,!a', 'a a.b ab x'],
    ['!a.*,*', 'ab x'],
    ['!a', ''],
  ])('packages="%s" takes %j', (patterns, taken) => {
    expect(
      ['a', 'a.b', 'ab', 'x'].filter((name) => isInPackages(patterns.split(','), [name])).join(' '),
    ).toBe(taken);
  });

  const several = kjar(
    'g:several:1',
    {
      'a/p.bpmn': flow('a'),
      'b/p.bpmn': flow('b'),
      'c/p.bpmn': flow('c'),
      'x/r.drl': 'package c\nrule r when then end',
      'd/broken.bpmn': '<',
    },
    {
      bases: `<kbase name="A" default="true" packages="a" includes="B"/><kbase name="B" packages="b" includes="A"/>
        <kbase name="C" packages="c"><ksession name="one"><listeners/></ksession><ksession name="two"/></kbase>`,
    },
  );

  test('only the chosen base and those that it includes are read', async () => {
    expect(await names(several)).toEqual(['a', 'b']);
    expect(await names(several, [], { ksession: 'two' })).toEqual(['c', 'rules:g:several:C']);
    expect((await read(several, [], { ksession: 'two' })).name).toBe('g:several:1:C:two');
  });

  test.each([
    [several, { kbase: 'Z' }, 'no knowledge base "Z"'],
    [several, { kbase: 'C' }, 'no one default session'],
    [several, { kbase: 'A', ksession: 'two' }, 'no session "two" in the knowledge base "A"'],
    [kjar('g:a:1', {}, { bases: '<kbase name="k"/>' }), {}, 'no default knowledge base'],
    [
      kjar('g:a:1', {}, { bases: '<kbase name="k" default="true"/><kbase name="k"/>' }),
      {},
      'already has a knowledge base "k"',
    ],
    [named('g:a:1', [], 'gone'), {}, /kmodule.xml:1:\d+: error: It includes the knowledge base "gone"/],
    [kjar('g:a:1', {}, { bases: '<kbase' }), {}, 'malformed-xml'],
    [{ name: 'p.bpmn', content: flow('p') }, { kbase: 'k' }, 'Only a kjar has a kbase'],
    [[named('g:a:1'), named('g:b:1')], {}, 'Deploy "b-1.jar" apart'],
  ])('refusal %#', (source, options, words) => expect(read(source, [], options)).rejects.toThrow(words));

  test("the descriptor's handlers come before the session's, and no argument is kept", async () => {
    const entry = (tag: string, identifier: string, name = '') =>
      `<${tag}><resolver>mvel</resolver><identifier>${identifier}</identifier><parameters/><name>${name}</name></${tag}>`;
    const {
      read: { definitions, diagnostics },
      strategy,
    } = await read(
      kjar(
        'g:a:1',
        {
          'p.bpmn': bpmn(work('a', 'One') + work('b', 'Two') + flows('start a b end')),
          'META-INF/kie-deployment-descriptor.xml': `<deployment-descriptor><runtime-strategy>PER_REQUEST</runtime-strategy>
            <work-item-handlers>${entry('work-item-handler', 'new acme.Later("secret", ksession)', 'Two')}${entry('work-item-handler', 'new acme.Unused(classLoader)', 'Three')}</work-item-handlers>
            <task-event-listeners>${entry('task-event-listener', 'acme.Tasks')}</task-event-listeners>
            <required-roles><required-role>boss</required-role></required-roles></deployment-descriptor>`,
        },
        {
          bases: `<kbase name="k" default="true"><ksession name="s" default="true">
            <workItemHandlers><workItemHandler name="One" type="acme.One"/><workItemHandler name="Two" type="acme.Two"/></workItemHandlers>
            <listeners><processEventListener type="acme.Audit"/><agendaEventListener type="acme.Rules"/>
            <processEventListener type="org.drools.core.event.DebugProcessEventListener"/></listeners></ksession></kbase>`,
        },
      ),
    );
    expect([strategy, definitions[0].definition.kjar]).toEqual([
      'per-instance',
      { handlers: { One: 'acme.One', Two: 'acme.Later' }, listeners: ['acme.Audit', 'acme.Tasks'] },
    ]);
    expect(diagnostics.map(({ message }) => message)).toEqual([
      'acme.Rules is not called, since it listens to rules.',
      'The arguments of acme.Later are not passed on.',
      '<required-roles> has no effect.',
    ]);
  });

  test('rules that match on their instance cannot share a session', async () => {
    const watching = kjar('g:a:1', {
      'p.bpmn': flow('p'),
      'r.drl':
        'import org.kie.api.runtime.process.WorkflowProcessInstance\nrule r when WorkflowProcessInstance() then end',
      'META-INF/kie-deployment-descriptor.xml':
        '<deployment-descriptor><runtime-strategy>SINGLETON</runtime-strategy></deployment-descriptor>',
    });
    expect(await read(watching)).toMatchObject({
      strategy: 'per-instance',
      read: { diagnostics: [{ code: 'kjar-setting' }] },
    });
    await expect(read(watching, [], { strategy: 'singleton' })).rejects.toThrow('cannot see');
  });
});

describe('Maven', () => {
  test('the nearest version of a transitive dependency wins, and what is not needed at run time is not looked for', async () => {
    const needs = [
      'g:b:1',
      'g:c:2',
      'x:tests:1:test',
      'x:api:1:provided',
      'org.jbpm:jbpm-flow:7',
      'x:plain:1',
      'y:named:1',
    ];
    const folder = repository(
      named('g:b:1', ['g:c:1', 'g:d:1', dependency('x:extra:1', '<optional>true</optional>')], 'c, d'),
      named('g:c:1'),
      named('g:c:2'),
      named('g:d:1'),
      { coordinates: 'x:plain:1', pom: pom('x:plain:1', ['x:absent:1']), content: zip({ 'A.class': '' }) },
    );
    expect(await names(named('g:a:1', needs, 'b'), [folder], { maven: { libraries: ['y'] } })).toEqual([
      'a 1',
      'b 1',
      'c 2',
      'd 1',
    ]);
  });

  test('versions come from properties, parents and imported lists, and exclusions hold', async () => {
    const managing = (...all: string[]) =>
      `<dependencyManagement><dependencies>${all.join('')}</dependencies></dependencyManagement>`;
    const excluding = dependency(
      '${project.groupId}:b:${b.version}',
      '<exclusions><exclusion><groupId>x</groupId><artifactId>*</artifactId></exclusion></exclusions>',
    );
    const folder = repository(
      {
        coordinates: 'g:parent:1',
        pom: pom(
          'g:parent:1',
          [excluding],
          `<properties><b.version>1</b.version></properties>${managing(dependency('g:bom:1:import', '<type>pom</type>'))}`,
        ),
      },
      { coordinates: 'g:bom:1', pom: pom('g:bom:1', [], managing(dependency('g:c:3'))) },
      named('g:b:2', ['x:absent:1']),
      named('g:c:3'),
    );
    const child = named(
      ':a:',
      ['g:c'],
      'b,c',
      `${parent('g:parent:1')}<properties><b.version>2</b.version></properties>`,
    );
    expect((await read(child, [folder])).name).toBe('g:a:1');
    expect((await names(child, [folder])).slice(1)).toEqual(['b 2', 'c 3']);
    await expect(read(child)).rejects.toThrow(/"g:c:" has no valid coordinates[^]*The parent g:parent:1/);
  });

  test('LATEST, RELEASE, a range and a snapshot go by the metadata of all repositories', async () => {
    const build = '2.0-20260105.090000-7';
    const remote = await serveFiles({
      'g/a/maven-metadata.xml': metadata(
        '<versions><version>1.10</version><version>2.0-SNAPSHOT</version><version>../x</version></versions>',
      ),
      'g/a/2.0-SNAPSHOT/maven-metadata.xml': metadata(
        '<snapshot><timestamp>20260105.090000</timestamp><buildNumber>7</buildNumber></snapshot><lastUpdated>20260105090000</lastUpdated>',
      ),
      ...laidOut(named('g:a:1.10')),
      ...laidOut(named('g:a:2.0-SNAPSHOT'), build),
    });
    const installed = (at: string) =>
      repository(named('g:a:1.9'), kjar('g:a:2.0-SNAPSHOT', { 'p.bpmn': flow('installed') }), {
        'g/a/2.0-SNAPSHOT/maven-metadata-local.xml': metadata(`<lastUpdated>${at}</lastUpdated>`),
      });
    const found = async (version: string, at = '20260101000000') =>
      (await names({ coordinates: `g:a:${version}` }, [installed(at), remote.url]))[0];
    try {
      expect([await found('LATEST'), await found('RELEASE'), await found('[1,1.10)')]).toEqual([
        'a 2.0-SNAPSHOT',
        'a 1.10',
        'a 1.9',
      ]);
      expect(await found('2.0-SNAPSHOT', '20260106000000')).toBe('installed');
      remote.isDown = true;
      expect(await found('1.9')).toBe('a 1.9');
      await expect(found('2.0-SNAPSHOT')).rejects.toThrow('answers 503');
    } finally {
      await remote.stop();
    }
  });

  test('credentials go only to the repository that they are for, and a repository that a pom names is never asked', async () => {
    const [open, locked, inPom] = [
      await serveFiles({}),
      await serveFiles(laidOut(named('g:b:1')), 'Basic YW5uOnB3'),
      await serveFiles(laidOut(named('g:b:1'))),
    ];
    const top = named(
      'g:a:1',
      ['g:b:1'],
      'b',
      `<repositories><repository><url>${inPom.url}</url></repository></repositories>`,
    );
    try {
      await expect(read(top, [open.url, `our-repo=${locked.url}`])).rejects.toThrow(
        /answers 401.*TOKENWAY_MAVEN_OUR_REPO_USERNAME/,
      );
      Object.assign(process.env, {
        TOKENWAY_MAVEN_OUR_REPO_USERNAME: 'ann',
        TOKENWAY_MAVEN_OUR_REPO_PASSWORD: 'pw',
      });
      expect(await names(top, [open.url, `our-repo=${locked.url}`])).toEqual(['a 1', 'b 1']);
      expect(open.requests.filter((line) => !line.startsWith('404'))).toEqual([]);
      await expect(read(top, [open.url])).rejects.toThrow('g:b:1 is in no repository');
      expect(inPom.requests).toEqual([]);
      await expect(read(top, [locked.url.replace('//', '//ann:pw@')])).rejects.toThrow(
        /^(?!.*ann:pw).*has credentials in it/,
      );
    } finally {
      await Promise.all([open, locked, inPom].map((each) => each.stop()));
    }
  });

  const b = named('g:b:1');
  test.each<[string, (Files | typeof b)[], RegExp]>([
    ['a missing dependency', [], /pom.xml:2:\d+: error: The dependency g:b:1 is in no repository/],
    ['a circle', [named('g:b:1', ['g:a:1'])], /circle: g:a → g:b → g:a/],
    [
      'a circle further away',
      [named('g:b:1', ['g:c:1', 'g:d:1']), named('g:c:1', ['g:d:1']), named('g:d:1', ['g:c:1'])],
      /g:c → g:d → g:c/,
    ],
    ['a pom that is its own parent', [named('g:b:1', [], '', parent('g:b:1'))], /parents go round/],
    [
      'a wrong checksum',
      [b, { 'g/b/1/b-1.jar': named('g:b:2').content }],
      /b-1.jar does not have the sha1 checksum/,
    ],
    [
      'a jar that is cut off',
      [{ ...b, content: b.content.slice(0, 20) }],
      /b-1.jar:1:1: error: The archive cannot be read: it is cut off/,
    ],
    ['a path for a version', [named('g:b:1', ['g:c:../..'])], /"g:c:..\/.." has no valid coordinates/],
    [
      'properties without end',
      [named('g:b:1', ['g:c:${x}'], '', '<properties><x>${x}${x}${x}</x></properties>')],
      /no valid coordinates/,
    ],
  ])('%s is refused', (_, parts, words) =>
    expect(read(named('g:a:1', ['g:b:1']), [repository(...parts)])).rejects.toThrow(words),
  );

  test.each(['g:a', '..:a:1', 'g:a/b:1', 'g:a:1:k:s:x', 'g:a:1?x'])('%s are no coordinates', (coordinates) =>
    expect(read({ coordinates })).rejects.toThrow('are no coordinates'),
  );

  test("versions have Maven's order", () => {
    const ordered = [
      '1-alpha',
      '1.0.Beta1',
      '1.0.0.CR2',
      '1-SNAPSHOT',
      '1.0.0.Final',
      '1-sp1',
      '1.0.1',
      '1.2',
      '1.10',
      '2',
    ];
    fc.assert(
      fc.property(fc.shuffledSubarray(ordered), (some) => {
        expect(some.toSorted(compareVersions)).toEqual(ordered.filter((each) => some.includes(each)));
      }),
    );
    expect(
      ['[1.2]', '(,1.2)', '(1.2,1.10]', '(2,)', '(,1],[1.2,2)'].map((range) => highest(ordered, range)),
    ).toEqual(['1.2', '1.0.1', '1.10', undefined, '1.10']);
  });
});
