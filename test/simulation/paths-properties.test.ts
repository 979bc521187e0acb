import fc from 'fast-check';
import { boundary, bpmn, flow, on, user } from '../support/bpmn';
import { jpdl } from '../support/jpdl';
import { gateway, pathsOf, simulated } from '../support/simulation';

describe('any process that is made of blocks', () => {
  type Block =
    | { kind: 'task' }
    | { kind: 'sequence' | 'one' | 'all' | 'some' | 'loop' | 'boundary'; of: [Block, Block] };
  const blocksOf = (...kinds: string[]) =>
    fc.letrec<{ block: Block }>((tie) => ({
      block: fc.oneof(
        { maxDepth: 3 },
        fc.constant({ kind: 'task' } as const),
        ...kinds.map(
          (kind) =>
            fc.record({
              kind: fc.constant(kind),
              of: fc.tuple(tie('block'), tie('block')),
            }) as fc.Arbitrary<Block>,
        ),
      ),
    })).block;

  /** Makes the nodes of a block between two others. It gives the sets of tasks that the block can do, worked out from its shape alone. */
  function build(
    block: Block,
    graph: Map<string, { kind: string; to: string[] }>,
    next: string,
  ): [entry: string, sets: string[][]] {
    const add = (kind: string, ...to: string[]) => {
      const id = `${kind}${graph.size}`;
      graph.set(id, { kind, to });
      return id;
    };
    const product = (left: string[][], right: string[][]) =>
      left.flatMap((a) => right.map((b) => [...a, ...b]));
    if (block.kind === 'task') {
      const id = add('task', next);
      return [id, [[id]]];
    }
    const [first, second] = block.of;
    if (block.kind === 'sequence') {
      const [middle, after] = build(second, graph, next);
      const [entry, before] = build(first, graph, middle);
      return [entry, product(before, after)];
    }
    if (block.kind === 'loop') {
      const [head, again] = [add('one'), add('task')];
      const [entry, body] = build(first, graph, add('one', next, again));
      graph.get(head)!.to.push(entry);
      graph.get(again)!.to.push(head);
      // Over both laps, an inner loop is still taken once.
      const isOnce = (set: string[]) =>
        set.every(
          (id, index) =>
            set.indexOf(id) === index || !graph.get(id)!.to.some((to) => graph.get(to)?.kind === 'head'),
        );
      graph.get(head)!.kind = 'head';
      const [lead, sets] = [
        add('pass', head),
        [...body, ...product(product(body, [[again]]), body).filter(isOnce)],
      ];
      return [lead, sets];
    }
    const join = add(`${block.kind === 'boundary' ? 'one' : block.kind}Join`, next);
    const [[left, lefts], [right, rights]] = [build(first, graph, join), build(second, graph, join)];
    if (block.kind === 'boundary') {
      const host = add('task', left);
      graph.set(`${host}-event`, { kind: 'event', to: [right] });
      return [host, product([[host]], [...lefts, ...rights])];
    }
    const both = product(lefts, rights);
    return [
      add(block.kind, left, right),
      { one: [...lefts, ...rights], all: both, some: [...lefts, ...rights, ...both] }[block.kind],
    ];
  }

  const DIALECTS = {
    BPMN: (graph: Map<string, { kind: string; to: string[] }>, entry: string) => {
      const element = (id: string, kind: string) =>
        kind === 'task'
          ? user(id)
          : kind === 'event'
            ? boundary(id, id.replace('-event', ''), on.signal(id))
            : gateway(
                kind.startsWith('all') ? 'parallel' : kind.startsWith('some') ? 'inclusive' : 'exclusive',
                id,
              );
      const nodes = [...graph].map(
        ([id, { kind, to }]) =>
          element(id, kind) + to.map((each) => flow(id, each, kind === 'some' ? 'x' : undefined)).join(''),
      );
      return bpmn(nodes.join('') + flow('start', entry));
    },
    jPDL: (graph: Map<string, { kind: string; to: string[] }>, entry: string) => {
      const tags: Record<string, string> = { task: 'state', all: 'fork', allJoin: 'join', one: 'decision' };
      const nodes = [...graph].map(([id, { kind, to }]) => {
        const tag = tags[kind] ?? 'node';
        return `<${tag} name="${id}">${to.map((each) => `<transition name="${each}" to="${each}"/>`).join('')}</${tag}>`;
      });
      return jpdl(`<node name="a"><transition to="${entry}"/></node>${nodes.join('')}`);
    },
  };
  const distinct = (sets: string[][]) =>
    [...new Set(sets.map((set) => [...new Set(set)].sort().join(' ')))].sort();

  test.each([
    ['BPMN', ['sequence', 'one', 'all', 'some', 'loop', 'boundary']],
    ['jPDL', ['sequence', 'one', 'all', 'loop']],
  ] as const)(
    '%s: the paths are just those that its shape gives, and a simulation keeps to them',
    (dialect, kinds) => {
      fc.assert(
        fc.property(blocksOf(...kinds), (block) => {
          const graph = new Map();
          const [entry, sets] = build(block, graph, 'end');
          fc.pre(sets.length < 150);
          const xml = DIALECTS[dialect](graph, entry);
          const { items, cutShort } = pathsOf(xml);
          expect(cutShort).toBeNull();
          expect(
            items
              .map(({ nodes }) => [...new Set(nodes.filter((id) => /^task\d+$/.test(id)))].sort().join(' '))
              .sort(),
          ).toEqual(distinct(sets));
          for (const { nodes, flows: taken, outcome } of items) {
            expect([nodes[0], nodes.at(-1), outcome]).toEqual(['start', 'end', 'completed']);
            expect(taken.filter(({ from, to }) => !nodes.includes(from) || !nodes.includes(to))).toEqual([]);
          }
          const listed = new Set(items.flatMap((path) => path.flows.map(({ id }) => id)));
          const report = simulated(xml, { instances: 10 });
          expect(report.instances.completed).toBe(10);
          expect(report.flows.filter(({ id }) => !listed.has(id))).toEqual([]);
        }),
        { numRuns: 60 },
      );
    },
  );
});
