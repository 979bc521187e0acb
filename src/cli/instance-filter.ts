/** The flags that select instances. */
import type { Command } from 'commander';
import type { BulkFilter } from '../client';
import { whole } from './options';

export interface FilterFlags extends Omit<BulkFilter, 'version' | 'node' | 'instances'> {
  processVersion?: number;
  in?: string;
}

export function filtering(command: Command): Command {
  return command
    .optionsGroup('Filter:')
    .option('--process <name>', 'of this process')
    .option('--process-version <n>', 'on this version', whole)
    .option('--key <key>', 'with this business key')
    .option('--in <node>', 'that wait or have an incident in the node with this id')
    .option('--incidents', 'with an open incident')
    .option('--cause <id>', 'with an incident of this cause, as "tokenway incidents" lists them')
    .option('--suspended', 'that are suspended')
    .option('--started-from <time>', 'started at this time or later')
    .option('--started-before <time>', 'started before this time')
    .optionsGroup('Options:');
}

/** Only what was given. */
export function filterOf(flags: FilterFlags): BulkFilter {
  const { process, processVersion: version, key, in: node, incidents, cause, suspended } = flags;
  const { startedFrom, startedBefore } = flags;
  const filter = { process, version, key, node, incidents, cause, suspended, startedFrom, startedBefore };
  return Object.fromEntries(Object.entries(filter).filter(([, value]) => value !== undefined));
}
