/** Incidents, migrations and bulk operations as text. */
import type { BulkOperation, BulkOperationSummary, IncidentCauses, MigrationReport } from '../client';
import { counted, section, shellWord, table } from './output';

export function causesText({ items, isPartial }: IncidentCauses): string {
  const [first] = items;
  if (!first) return 'No incident is open.';
  const rows = items.map(({ id, instances, process, versions, node, message }) => [
    id,
    String(instances),
    process,
    versions.join(', '),
    node ?? '',
    message.replace(/\s+/g, ' '),
  ]);
  return [
    table([['CAUSE', 'INSTANCES', 'PROCESS', 'VERSION', 'NODE', 'MESSAGE'], ...rows]),
    ...(isPartial ? ['\nOnly the newest 10,000 instances were counted. Narrow the filter.'] : []),
    `\nLook at one: tokenway show ${shellWord(first.examples[0] ?? '')}`,
    `Once the cause is mended: tokenway retry --cause ${first.id}`,
  ].join('\n');
}

export function describeMigration({ instance, from, to, misfits, warnings }: MigrationReport): string {
  return [
    `${instance} (version ${from}) ${misfits.length > 0 ? 'does not fit' : 'fits'} version ${to}. Nothing was changed.`,
    ...section(
      'Misfits',
      misfits.map(({ message }) => [message]),
    ),
    ...section(
      'Warnings',
      warnings.map((warning) => [warning]),
    ),
  ].join('\n');
}

export function progressText({ total, done, skipped, refused }: BulkOperationSummary): string {
  return `${done + skipped + refused} of ${total}${refused > 0 ? `, ${refused} refused` : ''}`;
}

/** Instances of which the same is said share a row. */
function findingRows({ findings }: BulkOperation, wanted: 'refused' | 'warning'): string[][] {
  const groups = new Map<string, string[]>();
  for (const { kind, instance, message } of findings) {
    const text = message.replace(`instance ${instance} `, 'instance ');
    if (kind === wanted) groups.set(text, [...(groups.get(text) ?? []), instance]);
  }
  return [...groups].flatMap(([message, ids]) => [
    [message],
    [`  ${ids.slice(0, 5).join(', ')}${ids.length > 5 ? ` and ${ids.length - 5} more` : ''}`],
  ]);
}

export function describeBulk(operation: BulkOperation): string {
  const { id, state, dryRun, total, done, skipped, refused, error } = operation;
  const tally = `Of ${counted(total, 'instance')}: ${done} ${dryRun ? 'would be done' : 'done'}, ${skipped} skipped, ${refused} refused.`;
  const outcome = {
    selecting: 'is selecting its instances.',
    running: `is running. ${tally}`,
    completed: total === 0 ? 'found no open instance that meets the filter.' : `has completed. ${tally}`,
    cancelled: `was cancelled. ${tally}`,
    failed: `has failed: ${error ?? ''}${total > 0 ? ` ${tally}` : ''}`,
  }[state];
  return [
    `${dryRun ? 'The dry run ' : ''}${id} ${outcome}`,
    ...section('Refused', findingRows(operation, 'refused')),
    ...section('Warnings', findingRows(operation, 'warning')),
    ...(state === 'selecting' || state === 'running'
      ? [`\nTo follow it: tokenway bulk wait ${shellWord(id)}`]
      : []),
  ].join('\n');
}

export function bulkTable(operations: BulkOperationSummary[]): string {
  const rows = operations.map((operation) => {
    const { id, action, dryRun, state, startedAt } = operation;
    return [id, dryRun ? `${action} (dry run)` : action, state, startedAt, progressText(operation)];
  });
  return table([['OPERATION', 'ACTION', 'STATE', 'STARTED', 'PROGRESS'], ...rows]);
}
