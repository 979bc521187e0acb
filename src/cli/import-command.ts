import type { ImportedInstance, ImportProgress, ImportRemark, ImportReport } from '../client';
import { ImportError, pathText } from '../client/importing/error';
import { groupBy } from '../model/grouping';
import { onBehalf, type AddCommand } from './client-command';
import { counted, printError, printJson, table } from './output';

const MAX_ROWS = 50;
const PROGRESS_INTERVAL = 2_000;

/** Says nothing of an import that is over in a moment. */
function progressPrinter(): (progress: ImportProgress) => void {
  let saidAt = Date.now();
  return ({ phase, done, total }) => {
    if (Date.now() - saidAt < PROGRESS_INTERVAL) return;
    saidAt = Date.now();
    printError(`${phase === 'checking' ? 'Checked' : 'Imported'} ${done} of ${total}.`);
  };
}

/** One slip in an export shows in each of its instances. */
function alike(remarks: readonly ImportRemark[]): [ImportRemark, ...ImportRemark[]][] {
  const keyOf = ({ path, message }: ImportRemark): string =>
    `${path.filter((step) => typeof step === 'string').join()} ${message}`;
  return groupBy(remarks, keyOf);
}

function reportText({ instances, warnings }: ImportReport, dryRun: boolean): string {
  const rows = instances
    .slice(0, MAX_ROWS)
    .map(({ id, process, version, outcome, waiting, timers }) => [
      id,
      process,
      String(version),
      outcome,
      ...(outcome === 'exists' ? [] : [waiting.join(', '), timers[0] ?? '']),
    ]);
  const existing = instances.filter(({ outcome }) => outcome === 'exists').length;
  const fresh = counted(instances.length - existing, 'instance');
  const summary = [
    dryRun ? `${fresh} would be imported` : `Imported ${fresh}`,
    ...(existing > 0 ? [`${existing} there already`] : []),
    ...(warnings.length > 0 ? [counted(warnings.length, 'warning')] : []),
  ];
  return [
    table([['INSTANCE', 'PROCESS', 'VERSION', 'OUTCOME', 'WAITING IN', 'NEXT TIMER'], ...rows]),
    ...(instances.length > MAX_ROWS ? [`And ${instances.length - MAX_ROWS} more, which --json lists.`] : []),
    `\n${summary.join(', ')}.`,
  ].join('\n');
}

export function addImportCommand(add: AddCommand): void {
  const command = add<{ dryRun?: boolean }>(
    'import <file...>',
    'take over instances that jBPM has begun, from JSON or JSON lines',
    async ({ client, show }, files, { dryRun = false, json }) => {
      const entries = files.flatMap((await import('./import-file')).readEntries);
      const located = ({ path, message }: ImportRemark): ImportRemark & { place: string } => {
        const [index, ...inner] = path;
        return { place: entries[Number(index)]?.placeOf(inner) ?? '', path, message };
      };
      const say = (severity: string, remarks: ImportRemark[]): void => {
        for (const [first, ...others] of alike(remarks)) {
          const { place, path, message } = located(first);
          const field = path.length > 1 ? `${pathText(path.slice(1))}: ` : '';
          const more =
            others.length > 0
              ? `\n  And at ${counted(others.length, 'more place')}, which --json lists.`
              : '';
          printError(`${place}: ${severity}: ${field}${message}${more}`);
        }
      };
      try {
        const instances = entries.map(({ instance }) => instance as unknown as ImportedInstance);
        const report = await client.importInstances(instances, { dryRun, onProgress: progressPrinter() });
        if (!json) say('warning', report.warnings);
        show({ ...report, warnings: report.warnings.map(located) }, () => reportText(report, dryRun));
      } catch (error) {
        if (!(error instanceof ImportError)) throw error;
        const { code, message, problems } = error;
        process.exitCode = 1;
        if (json) return printJson({ error: { code, message }, problems: problems.map(located) });
        say('error', problems);
        printError(`\n${counted(problems.length, 'error')}. Nothing was imported.`);
      }
    },
  );
  onBehalf(command.option('--dry-run', 'check everything, and start nothing'));
}
