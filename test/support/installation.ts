import { Client, Connection } from '@temporalio/client';
import { DefaultLogger, Runtime } from '@temporalio/worker';
import { connect } from 'tokenway/client';
import { startWorker, type Config } from 'tokenway/worker';
import { EmbeddedServer } from '../../src/worker/embedded/server';

/** What the SDK has warned of. A failed workflow task shows up here. */
const warnings: string[] = [];
Runtime.install({
  shutdownSignals: [],
  logger: new DefaultLogger('WARN', ({ message, meta }) =>
    warnings.push(`${message} ${String(meta?.error ?? '')}`),
  ),
});

export type Installation = Awaited<ReturnType<typeof install>>;

/** A real Temporal server in memory, with a worker and clients. */
export async function install(config: Config = {}, dynamicConfig = {}) {
  const server = await EmbeddedServer.start({ port: 0, dynamicConfig, say: console.log });
  const { address } = server;
  const logged: string[] = [];
  const note = (_: object, message: string) => void logged.push(message);
  const log = { info: note, warn: note, error: note };
  const worker = await startWorker({ address, config, log });
  const client = await connect({ address, storage: config.storage, modules: config.modules });
  const connection = await Connection.connect({ address });
  return {
    address,
    log,
    logged,
    worker,
    client,
    temporal: new Client({ connection }),
    deploy: (...xml: string[]) =>
      client.deploy(...xml.map((content, index) => ({ name: `p${index}.xml`, content }))),
    async stop() {
      await worker.stop();
      await client.close();
      await connection.close();
      await server.stop();
      expect(
        warnings.filter((warning) => /workflow (task|activation)\b|nondeterminism/i.test(warning)),
      ).toEqual([]);
    },
  };
}
