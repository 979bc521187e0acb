/** Every reader, with a sample that has a word in it, and the way from a file on disk to what was read. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Policy } from '../../../activities/http/policy';
import { describe as describeService } from '../../../activities/soap/wsdl';
import { readEntries } from '../../../src/cli/import-file';
import { jsonList } from '../../../src/cli/options';
import { diagramOf } from '../../../src/diagram';
import { drawablesIn } from '../../../src/diagram/files';
import { openIdentity } from '../../../src/identity';
import { formatDiagnostic, type Diagnostic } from '../../../src/model/diagnostics';
import { readSources, type ReadOptions } from '../../../src/readers';
import { kjarsOf, readFilesToDeploy } from '../../../src/readers/deployable';
import { readTextFile } from '../../../src/readers/files';
import { choose } from '../../../src/readers/kjar/bases';
import { artifactsIn } from '../../../src/readers/kjar/kjar';
import { readKmodule } from '../../../src/readers/kjar/kmodule';
import { Reports } from '../../../src/readers/kjar/reports';
import { readWiring } from '../../../src/readers/kjar/wiring';
import { parseProperties } from '../../../src/readers/settings/properties';
import type { SourceFile } from '../../../src/readers/source-file';
import { parseXml } from '../../../src/readers/xml/parse';
import { readScenario } from '../../../src/testing/scenarios/scenario';
import { loadConfig } from '../../../src/worker/configuration/load';
import { readResources } from '../../../src/worker/configuration/resources';
import { readAgentProperties } from '../../../src/worker/watcher/properties';
import { textOf } from '../../../src/workspace/text';
import { bpmn, constant, flows, work } from '../../support/bpmn';
import { ROOT } from '../../support/files';
import { jpdl } from '../../support/jpdl';
import { zip } from '../../support/maven';
import { connect, ruleflow } from '../../support/ruleflow';
import { prepared } from '../../support/simulation';
import { topology } from '../../support/tosca';
import type { Syntax } from './ways';

export interface Reader {
  name: string;
  file: string;
  syntax: Syntax;
  sample(word: string): string;
  /** The other files in the folder. */
  beside?(word: string): Record<string, string>;
  /** Which other names it can have: in upper case, and with any suffix. */
  names?: 'upper' | 'any';
  /** Java says what the bytes of a properties file are, so they leave no doubt. */
  isLatin?: boolean;
  read(file: string, folder: string): unknown;
}

function complainOf(diagnostics: Diagnostic[]) {
  const serious = diagnostics.filter(({ severity, code }) => severity === 'error' || code === 'encoding');
  if (serious.length > 0) throw new Error(serious.map(formatDiagnostic).join('\n'));
}

function compiled(sources: SourceFile[], options?: ReadOptions) {
  const { definitions, diagnostics, windows, ruleBases } = readSources(sources, options);
  complainOf(diagnostics);
  const policies = windows?.against();
  complainOf(policies?.diagnostics ?? []);
  const all = definitions.map(({ definition }) => definition);
  return {
    processes: all.filter(({ rules }) => !rules),
    rules: all.flatMap(
      ({ rules }) => rules?.map(({ text }) => text.replace(/^\s*(.*coding:.*\s*)?|\s+$/g, '')) ?? [],
    ),
    ruleSets: ruleBases.length,
    policies: policies?.catalog?.entries.map(({ policy }) => policy),
    warnings: diagnostics.map(({ message, hint }) => message + hint.replace(/^\S+ gives/, '')).sort(),
  };
}

/** A folder is not searched for files of any suffix, so one that has an unusual one is named. */
const deployed = (file: string, folder: string) =>
  compiled(readFilesToDeploy(file.endsWith('.txt') ? [folder, file] : [folder]));
const zipped = (file: string) =>
  compiled([{ name: 'p.zip', content: zip({ [path.basename(file)]: readFileSync(file) }) }]);
