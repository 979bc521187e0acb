import { IANAZone } from 'luxon';
import { TokenwayError } from '../client/errors';
import { formatDiagnostic, hasErrors, quoted } from '../model/diagnostics';
import { isRuleSet } from '../model/rule-set';
import { DEFAULT_SETTINGS, type Settings } from '../model/settings';
import { readSources } from '../readers';
import { FileError, readDefinitionFiles } from '../readers/files';
import { objectionsTo, recordTypesOf, type ClassDescriptions } from '../readers/settings/classes';
import type { SourceFile } from '../readers/source-file';
import { RuleBase, sourceOf } from '../rules/rule-base';
import { RuleSet } from './rule-set';

/** A path of a file or a folder, or a file's name and content. */
type Source = string | SourceFile;

/** A worker's configuration can be spread into these. */
export interface LoadOptions {
  /** By default, `rules`. */
  name?: string;
  /** What the rules need to know of the application's classes, by name. */
  classes?: ClassDescriptions;
  /** For the `calendars` of rules: by name, a Quartz cron expression of the times that are included. */
  ruleCalendars?: Record<string, string>;
  /** The IANA zone of dates in the rules. By default `UTC`. */
  timeZone?: string;
}

/** Compiles DRL, DSL and DSLR files, with any flows among them. Throws a {@link TokenwayError} with all their errors. */
export function loadRules(sources: Source | Source[], options: LoadOptions = {}): RuleSet {
  const { name = 'rules', classes, ruleCalendars, timeZone: zone = DEFAULT_SETTINGS.zone } = options;
  const objections = [
    ...objectionsTo(options).map(({ path, message }) => `${path.join('.')}: ${message}`),
    ...(zone === 'UTC' || IANAZone.isValidZone(zone)
      ? []
      : ['timeZone: expected an IANA time zone, such as Europe/Berlin']),
  ];
  if (objections.length > 0)
    throw new TokenwayError('invalid', `The options are not valid:\n${objections.join('\n')}`);
  return compile(name, opened([sources].flat()), {
    ...DEFAULT_SETTINGS,
    zone,
    ruleCalendars,
    classes: classes && recordTypesOf(classes),
  });
}

function checked(source: SourceFile): SourceFile {
  const { name, content } = Object(source) as Partial<SourceFile>;
  if (typeof name !== 'string' || !/\.\w+$/.test(name) || content === undefined)
    throw new TokenwayError(
      'invalid',
      'A source is a path, or { name, content } with a name such as "rules.drl".',
    );
  return source;
}

function opened(sources: readonly Source[]): SourceFile[] {
  try {
    const files = sources.flatMap((source) => {
      if (typeof source !== 'string') return checked(source);
      if (/\bwhen\b[^]*\bthen\b/.test(source))
        throw new FileError('A text is taken for a path. Give rules as { name: "rules.drl", content }.');
      return readDefinitionFiles([source]);
    });
    if (files.length === 0)
      throw new FileError(`There is no rule file in ${quoted(sources as string[]) || 'an empty list'}.`);
    return files;
  } catch (error) {
    throw error instanceof FileError ? new TokenwayError('not-found', error.message) : error;
  }
}

/** `removed` has, by a rule's name, how many rule files there were when it was removed. A later one can bring it back. */
function compile(
  name: string,
  files: SourceFile[],
  settings: Settings,
  removed = new Map<string, number>(),
): RuleSet {
  const { classes } = settings;
  const { definitions, diagnostics, ruleBases } = readSources(files, { ruleSet: name, classes });
  if (hasErrors(diagnostics)) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    throw new TokenwayError('invalid-definition', errors.map(formatDiagnostic).join('\n'), diagnostics);
  }
  const whole = ruleBases[0] ?? new RuleBase([], { classes });
  const isBack = (rule: string, since: number): boolean =>
    whole.files.slice(since).some((file) => sourceOf(file).rules.some((each) => each.name === rule));
  const without = new Set([...removed].flatMap(([rule, since]) => (isBack(rule, since) ? [] : rule)));
  return new RuleSet({
    name,
    base: without.size > 0 ? new RuleBase(whole.files, { classes, without }) : whole,
    processes: definitions.flatMap(({ definition }) =>
      isRuleSet(definition.name) || !definition.scope ? [] : definition,
    ),
    settings,
    warnings: diagnostics,
    remake: ({ add, remove = [] }) =>
      compile(
        name,
        add ? [...files, ...opened(add)] : files,
        settings,
        new Map([...removed, ...remove.map((rule) => [rule, whole.files.length] as const)]),
      ),
  });
}

/** Rule sets by name, for an application that has several, or that replaces one while it runs. */
export class RuleSets {
  private readonly byName = new Map<string, RuleSet>();

  constructor(private readonly options: Omit<LoadOptions, 'name'> = {}) {}

  get names(): string[] {
    return [...this.byName.keys()];
  }

  /** It takes the place of an earlier one, unless it has errors. Sessions keep the one that they were made from. */
  register(name: string, sources: Source | Source[]): RuleSet {
    const ruleSet = loadRules(sources, { ...this.options, name });
    this.byName.set(name, ruleSet);
    return ruleSet;
  }

  unregister(name: string): void {
    this.byName.delete(this.get(name).name);
  }

  get(name: string): RuleSet {
    const found = this.byName.get(name);
    if (!found)
      throw new TokenwayError(
        'not-found',
        `There is no rule set "${name}". There are ${quoted(this.names) || 'none'}.`,
      );
    return found;
  }
}
