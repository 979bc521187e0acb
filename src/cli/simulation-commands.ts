import type { Command } from 'commander';
import { USUAL_PATHS } from '../simulation/limits';
import type { PathsOptions } from './commands/paths';
import type { SimulateOptions } from './commands/simulate';
import { whole } from './options';

export function addSimulationCommands(program: Command, config: () => { config?: string }): void {
  program
    .command('paths')
    .description('list every way through a process, taking each loop once')
    .argument('<file>', 'a definition')
    .option('--process <name>', "one of the file's processes (default: all)")
    .option('--limit <n>', 'stop after so many paths', whole, USUAL_PATHS)
    .option('--json', 'print one array, with an entry for each path')
    .action(async (file: string, options: PathsOptions) =>
      (await import('./commands/paths')).paths(file, { ...options, ...config() }),
    );
  program
    .command('simulate')
    .description('run a process on a virtual clock, and report times, utilisation, cost and the bottleneck')
    .argument('<file>', 'a definition, perhaps with BPSim data')
    .option('--parameters <file>', 'in YAML or JSON; they come over the BPSim data')
    .option('--compare <file>', 'a second scenario: a file of what differs, or the name of a BPSim scenario')
    .option('--scenario <name>', "one of the file's BPSim scenarios (default: the first)")
    .option('--process <name>', "one of the file's processes (default: the first)")
    .option('--instances <n>', 'how many arrive (default: as the parameters say, or 1000)', whole)
    .option('--seed <n>', 'the same seed gives the same result (default: as the parameters say, or 1)', whole)
    .option('--print-parameters', 'print the parameters in effect as a file to edit, and do not run')
    .option('--json', 'print JSON')
    .action(async (file: string, options: SimulateOptions) =>
      (await import('./commands/simulate')).simulate(file, { ...options, ...config() }),
    );
}
