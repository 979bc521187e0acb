import path from 'node:path';
import { findHandler } from '../../handlers/invoke';
import { holdsUnported } from '../../handlers/unported';
import { settledIn } from '../../maven/settings';
import { formatDiagnostic, hasErrors, messageOf, type Position } from '../../model/diagnostics';
import { handlersOf, workItemsOf } from '../../model/inventory';
import { isRuleSet, RULE_SET_PREFIX } from '../../model/rule-set';
import { readApplication } from '../../moving/application';
import { memberText, verdictsOn, type Verdict } from '../../moving/verdicts';
import { needOf, originOf, workItemText, workItemVerdict } from '../../moving/work-item-needs';
import { checkTogether } from '../../readers/together';
import { CONFIG_NAMES, loadConfig } from '../../worker/configuration/load';
import { checkMailClass } from '../../worker/configuration/mailer';
import { readResources, type Resources } from '../../worker/configuration/resources';
import type { Config } from '../../worker/configuration/schema';
import { counted, print, printJson, section, table } from '../output';

const VERDICTS = { runs: 'runs as it is', needs: 'still needs', fails: 'does not run' };
const KINDS = {
  class: 'class',
  workItem: 'work item',
  setting: 'setting',
  process: 'process',
  rules: 'rules',
  kjar: 'kjar',
  change: 'change',
};

/** The first of each key, in the order of the keys. */
function firstUses<T>(uses: T[], keyOf: (use: T) => string): T[] {
  const byKey = new Map(uses.toReversed().map((use) => [keyOf(use), use]));
  return [...byKey].sort(([a], [b]) => a.localeCompare(b, 'en')).map(([, use]) => use);
}

function placeOf({ file, line, column }: Position & { file: string }): string {
  return `${file}:${line}:${column}`;
}

function verdictText({ file, process, ruleSet, verdict, needs }: Verdict): string {
  const subject =
    process === undefined ? (ruleSet === undefined ? 'it' : `the rule set "${ruleSet}"`) : `"${process}"`;
  // The errors have been printed already.
  const rows = (verdict === 'fails' ? [] : needs).map(({ kind, name, message, java, ...place }) => [
    KINDS[kind],
    `${kind === 'change' ? `line ${place.line}` : name}: ${message}${java === undefined ? '' : ` (${java})`}`,
  ]);
  return [
    `  ${file}: ${subject} ${VERDICTS[verdict]}`,
    ...(rows.length > 0 ? [table(rows, '      ')] : []),
  ].join('\n');
}

/** Where there is one definition and nothing to do, the count of errors says all. */
function verdictLines(verdicts: readonly Verdict[]): string[] {
  const count = (wanted: Verdict['verdict']): number =>
    verdicts.filter(({ verdict }) => verdict === wanted).length;
  if (verdicts.length < 2 && count('needs') === 0) return [];
  const tally = `${count('runs')} ready, ${count('needs')} in need of something, ${count('fails')} with errors`;
  return [`\nDefinitions (${tally}):`, ...verdicts.map(verdictText)];
}

/** A worker would not start with it, which is no reason not to check the files. */
function objectionsToMail({ mail }: Config, { jbpm }: Resources): string[] {
  try {
    checkMailClass(mail, jbpm);
    return [];
  } catch (error) {
    return [messageOf(error)];
  }
}

export async function check(paths: string[], options: { config?: string; json?: boolean }): Promise<void> {
  const { config, folder, files: loaded } = await loadConfig(options.config);
  const resources = readResources(config, folder);
  const { settings, warnings } = resources;
  const application = await readApplication(paths, {
    classes: settings.classes,
    modules: config.modules,
    maven: settledIn(folder, config.maven),
  });
  const { sources, forms, skipped, java, old } = application;
  const { definitions, diagnostics: ofFiles, needs, windows } = application.read;
  const diagnostics = [
    ...warnings,
    ...ofFiles,
    ...checkTogether(definitions, settings),
    ...(windows?.check(definitions.map(({ definition }) => definition)) ?? []),
  ].filter(({ code }) => code !== 'needs-directory' || !config.identity);
  const verdicts = verdictsOn(application, { ...resources, config }, diagnostics);
  // A configuration is code, so one that merely lies in the tree is not run.
  const unread = application.files.find((file) => CONFIG_NAMES.includes(path.basename(file)));
  const notes = [
    ...old.notes,
    ...objectionsToMail(config, resources),
    ...(loaded.length === 0 && unread !== undefined
      ? [`${unread} was not read. Name it with --config.`]
      : []),
  ];

  const handlers = firstUses(
    definitions.flatMap(({ definition, source }) =>
      handlersOf(definition).map(({ kind, handler: { className, at } }) => {
        const handler = findHandler(config.handlers ?? {}, className);
        const state = { registered: handler !== undefined, unported: holdsUnported(handler) || undefined };
        return { class: className, kind, file: source.name, ...at, ...state, java: java.fileOf(className) };
      }),
    ),
    (use) => `${use.class} ${use.kind}`,
  );
  const workItems = firstUses(
    definitions.flatMap(({ definition, source }) =>
      workItemsOf(definition).map(({ at, ...use }) => {
        const need = needOf(use, config, definition);
        return { ...need, file: source.name, ...at, java: originOf(need, application).java };
      }),
    ),
    (use) => `${workItemText(use)} ${use.class ?? ''}`,
  );
  const classes = firstUses(needs, (need) => `${need.class} ${need.kind === 'type' ? '' : memberText(need)}`);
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
      classes: classes.map((need) => ({ ...need, java: java.fileOf(need.class) })),
      definitions: verdicts,
      skipped,
      notes,
    });
  }

  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const missing = handlers.filter(({ registered, unported }) => !registered || unported).length;
  const summary = [
    counted(errors, 'error'),
    counted(diagnostics.length - errors, 'warning'),
    ...(missing > 0 ? [`${counted(missing, 'handler')} to write`] : []),
  ];
  const lines = [
    ...diagnostics.map(formatDiagnostic),
    ...section(
      'Handlers needed:',
      handlers.map((use) => [
        use.class,
        use.kind,
        use.unported ? 'not ported yet' : use.registered ? 'registered' : 'missing',
        placeOf(use),
      ]),
    ),
    ...section(
      'Work items:',
      workItems.map((use) => [workItemText(use), workItemVerdict(use), placeOf(use)]),
    ),
    ...section(
      'Used by rules, and not described under "classes" in the configuration:',
      classes.map((need) => [need.class, memberText(need), placeOf(need)]),
    ),
    ...verdictLines(verdicts),
    ...section(
      'Left out:',
      skipped.map(({ file, reason }) => [`${file}: ${reason}`]),
    ),
    ...section(
      'To look at:',
      notes.map((note) => [note]),
    ),
    `\n${counted(sources.length + forms.length, 'file')}: ${summary.join(', ')}.`,
  ];
  print(lines.join('\n').replace(/^\n/, ''));
}
