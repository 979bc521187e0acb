/**
 * Writes the state as JSON and reads it back. The state is a graph, so three kinds of object become
 * references: parts of the definition (`$at`, a path into it), entities such as tokens and tasks
 * (`$entity`, an index into a table), and variables (`$scope`), which are packed together so that
 * shared values stay shared.
 */
import type { Definition, Node } from '../model/definition';
import { isFlowNode } from '../model/flow';
import { graphOf } from '../model/graph';
import { isJsonObject, mapValues, type Json, type JsonObject } from '../model/json';
import { pack, unpack, type Packed } from '../model/packing';
import type { Variables } from '../model/values';
import { Session } from '../rules/session';
import { savedMemory } from './rules/session';
import { SCHEMA_VERSION, type InstanceState } from './state';

export interface Snapshot {
  state: JsonObject;
  entities: JsonObject[];
  variables: Packed;
}

const pathsByDefinition = new WeakMap<Definition, Map<unknown, string>>();

export function pathsIn(definition: Definition): Map<unknown, string> {
  let paths = pathsByDefinition.get(definition);
  if (paths) return paths;
  pathsByDefinition.set(definition, (paths = new Map<unknown, string>([[definition, '']])));
  // A map also visits what is added while it is being gone through.
  for (const [part, path] of paths) {
    for (const [key, child] of Object.entries(part as object)) {
      const isUserData = key === 'fields' && 'className' in (part as object);
      if (typeof child === 'object' && child !== null && !isUserData && !paths.has(child))
        paths.set(child, `${path}/${key}`);
    }
  }
  const graph = graphOf(definition);
  for (const [index, node] of definition.nodes.entries())
    if (isFlowNode(node)) paths.set(graph.node(node.id), `/nodes/${index}`);
  return paths;
}

/** These carry users' JSON, in which a key could pass for one of our references. */
const VERBATIM = new Set(['change', 'answers', 'event', 'particulars']);

export function save(definition: Definition, state: InstanceState): Snapshot {
  const paths = pathsIn(definition);
  const entities = new Map<object, number>();
  const scopes = new Map<Variables, number>();
  const indexIn = <T>(table: Map<T, number>, item: T): number =>
    table.get(item) ?? table.set(item, table.size).size - 1;

  const writeFields = (object: object): JsonObject =>
    Object.fromEntries(
      Object.entries(object).flatMap(([key, value]) =>
        value === undefined ? [] : [[key, VERBATIM.has(key) ? (value as Json) : write(value)]],
      ),
    );
  const write = (value: unknown): Json => {
    if (typeof value !== 'object' || value === null) return value as Json;
    const path = paths.get(value);
    if (path !== undefined) return { $at: path };
    if (value instanceof Session) return writeFields(savedMemory(value));
    if (value instanceof Map) return { $scope: indexIn(scopes, value as Variables) };
    if (Array.isArray(value)) return value.map(write);
    return 'entity' in value ? { $entity: indexIn(entities, value) } : writeFields(value);
  };

  const written = writeFields(state);
  const table: JsonObject[] = [];
  for (const entity of entities.keys()) table.push(writeFields(entity));
  return { state: written, entities: table, variables: pack([...scopes.keys()]) };
}

export function partAt(definition: Definition, path: string): unknown {
  const found = path
    .split('/')
    .slice(1)
    .reduce<unknown>((part, key) => (part as Record<string, unknown>)[key], definition);
  const node = found as Node;
  return /^\/nodes\/\d+$/.test(path) && isFlowNode(node) ? graphOf(definition).node(node.id) : found;
}

/** With `partFor`, the snapshot may be one of another definition. */
export function restore(
  definition: Definition,
  snapshot: Snapshot,
  partFor = (path: string): unknown => partAt(definition, path),
): InstanceState {
  if (snapshot.state.schema !== SCHEMA_VERSION) {
    throw new Error(
      `The instance was saved in schema ${JSON.stringify(snapshot.state.schema)}, and this release reads ${SCHEMA_VERSION}. Upgrade the worker.`,
    );
  }
  const scopes = unpack(snapshot.variables);
  const entities = snapshot.entities.map(() => ({}));

  const readFields = (json: JsonObject): object =>
    mapValues(json, (value, key) => (VERBATIM.has(key) ? value : read(value)));
  const read = (json: Json): unknown => {
    if (Array.isArray(json)) return json.map(read);
    if (!isJsonObject(json)) return json;
    if (typeof json.$entity === 'number') return entities[json.$entity];
    if (typeof json.$scope === 'number') return scopes[json.$scope];
    return typeof json.$at === 'string' ? partFor(json.$at) : readFields(json);
  };

  snapshot.entities.forEach((json, index) => Object.assign(entities[index] ?? {}, readFields(json)));
  return readFields(snapshot.state) as InstanceState;
}
