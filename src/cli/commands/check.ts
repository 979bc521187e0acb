import { findHandler } from '../../handlers/invoke';
import { formatDiagnostic, hasErrors } from '../../model/diagnostics';
import { handlersOf, workItemsOf } from '../../model/inventory';
import { own } from '../../model/json';
import { readSources } from '../../readers';
import { checkTogether } from '../../readers/together';
import { FileError, readDefinitionFiles } from '../../readers/files';
import { loadConfig } from '../../worker/configuration/load';
import { checkMailClass } from '../../worker/configuration/mailer';
import { readResources } from '../../worker/configuration/resources';
import { counted, print, printJson, table } from '../output';

export async function check(paths: string[], options: { config?: string; json?: boolean }): Promise<void> {
  const sources = readDefinitionFiles(paths);
  if (sources.length === 0) throw new FileError(`There is no process definition in ${paths.join(', ')}.`);
  const { config, folder } = await loadConfig(options.config);
  const { settings, jbpm, warnings } = readResources(config, folder);
  checkMailClass(config.mail, jbpm);
  const { definitions, diagnostics: ofFiles } = readSources(sources);
  const diagnostics = [...warnings, ...ofFiles, ...checkTogether(definitions, settings)];

  const uses = definitions.flatMap(({ definition, source }) =>
    handlersOf(definition).map(({ kind, handler: { className, at } }) => ({
      class: className,
      kind,
      file: source.name,
      ...at,
      registered: findHandler(config.handlers ?? {}, className) !== undefined,
    })),
  );
  const workItems = [
    ...new Map(
      definitions
        .flatMap(({ definition, source }) =>
          workItemsOf(definition).map(({ name, at }) => ({
            name,
            file: source.name,
            ...at,
            registered: own(config.workItems, name) !== undefined,
          })),
        )
        .reverse()
        .map((use) => [use.name, use]),
    ).values(),
  ].sort((a, b) => a.name.localeCompare(b.name, 'en'));
  const handlers = [
    ...new Map(uses.toReversed().map((use) => [`${use.kind} ${use.class}`, use])).values(),
  ].sort((a, b) => a.class.localeCompare(b.class, 'en'));
  process.exitCode = hasErrors(diagnostics) ? 1 : 0;
  if (options.json) {
    return printJson({
      processes: definitions.map(({ definition, source }) => ({
        process: definition.name,
        file: source.name,
      })),
      diagnostics,
      handlers,
      workItems,
    });
  }

  for (const diagnostic of diagnostics) print(formatDiagnostic(diagnostic));
  if (handlers.length > 0) {
    const rows = handlers.map((use) => [
      use.class,
      use.kind,
      use.registered ? 'registered' : 'missing',
      `${use.file}:${use.line}:${use.column}`,
    ]);
    print(`${diagnostics.length > 0 ? '\n' : ''}Handlers needed:\n${table(rows, '  ')}`);
  }
  if (workItems.length > 0) {
    const rows = workItems.map((use) => [
      use.name,
      use.registered ? 'registered' : 'stays open',
      `${use.file}:${use.line}:${use.column}`,
    ]);
    print(`${diagnostics.length + handlers.length > 0 ? '\n' : ''}Work items:\n${table(rows, '  ')}`);
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const missing = handlers.filter(({ registered }) => !registered).length;
  const summary = [
    counted(errors, 'error'),
    counted(diagnostics.length - errors, 'warning'),
    ...(missing > 0 ? [`${counted(missing, 'handler')} to write`] : []),
  ];
  print(
    `${diagnostics.length + handlers.length + workItems.length > 0 ? '\n' : ''}${counted(sources.length, 'file')}: ${summary.join(', ')}.`,
  );
}
