import { JavaMap } from '../model/collections';
import { Bean } from '../model/values';
import type { Evaluate } from './compile-expression';
import { truth } from './conversion';
import { turnCost } from './costs';
import { itemsOf } from './members';
import { namesIn, type Expression, type ExpressionOf } from './syntax';

/** Inside a projection, `$` is the item, and the item's fields are names of their own. */
export function compileProjection(
  node: ExpressionOf<'projection'>,
  compile: (part: Expression) => Evaluate,
): Evaluate {
  const [items, value, filter] = [
    compile(node.items),
    compile(node.value),
    node.filter && compile(node.filter),
  ];
  const [names, cost] = [namesIn(node), turnCost(node)];
  return (outer) =>
    itemsOf(items(outer), outer.runtime).flatMap((item) => {
      outer.runtime.spend(cost);
      const scope = outer.block();
      const fields = item instanceof Bean ? item.fields : item instanceof JavaMap ? item : undefined;
      for (const name of names) if (fields?.has(name)) scope.declare(name, fields.get(name) ?? null);
      scope.declare('$', item);
      return !filter || truth(filter(scope)) ? [outer.runtime.handle(value(scope))] : [];
    });
}
