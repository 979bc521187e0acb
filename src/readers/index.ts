/** From the bytes of files to definitions and diagnostics. */
import type { Definition } from '../model/definition';
import { Diagnostics, hasErrors, withoutRepeats, type Diagnostic, type Position } from '../model/diagnostics';
import type { RuleBase } from '../rules/rule-base';
import { definitionsIn, isArchive } from './archive';
import { RuleReading, type RuleOptions } from './drl';
import { isRuleSource } from './drl/files';
import type { ClassNeed } from './drl/findings';
import type { PolicyReading } from './policies';
import { isPolicyFile, windowDsls } from './policies/dialect';
import type { Topology } from './policies/written';
import { MAX_FILE_SIZE, type SourceFile } from './source-file';
import { isYamlSource } from './tosca/dialect';
import { unreadKindOf } from './unread-rules';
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
  needs: ClassNeed[];
  /** The rule sets, compiled. */
  ruleBases: RuleBase[];
  /** The policies of schedule windows and their DSLs, if there are any. Judging them needs those that are deployed. */
  windows?: PolicyReading;
}

/** A compiled definition is a workflow's input, and shares Temporal's 2 MiB for that with the instance's state. */
const MAX_DEFINITION_SIZE = 1_000_000;
const MAX_NAME_LENGTH = 200;
const START = { line: 1, column: 1 };

/** Loaded when first needed, so that a program that has only rules starts sooner. */
const processReaders = (): typeof import('./processes') =>
  require('./processes') as typeof import('./processes');
const toscaReader = (): typeof import('./tosca') => require('./tosca') as typeof import('./tosca');
const policyReader = (): typeof import('./policies') => require('./policies') as typeof import('./policies');

/** Files are read together, since rule files declare the types of the others' variables, and hold their rules. */
export function readSources(sources: readonly SourceFile[], options: RuleOptions = {}): Read {
  const files = sources.flatMap(unpacked);
  const opened = files.flatMap(({ source, diagnostics }) => (source ? { source, diagnostics } : []));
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
          : processReaders().readProcesses(source, diagnostics, rules.types);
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
  const found = files.flatMap(({ diagnostics }) => diagnostics.list());
  return {
    definitions,
    // Two topologies can import one file, and a topology is read for its policies too.
    diagnostics: yaml.length > 0 ? withoutRepeats(found) : found,
    needs: rules.needs,
    ruleBases: ruleSets.map(({ base }) => base),
    windows: windows?.isEmpty ? undefined : windows,
  };
}

/** The file itself or, for an archive, those inside it. What has no source is there for its diagnostics. */
function unpacked(source: SourceFile): { source?: SourceFile; diagnostics: Diagnostics }[] {
  const diagnostics = new Diagnostics(source.name);
  const unread = unreadKindOf(source.name);
  if (unread !== undefined) {
    diagnostics.warning(
      'unread-rules',
      START,
      `This is ${unread}. Tokenway does not read it, so its rules will not fire.`,
      'Have Drools write them as DRL, and deploy that.',
    );
    return [{ diagnostics }];
  }
  if (source.content.length > MAX_FILE_SIZE) {
    diagnostics.error(
      'too-large',
      START,
      `The file is larger than ${MAX_FILE_SIZE / 1e6} MB.`,
      'Check that this is the right file.',
    );
    return [{ diagnostics }];
  }
  const holdsOthers = isArchive(source) && !source.name.includes('!/');
  return holdsOthers
    ? [{ diagnostics }, ...definitionsIn(source, diagnostics).flatMap(unpacked)]
    : [{ source, diagnostics }];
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
