import { connect, TokenwayError } from 'tokenway/client';
import { EmbeddedServer } from '../../src/worker/embedded/server';
import { launch } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { jpdl } from '../support/jpdl';

const count = (name: string) => `<script>executionContext.setVariable("${name}", ${name} + 1);</script>`;
const PROCESS = jpdl(`
  <task-node name="a"><task name="approve"/><transition to="cool off">${count('approved')}</transition></task-node>
  <state name="cool off"><timer duedate="5 seconds" transition="on">${count('fired')}</timer><transition name="on" to="pay"/></state>
  <node name="pay"><action class="Pay"/><transition to="end"/></node>`);
const CONFIG = `module.exports = { handlers: { async Pay(context) {
  await new Promise((resolve) => setTimeout(resolve, 200));
  context.setVariable('paid', context.getVariable('paid') + 1);
  context.leaveNode();
} } };`;

test('a hundred instances with timers lose nothing to kill -9 of the worker and of the server', async () => {
  const cwd = folderWith({ 'tokenway.config.js': CONFIG });
  const said: string[] = [];
  const server = await EmbeddedServer.start({
    data: folderWith(),
    port: 0,
    say: (message) => said.push(message),
  });
  const where = { cwd, env: { TEMPORAL_ADDRESS: server.address } };
  const startWorker = () => launch(['worker'], /worker is running/, where);
  let worker = await startWorker();
  const gateway = await launch(['gateway', '--port', '0'], /gateway is at/, where);
  const client = await connect({ address: server.address });

  /** What an application does when it gets no answer: it asks again, with the same id. */
  const insist = async <T>(call: () => Promise<T>): Promise<T> =>
    call().catch((error) =>
      error instanceof TokenwayError && error.code === 'unavailable' ? insist(call) : Promise.reject(error),
    );

  try {
    await client.deploy({ name: 'p.xml', content: PROCESS });
    const ids = Array.from({ length: 100 }, (_, n) => `order-${n}`);
    const queue = [...ids];
    let acknowledged = 0;
    const lanes = Promise.all(
      [...Array(5)].map(async () => {
        for (let id = queue.shift(); id; id = queue.shift(), acknowledged++) {
          await insist(() => client.start('p', { id, variables: { approved: 0, fired: 0, paid: 0 } }));
          await insist(() => client.completeTask(`${id}:1`, { id: 'approval', results: { by: id } }));
        }
      }),
    );

    await eventually(() => expect(acknowledged).toBeGreaterThan(20), 60);
    await worker.end('SIGKILL');
    worker = await startWorker();
    await eventually(() => expect(acknowledged).toBeGreaterThan(55), 90);
    process.kill(server.pid, 'SIGKILL');
    await lanes;
    // Now both at once, while the last timers are pending.
    process.kill(server.pid, 'SIGKILL');
    await worker.end('SIGKILL');
    await eventually(() => expect(said).toHaveLength(2));
    await eventually(() => client.listInstances());
    worker = await startWorker();

    for (const id of ids) {
      expect(await insist(() => client.result(id))).toMatchObject({
        state: 'completed',
        variables: { by: id, approved: 1, fired: 1, paid: 1 },
      });
    }
    const url = /http:\/\/localhost:\d+/.exec(gateway.output())![0];
    await eventually(async () =>
      expect(
        (await (await fetch(`${url}/api/v1/instances?state=completed&limit=200`)).json()).items,
      ).toHaveLength(100),
    );
    expect([await worker.end('SIGTERM'), await gateway.end('SIGTERM')]).toEqual([0, 0]);
  } finally {
    await client.close();
    await Promise.all([worker.end('SIGKILL'), gateway.end('SIGKILL')]);
    await server.stop();
  }
}, 300_000);
