/** From the bytes of files to definitions and diagnostics. */
import { isFormFile } from '../forms/form';
import type { Definition } from '../model/definition';
import {
  hasErrors,
  withoutRepeats,
  type Diagnostic,
  type Diagnostics,
  type Position,
} from '../model/diagnostics';
import type { AnyModule } from '../modules/module';
import type { RuleBase } from '../rules/rule-base';
import { RuleReading, type RuleOptions } from './drl';
import { isRuleSource } from './drl/files';
import type { ClassNeed } from './drl/findings';
import { checkDrawing } from './drawings';
import type { PolicyReading } from './policies';
import { isPolicyFile, windowDsls } from './policies/dialect';
import type { Topology } from './policies/written';
import { baseName, MAX_DEFINITION_SIZE, type SourceFile } from './source-file';
import { isYamlSource } from './tosca/dialect';
import { unpack } from './unpacking';
import { checkWorkItems, isWorkDefinitionSource, readWorkDefinitions } from './work-definitions';

export interface ReadDefinition {
  definition: Definition;
  source: SourceFile;
  /** A rule set's other files. */
  companions?: SourceFile[];
}

export interface Read {
  /** Those of the files that have no errors: the processes, and then the rule sets. */
  definitions: ReadDefinition[];
  diagnostics: Diagnostic[];
  /** All that was given, archives as their entries, with what is no definition. */
  files: SourceFile[];
  needs: ClassNeed[];
  /** The rule sets, compiled. */
  ruleBases: RuleBase[];
  /** The policies of schedule windows and their DSLs, if there are any. Judging them needs those that are deployed. */
  windows?: PolicyReading;
}

const MAX_NAME_LENGTH = 200;
const START = { line: 1, column: 1 };

/** Loaded when first needed, so that a program that has only rules starts sooner. */
const processReaders = (): typeof import('./processes') =>
  require('./processes') as typeof import('./processes');
const toscaReader = (): typeof import('./tosca') => require('./tosca') as typeof import('./tosca');
const formReader = (): typeof import('./forms') => require('./forms') as typeof import('./forms');
const policyReader = (): typeof import('./policies') => require('./policies') as typeof import('./policies');

export interface ReadOptions extends RuleOptions {
  modules?: readonly AnyModule[];
}

/** Files are read together, since rule files declare the types of the others' variables, and hold their rules. */
export function readSources(
  sources: readonly SourceFile[],
  { modules = [], ...options }: ReadOptions = {},
): Read {
  const files = sources.filter(({ name }) =>
    modules.some((module) => module.files?.includes(baseName(name))),
  );
  const { opened, resources, reports } = unpack(sources.filter((source) => !files.includes(source)));
  resources.push(...files);
  const rules = new RuleReading(
    opened.filter(({ source }) => isRuleSource(source)),
    options,
  );
  const work = opened.flatMap(({ source, diagnostics }) =>
    isWorkDefinitionSource(source) ? readWorkDefinitions(source, diagnostics) : [],
  );
  const yaml = opened.map(({ source }) => source).filter(isYamlSource);
  const topologies = new Map<SourceFile, Topology>();
  const processes = opened.flatMap(({ source, diagnostics }) => {
    const compiled =
      isRuleSource(source) || isWorkDefinitionSource(source) || isPolicyFile(source)
        ? []
        : yaml.includes(source)
          ? toscaReader().readTosca(source, diagnostics, yaml, (topology) => topologies.set(source, topology))
          : processReaders().readProcesses(source, diagnostics, rules.types, { modules, files });
    for (const { definition } of compiled) {
      rules.checkConditions(definition, diagnostics);
      checkWorkItems(definition, work, diagnostics);
    }
    return compiled.map((each) => ({ ...each, source, diagnostics }));
  });
  const hasWindows =
    yaml.length > 0 ||
    windowDsls(
      opened.map(({ source }) => source),
      [],
    ).length > 0;
  const windows = hasWindows ? new (policyReader().PolicyReading)(opened, topologies) : undefined;
  // Declarations alone, beside processes, only give those their types.
  const ruleSets = rules
    .ruleSets(processes)
    .filter(({ hasRules }) => hasRules || processes.length === 0 || options.ruleSet !== undefined);
  const names = ruleSets.length > 0 ? ruleSets.map(({ definition }) => definition.name) : undefined;
  const definitions = [
    ...processes.map((each) => ({
      ...each,
      diagnostics: [each.diagnostics],
      definition: { ...each.definition, ruleSets: each.definition.scope && names },
    })),
    ...ruleSets.map(({ definition, sources: [source, ...companions], diagnostics }) => ({
      definition,
      source,
      companions,
      diagnostics,
      nameAt: START,
    })),
  ].flatMap(({ diagnostics, nameAt, ...read }) => {
    const definition = stored(read.definition, nameAt, diagnostics[0] as Diagnostics);
    return diagnostics.some((each) => hasErrors(each.list())) ? [] : { ...read, definition };
  });
  const found = reports.flatMap((diagnostics) => diagnostics.list());
  found.push(...resources.flatMap(checkDrawing));
  const forms = resources.filter(({ name }) => isFormFile(name));
  if (forms.length > 0)
    found.push(
      ...formReader().checkFormFiles(
        forms,
        processes.map(({ definition }) => definition),
      ),
    );
  return {
    definitions,
    // Two topologies can import one file, and a topology is read for its policies too.
    diagnostics: yaml.length > 0 ? withoutRepeats(found) : found,
    files: [...opened.map(({ source }) => source), ...resources],
    needs: rules.needs,
    ruleBases: ruleSets.map(({ base }) => base),
    windows: windows?.isEmpty ? undefined : windows,
  };
}

/** The definition as it comes back from Temporal. */
function stored(compiled: Definition, nameAt: Position, diagnostics: Diagnostics): Definition {
  const json = JSON.stringify(compiled);
  const definition = JSON.parse(json) as Definition;
  if (Buffer.byteLength(json) > MAX_DEFINITION_SIZE) {
    diagnostics.error(
      'too-large',
      definition.at,
      `The ${definition.rules ? 'rule set' : 'compiled process'} is larger than ${MAX_DEFINITION_SIZE / 1e6} MB.`,
      definition.rules ? 'Part it into packages.' : 'Move parts of it into sub-processes.',
    );
  }
  if (definition.name.length > MAX_NAME_LENGTH) {
    diagnostics.error(
      'too-large',
      nameAt,
      `The name of the process is longer than ${MAX_NAME_LENGTH} characters.`,
      'Shorten it.',
    );
  }
  return definition;
}
