import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { packageFolder } from '../worker/bundle';
import { addBatchCommands } from './batch-commands';
import { commandsOf } from './client-command';
import { addClientCommands } from './client-commands';
import type { CronOptions } from './commands/cron';
import type { DevOptions } from './commands/dev';
import type { DiagramOptions } from './commands/diagram';
import type { GatewayOptions } from './commands/gateway';
import type { TokenOptions } from './commands/token';
import { addDeploymentCommands } from './deployment-commands';
import { addDocumentCommands, addValuesCommand } from './document-commands';
import { addExecutorCommands } from './executor-commands';
import { addImportCommand } from './import-command';
import { addInboxCommands } from './inbox-commands';
import { addBulkCommands, addOperationCommands } from './operation-commands';
import { port, repeated, whole } from './options';
import { addRuleCommands } from './rule-commands';
import { addSimulationCommands } from './simulation-commands';
import { addTaskCommands } from './task-commands';
import { addTrailCommands } from './trail-commands';
import { addMetricCommands, addWindowCommands } from './window-commands';

/** Each command's module is loaded when it runs, so that `check` does not wait for Temporal's SDK. */
export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(path.join(packageFolder(), 'package.json'), 'utf8')) as {
    version: string;
  };
  const program = new Command('tokenway')
    .description("Runs jBPM's processes and Drools' rules, unchanged, on Temporal.")
    .version(version)
    .option('--config <file>', 'the configuration (default: tokenway.config.ts, .js or .json)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for the options)');
  const config = (): { config?: string } => program.opts();

  program.commandsGroup('Running:');
  program
    .command('dev')
    .description('run Temporal, a worker and the gateway in one; deploy the paths and watch them')
    .argument('[path...]', 'definitions, or folders of them')
    .option('--port <n>', "the gateway's port", port, 3000)
    .option('--host <address>', "the gateway's address; any but loopback needs authentication", '127.0.0.1')
    .option('--temporal-port <n>', "the embedded Temporal's port", port, 7233)
    .option('--ui-port <n>', "the Temporal UI's port (default: Temporal's + 1000)", port)
    .option('--data <dir>', 'where the embedded Temporal keeps its data', '.tokenway')
    .option('--start <process>', 'see that an instance of this process is running')
    .option('--metrics-port <n>', "serve the worker's Prometheus metrics on this port", port)
    .option('--metrics-host <address>', 'and on this address, with no authentication (default: 127.0.0.1)')
    .action(async (paths: string[], options: DevOptions) =>
      (await import('./commands/dev')).dev(paths, { ...options, ...config() }),
    );
  program
    .command('worker')
    .description('run instances, on the Temporal that TEMPORAL_ADDRESS names')
    .option(
      '--queue <name>',
      'serve only this task queue; can be repeated (default: all that the configuration has)',
      repeated,
    )
    .option('--metrics-port <n>', "serve the worker's Prometheus metrics on this port", port)
    .option('--metrics-host <address>', 'and on this address, with no authentication (default: 127.0.0.1)')
    .action(async (options: { queue?: string[] }) =>
      (await import('./commands/worker')).worker({ ...options, ...config() }),
    );
  program
    .command('gateway')
    .description('serve the HTTP API')
    .option('--port <n>', 'its port', port, 3000)
    .option('--host <address>', 'its address; any but loopback needs authentication', '127.0.0.1')
    .action(async (options: GatewayOptions) =>
      (await import('./commands/gateway')).gateway({ ...options, ...config() }),
    );

  program.commandsGroup('Files:');
  program
    .command('check')
    .description('read definitions, and report their faults and the handlers and settings that they need')
    .argument('<path...>', "definitions, folders of them, or an application's source tree")
    .option('--json', 'print JSON')
    .action(async (paths: string[], options: { json?: boolean }) =>
      (await import('./commands/check')).check(paths, { ...options, ...config() }),
    );
  program
    .command('scaffold')
    .description('write a configuration, handlers to fill in and first scenarios for a jBPM application')
    .argument('<path...>', "the application's source tree")
    .option('--out <dir>', 'where to write them; no file there is overwritten', '.')
    .option('--json', 'print JSON')
    .action(async (paths: string[], options: { out: string; json?: boolean }) =>
      (await import('./commands/scaffold')).scaffold(paths, { ...options, ...config() }),
    );
  program
    .command('test')
    .description('play scenario files')
    .argument('<path...>', 'scenarios, or folders of them')
    .option('--temporal', 'play them on a Temporal server instead of in memory')
    .option('--json', 'print one line of JSON for each')
    .action(async (paths: string[], options: { json?: boolean; temporal?: boolean }) =>
      (await import('./commands/test')).test(paths, { ...options, ...config() }),
    );
  program
    .command('diagram')
    .description('draw a file, a deployed process or an instance, as SVG')
    .argument('[file]', 'a definition or an archive')
    .option('--process <name>', "one of the file's processes or, with no file, a deployed one")
    .option('--process-version <n>', 'of the deployed process (default: the latest)', whole)
    .option('--instance <id>', 'an instance, with its tokens, its incidents and its path')
    .option('-o, --output <file>', 'where to write it (default: the standard output)')
    .action(async (file: string | undefined, options: DiagramOptions) =>
      (await import('./commands/diagram')).diagram(file, { ...options, ...config() }),
    );
  program
    .command('cron')
    .description('print the next firings of a Quartz cron expression')
    .argument('<expression>', 'in quotes, such as "0 30 9 ? * MON-FRI"')
    .option('--zone <zone>', 'an IANA time zone', 'UTC')
    .option('--after <time>', 'such as 2026-01-05T09:00:00Z (default: now)')
    .option('--count <n>', 'how many', whole, 5)
    .option('--json', 'print one array of ISO times')
    .action(async (expression: string, options: CronOptions) =>
      (await import('./commands/cron')).cron(expression, options),
    );
  addSimulationCommands(program, config);

  program.commandsGroup('People:');
  program
    .command('hash-password')
    .description('read a password, and print its hash for a file of users')
    .action(async () => (await import('./commands/hash-password')).printHash());
  program
    .command('token')
    .description('make an API token, and print it with its entry for the configuration')
    .argument('<user>', 'whose it is')
    .option(
      '--group <name>',
      'for a program that the identity does not know: one of its groups; can be repeated',
      repeated,
    )
    .option('--days <n>', 'how long it lasts (default: for ever)', whole)
    .option('--json', 'print JSON')
    .action(async (user: string, options: TokenOptions) =>
      (await import('./commands/token')).printToken(user, options),
    );
  program
    .command('permissions')
    .description("show a user's groups, roles and permissions")
    .argument('<user>')
    .option(
      '--group <name>',
      "a group that they are in, in place of the identity's; can be repeated",
      repeated,
    )
    .option('--json', 'print JSON')
    .action(async (user: string, options: { group?: string[]; json?: boolean }) =>
      (await import('./people')).printPermissions(user, { ...options, ...config() }),
    );

  const add = commandsOf(program, config);
  program.commandsGroup('Deployments:');
  addDeploymentCommands(add);
  program
    .command('watch')
    .description("deploy what a RuleAgent's properties name, and whatever changes there")
    .argument('<properties...>')
    .option('--once', 'do not poll')
    .action(async (files: string[], options: { once?: boolean }) =>
      (await import('./commands/watch')).watchSources(files, { ...options, ...config() }),
    );
  program.commandsGroup('Instances:');
  addClientCommands(add);
  addTrailCommands(add);
  addImportCommand(add);
  program.commandsGroup('Repairs, of an instance or of all that meet a filter:');
  addOperationCommands(add);
  const bulk = program.command('bulk').description('list, follow and cancel repairs by filter');
  addBulkCommands(commandsOf(bulk, config));
  program.commandsGroup('Tasks:');
  addInboxCommands(add);
  addTaskCommands(
    commandsOf(
      program.command('task').description('show, claim, delegate, comment on a task, and the like'),
      config,
    ),
  );
  program.commandsGroup('Stored values:');
  addValuesCommand(add);
  const documents = program.command('documents').description('upload, update and download documents');
  addDocumentCommands(commandsOf(documents, config));
  program.commandsGroup('Rules:');
  addRuleCommands(add);
  program.commandsGroup('Executor:');
  const executor = program.command('executor').description('create, list, show, cancel and requeue jobs');
  addExecutorCommands(commandsOf(executor, config));
  program.commandsGroup('Batch jobs:');
  const batch = program.command('batch').description('submit, list, follow and cancel batch jobs');
  addBatchCommands(commandsOf(batch, config));
  program.commandsGroup('Schedule windows:');
  const windows = program
    .command('windows')
    .description('put, show, pause and trigger policies, and the like');
  addWindowCommands(commandsOf(windows, config));
  addMetricCommands(commandsOf(program.command('metrics').description('publish and list metrics'), config));
  return program;
}
