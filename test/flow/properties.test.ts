/** Random block-structured processes, played in a random order. */
import fc from 'fast-check';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { readSources } from '../../src/readers';
import { MemoryRuntime } from '../../src/testing/memory-runtime';
import { Observations } from '../../src/testing/outside';
import { bpmn, flow, flows, say, user } from '../support/bpmn';

type Block =
  'task' | 'script' | { kind: 'sequence' | 'parallel' | 'inclusive' | 'nested' | 'twice'; parts: Block[] };

const { block } = fc.letrec<{ block: Block }>((tie) => ({
  block: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('task', 'script'),
    fc.record({
      kind: fc.constantFrom('sequence', 'parallel', 'inclusive', 'nested', 'twice'),
      parts: fc.array(tie('block'), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));

/** With the ids of the leaves that must run, as often as each must. */
function build(part: Block, id: string): { xml: string; first: string; last: string; runs: string[] } {
  if (typeof part === 'string')
    return { xml: part === 'task' ? user(id) : say(id), first: id, last: id, runs: [id] };
  const parts = part.parts.map((each, index) => build(each, `${id}.${index}`));
  const [xml, runs] = [parts.map((each) => each.xml).join(''), parts.flatMap((each) => each.runs)];
  if (part.kind === 'parallel' || part.kind === 'inclusive') {
    const isTaken = (index: number) => part.kind === 'parallel' || index !== 1;
    const ways = parts.map(
      ({ first, last }, index) => flow(`${id}s`, first, String(isTaken(index))) + flow(last, `${id}j`),
    );
    const gateways = `<${part.kind}Gateway id="${id}s"/><${part.kind}Gateway id="${id}j"/>`;
    return {
      xml: xml + gateways + ways.join(''),
      first: `${id}s`,
      last: `${id}j`,
      runs: parts.flatMap((each, index) => (isTaken(index) ? each.runs : [])),
    };
  }
  const chain =
    xml +
    parts
      .slice(1)
      .map(({ first }, index) => flow(parts[index].last, first))
      .join('');
  if (part.kind === 'sequence') return { xml: chain, first: parts[0].first, last: parts.at(-1)!.last, runs };
  const loop =
    part.kind === 'twice'
      ? '<multiInstanceLoopCharacteristics><loopCardinality>2</loopCardinality></multiInstanceLoopCharacteristics>'
      : '';
  return {
    xml: `<subProcess id="${id}">${loop}${chain}</subProcess>`,
    first: id,
    last: id,
    runs: loop ? [...runs, ...runs] : runs,
  };
}

test('every node runs as often as it should, whatever the order, with the state saved after each step', async () => {
  await fc.assert(
    fc.asyncProperty(block, fc.infiniteStream(fc.nat()), async (root, choices) => {
      const { xml, first, last, runs } = build(root, 'n');
      const { definitions } = readSources([
        { name: 'p.bpmn', content: bpmn(xml + flows(`start ${first}`, `${last} end`)) },
      ]);
      const { printed, fired, mailer } = new Observations();
      const runtime = new MemoryRuntime(
        0,
        { handlers: {}, mailer, settings: DEFAULT_SETTINGS },
        { printed, fired },
        true,
      );
      runtime.deploy(definitions[0].definition);
      await runtime.start('p', { id: 'i' });
      for (let { tasks } = runtime.view('i'); tasks.length > 0; { tasks } = runtime.view('i')) {
        const { id, node } = tasks[choices.next().value % tasks.length];
        printed.push(node!);
        await runtime.command('i', 'completeTask', { task: id });
      }
      expect([runtime.view('i').state, printed.toSorted()]).toEqual(['completed', runs.toSorted()]);
    }),
  );
});
