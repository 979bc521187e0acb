import {
  NativeConnection,
  Runtime,
  Worker,
  type InjectedSinks,
  type WorkerOptions,
} from '@temporalio/worker';
import type { Sinks } from '@temporalio/workflow';
import { createActivities, HEARTBEAT_INTERVAL, type Services } from '../../activities';
import { SETTINGS_PATCH, type MetricSink, type OutputSink } from '../../workflows/contract';
import { connectionSettings, type ConnectOptions, type Link } from '../client/link';
import type { Stream } from '../script/runtime';
import { workflowBundle } from './bundle';
import { Meters } from './meters';

export interface Poller {
  /** Settles when the worker has stopped, and rejects if a fault stopped it. */
  stopped: Promise<void>;
  stop(): Promise<void>;
}

export interface PollerOptions extends ConnectOptions {
  servicesFor(instance: string): Services;
  print(instance: string, stream: Stream, lines: string[]): void;
  fired(instance: string, rules: string[]): void;
  /** Whether every instance must load the settings, and not only those whose definitions use them. */
  needsSettings(): boolean;
}

/** Runs a Temporal worker with Tokenway's activities. On the installation's own task queue, it has the workflows too. */
export async function startPoller(
  link: Link,
  options: PollerOptions,
  taskQueue = link.taskQueue,
): Promise<Poller> {
  const { address, tls, apiKey, metadata } = connectionSettings(options).connection;
  const connection = await NativeConnection.connect({
    address,
    tls,
    apiKey: typeof apiKey === 'function' ? apiKey() : apiKey,
    metadata,
  });
  const worker = await Worker.create({
    connection,
    namespace: link.namespace,
    taskQueue,
    dataConverter: { payloadCodecs: link.payloadCodecs },
    ...(taskQueue === link.taskQueue && workflowOptions(options)),
    activities: createActivities(
      (instance) => options.servicesFor(instance),
      (instance, line) => options.print(instance, 'out', [line]),
    ),
    maxHeartbeatThrottleInterval: HEARTBEAT_INTERVAL,
    // A handler that is still running then is tried again by the next worker.
    shutdownGraceTime: '3s',
    shutdownForceTime: '5s',
  });
  let isStopping = false;
  const stopped = worker
    .run()
    .catch((error: unknown) => {
      if (!isStopping) throw error;
    })
    .finally(() => connection.close().catch(() => undefined));
  return {
    stopped,
    stop: (): Promise<void> => {
      isStopping = true;
      if (worker.getState() === 'RUNNING') worker.shutdown();
      return stopped;
    },
  };
}

function workflowOptions(options: PollerOptions): Partial<WorkerOptions> {
  const meters = new Meters(Runtime.instance().metricMeter);
  const sinks: InjectedSinks<
    Sinks & { output: Pick<OutputSink, keyof OutputSink>; metrics: Pick<MetricSink, keyof MetricSink> }
  > = {
    metrics: { record: { fn: ({ taskQueue }, measures) => meters.record(taskQueue, measures) } },
    output: {
      print: { fn: ({ workflowId }, stream, lines) => options.print(workflowId, stream, lines) },
      fired: { fn: ({ workflowId }, rules) => options.fired(workflowId, rules) },
    },
  };
  return {
    workflowBundle: workflowBundle(),
    sinks,
    patchActivationCallback: ({ patchId }) => !patchId.startsWith(SETTINGS_PATCH) || options.needsSettings(),
    // After a worker dies, its instances would otherwise stall for ten seconds.
    stickyQueueScheduleToStartTimeout: '1s',
  };
}
