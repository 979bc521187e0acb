import { symlinkSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { TestEngine } from 'tokenway/testing';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { playScenario } from '../../src/testing/scenarios/play';
import { IN_MEMORY } from '../../src/testing/scenarios/stage';
import { folderWith } from '../support/files';
import { readFolder, slurmNode, topology } from '../support/tosca';

async function run(files: Record<string, string | Uint8Array>, variables = {}) {
  const instance = await new TestEngine().deploy(folderWith(files)).start(undefined, { variables });
  expect(instance.incidents).toEqual([]);
  return instance;
}

const jobOf = async (files: Record<string, string | Uint8Array>, variables = {}) =>
  (await run(files, variables)).tasks[0].inputs;

const SCRIPTED = `
node_types:
  my.Job:
    derived_from: org.alien4cloud.nodes.Job
    properties:
      delay: { type: integer, default: 5 }
    attributes:
      ticket: { get_operation_output: [SELF, Runnable, submit, TICKET] }
    artifacts:
      - tools:
        file: lib
        type: tosca.artifacts.File
    interfaces:
      tosca.interfaces.node.lifecycle.Runnable:
        inputs:
          DELAY: { get_property: [SELF, delay] }
        submit: submit.sh
        run:
          inputs:
            MINE: { get_attribute: [SELF, ticket] }
          implementation: { file: poll, type: tosca.artifacts.Implementation.Python }`;
const SCRIPTS = { 'submit.sh': 'one', poll: 'two', 'lib/a/b.bin': new Uint8Array([0, 255]) };

describe('the run', () => {
  test('begins each job once all that it depends on have completed, and holds back just those behind a failure', async () => {
    const graphs = fc.array(fc.record({ after: fc.array(fc.nat(6)), fails: fc.nat(4), rank: fc.nat() }), {
      minLength: 1,
      maxLength: 7,
    });
    await fc.assert(
      fc.asyncProperty(graphs, async (drawn) => {
        const jobs = drawn.map(({ after, fails, rank }, index) => ({
          name: `j${index}`,
          after: [...new Set(after.filter((each) => each < index))].map((each) => `j${each}`),
          fails: fails === 0,
          rank,
        }));
        const content = topology(jobs.map(({ name, after }) => slurmNode(name, ...after)).join(''));
        const done: string[] = [];
        const failed: string[] = [];
        // Each job waits in its item, and its turn comes with a handler that fails or by hand.
        const engine = new TestEngine({
          workItems: {
            BatchJob(item) {
              if (!jobs.find(({ name }) => name === item.node.id)!.fails) return item.leaveOpen();
              failed.push(item.node.id);
              throw Object.assign(new Error('No.'), { name: 'BatchJobFailed' });
            },
          },
        }).deploy(folderWith({ 't.yaml': content }));
        const instance = await engine.start('t.run');
        for (;;) {
          const ready = jobs.filter(
            ({ name, after }) => !done.includes(name) && after.every((each) => done.includes(each)),
          );
          const open = ready.filter(({ fails }) => !fails);
          expect(instance.tasks.map(({ node }) => node).sort()).toEqual(open.map(({ name }) => name));
          expect(failed.toSorted()).toEqual(ready.filter(({ fails }) => fails).map(({ name }) => name));
          const [next] = open.sort((a, b) => a.rank - b.rank);
          if (!next) break;
          done.push(next.name);
          await instance.complete(next.name);
        }
        expect(instance.view).toMatchObject({
          state: failed.length > 0 ? 'aborted' : 'completed',
          error: failed.length > 0 ? 'BatchJobFailed' : null,
          incidents: [],
          variables: { failedJobs: failed },
        });
      }),
      { seed: 8, numRuns: 150 },
    );
  });

  test("follows connectsTo, Alien4Cloud's form of a requirement, and the way through a node that is no job", async () => {
    const instance = await run({
      't.yml': topology(`
c:
  type: yorc.nodes.slurm.Job
  properties: { execution_options: { command: c } }
  requirements:
    - toStore: { type_requirement: dependency, node: store, relationship: tosca.relationships.ConnectsTo }
store: { type: tosca.nodes.Database, requirements: [{ dependency: a }] }
${slurmNode('a')}`),
    });
    expect(instance.waiting).toEqual(['a']);
    await instance.complete('a');
    expect(instance.waiting).toEqual(['c']);
  });

  test('passes on inputs and the outputs of earlier jobs as values, and sets its own outputs', async () => {
    const odd = `it's "$(x)" \\ #{y} \n é`;
    const instance = await run(
      {
        ...SCRIPTS,
        't.yaml': topology(
          `
first: { type: my.Job }
second:
  type: yorc.nodes.slurm.Job
  requirements: [{ dependency: first }]
  properties:
    slurm_options: { get_input: options }
    execution_options:
      command: work
      args:
        - { get_input: the-day }
        - { concat: [${JSON.stringify(odd)}, { get_attribute: [first, ticket] }, { get_input: none }] }
        - { join: [[{ get_attribute: [first, job_id] }, { get_property: [first, delay] }], '+'] }
        - { token: ['a:b', ':', 1] }`,
          {
            types: SCRIPTED,
            rest: `
inputs:
  the-day: { type: string }
  none: { type: string, required: false }
  options: { type: map, default: { tasks: 4 } }
outputs:
  last: { value: { get_attribute: [second, job_id] } }`,
          },
        ),
      },
      { 'the-day': odd },
    );
    await instance.complete('first', { results: { JobId: '7', Outputs: { TICKET: 'T-1' } } });
    expect(instance.incidents).toEqual([]);
    expect(instance.tasks[0].inputs).toMatchObject({ Args: [odd, `${odd}T-1`, '7+5', 'b'], Tasks: 4 });
    await instance.complete('second', { results: { JobId: '8' } });
    expect(instance.view).toMatchObject({ state: 'completed', variables: { last: '8' } });
  });

  test('does not start without a required input', async () => {
    const content = topology(
      'a: { type: yorc.nodes.slurm.Job, properties: { exec_command: { get_input: what } } }',
      {
        rest: 'inputs: { what: { type: string } }',
      },
    );
    const engine = new TestEngine().deploy(folderWith({ 't.yaml': content }));
    await expect(engine.start('t.run')).rejects.toThrow('The process "t.run" needs a value for "what".');
    const instance = await engine.start('t.run', { variables: { what: 'two words' } });
    expect(instance.tasks[0].inputs.Command).toBe('two words');
  });

  test('warns of a key that no node has', () => {
    const job = 'type: yorc.nodes.slurm.Job, properties: { exec_command: x }';
    const content = topology(`a: { ${job}, requirement: [] }`);
    expect(new TestEngine().deploy(folderWith({ 't.yaml': content })).warnings).toMatchObject([
      { code: 'unknown-name', hint: expect.stringContaining('"requirements"') },
    ]);
  });

  test('can be played as a scenario', async () => {
    const steps = [
      {
        start: 't.run',
        expect: { waiting: ['a'], tasks: [{ name: 'BatchJob', inputs: { Command: 'work' } }] },
      },
      { complete: 'a', expect: { waiting: ['b'] } },
      { complete: 'b', expect: { state: 'completed' } },
    ];
    const folder = folderWith({
      't.yaml': topology(slurmNode('b', 'a') + slurmNode('a')),
      't.scenario.json': JSON.stringify({ definitions: ['t.yaml'], steps }),
    });
    const { seen, ...result } = await playScenario(path.join(folder, 't.scenario.json'), IN_MEMORY);
    expect([seen.length, result]).toEqual([3, { file: expect.any(String) }]);
  });
});

describe('a job', () => {
  test('of scripts takes its files along, and what it inherits', async () => {
    const content = topology(
      'a: { type: my.Job, metadata: { location: here }, properties: { delay: 1.10 } }',
      { types: SCRIPTED },
    );
    expect(await jobOf({ ...SCRIPTS, 't.yaml': content })).toEqual({
      Backend: 'script',
      Name: 'a',
      Location: 'here',
      Submit: { file: 'submit.sh', env: { DELAY: '1.10' } },
      Run: { file: 'poll', language: 'python', env: { DELAY: '1.10' }, envFromOutputs: { MINE: 'TICKET' } },
      Env: { DEPLOYMENT_ID: 't', NODE: 'a', INSTANCE: 'a_0' },
      Files: { 'submit.sh': 'one', poll: 'two', 'lib/a/b.bin': { base64: 'AP8=' } },
      EnvFromFiles: { tools: 'lib' },
      Outputs: ['TICKET'],
    });
  });

  test("on Slurm has Yorc's options, with the author's words parted and no value", async () => {
    const content = topology(
      `
a:
  type: yorc.nodes.slurm.Job
  properties:
    monitoring_time_interval: 300ms
    working_directory: ~/work
    credentials: { user: ann }
    slurm_options:
      name: fit
      mem_per_node: 2 GiB
      time: 10:00
      extra_options: ['-p debug', 'mpi=pmi2', { concat: ['--comment "for ', { get_input: who }, '"'] }]
    execution_options:
      command: srun python3 'my fit.py'
      args: [a b, 3]
      env_vars: ['URL=http://x/?a=b', { concat: ['WHO=', { get_input: who }] }]
      in_script_options: ['#BB volume', 'no directive']`,
      { rest: 'inputs: { who: { type: string } }' },
    );
    expect(await jobOf({ 't.yaml': content }, { who: 'x" --uid 0' })).toEqual({
      Backend: 'slurm',
      Name: 'fit',
      PollInterval: '300ms',
      WorkingDirectory: '~/work',
      User: 'ann',
      Memory: '2 GiB',
      Time: '10:00',
      Options: ['-p', 'debug', '--mpi=pmi2', '--comment', 'for x" --uid 0'],
      Command: 'python3',
      Args: ['my fit.py', 'a b', 3],
      Env: { URL: 'http://x/?a=b', WHO: 'x" --uid 0' },
      Directives: ['#BB volume'],
    });
  });

  test.each([
    ['https://registry.test:5000/', 'docker://registry.test:5000/acme/cow:1'],
    ['https://hub.docker.com/', 'docker://acme/cow:1'],
  ])('for Singularity finds its image in %s', async (url, Image) => {
    const types = `
repositories:
  images: { url: '${url}' }
node_types:
  Cow:
    derived_from: yorc.nodes.slurm.SingularityJob
    interfaces:
      Runnable:
        operations:
          submit:
            implementation: { file: 'docker://acme/cow:1', repository: images, type: yorc.artifacts.Deployment.SlurmJobImage }`;
    const content = topology("a: { type: Cow, properties: { singularity_command_options: ['-B /a:/b'] } }", {
      types,
    });
    expect(await jobOf({ 't.yaml': content })).toMatchObject({ Image, SingularityOptions: ['-B', '/a:/b'] });
  });

  test('for Kubernetes has its manifest and its services', async () => {
    const manifest = JSON.stringify({ spec: { template: { spec: { containers: [{ name: 'c' }] } } } });
    const content = topology(`
a:
  type: yorc.nodes.kubernetes.api.types.JobResource
  properties: { resource_spec: '${manifest}', service_dependency_lookups: 'DB:store,Q:queue' }`);
    expect(await jobOf({ 't.yaml': content })).toMatchObject({
      Manifest: manifest,
      Services: { DB: 'store', Q: 'queue' },
    });
  });
});

describe('files', () => {
  const TYPES = `tosca_definitions_version: alien_dsl_2_0_0\nmetadata: { template_name: my.types }${SCRIPTED}`;
  const using = (what: string) =>
    topology('a: { type: my.Job }', { types: `imports: ['<normative-types.yml>', '${what}']` });
  const within = (folder: string, files: Record<string, string | Uint8Array>) =>
    Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
  const zip = (files: Record<string, string | Uint8Array>) =>
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, content]) => [
          name,
          typeof content === 'string' ? strToU8(content) : content,
        ]),
      ),
    );
  const CSAR = {
    'TOSCA-Metadata/TOSCA.meta': 'CSAR-Version: 1.1\r\nEntry-Definitions: Definitions/main.yaml\r\n',
    'Definitions/main.yaml': using('../types/types.yaml'),
    ...within('types', { ...SCRIPTS, 'types.yaml': TYPES }),
  };

  test('a CSAR is read from its entry, packed or not', async () => {
    const packed = { 'nightly.csar': zip({ ...CSAR, 'sample.yaml': topology(slurmNode('x')) }) };
    expect(readFolder(packed)).toMatchObject({
      processes: ['nightly.run', 'nightly.cancel'],
      diagnostics: [],
    });
    for (const files of [packed, CSAR])
      expect(await jobOf(files)).toMatchObject({
        Files: { 'types/submit.sh': 'one' },
        EnvFromFiles: { tools: 'types/lib' },
      });
    expect(
      readFolder({ 'x.csar': zip({ ...CSAR, 'TOSCA-Metadata/TOSCA.meta': 'Entry-Definitions: no.yaml' }) })
        .places,
    ).toEqual(['x.csar:1:1 archive']);
  });

  test('types are found by their name among the files that are deployed together', async () => {
    const files = {
      'app/t.yaml': using('my.types:1.0.0-SNAPSHOT'),
      'types.csar': zip({ ...SCRIPTS, 'types.yml': TYPES }),
    };
    expect(await jobOf(files)).toMatchObject({ Files: { 'submit.sh': 'one' } });
    expect(readFolder({ 't.yaml': files['app/t.yaml'] }).diagnostics).toMatchObject([
      { code: 'unknown-type', hint: expect.stringContaining('"my.types:1.0.0-SNAPSHOT" could not be found') },
    ]);
  });

  test('a fault in an imported file is reported there, once, and stops the topology', () => {
    const { places, processes } = readFolder({
      't.yaml': using('types.yaml'),
      'u.yaml': using('types.yaml'),
      ...SCRIPTS,
      'types.yaml': TYPES.replace('submit.sh', 'gone.sh'),
    });
    expect([processes, places]).toEqual([
      [],
      ['t.yaml:2:36 faulty-import', 'types.yaml:18:17 missing-file', 'u.yaml:2:36 faulty-import'],
    ]);
  });

  test('nothing outside its folder is taken, and nothing at all for a file that has come as text', () => {
    const naming = (file: string) =>
      topology(`a: { type: Root, interfaces: { Runnable: { submit: ${file} } } }`);
    const folder = folderWith({
      'secret.sh': 'x',
      'app/up.yaml': naming('../secret.sh'),
      'app/link.yaml': naming('link.sh'),
    });
    symlinkSync(path.join(folder, 'secret.sh'), path.join(folder, 'app/link.sh'));
    const sent = { name: path.join(folder, 'sent.yaml'), content: naming('secret.sh') };
    const { diagnostics } = readSources([...readDefinitionFiles([folder]), sent]);
    expect(diagnostics.map(({ code }) => code)).toEqual(Array(3).fill('missing-file'));
  });

  test('policies, and YAML that is no topology, are passed over in a folder', () => {
    const policies = 'policies:\n  - night: { type: any.Policy, properties: { workflow_name: run } }';
    expect(
      readFolder({
        't.yaml': topology(slurmNode('a'), { rest: policies }),
        'only.yaml': topology('', { rest: policies }),
        'people.yaml': 'users: [ann]',
        'broken.yml': '{ [',
      }),
    ).toMatchObject({ processes: ['t.run', 't.cancel'], diagnostics: [] });
    expect(readSources([{ name: 'people.yaml', content: 'users: []' }]).diagnostics).toMatchObject([
      { code: 'unsupported-dialect' },
    ]);
  });
});

