import { connect } from '../../client';
import { checkMayListen, startGateway } from '../../gateway/server';
import { openIdentity } from '../../identity';
import { messageOf } from '../../model/diagnostics';
import { loadConfig, type LoadedConfig } from '../../worker/configuration/load';
import { connectOptionsOf } from '../../worker/configuration/schema';
import { untilAskedToStop, withCleanup } from '../lifetime';
import { createLog } from '../logging';
import { watch } from '../watch';

export interface GatewayOptions {
  config?: string;
  port: number;
  host: string;
}

function filesOf({ config, folder, files }: LoadedConfig): string[] {
  return [...files, ...(config.identity ? openIdentity(config.identity, folder).files : [])];
}

export async function gateway({ port, host, ...options }: GatewayOptions): Promise<void> {
  const log = createLog(process.stdout.isTTY);
  const loaded = await loadConfig(options.config);
  const { config, folder } = loaded;
  checkMayListen(host, config);
  await withCleanup(async (defer) => {
    const client = await connect(connectOptionsOf(config, folder));
    defer(() => client.close());
    const running = await startGateway({ client, config, folder, log, port, host });
    defer(() => running.stop());
    // So that someone who leaves, or a token that is withdrawn, needs no restart.
    let files = filesOf(loaded);
    const reload = async (): Promise<void> => {
      const fresh = await loadConfig(options.config);
      files = filesOf(fresh);
      running.reconfigure(fresh.config);
      log.info('The configuration was loaded again.');
    };
    defer(
      watch(
        () => files,
        () =>
          reload().catch((error: unknown) =>
            log.error(`The configuration stays as it was. ${messageOf(error)}`),
          ),
      ),
    );
    const asked = untilAskedToStop();
    log.info(`The gateway is at ${running.url}.`);
    await asked;
    log.info('Stopping, once the requests under way are answered.');
  });
}
