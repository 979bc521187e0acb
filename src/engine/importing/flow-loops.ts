/** A looping activity that is under way. The iterations that have begun and are not listed have finished. */
import type { Value } from '../../model/values';
import { conform } from '../../script/records';
import { itemsFor } from '../flow/loops';
import type { Token } from '../state';
import { isForeignScript } from './flow-tasks';
import type { Placed } from './flow-tokens';
import { evaluated, Misfit, variablesAt, type Rebuilding } from './rebuilding';

export function rebuildLoop(body: Token, tokens: ReadonlyMap<Token, Placed>, { run }: Rebuilding): void {
  const { entry, node, path } = tokens.get(body) as Placed;
  const { loop } = node;
  if (body.children.length === 0)
    throw new Misfit(
      path,
      `"${node.id}" repeats. List each iteration that is under way, with its "iteration" from 0.`,
    );
  const { items: given, outputs = [], begun: said } = entry.loop ?? {};
  const lists = variablesAt({ items: given ?? [], outputs }, [...path, 'loop']);
  let count = given?.length ?? 0;
  if (loop?.kind === 'each' && !given) {
    const advice = `List "${node.id}" itself too, with "items" in its "loop".`;
    if (isForeignScript(loop.items.expression))
      throw new Misfit(path, `The items come from a script that an import does not run. ${advice}`);
    const items = evaluated(path, advice, () => itemsFor(run, body, node, loop));
    count = typeof items === 'number' ? items : items.length;
    if (typeof items !== 'number') lists.set('items', items);
  }

  const isParallel = loop?.kind === 'each' && !loop.sequential;
  const taken = new Set<number>();
  for (const iteration of body.children) {
    const placed = tokens.get(iteration) as Placed;
    const index = placed.entry.iteration ?? 0;
    const object = (message: string): Misfit => new Misfit([...placed.path, 'iteration'], message);
    if (taken.has(index)) throw object(`Iteration ${index} is listed twice.`);
    if (taken.size > 0 && !isParallel) throw object(`The iterations of "${node.id}" run one at a time.`);
    if (loop?.kind === 'each' && index >= Math.min(count, said ?? count))
      throw object(
        `By the variables, "${node.id}" has ${Math.min(count, said ?? count)} iterations, which count from 0.`,
      );
    taken.add(index);
    const own = new Map<string, Value>([['loopCounter', index]]);
    if (loop?.kind === 'each') {
      const item = (lists.get('items') as Value[])[index];
      if (loop.output) own.set(loop.output.name, null);
      if (loop.item) own.set(loop.item.name, item === undefined ? index : conform(item, loop.item.type, run));
    }
    iteration.variables = new Map([...own, ...iteration.variables]);
  }
  body.loop = { count, begun: said ?? (isParallel ? count : Math.max(...taken) + 1), lists };
  body.forked = true;
  if (isParallel && body.loop.begun < count) run.spawn([{ op: 'iterate', token: body, node }], {});
}
