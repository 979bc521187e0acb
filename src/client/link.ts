import {
  ApplicationFailure,
  Client,
  Connection,
  isGrpcServiceError,
  WorkflowUpdateFailedError,
  WorkflowUpdateRPCTimeoutOrCancelledError,
  type ConnectionOptions,
} from '@temporalio/client';
import { loadClientConnectConfig } from '@temporalio/envconfig';
import { DEFAULT_TASK_QUEUE, REFUSED } from '../../workflows/contract';
import type { RefusalCode } from '../engine/faults';
import { refusedAsError, TokenwayError } from './errors';

export interface ConnectOptions {
  /** By default, Temporal's standard settings decide: `TEMPORAL_ADDRESS` and its kin, or else `localhost:7233`. */
  address?: string;
  namespace?: string;
  /** Installations that share a namespace are kept apart by this. By default `tokenway`. */
  taskQueue?: string;
  /** How long one call waits for Temporal and a worker. By default 30. */
  timeoutSeconds?: number;
}

export function connectionSettings({ address, namespace }: ConnectOptions): {
  connection: ConnectionOptions & { address: string };
  namespace: string;
} {
  const standard = loadClientConnectConfig();
  return {
    connection: {
      ...standard.connectionOptions,
      address: address ?? standard.connectionOptions.address ?? '127.0.0.1:7233',
    },
    namespace: namespace ?? standard.namespace ?? 'default',
  };
}

const STATUS = {
  cancelled: 1,
  invalidArgument: 3,
  deadlineExceeded: 4,
  failedPrecondition: 9,
  unavailable: 14,
};

export async function openLink(options: ConnectOptions): Promise<Link> {
  const link = new Link(options);
  try {
    await link.connection.ensureConnected();
    return link;
  } catch (error) {
    await link.connection.close();
    throw link.unreachable(error);
  }
}

/** The connection to Temporal, and the one place where its errors become ours. */
export class Link {
  readonly temporal: Client;
  readonly connection: Connection;
  readonly namespace: string;
  readonly taskQueue: string;
  readonly timeout: number;

  constructor(options: ConnectOptions) {
    const { connection, namespace } = connectionSettings(options);
    // gRPC's own backoff grows to two minutes, which would outlast a restart of the server.
    this.connection = Connection.lazy({
      ...connection,
      connectTimeout: '3s',
      channelArgs: { 'grpc.max_reconnect_backoff_ms': 1_000, 'grpc.enable_channelz': 0 },
    });
    this.namespace = namespace;
    this.taskQueue = options.taskQueue ?? DEFAULT_TASK_QUEUE;
    this.timeout = (options.timeoutSeconds ?? 30) * 1000;
    this.temporal = new Client({ connection: this.connection, namespace });
  }

  async call<T>(work: () => Promise<T>, timeout = this.timeout): Promise<T> {
    try {
      return await this.connection.withDeadline(Date.now() + timeout, work);
    } catch (error) {
      throw this.translate(error);
    }
  }

  unreachable(cause: unknown): TokenwayError {
    const message = `Temporal does not answer at ${this.connection.options.address}. Start it with "tokenway dev", or set TEMPORAL_ADDRESS.`;
    return new TokenwayError('unavailable', message, [], { cause });
  }

  private translate(error: unknown): unknown {
    if (error instanceof TokenwayError) return error;
    const cause = error instanceof Error ? error.cause : undefined;
    if (
      error instanceof WorkflowUpdateFailedError &&
      cause instanceof ApplicationFailure &&
      cause.type === REFUSED
    ) {
      return new TokenwayError(cause.details?.[0] as RefusalCode, cause.message);
    }
    const grpc = [error, cause].find(isGrpcServiceError);
    const status: number | undefined = grpc?.code;
    if (status === STATUS.unavailable) return this.unreachable(error);
    const hasNoWorker = status === STATUS.failedPrecondition && /poller|worker/i.test(grpc?.details ?? '');
    if (
      error instanceof WorkflowUpdateRPCTimeoutOrCancelledError ||
      status === STATUS.deadlineExceeded ||
      status === STATUS.cancelled ||
      hasNoWorker
    ) {
      const message = `No answer came in time. Is a worker running on the task queue "${this.taskQueue}"? A command may still take effect when one is.`;
      return new TokenwayError('unavailable', message, [], { cause: error });
    }
    if (!grpc) return refusedAsError(error);
    return new TokenwayError(
      status === STATUS.invalidArgument ? 'invalid' : 'unavailable',
      `Temporal refused the call: ${grpc.details}`,
      [],
      { cause: error },
    );
  }
}
