import path from 'node:path';
import { connect, TokenwayError, type InstanceView, type TokenwayClient } from '../../client';
import { faultyFiles } from '../../client/deployments/checks';
import { checkMayListen, startGateway, type RunningGateway } from '../../gateway/server';
import { formatDiagnostic, messageOf } from '../../model/diagnostics';
import { readFilesToDeploy, separateKjars } from '../../readers/deployable';
import { findFiles } from '../../readers/files';
import { isResource, type SourceFile } from '../../readers/source-file';
import { startWorker, type Log } from '../../worker';
import { CONFIG_NAMES, loadConfig, type LoadedConfig } from '../../worker/configuration/load';
import { readResources } from '../../worker/configuration/resources';
import { connectOptionsOf } from '../../worker/configuration/schema';
import { claimPort } from '../../worker/embedded/ports';
import { EmbeddedServer } from '../../worker/embedded/server';
import { withDefaultWorkspace } from '../../workspace/settings';
import { untilAskedToStop, withCleanup } from '../lifetime';
import { createLog } from '../logging';
import { print, shellWord, table } from '../output';
import { claimMetricsAddress, installRuntime, type MetricsOptions } from '../temporal-runtime';
import { nextCommand, versionsIn } from '../views';
import { watch } from '../watch';

export interface DevOptions extends MetricsOptions {
  config?: string;
  port: number;
  host: string;
  temporalPort: number;
  uiPort?: number;
  data: string;
  start?: string;
}

const USUAL_ADDRESS = '127.0.0.1:7233';

export async function dev(paths: string[], options: DevOptions): Promise<void> {
  const log = createLog(true);
  const asked = untilAskedToStop();
  // What can be wrong on this machine is found before anything is started.
  const mayBeDefinitions = (): string[] =>
    findFiles(
      paths,
      (file) =>
        isResource(file) ||
        /\.(xml|par|k?jar|jpdl|bpmn2?|rfm?|r?drl|dsl|r?dslr|wid|conf|ya?ml|csar|tosca|sh|py)$/i.test(file),
    );
  mayBeDefinitions();
  let loaded = await loadConfig(options.config);
  let configFiles = filesOf(loaded);
  checkMayListen(options.host, loaded.config);
  await claimPort(options.port, '--port');
  installRuntime(log, await claimMetricsAddress(options));

  await withCleanup(async (defer) => {
    const server = process.env.TEMPORAL_ADDRESS ? undefined : await startServer(options, log);
    defer(() => server?.stop());
    const address = server?.address;
    const connection = { address, namespace: server && 'default' };
    const worker = await startWorker({
      ...connection,
      config: loaded.config,
      folder: loaded.folder,
      log,
      logsMail: true,
    }).catch((error: unknown) => {
      if (server || !(error instanceof TokenwayError) || error.code !== 'unavailable') throw error;
      const message = `The Temporal that TEMPORAL_ADDRESS names cannot be used. Unset that for the embedded one. ${messageOf(error.cause ?? error)}`;
      throw new TokenwayError('unavailable', message);
    });
    defer(() => worker.stop());
    const client = await connect({ ...connection, ...connectOptionsOf(loaded.config, loaded.folder) });
    defer(() => client.close());

    let gateway: RunningGateway | undefined = undefined;
    const served = (): LoadedConfig['config'] => ({
      ...withDefaultWorkspace(loaded.config, paths),
      gateway: { temporalUi: server?.uiUrl, ...loaded.config.gateway },
    });
    const reporting = (work: () => Promise<void>) => (): Promise<void> =>
      work().catch((error: unknown) => log.error(messageOf(error)));
    const redeploy = reporting(() => deployAll(client, paths, log));
    const reconfigure = reporting(async () => {
      loaded = await loadConfig(options.config);
      configFiles = filesOf(loaded);
      worker.reconfigure(loaded.config);
      gateway?.reconfigure(served());
      log.info('The configuration was loaded again.');
      // A module may read the same files differently now.
      if (loaded.config.modules) await redeploy();
    });
    defer(watch(mayBeDefinitions, redeploy));
    defer(watch(() => filesOfModules(mayBeDefinitions, loaded), redeploy));
    defer(watch(() => configFiles, reconfigure));
    await redeploy();
    const example =
      options.start === undefined
        ? undefined
        : await runningInstance(client, options.start).catch((error: unknown) => log.error(messageOf(error)));

    // Last, so that whoever waits for the gateway finds the paths deployed.
    const { port, host } = options;
    gateway = await startGateway({
      ...loaded,
      config: served(),
      client,
      log: withoutRequests(log),
      port,
      host,
    });
    defer(() => gateway.stop());
    print(banner(gateway.url, server, options, example ?? undefined));
    await Promise.race([asked, worker.stopped]);
    print('\nStopping. The next start carries on from here.');
  });
}

