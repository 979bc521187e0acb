/** Rule files become rule sets: one for each package, unless the deployment names one for all. */
import type { RecordType } from '../../model/data';
import type { Definition } from '../../model/definition';
import { hasErrors, type Diagnostics } from '../../model/diagnostics';
import { conditionsOf } from '../../model/inventory';
import { conditionFile, ruleSetDefinition, type RuleFile } from '../../model/rule-set';
import { RuleBase, sourceOf } from '../../rules/rule-base';
import { ENGINE_CLASSES } from '../../rules/compiling/engine-classes';
import type { SourceFile } from '../source-file';
import { readRuleFiles, type Opened, type ReadRuleFile } from './files';
import { report, type ClassNeed } from './findings';
import { startRulesOf } from './start-rules';

export interface RuleOptions {
  /** Makes one rule set of all the rule files, under this name. */
  ruleSet?: string;
  /** What the configuration says of the application's classes. */
  classes?: readonly RecordType[];
}

export interface ReadRuleSet {
  definition: Definition;
  base: RuleBase;
  /** Its own files, with their DSLs. */
  sources: [SourceFile, ...SourceFile[]];
  diagnostics: Diagnostics[];
  /** Or anything else but types. */
  hasRules: boolean;
}

export class RuleReading {
  /** Those that any of the files declares. */
  readonly types: RecordType[];
  readonly needs: ClassNeed[] = [];

  private readonly files: ReadRuleFile[];
  /** Each file as other packages see it. */
  private readonly libraries: Map<ReadRuleFile, RuleFile>;
  private forConditions: RuleBase | undefined;

  constructor(
    opened: readonly Opened[],
    private readonly options: RuleOptions,
  ) {
    this.files = readRuleFiles(opened);
    this.types = this.files.flatMap(({ file }) => sourceOf(file).types.map(({ type }) => type));
    this.libraries = new Map(
      this.files
        .filter(({ file }) => isShared(file))
        .map((each) => [each, { ...each.file, isLibrary: true }]),
    );
  }

  /** The rules that start processes go into each of them. With no rule file, they are named after their process. */
  ruleSets(processes: readonly (Opened & { definition: Definition })[]): ReadRuleSet[] {
    const starting = processes.flatMap(({ definition, source, diagnostics }) =>
      hasErrors(diagnostics.list())
        ? []
        : startRulesOf(definition).map((file) => ({
            file,
            source,
            diagnostics,
            mappings: [],
            process: definition.name,
          })),
    );
    const { files, options } = this;
    const names =
      files.length > 0
        ? files.map(
            ({ file }) => options.ruleSet ?? sourceOf(file).package ?? file.name.replace(/\.\w+$/, ''),
          )
        : starting.slice(0, 1).map(({ process }) => options.ruleSet ?? process);
    return [...new Set(names)].map((name) =>
      this.ruleSet(name, [...files.filter((_, index) => names[index] === name), ...starting]),
    );
  }

  /** Checks the conditions that a process has in DRL. */
  checkConditions(definition: Definition, diagnostics: Diagnostics): void {
    for (const script of conditionsOf(definition)) {
      const base = (this.forConditions ??= new RuleBase([...this.libraries.values()], this.options));
      const file = conditionFile(definition, script);
      base.condition(file);
      const findings = { problems: base.findings.problems.splice(0), needs: base.findings.needs.splice(0) };
      this.needs.push(...report(findings, file, diagnostics));
    }
  }

  private ruleSet(name: string, own: ReadRuleFile[]): ReadRuleSet {
    const others = [...this.libraries].flatMap(([each, library]) => (own.includes(each) ? [] : library));
    // Its own come last, so that their declarations count.
    const files = [...others, ...own.map(({ file }) => file)];
    const base = new RuleBase(files, this.options);
    for (const { file, diagnostics } of own)
      if (!file.origins || !hasErrors(diagnostics.list()))
        this.needs.push(...report(base.findings, file, diagnostics));
    const groups = base.paths.flatMap(({ rule }) => rule.ruleflowGroup ?? rule.agendaGroup ?? []);
    const definition = ruleSetDefinition(name, own[0]?.file.name ?? '', {
      rules: files,
      types: files.flatMap((file) => sourceOf(file).types.map(({ type }) => type)),
      ruleGroups: [...new Set(groups)],
      rulesWatch: base.matches(ENGINE_CLASSES.map((each) => each.name)) || undefined,
    });
    const sources = [
      ...new Set([...own.map(({ source }) => source), ...own.flatMap(({ mappings }) => mappings)]),
    ];
    const hasRules = own.some(({ file }) => {
      const { rules, queries, functions, globals, types } = sourceOf(file);
      return (
        [rules, queries, functions, globals].some(({ length }) => length > 0) ||
        types.some(({ annotations }) => annotations.has('role'))
      );
    });
    return {
      definition,
      base,
      hasRules,
      sources: sources as ReadRuleSet['sources'],
      diagnostics: own.map(({ diagnostics }) => diagnostics),
    };
  }
}

function isShared(file: RuleFile): boolean {
  const { types, functions, globals, queries, windows } = sourceOf(file);
  return [types, functions, globals, queries, windows].some(({ length }) => length > 0);
}
