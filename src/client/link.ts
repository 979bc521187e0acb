import {
  ApplicationFailure,
  Client,
  Connection,
  isGrpcServiceError,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
  WorkflowUpdateRPCTimeoutOrCancelledError,
  type ConnectionOptions,
} from '@temporalio/client';
import { defaultPayloadConverter, type Payload, type PayloadCodec } from '@temporalio/common';
import { loadClientConnectConfig } from '@temporalio/envconfig';
import { DEFAULT_TASK_QUEUE, REFUSED } from '../../workflows/contract';
import type { RefusalCode } from '../engine/faults';
import type { MavenSettings } from '../maven/settings';
import type { AnyModule } from '../modules/module';
import { Storage } from '../storage/storage';
import type { StorageStrategy } from '../storage/strategy';
import { refusedAsError, TokenwayError } from './errors';
import { Outages } from './outages';
import { codecsFor, lacksKey, PAYLOAD_KEYS } from './payload-keys';
import { retrying } from './retrying';

/** Those of the workers' configuration. */
export interface Extensions {
  /** Each value goes to the first that accepts it, and only a reference to it goes to Temporal. */
  storage?: StorageStrategy[];
  /** They read what is theirs in each process that is deployed. */
  modules?: AnyModule[];
}

export interface ConnectOptions extends Extensions {
  /** By default, Temporal's standard settings decide: `TEMPORAL_ADDRESS` and its kin, or else `localhost:7233`. */
  address?: string;
  namespace?: string;
  /** Installations that share a namespace are kept apart by this. By default `tokenway`. */
  taskQueue?: string;
  /** How long one call waits for Temporal and a worker. By default 30. */
  timeoutSeconds?: number;
  /** Those of the workers' configuration. By default, what `TOKENWAY_PAYLOAD_KEYS` asks for. */
  payloadCodecs?: PayloadCodec[];
  /** For deploying kjars. */
  maven?: MavenSettings;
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

const PROBE_TIMEOUT = 2_000;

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
  readonly payloadCodecs: PayloadCodec[];
  storage = Storage.NONE;
  modules: readonly AnyModule[] = [];
  readonly maven: MavenSettings | undefined;

  private readonly outages = new Outages(() =>
    this.connection.withDeadline(Date.now() + PROBE_TIMEOUT, () =>
      this.connection.workflowService.getSystemInfo({}),
    ),
  );

  constructor(options: ConnectOptions) {
    const { connection, namespace } = connectionSettings(options);
    const { payloadCodecs = codecsFor(process.env[PAYLOAD_KEYS]) } = options;
    this.payloadCodecs = payloadCodecs;
    this.maven = options.maven;
    // gRPC's own backoff grows to two minutes, which would outlast a restart of the server.
    this.connection = Connection.lazy({
      ...connection,
      connectTimeout: '3s',
      interceptors: [retrying],
      channelArgs: { 'grpc.max_reconnect_backoff_ms': 1_000, 'grpc.enable_channelz': 0 },
    });
    this.namespace = namespace;
    this.taskQueue = options.taskQueue ?? DEFAULT_TASK_QUEUE;
    this.timeout = (options.timeoutSeconds ?? 30) * 1000;
    this.temporal = new Client({ connection: this.connection, namespace, dataConverter: { payloadCodecs } });
    this.extend(options);
  }

  extend({ storage, modules }: Extensions): void {
    if (modules) this.modules = modules;
    if (storage) this.storage = new Storage(storage);
  }

  async call<T>(work: () => Promise<T>, timeout = this.timeout): Promise<T> {
    try {
      return await this.connection.withDeadline(Date.now() + timeout, work);
    } catch (error) {
      throw this.translate(error);
    }
  }

  /** Asks a workflow that the first use of its feature starts. Until then the answer is `null`. */
  async queryIfStarted<T>(workflowId: string, query: string, ...args: unknown[]): Promise<T | null> {
    try {
      return await this.temporal.workflow.getHandle(workflowId).query<T, unknown[]>(query, ...args);
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return null;
      throw error;
    }
  }

  /** The calls are cancelled then, so that none that has not been sent yet takes effect when Temporal is back. */
  unlessDown<T>(calls: () => Promise<T>): Promise<T> {
    return this.outages.guard(
      (signal) => this.connection.withAbortSignal(signal, calls),
      (cause) => this.unreachable(cause),
    );
  }

  /** For those that a raw call gives. All go through each codec together, since that may be a service. */
  async decodeMemos(memos: Record<string, Payload>[]): Promise<Record<string, unknown>[]> {
    let payloads = memos.flatMap((memo) => Object.values(memo));
    for (const codec of this.payloadCodecs.toReversed()) payloads = await codec.decode(payloads);
    let next = 0;
    return memos.map((memo) =>
      Object.fromEntries(
        Object.keys(memo).map((name) => [
          name,
          defaultPayloadConverter.fromPayload(payloads[next++] as Payload),
        ]),
      ),
    );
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
    if (lacksKey(error))
      return new TokenwayError(
        'unavailable',
        `A payload cannot be decrypted. Clients and workers need the same ${PAYLOAD_KEYS}.`,
      );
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
