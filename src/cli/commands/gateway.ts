import { connect } from '../../client';
import { createGateway } from '../../gateway';
import { loadConfig } from '../../worker/configuration/load';
import { listenOnLoopback, untilAskedToStop, withCleanup } from '../lifetime';
import { createLog } from '../logging';

export async function gateway(options: { config?: string; port: number }): Promise<void> {
  const log = createLog(process.stdout.isTTY);
  const { config } = await loadConfig(options.config);
  await withCleanup(async (defer) => {
    const client = await connect({ taskQueue: config.taskQueue });
    defer(() => client.close());
    const listener = await listenOnLoopback(createGateway({ client, log }), options.port);
    defer(() => listener.close());
    log.info(`The gateway is at ${listener.url}.`);
    await untilAskedToStop();
  });
}
