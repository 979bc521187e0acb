import { DefaultLogger, makeTelemetryFilterString, Runtime } from '@temporalio/worker';
import { messageOf } from '../model/diagnostics';
import type { Log } from '../worker/log';

/** Sends the SDK's warnings to our log, and keeps the signals for ourselves, so that things stop in the right order. */
export function installRuntime(log: Log): void {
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
    },
  });
}
