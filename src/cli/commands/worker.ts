import { startWorker } from '../../worker';
import { loadConfig } from '../../worker/configuration/load';
import { untilAskedToStop } from '../lifetime';
import { createLog } from '../logging';
import { claimMetricsAddress, installRuntime, type MetricsOptions } from '../temporal-runtime';

export async function worker(options: MetricsOptions & { config?: string; queue?: string[] }): Promise<void> {
  const log = createLog(process.stdout.isTTY);
  const { config, folder } = await loadConfig(options.config);
  installRuntime(log, await claimMetricsAddress(options));
  const running = await startWorker({ config, folder, log, queues: options.queue });
  log.info('The worker is running.');
  await Promise.race([untilAskedToStop(), running.stopped]);
  await running.stop();
}
