import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Connection } from '@temporalio/client';
import { lock } from 'proper-lockfile';
import { messageOf } from '../../model/diagnostics';
import { packageFolder } from '../bundle';
import { claimPort, isListening, LOOPBACK } from './ports';
import { findTemporal, ServerError } from './program';

export interface ServerOptions {
  /** Where the database lies. Without a folder, it is in memory. */
  data?: string;
  /** 0 takes any free one. */
  port: number;
  /** Without a port, there is no UI. */
  uiPort?: number;
  dynamicConfig?: Record<string, string | number>;
  say(message: string): void;
}

const START_TIMEOUT = 60_000;
const TEN_YEARS = 10 * 365 * 24 * 60 * 60;

/** By default a timer takes at least a second, and each task can wait 50 ms for the next poll. */
const PROMPT = { 'history.timerProcessorMaxTimeShift': '50ms', 'history.transferProcessorMaxPollRPS': 1_000 };

/** Temporal's development server, as a child that is started again if it dies. */
export class EmbeddedServer {
  /** Of the `temporal` program. */
  pid = 0;
  private keeper: ChildProcessWithoutNullStreams | undefined;
  private isStopping = false;

  private constructor(
    private readonly command: string[],
    private readonly options: ServerOptions,
    private readonly unlock: () => Promise<void>,
  ) {}

  get address(): string {
    return `${LOOPBACK}:${this.options.port}`;
  }

  get uiUrl(): string | undefined {
    return this.options.uiPort === undefined ? undefined : `http://localhost:${this.options.uiPort}`;
  }

  static async start(options: ServerOptions): Promise<EmbeddedServer> {
    const { data } = options;
    const program = await findTemporal((message) => options.say(message));
    const unlock = data === undefined ? (): Promise<void> => Promise.resolve() : await lockFolder(data);
    try {
      const port = await claimPort(options.port, '--temporal-port');
      const uiPort = options.uiPort === undefined ? undefined : await claimPort(options.uiPort, '--ui-port');
      const command = [
        [program, 'server', 'start-dev', '--ip', LOOPBACK, '--port', String(port), '--log-level', 'error'],
        uiPort === undefined ? ['--headless'] : ['--ui-port', String(uiPort), '--ui-disable-news-fetch'],
        data === undefined
          ? []
          : [
              '--db-filename',
              path.join(data, 'temporal.db'),
              '--sqlite-pragma',
              'journal_mode=wal',
              '--sqlite-pragma',
              'synchronous=normal',
            ],
        Object.entries({ ...PROMPT, ...options.dynamicConfig }).flatMap(([key, value]) => [
          '--dynamic-config-value',
          `${key}=${JSON.stringify(value)}`,
        ]),
      ].flat();
      const server = new EmbeddedServer(command, { ...options, port, uiPort }, unlock);
      await server.launch();
      return server;
    } catch (error) {
      await unlock();
      throw error;
    }
  }

  async stop(): Promise<void> {
    if (this.isStopping) return;
    this.isStopping = true;
    await this.endKeeper();
    await this.unlock();
  }

  private async launch(): Promise<void> {
    // In a group of its own, so that Ctrl-C reaches the worker first and the server outlasts it.
    const keeper = spawn(
      process.execPath,
      [path.join(packageFolder(), 'dist/src/worker/embedded/keeper.js'), ...this.command],
      { detached: true, windowsHide: true },
    );
    this.keeper = keeper;
    let output = '';
    keeper.stdout.once('data', (chunk: Buffer) => (this.pid = Number(chunk.toString())));
    keeper.stderr.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-2_000)));
    keeper.stdin.on('error', () => undefined);

    let reason = '';
    for (
      const deadline = Date.now() + START_TIMEOUT;
      keeper.exitCode === null && Date.now() < deadline;
      await delay(50)
    ) {
      try {
        if (!(await isListening(this.options.port))) continue;
        await this.raiseRetention();
        keeper.once('exit', () => void this.revive());
        return;
      } catch (error) {
        reason = messageOf(error);
      }
    }
    await this.endKeeper();
    throw new ServerError(`Temporal did not start. ${output.trim() || reason}`);
  }

  /** The default would delete a finished instance after a day. That the call succeeds also shows that the server is ready. */
  private async raiseRetention(): Promise<void> {
    const connection = Connection.lazy({ address: this.address, interceptors: [] });
    try {
      const config = { workflowExecutionRetentionTtl: { seconds: TEN_YEARS as never } };
      await connection.withDeadline(Date.now() + 5_000, () =>
        connection.workflowService.updateNamespace({ namespace: 'default', config }),
      );
    } finally {
      await connection.close();
    }
  }

  private async revive(): Promise<void> {
    while (!this.isStopping) {
      this.options.say('Temporal has stopped unexpectedly, and is being started again.');
      try {
        return await this.launch();
      } catch (error) {
        this.options.say(messageOf(error));
        await delay(5_000, undefined, { ref: false });
      }
    }
  }

  private async endKeeper(): Promise<void> {
    const { keeper } = this;
    if (!keeper || keeper.exitCode !== null || keeper.signalCode !== null) return;
    keeper.stdin.end();
    await once(keeper, 'exit');
  }
}

/** Temporal would let a second server open the same file. */
async function lockFolder(folder: string): Promise<() => Promise<void>> {
  try {
    mkdirSync(folder, { recursive: true });
    const release = await lock(folder, {
      lockfilePath: path.join(folder, 'lock'),
      // The retries outlast the lock of a process that was killed.
      stale: 4_000,
      retries: { retries: 24, factor: 1, minTimeout: 250 },
      // A laptop that has slept has not lost its server.
      onCompromised: () => undefined,
    });
    return () => release().catch(() => undefined);
  } catch (error) {
    const isHeld = (error as NodeJS.ErrnoException).code === 'ELOCKED';
    throw new ServerError(
      isHeld
        ? `Another Tokenway is using the data folder ${folder}. Stop it, or choose another with --data.`
        : `The data folder ${folder} cannot be used: ${messageOf(error)}`,
    );
  }
}