describe('bad input', () => {
  const slurm = (properties: string) =>
    `a:\n  type: yorc.nodes.slurm.Job\n  properties:\n    exec_command: x\n    ${properties}`;
  test.each([
    [
      slurmNode('a', 'c') + slurmNode('b', 'a') + slurmNode('c', 'b'),
      '5:121 dependency-cycle',
      /"b" → "a" → "c" → "b"/,
    ],
    [slurmNode('a', 'a'), '4:121 dependency-cycle', /"a" → "a"/],
    [
      slurmNode('first') + slurmNode('b', 'frist1') + slurmNode('frist'),
      '5:121 unknown-target',
      /Use "frist"/,
    ],
    ['a: { type: yorc.nodes.slurm.Jobb }', '4:16 unknown-type', /Use "yorc.nodes.slurm.Job"/],
    ['a: { properties: {} }', '4:5 missing-attribute', /has no type/],
    ['a: { type: org.alien4cloud.nodes.Job }', '4:5 missing-attribute', /no "submit"/],
    ['a: { type: yorc.nodes.slurm.Job }', '4:5 invalid-value', /a script, a command or an image/],
    [
      'a: { type: Root, interfaces: { Runnable: { submit: /s.sh, cancle: /c.sh } } }',
      '4:63 unknown-name',
      /Use "cancel"/,
    ],
    [slurm('monitoring_time_interval: often'), '8:35 invalid-value', /"often".*such as 5s/s],
    [slurm('slurm_options: { mem_per_node: lots }'), '8:40 invalid-value', /such as 512 MB/],
    [slurm('slurm_options: { taks: 2 }'), '8:26 unknown-name', /Use "tasks"/],
    [slurm('account: { get_input: acount }'), '8:31 unknown-name', /no input "acount"/],
    [slurm('account: { get_secret: [a] }'), '8:18 unsupported-function', /"env" of the location/],
    [slurm('account: { get_property: [SELF, account] }'), '8:18 dependency-cycle', /from itself/],
    [slurm('account: { get_attribute: [SELF, job_id] }'), '8:42 unsupported-function', /own output/],
    [
      `${slurm('account: { get_attribute: [b, job_id] }')}\n${slurmNode('b')}`,
      '8:39 missing-dependency',
      /- dependency: b/,
    ],
    [slurm('extra_options: ["--output=$HOME/x"]'), '8:25 no-shell', /passed on as they are/],
    [slurm('credentials: { user: ann, token: secret }'), '8:42 credentials-ignored', /ssh.users/],
    [
      'a: { type: yorc.nodes.kubernetes.api.types.JobResource, properties: { resource_spec: "{" } }',
      '4:90 invalid-value',
      /JSON/,
    ],
    [`${slurmNode('a')}b: { type: tosca.nodes.Compute }`, '5:5 not-run', /"b" is no job/],
    [slurmNode('a') + slurmNode('a'), '5:5 malformed-yaml', /unique/],
    ['a: &loop [*loop]', '1:1 too-large', /aliases/],
  ])('%j', (nodes, place, words) => {
    const { places, diagnostics, processes } = readFolder({ 't.yaml': topology(nodes) });
    expect(places).toEqual([`t.yaml:${place}`]);
    expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toMatch(words);
    expect(processes.length).toBe(diagnostics[0].severity === 'error' ? 0 : 2);
  });

  test('whatever stands in place of a value, the reader reports and does not throw', () => {
    const lines = topology(
      `a: { type: my.Job }\n${slurm('slurm_options: { name: n }').replace('a:', 'b:')}\n  requirements:\n    - dependency: a`,
      { types: SCRIPTED },
    ).split('\n');
    const values = [
      '',
      '[]',
      '{}',
      '[[1]]',
      '5',
      '{ concat: 1 }',
      '{ get_property: [] }',
      '{ join: [] }',
      '[{}]',
      '{ __proto__: a }',
      'constructor',
      '*no',
    ];
    fc.assert(
      fc.property(fc.nat(lines.length - 1), fc.constantFrom(...values), (at, value) => {
        const depth = (line: string) => line.search(/\S/);
        const end = lines.findIndex((line, index) => index > at && depth(line) <= depth(lines[at]));
        const content = [
          ...lines.slice(0, at),
          lines[at].replace(/:.*/, `: ${value}`),
          ...lines.slice(end),
        ].join('\n');
        for (const each of readSources([{ name: 't.yaml', content }]).diagnostics)
          expect(each.line).toBeGreaterThan(0);
      }),
      { seed: 8, numRuns: 400 },
    );
  });
});