const settings = (_: string, folder: string) => {
  const { settings, jbpm, warnings } = readResources({}, folder);
  return { settings, jbpm, warnings: warnings.map(({ message }) => message) };
};
const configuration = async (file: string) => (await loadConfig(file)).config;

function project(_: string, folder: string) {
  const [kjar] = readFilesToDeploy([folder]).flatMap(kjarsOf);
  const reports = new Reports();
  const bases = readKmodule(kjar, reports);
  const chosen = choose(bases, {});
  const handlers = chosen ? readWiring(chosen, [kjar], reports).handlers : [];
  if (kjar.pom) parseXml(kjar.pom.content, reports.of(kjar.pom.name));
  complainOf(reports.list());
  return { bases: bases.map(({ name }) => name), handlers: [...handlers], artifact: artifactsIn(kjar.pom) };
}

const process = (word: string) =>
  jpdl(`<state name="a">\n<description>${word}\nand more</description><transition to="end"/></state>`, word);
const drl = (word: string) => `package p\nrule "r"\nwhen\n  String( this == "${word}" )\nthen\nend\n`;
const dsl = (word: string) =>
  `[when]There is one=\nString( this == "${word}" )\n[then]Log=System.out.println( 1 );\n`;
const dslr = (word: string) =>
  `package p\nexpander p.dsl\nrule "${word}"\nwhen\n  There is one\nthen\n  Log\nend\n`;
const config = (word: string) => `{\n  "globals": { "word": "${word}" }\n}\n`;
const WSDL = readFileSync(`${ROOT}/definitions/services/weather.wsdl`, 'utf8').replace(/^.*\n/, '');
const META = 'src/main/resources/META-INF';
const KMODULE = { [`${META}/kmodule.xml`]: '' };

