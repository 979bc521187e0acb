/** Finds the policies in a file of them, and in a TOSCA topology. What their properties mean is not judged here. */
import type { Diagnostics, Position } from '../../model/diagnostics';
import type { JsonObject } from '../../model/json';
import { baseName, type SourceFile } from '../source-file';
import { valueOf } from '../tosca/functions';
import type { Imports } from '../tosca/imports';
import { hintFor } from '../../model/spelling';
import { parseYaml, type Item } from '../tosca/yaml';

export interface WrittenPolicy {
  name: string;
  source: SourceFile;
  at: Position;
  properties: JsonObject;
  /** Where each property is written. */
  items: Map<string, Item>;
}

export interface Topology {
  name: string;
  topology: Item;
  imports: Imports;
  /** It then makes the processes `NAME.run` and `NAME.cancel`. */
  hasJobs: boolean;
}

const POLICY_TYPE = 'org.alien4cloud.rmsscheduling.policies.RMSScheduleWorkflowPolicy';
const TOP_KEYS = ['windows', 'policies', 'metricEventTtl'];

function written(name: string, source: SourceFile, at: Position, items: Map<string, Item>): WrittenPolicy {
  return {
    name,
    source,
    at,
    items,
    properties: Object.fromEntries([...items].map(([key, item]) => [key, item.json()])),
  };
}

/** The file has policies by name under `windows`, or is the properties of one, which is named after it. */
export function readPolicyFile(
  source: SourceFile,
  diagnostics: Diagnostics,
): { policies: WrittenPolicy[]; ttl?: Item } {
  const root = parseYaml(source.content, { diagnostics, tree: undefined });
  const entries = root?.entries() ?? [];
  if (!root || entries.length === 0) return { policies: [] };
  if (!entries.some(([key]) => TOP_KEYS.includes(key)))
    return {
      policies: [written(baseName(source.name).replace(/\.\w+$/, ''), source, root.at, new Map(entries))],
    };
  for (const [key, { keyAt }] of entries)
    if (!TOP_KEYS.includes(key))
      diagnostics.error(
        'invalid-policy',
        keyAt,
        `"${key}" cannot stand at the top of this file.`,
        hintFor(key, TOP_KEYS),
      );
  const policies = ['windows', 'policies']
    .flatMap((key) => root.get(key)?.named() ?? [])
    // As it would stand in a topology, or without that wrapping.
    .map(([name, item]) =>
      written(name, source, item.keyAt, new Map((item.get('properties') ?? item).entries())),
    );
  return { policies, ttl: root.get('metricEventTtl') };
}

/** Each is named after its topology too, since two topologies can have a policy of one name. */
export function readToscaPolicies(source: SourceFile, context: Topology): WrittenPolicy[] {
  const { name: prefix, topology, imports, hasJobs } = context;
  return (topology.get('policies')?.named() ?? []).flatMap(([name, given, holder]) => {
    const item = given.isMap ? given : (holder ?? given);
    const defaults = defaultsOf(item, imports);
    if (!defaults) return [];
    const items = new Map([...defaults, ...(item.get('properties')?.entries() ?? [])]);
    for (const [key, value] of items) {
      const found = resolved(value, topology);
      if (found) items.set(key, found);
      else return [];
    }
    const policy = written(`${prefix}.${name}`, source, given.keyAt, items);
    const { workflow_name: workflow, task_queue } = policy.properties;
    if (hasJobs && task_queue === undefined && (workflow === 'run' || workflow === 'cancel'))
      policy.properties.workflow_name = `${prefix}.${workflow}`;
    return policy;
  });
}

/** What its types give it. Undefined if it is no policy of schedule windows. */
function defaultsOf(policy: Item, imports: Imports): [string, Item][] | undefined {
  const types = imports.section('policy_types');
  const layers = new Set<Item>();
  for (let type = policy.get('type')?.text(); type !== POLICY_TYPE;) {
    const layer = types.get(type ?? '');
    if (!layer || layers.has(layer)) {
      if (policy.get('properties')?.get('cron_expression') ?? /schedul/i.test(type ?? ''))
        policy.diagnostics.warning(
          'not-run',
          (policy.get('type') ?? policy).at,
          'Tokenway does not know the type of this policy, so it will launch nothing.',
          `Use ${POLICY_TYPE}, or a type that derives from it.`,
        );
      return undefined;
    }
    layers.add(layer);
    type = layer.get('derived_from')?.text();
  }
  return [...layers]
    .reverse()
    .flatMap((layer) => layer.get('properties')?.entries() ?? [])
    .flatMap(([key, definition]): [string, Item][] =>
      [valueOf(definition) ?? []].flat().map((value) => [key, value]),
    );
}

/** A policy is there before any instance, so of the functions only `get_input` with a default has a value. */
function resolved(item: Item, topology: Item): Item | undefined {
  const [first, other] = item.isMap ? item.entries() : [];
  const [name = '', argument] = first ?? [];
  if (other || !/^\$?(get_\w+|concat|join|token)$/.test(name)) return item;
  const input = name.endsWith('get_input') ? topology.get('inputs')?.get(argument?.text() ?? '') : undefined;
  const value = input && valueOf(input);
  if (!value)
    item.diagnostics.error(
      'unsupported-function',
      item.at,
      'This has no value when the policy is deployed.',
      'Write the value, or use get_input for an input that has a default.',
    );
  return value;
}
