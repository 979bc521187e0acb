import { connect } from '../../client';
import { checkMayListen, startGateway } from '../../gateway/server';
import { loadConfig } from '../../worker/configuration/load';
import { connectOptionsOf } from '../../worker/configuration/schema';
import { untilAskedToStop, withCleanup } from '../lifetime';
import { createLog } from '../logging';

export interface GatewayOptions {
  config?: string;
  port: number;
  host: string;
}

export async function gateway({ port, host, ...options }: GatewayOptions): Promise<void> {
  const log = createLog(process.stdout.isTTY);
  const { config, folder } = await loadConfig(options.config);
  checkMayListen(host, config);
  await withCleanup(async (defer) => {
    const client = await connect(connectOptionsOf(config));
    defer(() => client.close());
    const running = await startGateway({ client, config, folder, log, port, host });
    defer(() => running.stop());
    const asked = untilAskedToStop();
    log.info(`The gateway is at ${running.url}.`);
    await asked;
    log.info('Stopping, once the requests under way are answered.');
  });
}
