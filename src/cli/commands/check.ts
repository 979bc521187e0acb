import { findHandler } from '../../handlers/invoke';
import { formatDiagnostic, hasErrors, type Position } from '../../model/diagnostics';
import { handlersOf, workItemsOf } from '../../model/inventory';
import { isRuleSet, RULE_SET_PREFIX } from '../../model/rule-set';
import { readSources } from '../../readers';
import type { ClassNeed } from '../../readers/drl/findings';
import { checkTogether } from '../../readers/together';
import { FileError, readFilesToCheck } from '../../readers/files';
import { loadConfig } from '../../worker/configuration/load';
import { checkMailClass } from '../../worker/configuration/mailer';
import { readResources } from '../../worker/configuration/resources';
import { needOf, workItemText, workItemVerdict } from '../work-item-needs';
import { counted, print, printJson, section } from '../output';

/** The first of each key, in the order of the keys. */
function firstUses<T>(uses: T[], keyOf: (use: T) => string): T[] {
  const byKey = new Map(uses.toReversed().map((use) => [keyOf(use), use]));
  return [...byKey].sort(([a], [b]) => a.localeCompare(b, 'en')).map(([, use]) => use);
}

function placeOf({ file, line, column }: Position & { file: string }): string {
  return `${file}:${line}:${column}`;
}

function needText({ kind, member = '' }: ClassNeed): string {
  const [, name = member, arity] = /^(.*)\/(\d+)$/.exec(member) ?? [];
  if (kind === 'type') return 'its facts';
  return [
    kind,
    kind === 'constructor' ? '' : name,
    arity === undefined ? '' : `with ${counted(Number(arity), 'argument')}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export async function check(paths: string[], options: { config?: string; json?: boolean }): Promise<void> {
  const sources = readFilesToCheck(paths);
  if (sources.length === 0)
    throw new FileError(`There is no process definition or rule file in ${paths.join(', ')}.`);
  const { config, folder } = await loadConfig(options.config);
  const { settings, jbpm, warnings } = readResources(config, folder);
  checkMailClass(config.mail, jbpm);
  const {
    definitions,
    diagnostics: ofFiles,
    needs,
    windows,
  } = readSources(sources, { classes: settings.classes, modules: config.modules });
  const diagnostics = [
    ...warnings,
    ...ofFiles,
    ...checkTogether(definitions, settings),
    ...(windows?.check(definitions.map(({ definition }) => definition)) ?? []),
  ].filter(({ code }) => code !== 'needs-directory' || !config.identity);

  const handlers = firstUses(
    definitions.flatMap(({ definition, source }) =>
      handlersOf(definition).map(({ kind, handler: { className, at } }) => ({
        class: className,
        kind,
        file: source.name,
        ...at,
        registered: findHandler(config.handlers ?? {}, className) !== undefined,
      })),
    ),
    (use) => `${use.class} ${use.kind}`,
  );
  const workItems = firstUses(
    definitions.flatMap(({ definition, source }) =>
      workItemsOf(definition).map(({ at, ...use }) => ({ ...needOf(use, config), file: source.name, ...at })),
    ),
    workItemText,
  );
  const classes = firstUses(needs, (need) => `${need.class} ${need.kind === 'type' ? '' : needText(need)}`);
  process.exitCode = hasErrors(diagnostics) ? 1 : 0;
  if (options.json) {
    const named = definitions.map(({ definition: { name }, source }) => ({ name, file: source.name }));
    return printJson({
      processes: named.flatMap(({ name, file }) => (isRuleSet(name) ? [] : { process: name, file })),
      ruleSets: named.flatMap(({ name, file }) =>
        isRuleSet(name) ? { ruleSet: name.slice(RULE_SET_PREFIX.length), file } : [],
      ),
      ...(windows && {
        policies: windows.policies.map(({ name, source }) => ({ policy: name, file: source.name })),
      }),
      diagnostics,
      handlers,
      workItems,
      classes,
    });
  }

  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const missing = handlers.filter(({ registered }) => !registered).length;
  const summary = [
    counted(errors, 'error'),
    counted(diagnostics.length - errors, 'warning'),
    ...(missing > 0 ? [`${counted(missing, 'handler')} to write`] : []),
  ];
  const lines = [
    ...diagnostics.map(formatDiagnostic),
    ...section(
      'Handlers needed:',
      handlers.map((use) => [use.class, use.kind, use.registered ? 'registered' : 'missing', placeOf(use)]),
    ),
    ...section(
      'Work items:',
      workItems.map((use) => [workItemText(use), workItemVerdict(use), placeOf(use)]),
    ),
    ...section(
      'Used by rules, and not described under "classes" in the configuration:',
      classes.map((need) => [need.class, needText(need), placeOf(need)]),
    ),
    `\n${counted(sources.length, 'file')}: ${summary.join(', ')}.`,
  ];
  print(lines.join('\n').replace(/^\n/, ''));
}