/** A line for each request would bury what instances print. */
function withoutRequests(log: Log): Log {
  return { info: () => undefined, warn: log.warn.bind(log), error: log.error.bind(log) };
}

function filesOfModules(definitions: () => string[], { config }: LoadedConfig): string[] {
  const names = config.modules?.flatMap(({ files = [] }) => files) ?? [];
  const folders = new Set(names.length > 0 ? definitions().map((file) => path.dirname(file)) : []);
  return [...folders].flatMap((folder) => names.map((name) => path.join(folder, name)));
}

function filesOf({ config, folder, files }: LoadedConfig): string[] {
  return [...CONFIG_NAMES, ...files, ...readResources(config, folder).files];
}

function startServer({ data, temporalPort: port, uiPort }: DevOptions, log: Log): Promise<EmbeddedServer> {
  const usualUiPort = port === 0 || port + 1000 > 65_535 ? 0 : port + 1000;
  return EmbeddedServer.start({
    data: path.resolve(data),
    port,
    uiPort: uiPort ?? usualUiPort,
    say: (message) => log.info({}, message),
  });
}

async function deployAll(client: TokenwayClient, paths: string[], log: Log): Promise<void> {
  const { kjars, others } = separateKjars(readFilesToDeploy(paths, client.modules));
  const name = paths.map((each) => path.basename(path.resolve(each))).join(', ');
  for (const unit of [others, ...kjars]) await deployWhatIsSound(client, unit, name, log);
}

/** While files are being edited, one that is broken must not hold the others back. */
async function deployWhatIsSound(
  client: TokenwayClient,
  given: SourceFile[],
  name: string,
  log: Log,
): Promise<void> {
  for (let sources = given; sources.some((file) => !file.isOnlyKept && !isResource(file.name));) {
    try {
      const deployment = await client.deployments.deploy(sources, { name });
      const fresh = versionsIn(deployment).filter(({ isNew }) => isNew);
      if (fresh.length > 0)
        for (const warning of deployment.diagnostics) log.warn({}, formatDiagnostic(warning));
      for (const { text } of fresh) log.info({}, `Deployed ${text}.`);
      return;
    } catch (error) {
      const diagnostics = error instanceof TokenwayError ? error.diagnostics : [];
      const errors = diagnostics.filter(({ severity }) => severity === 'error').map(formatDiagnostic);
      for (const each of errors.length > 0 ? errors : [messageOf(error)]) log.error({}, each);
      // A kjar goes whole or not at all.
      const faulty = faultyFiles(error, sources).filter(({ isOnlyKept }) => !isOnlyKept);
      if (faulty.length === 0) return;
      sources = sources.filter((file) => !faulty.includes(file));
    }
  }
}

/** The first of `name-1`, `name-2` and so on that has not ended, started if need be. */
async function runningInstance(client: TokenwayClient, process: string): Promise<InstanceView> {
  const since = Date.now();
  for (let number = 1; ; number++) {
    const { id } = await client.start(process, { id: `${process}-${number}` });
    const view = await client.idle(id, { timeoutSeconds: 5 }).catch(() => client.get(id));
    if (view.state === 'active' || Date.parse(view.startedAt) >= since) return view;
  }
}

function banner(
  gateway: string,
  server: EmbeddedServer | undefined,
  { data }: DevOptions,
  example: InstanceView | undefined,
): string {
  const temporal = server
    ? [
        ['Temporal UI', server.uiUrl ?? ''],
        ['Temporal', server.address],
        ['Data', path.resolve(data)],
      ]
    : [['Temporal', process.env.TEMPORAL_ADDRESS ?? '']];
  const commands = example
    ? [`show ${shellWord(example.id)}`, nextCommand(example) ?? 'list']
    : ['deploy path/to/processdefinition.xml', 'processes'];
  const setup =
    server && server.address !== USUAL_ADDRESS ? [`export TEMPORAL_ADDRESS=${server.address}`] : [];
  return [
    '\nTokenway is running.\n',
    table([['Console', `${gateway}/`], ['Gateway', gateway], ...temporal], '  '),
    `\n${example ? `The instance ${example.id} is ${example.state}. ` : ''}In another terminal, try:\n`,
    ...[...setup, ...commands.map((command) => `npx tokenway ${command}`)].map((line) => `  ${line}`),
    '\nCtrl-C stops it.\n',
  ].join('\n');
}
