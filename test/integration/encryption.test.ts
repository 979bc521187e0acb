import { randomBytes } from 'node:crypto';
import { connect } from 'tokenway/client';
import { codecsFor } from '../../src/client/payload-keys';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install } from '../support/installation';
import { jpdl } from '../support/jpdl';

const [OLD, NEW] = [1, 2].map(() => randomBytes(32).toString('base64'));

test('with payload keys, Temporal holds no variable or name in the clear, and only those with the key read them', async () => {
  process.env.TOKENWAY_PAYLOAD_KEYS = OLD;
  const site = await install({ handlers: { Look: ({ getVariable }) => void getVariable('pay') } });
  delete process.env.TOKENWAY_PAYLOAD_KEYS;
  const keyless = await connect({ address: site.address });
  try {
    await site.deploy(
      jpdl(`<task-node name="a"><event type="node-enter"><action class="Look"/></event>
        <task name="t"><assignment actor-id="secret person"/></task><transition to="end"/></task-node>`),
    );
    await site.client.start('p', { id: 'i', variables: { pay: 'secret sum' } });
    const env = { TEMPORAL_ADDRESS: site.address, TOKENWAY_PAYLOAD_KEYS: `${NEW},${OLD}` };
    await eventually(async () =>
      expect(
        (await tokenway(['tasks', '--actor', 'secret person'], { cwd: folderWith(), env })).stdout,
      ).toContain('i:1'),
    );
    await expect(keyless.listTasks()).rejects.toThrow(/TOKENWAY_PAYLOAD_KEYS/);
    const mistaken = await connect({ address: site.address, payloadCodecs: codecsFor(NEW) });
    await expect(mistaken.get('i').finally(() => mistaken.close())).rejects.toThrow(/TOKENWAY_PAYLOAD_KEYS/);
    expect((await site.client.completeTask('i:1')).variables).toEqual({ pay: 'secret sum' });
    await site.client.result('i');
    await expect(keyless.get('i')).rejects.toThrow(/TOKENWAY_PAYLOAD_KEYS/);

    const textIn = (value: unknown): string =>
      ArrayBuffer.isView(value)
        ? Buffer.from(value as Uint8Array).toString()
        : typeof value === 'object'
          ? Object.values(value ?? {})
              .map(textIn)
              .join(' ')
          : String(value);
    const history = textIn(await site.temporal.workflow.getHandle('i').fetchHistory());
    expect(history).toContain('binary/encrypted');
    expect(history).not.toContain('secret');
  } finally {
    await keyless.close();
    await site.stop();
  }
});

test('a payload that has been altered, or a key that is none, is refused', async () => {
  const [codec] = codecsFor(OLD);
  const [sealed] = await codec.encode([{ data: Buffer.from('1') }]);
  sealed.data![13] ^= 1;
  await expect(codec.decode([sealed])).rejects.toThrow(/authenticate/);
  expect(() => codecsFor(`${OLD},short`)).toThrow(/Key 2 of/);
});
