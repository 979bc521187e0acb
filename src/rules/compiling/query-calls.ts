/** A query that stands in a rule or in another query, as a pattern does. */
import type { Expression } from '../../script/syntax';
import { literal, type Constraint, type Pattern, type Query } from '../parsing/syntax';
import type { Chain } from './chains';
import { termOf } from './expressions';
import { memberTerm } from './terms';

/** `$place : y` and `y == $place` name the parameter. Anything else goes by its place. */
function argumentOf(
  { bindings: [binding], test }: Constraint,
  index: number,
  { parameters }: Query,
): [number, Expression] {
  const named = (node: Expression): number =>
    parameters.findIndex(({ name }) => node.kind === 'name' && node.name === name);
  if (binding && named(binding.value) >= 0)
    return [named(binding.value), { kind: 'name', name: binding.name }];
  if (binding) return [parameters.findIndex(({ name }) => name === binding.name), binding.value];
  const isNamed = test?.kind === 'binary' && test.operator === '==' && named(test.left) >= 0;
  return isNamed ? [named(test.left), test.right] : [index, test ?? literal(null)];
}

/** A name that is not bound yet gets what the query finds. */
export function callStep(chain: Chain, call: Pattern, query: Query): void {
  const place = chain.placeAt(call.at);
  const { vocabulary } = place;
  const given = new Map(
    [...call.positional, ...call.constraints].map((each, index) => argumentOf(each, index, query)),
  );
  if ([...given.keys()].some((index) => !query.parameters[index])) {
    const names = query.parameters.map(({ name }) => name).join(', ');
    vocabulary.report(
      'unknown-name',
      call.type,
      `The query "${query.name}" has no such parameter.`,
      `It takes ${names || 'none'}.`,
    );
  }
  const bindings = new Map(place.bindings);
  const args = query.parameters.map(({ type }, index) => {
    const arg = given.get(index);
    if (arg?.kind !== 'name' || place.bindings.has(arg.name) || vocabulary.shared.globals.has(arg.name))
      return arg && termOf(arg, place);
    bindings.set(arg.name, { depth: place.depth, term: memberTerm(index, type) });
    return undefined;
  });
  const plan = chain.catalog.plan(
    query.name,
    args.map((arg) => arg !== undefined),
  );
  const isPull = call.isPull ?? false;
  chain.push(
    { kind: 'query', query: plan, args: args.map((arg) => arg?.evaluate), isPull, where: vocabulary.where },
    JSON.stringify([query.name, isPull, args.map((arg) => arg?.key)]),
    bindings,
  );
}
