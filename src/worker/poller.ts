import { NativeConnection, Worker, type InjectedSinks } from '@temporalio/worker';
import type { Sinks } from '@temporalio/workflow';
import { createActivities, type Services } from '../../activities';
import type { OutputSink } from '../../workflows/contract';
import { connectionSettings, type ConnectOptions, type Link } from '../client/link';
import type { Stream } from '../script/runtime';
import { workflowBundle } from './bundle';

export interface Poller {
  /** Settles when the worker has stopped, and rejects if a fault stopped it. */
  stopped: Promise<void>;
  stop(): Promise<void>;
}

export interface PollerOptions extends ConnectOptions {
  servicesFor(instance: string): Services;
  print(instance: string, stream: Stream, lines: string[]): void;
  fired(instance: string, rules: string[]): void;
}

/** Runs a Temporal worker with Tokenway's workflows and activities. */
export async function startPoller({ taskQueue, namespace }: Link, options: PollerOptions): Promise<Poller> {
  const { address, tls, apiKey, metadata } = connectionSettings(options).connection;
  const connection = await NativeConnection.connect({
    address,
    tls,
    apiKey: typeof apiKey === 'function' ? apiKey() : apiKey,
    metadata,
  });
  const sinks: InjectedSinks<Sinks & { output: Pick<OutputSink, keyof OutputSink> }> = {
    output: {
      print: { fn: ({ workflowId }, stream, lines) => options.print(workflowId, stream, lines) },
      fired: { fn: ({ workflowId }, rules) => options.fired(workflowId, rules) },
    },
  };
  const worker = await Worker.create({
    connection,
    namespace,
    taskQueue,
    workflowBundle: workflowBundle(),
    activities: createActivities((instance) => options.servicesFor(instance)),
    sinks,
    // After a worker dies, its instances would otherwise stall for ten seconds.
    stickyQueueScheduleToStartTimeout: '1s',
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
