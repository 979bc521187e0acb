import { once } from 'node:events';
import { createServer, isIPv6, type AddressInfo } from 'node:net';
import { DefaultLogger, makeTelemetryFilterString, Runtime } from '@temporalio/worker';
import { TokenwayError } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import type { Log } from '../worker/log';
import { histogramBuckets } from '../worker/meters';

export interface MetricsOptions {
  metricsPort?: number;
  metricsHost?: string;
}

/** The address for the metrics, if they are wanted. The SDK takes no name, and would not tell which port it took for 0. */
export async function claimMetricsAddress({
  metricsPort: port,
  metricsHost: host,
}: MetricsOptions): Promise<string | undefined> {
  if (port === undefined && host !== undefined)
    throw new TokenwayError('invalid', '--metrics-host needs --metrics-port.');
  if (port === undefined) return undefined;
  const probe = createServer();
  await once(probe.listen(port, host ?? '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new TokenwayError(
      'unavailable',
      `The metrics cannot be served on port ${port}: ${messageOf(error)}.`,
    );
  });
  const found = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return `${isIPv6(found.address) ? `[${found.address}]` : found.address}:${found.port}`;
}

/** Sends the SDK's warnings to our log, and keeps the signals for ourselves, so that things stop in the right order. */
export function installRuntime(log: Log, metricsAddress?: string): void {
  const logger = new DefaultLogger('WARN', ({ level, message, meta = {} }) => {
    // That is how a worker on a handler's own task queue is meant to be.
    if (message.startsWith('No workflows registered')) return;
    const {
      workflowId: instance,
      error,
      attempt,
    } = meta as { workflowId?: string; error?: unknown; attempt?: number };
    const reason = error === undefined ? '' : `: ${messageOf(error)}`;
    const cause = error instanceof Error && error.cause instanceof Error ? { err: error.cause } : {};
    log[level === 'ERROR' ? 'error' : 'warn'](
      { instance, ...cause },
      `${message}${(attempt ?? 1) > 1 ? ` (attempt ${String(attempt)})` : ''}${reason}`,
    );
  });
  // A forgotten `await` in one handler must not stop every instance.
  process.on('unhandledRejection', (error) =>
    log.error(
      { err: error },
      `A promise failed with nothing awaiting it, probably in a handler: ${messageOf(error)}`,
    ),
  );
  Runtime.install({
    logger,
    shutdownSignals: [],
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: 'WARN', other: 'ERROR' }), forward: {} },
      ...(metricsAddress !== undefined && {
        metrics: { prometheus: { bindAddress: metricsAddress, histogramBucketOverrides: histogramBuckets } },
      }),
    },
  });
  if (metricsAddress !== undefined)
    log.info({}, `The worker's metrics are at http://${metricsAddress}/metrics.`);
}
