import { flows, started, user } from '../support/bpmn';

const IDS = Array.from({ length: 20 }, (_, index) => `t${index}`);

test.each(['parallelGateway', 'inclusiveGateway'])(
  'a wide %s joins at the last token, in each round of a loop',
  async (kind) => {
    const { instance } = await started(
      `<${kind} id="fork"/><${kind} id="join"/><exclusiveGateway id="again"/>${user(...IDS, 'after')}` +
        flows('start again fork', 'join after again', ...IDS.map((id) => `fork ${id} join`)),
    );
    for (const order of [IDS, IDS.toReversed()]) {
      for (const [done, id] of order.entries()) {
        expect(instance.tasks).toHaveLength(IDS.length - done);
        await instance.complete(id);
      }
      expect(instance.tasks).toMatchObject([{ node: 'after' }]);
      await instance.complete('after');
    }
  },
);
