/** Values for the variables that a process reads, guessed from their types and from how its expressions use them. */
import type { Definition } from '../../model/definition';
import { graphOf, triggersOf } from '../../model/graph';
import { actionsOf } from '../../model/inventory';
import type { Json, JsonObject } from '../../model/json';
import { simpleName } from '../../model/values';
import { globalsOf, scriptsOf } from '../application';

export const SOMEBODY = 'ann';
const A_DATE = { $date: '2026-02-02T09:00:00Z' };

const BY_TYPE: [RegExp, Json][] = [
  [/^(String|Object)$/, 'text'],
  [/^(Integer|Long|Short|Float|Double|int|long|float|double)$/, 1],
  [/^BigDecimal$/, { $decimal: '1' }],
  [/^boolean$/i, true],
  [/^Date$/, A_DATE],
  [/^(\w*List|Collection)$/, ['first']],
  [/^\w*Map$/, {}],
];

const NO_VARIABLE =
  /^([A-Z].*|true|false|null|empty|not|and|or|return|new|this|token|node|task|k?context|drools|(task|process|context|taskMgmt)Instance|processDefinition|executionContext)$/;

/** For each, the name is the first group, and the value comes from the second. */
const BY_USE: [RegExp, (found: string) => Json][] = [
  [/(?<![\w.'"])(\w+)\s*(?:[<>]=?|[=!]=|\b(?:gt|ge|lt|le|eq|ne)\b)\s*(-?\d{1,9}(?:\.\d+)?)/g, Number],
  [/(?<![\w.'"])(\w+)\s*(?:[=!]=|\beq\b|\bne\b|\.equals\()\s*['"]([^'"]*)['"]/g, String],
  [/(?<![\w.'"])(\w+)\s*==\s*(true|false)/g, (found) => found === 'true'],
];

/** Empty collections, since a global is mostly there to be added to. */
export function sampleGlobals(definitions: readonly Definition[]): JsonObject {
  return Object.fromEntries(
    definitions.flatMap(globalsOf).flatMap(({ name, type }) => {
      const value = sampleOf(type);
      return value === undefined ? [] : [[name, Array.isArray(value) ? [] : value]];
    }),
  );
}

function sampleOf(type = 'String'): Json | undefined {
  return BY_TYPE.find(([pattern]) => pattern.test(simpleName(type.replace(/<.*/s, ''))))?.[1];
}

export function sampleVariables(definition: Definition, known: readonly string[]): JsonObject {
  const samples = new Map<string, Json>();
  const offer = (name: string | undefined, value: Json | undefined): void => {
    if (name && value !== undefined && !/^\d/.test(name) && !NO_VARIABLE.test(name) && !samples.has(name))
      samples.set(name, value);
  };
  const alone = (script: { source: string } | undefined): string | undefined =>
    /^\s*[#$]\{\s*!?(\w+)\s*\}\s*$/.exec(script?.source ?? '')?.[1];
  const sources = scriptsOf(definition);
  for (const [pattern, read] of BY_USE)
    for (const [, name, found = ''] of sources.flatMap((source) => [...source.matchAll(pattern)]))
      offer(name, read(found));

  const graph = graphOf(definition);
  for (const node of definition.nodes) {
    if (node.kind === 'decision') offer(alone(node.expression), graph.flowNames(node)[0]);
    for (const trigger of triggersOf(node)) {
      const [part, ...more] = trigger.kind === 'timer' ? trigger.text : [];
      if (typeof part === 'object' && more.length === 0) offer(part.source, '1h');
    }
    for (const { condition, guard } of node.outgoing) offer(alone(condition ?? guard), true);
  }
  for (const { due } of graph.tasks()) offer(alone(due?.base), A_DATE);
  for (const action of actionsOf(definition)) {
    if (action.kind === 'create-timer') offer(alone(action.timer.due.base), A_DATE);
    if (action.kind === 'mail') offer(alone(action.fields.to), `${SOMEBODY}@example.com`);
    if (action.kind === 'mail') offer(alone(action.fields.actors), SOMEBODY);
  }
  for (const { assignment } of [...definition.swimlanes, ...graph.tasks()])
    for (const script of [assignment?.actor, assignment?.pool]) offer(alone(script), SOMEBODY);
  for (const name of definition.needs ?? []) offer(name, 'text');

  const { scope, swimlanes } = definition;
  if (!scope)
    return Object.fromEntries(
      [...samples].filter(([name]) => !known.includes(name) && !swimlanes.some((lane) => lane.name === name)),
    );
  return Object.fromEntries(
    scope.variables.flatMap(({ name, type = 'String' }) => {
      const value = samples.get(name) ?? sampleOf(type) ?? { $type: simpleName(type) };
      return Object.hasOwn(scope.initial ?? {}, name) ? [] : [[name, value]];
    }),
  );
}
