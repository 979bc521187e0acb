import { Client, Connection } from '@temporalio/client';
import { connect } from 'tokenway/client';
import { EmbeddedServer } from '../../src/worker/embedded/server';
import { launch } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { jpdl } from '../support/jpdl';

test('windows miss no launch and double none, through kill -9 of the worker and of the server', async () => {
  const said: string[] = [];
  const server = await EmbeddedServer.start({
    data: folderWith(),
    port: 0,
    say: (message) => said.push(message),
  });
  const { address } = server;
  const startWorker = () =>
    launch(['worker'], /worker is running/, { cwd: folderWith(), env: { TEMPORAL_ADDRESS: address } });
  let worker = await startWorker();
  const client = await connect({ address });
  const connection = await Connection.connect({ address });
  const { windows, metrics } = client;
  const runsOf = async (name: string) => (await windows.get(name)).windows.flatMap(({ runs }) => runs);
  const instancesOf = async (process: string) => {
    const ids = [];
    for await (const { workflowId } of new Client({ connection }).workflow.list({
      query: `WorkflowType = '${process}'`,
    }))
      ids.push(workflowId);
    return ids.sort();
  };

  try {
    await client.deploy(
      { name: 'tick.xml', content: jpdl('<node name="a"><transition to="end"/></node>', 'tick') },
      { name: 'long.xml', content: jpdl('<state name="a"><transition to="end"/></state>', 'long') },
    );
    const open = { workflow_name: 'long', timer_type: 'int', cron_expression: '0s', duration: '1h' } as const;
    await windows.put('gated', { ...open, conditions: ['Last known metric "load" is < 5'] });
    await windows.put('looping', { ...open, loop: true, delay: '0s', max_run: 2 });
    await windows.put('ticking', {
      workflow_name: 'tick',
      cron_expression: '0/2 * * * * ?',
      after_downtime: 'all',
    });
    await metrics.publish('load', 9);
    await eventually(async () => expect((await windows.get('gated')).reason).toContain('was 9'));
    await eventually(async () => expect(await runsOf('ticking')).not.toEqual([]));
    const [first] = await runsOf('looping');

    await worker.end('SIGKILL');
    // The deciding event is taken with no worker, and is then only in the server's file.
    await metrics.publish('load', 1);
    process.kill(server.pid, 'SIGKILL');
    await eventually(() => expect(said).toHaveLength(1));
    await eventually(() => client.listInstances());
    worker = await startWorker();
    await eventually(() => client.signal(first.id, { id: 'go' }), 60);
    // Now both at once, as that run ends and the missed windows are made up.
    process.kill(server.pid, 'SIGKILL');
    await worker.end('SIGKILL');
    await eventually(() => expect(said).toHaveLength(2));
    await eventually(() => client.listInstances());
    worker = await startWorker();

    const back = new Date().toISOString();
    await eventually(
      async () => expect((await windows.get('ticking')).windows.at(-1)!.scheduledFor > back).toBe(true),
      90,
    );
    await windows.pause('ticking');
    await eventually(async () => {
      const firings = (await windows.get('ticking')).windows.toSorted((a, b) =>
        a.scheduledFor.localeCompare(b.scheduledFor),
      );
      const start = Date.parse(firings[0].scheduledFor);
      expect(
        firings.map(({ scheduledFor, state, launches }) => [
          Date.parse(scheduledFor) - start,
          state,
          launches,
        ]),
      ).toEqual(firings.map((_, index) => [index * 2_000, 'succeeded', 1]));
      expect(firings.some(({ origin }) => origin === 'made-up')).toBe(true);
      expect(await instancesOf('tick')).toEqual(firings.map(({ runs }) => runs[0].id).sort());

      const long = [...(await runsOf('gated')), ...(await runsOf('looping'))];
      expect(long.map(({ state }) => state)).toEqual(['running', 'succeeded', 'running']);
      expect(await instancesOf('long')).toEqual(long.map(({ id }) => id).sort());
    }, 90);
    expect(await metrics.list()).toMatchObject([{ label: 'load', received: 2 }]);
  } finally {
    await Promise.all([client.close(), connection.close(), worker.end('SIGKILL')]);
    await server.stop();
  }
}, 400_000);