export const READERS: Reader[] = [
  { name: 'jPDL', file: 'p.xml', syntax: 'xml', names: 'any', sample: process, read: deployed },
  {
    name: 'BPMN',
    file: 'p.xml',
    syntax: 'xml',
    names: 'any',
    sample: (word) => bpmn(`<userTask id="a" name="${word}"/>${flows('start a end')}`),
    read: deployed,
  },
  {
    name: 'Drools Flow',
    file: 'p.rf',
    syntax: 'xml',
    names: 'any',
    sample: (word) => ruleflow('', connect('start end'), '', word),
    read: deployed,
  },
  { name: 'DRL', file: 'p.drl', syntax: '//', names: 'any', sample: drl, read: deployed },
  {
    name: 'DSL',
    file: 'p.dsl',
    syntax: '#',
    names: 'any',
    sample: dsl,
    beside: () => ({ 'r.dslr': dslr('r') }),
    read: deployed,
  },
  {
    name: 'DSLR',
    file: 'r.dslr',
    syntax: '//',
    names: 'any',
    sample: dslr,
    beside: () => ({ 'P.DSL': dsl('w') }),
    read: (file) => compiled(readFilesToDeploy([file])),
  },
  {
    name: 'work definitions',
    file: 'p.wid',
    syntax: '//',
    names: 'any',
    sample: (word) =>
      `import a.StringDataType\n[\n  [ "name" : "Ship",\n    "parameters" : [ "${word}" : new StringDataType() ] ]\n]\n`,
    beside: () => ({ 'p.bpmn': bpmn(work('a', 'Ship', constant('Other', 'x')) + flows('start a end')) }),
    read: deployed,
  },
  {
    name: 'TOSCA',
    file: 'p.yaml',
    syntax: '#',
    names: 'any',
    sample: (word) =>
      topology(
        `a:\n  type: yorc.nodes.slurm.Job\n  properties:\n    execution_options:\n      command: |\n        echo ${word}\n        done\n`,
        { types: 'metadata: { template_name: p }', rest: 'outputs: {}' },
      ),
    read: deployed,
  },
  {
    name: 'a policy',
    file: 'p.yaml',
    syntax: '#',
    names: 'any',
    sample: (word) => `workflow_name: ${word}\ncron_expression: 0 0 2 * * ?\n`,
    read: deployed,
  },
  {
    name: 'a process in an archive',
    file: 'processdefinition.xml',
    syntax: 'xml',
    names: 'upper',
    sample: process,
    read: zipped,
  },
  { name: 'rules in an archive', file: 'p.drl', syntax: '//', names: 'upper', sample: drl, read: zipped },
  {
    name: 'a form',
    file: 'p.form.json',
    syntax: 'json',
    names: 'upper',
    sample: (word) =>
      `{\n  "format": 1, "process": "${word}",\n  "fields": [{ "name": "a", "type": "text" }]\n}\n`,
    beside: () => ({ 'p.xml': process('p') }),
    read: deployed,
  },
  {
    name: "a module's file",
    file: 'rates.json',
    syntax: 'json',
    sample: config,
    beside: () => ({ 'p.xml': process('p') }),
    read: (_, folder) =>
      compiled(readFilesToDeploy([folder]), {
        modules: [
          {
            name: 'm',
            files: ['rates.json'],
            on: { nodeEntered() {} },
            read: (source) => JSON.parse(source.text('rates.json')!),
          },
        ],
      }),
  },
  {
    name: 'gpd.xml',
    file: 'gpd.xml',
    syntax: 'xml',
    names: 'upper',
    sample: (word) =>
      `<root-container>\n${['start', word, 'end'].map((name, index) => `<node name="${name}" x="${index * 317}" y="9" width="99" height="41"/>`).join('\n')}</root-container>`,
    beside: (word) => ({
      'p.xml': jpdl(`<state name="${word}"><transition to="end"/></state>`).replace('to="a"', `to="${word}"`),
    }),
    read: async (_, folder) => {
      const files = readFilesToDeploy([folder]);
      compiled(files);
      return (await diagramOf(drawablesIn(files).found[0])).svg();
    },
  },
  {
    name: 'pom.xml',
    file: 'pom.xml',
    syntax: 'xml',
    sample: (word) => `<project>\n<artifactId>${word}</artifactId></project>`,
    beside: () => KMODULE,
    read: project,
  },
  {
    name: 'kmodule.xml',
    file: `${META}/kmodule.xml`,
    syntax: 'xml',
    sample: (word) => `<kmodule>\n<kbase name="${word}" default="true"/></kmodule>`,
    read: project,
  },
  {
    name: 'the deployment descriptor',
    file: `${META}/kie-deployment-descriptor.xml`,
    syntax: 'xml',
    sample: (word) =>
      `<deployment-descriptor>\n<work-item-handlers><work-item-handler><identifier>new a.B()</identifier><name>${word}</name></work-item-handler></work-item-handlers></deployment-descriptor>`,
    beside: () => KMODULE,
    read: project,
  },
  {
    name: "RuleAgent's properties",
    file: 'p.properties',
    syntax: '#',
    names: 'any',
    isLatin: true,
    sample: (word) => `name=${word}\nurl=http://localhost/a \\\n  http://localhost/b\n`,
    read: readAgentProperties,
  },
  {
    name: 'jbpm.cfg.xml',
    file: 'jbpm.cfg.xml',
    syntax: 'xml',
    names: 'upper',
    sample: (word) => `<jbpm-configuration>\n<string name="w" value="${word}"/></jbpm-configuration>`,
    read: settings,
  },
  {
    name: 'mail templates',
    file: 'jbpm.mail.templates.xml',
    syntax: 'xml',
    names: 'upper',
    sample: (word) =>
      `<mail-templates><mail-template name="t"><text>${word}\nand more</text></mail-template></mail-templates>`,
    read: settings,
  },
  {
    name: 'the calendar',
    file: 'jbpm.business.calendar.properties',
    syntax: '#',
    names: 'upper',
    isLatin: true,
    sample: (word) =>
      `day.format=dd'${word}'MM/yyyy\nweekday.monday=9:00-12:00\nholiday.1=01${word}07/2030\n`,
    read: (file, folder) => ({
      ...settings(file, folder),
      word: parseProperties(readFileSync(file)).get('day.format')?.value,
    }),
  },
  {
    name: 'a file of users',
    file: 'people.yaml',
    syntax: '#',
    names: 'any',
    sample: (word) => `users:\n  - id: ann\n    name: ${word}\n`,
    read: (file, folder) => openIdentity({ file }, folder).identity.findUser('ann'),
  },
  {
    name: "JBoss's users",
    file: 'users.properties',
    syntax: '#',
    names: 'any',
    isLatin: true,
    sample: (word) =>
      `#$REALM_NAME=realm$\n${word}=${createHash('md5').update(`${word}:realm:secret`).digest('hex')}\n`,
    beside: (word) => ({ word }),
    read: (users, folder) =>
      openIdentity({ users }, folder).identity.signIn(
        readFileSync(path.join(folder, 'word'), 'utf8'),
        'secret',
      ),
  },
  {
    name: 'a scenario',
    file: 'p.scenario.json',
    syntax: 'json',
    names: 'any',
    sample: (word) => `{\n  "definitions": ["p.xml"],\n  "steps": [{ "start": "${word}" }]\n}\n`,
    beside: () => ({ 'p.xml': process('p') }),
    read: (file) => readScenario(file).steps,
  },
  {
    name: 'simulation parameters',
    file: 'p.yaml',
    syntax: '#',
    names: 'any',
    sample: (word) => `seed: 7\nname: ${word}\n`,
    read: (file) => prepared(bpmn(flows('start end')), readTextFile(file)).setup,
  },
  {
    name: 'a WSDL',
    file: 'p.wsdl',
    syntax: 'xml',
    names: 'upper',
    sample: (word) => WSDL.replace('/weather"/></port>', `/${word}"/></port>`),
    async read(file, folder) {
      const { ports } = await describeService(
        { folder, policy: new Policy() },
        path.basename(file),
        {} as never,
      );
      return ports.map(({ address, operations }) => [decodeURI(address), [...operations]]);
    },
  },
  {
    name: 'an import file',
    file: 'p.jsonl',
    syntax: 'json',
    names: 'any',
    sample: (word) => `{ "id": "${word}" }\n{ "id": "b" }\n`,
    read: (file) => readEntries(file).map(({ instance }) => instance),
  },
  {
    name: '@file',
    file: 'facts.json',
    syntax: 'json',
    names: 'any',
    sample: config,
    read: (file) => jsonList(`@${file}`),
  },
  {
    name: 'tokenway.config.json',
    file: 'tokenway.config.json',
    syntax: 'json',
    names: 'any',
    sample: config,
    read: configuration,
  },
  {
    name: 'tokenway.config.ts',
    file: 'tokenway.config.ts',
    syntax: '//',
    names: 'any',
    sample: (word) => `export default ${config(word).trim()} satisfies object;\n`,
    read: configuration,
  },
  {
    name: 'tokenway.config.js',
    file: 'tokenway.config.js',
    syntax: '//',
    names: 'any',
    sample: (word) => `module.exports = ${config(word)}`,
    read: configuration,
  },
  {
    name: 'what the configuration imports',
    file: 'handlers.ts',
    syntax: '//',
    sample: (word) => `export const globals: object = {\n  word: '${word}' };\n`,
    beside: () => ({ 'c.ts': "import { globals } from './handlers';\nexport default { globals };" }),
    read: (_, folder) => configuration(path.join(folder, 'c.ts')),
  },
  {
    name: "the workspace's editor",
    file: 'p.drl',
    syntax: '//',
    isLatin: true,
    sample: drl,
    read: (file) => /package[^]*end/.exec(textOf(readFileSync(file)).text)?.[0],
  },
];
