/** Parameter files, in YAML or JSON. */
import { Document, visit } from 'yaml';
import type { z } from 'zod';
import type { Diagnostics, Position } from '../../model/diagnostics';
import { hintFor } from '../../model/spelling';
import { parseYaml, type Item } from '../../readers/tosca/yaml';
import type { Outline } from '../rehearsal/outline';
import type { NodeSetup, Setup } from '../results';
import { layered, type Scenario } from './scenario';
import { nodeParameters, parameters, resourceParameters, type Objection } from './schema';

function objectionsTo(issue: z.core.$ZodIssue): Objection[] {
  const path = issue.path.map(String);
  if (issue.code !== 'unrecognized_keys') {
    const [, message = issue.message, hint] = /^(.*?\.) ([A-Z].*)$/s.exec(issue.message) ?? [];
    return [{ path, message: message.replace(/\.?$/, '.'), hint: `${hint ?? 'See docs/simulation.md'}.` }];
  }
  const { shape } =
    path[0] === 'nodes' ? nodeParameters : path[0] === 'resources' ? resourceParameters : parameters;
  return issue.keys.map((key) => ({
    path: [...path, key],
    isAboutKey: true,
    message: `There is no parameter "${key}" here.`,
    hint: hintFor(key, Object.keys(shape)),
  }));
}

function placeOf(root: Item, { path, isAboutKey }: Objection): Position {
  let item = root;
  for (const key of path) item = (item.value instanceof Map ? item.value.get(key) : undefined) ?? item;
  return isAboutKey === true || item.isMap ? item.keyAt : item.at;
}

/** Puts a file's parameters over a scenario, and reports what is wrong with them where it stands. */
export function readParameterFile(
  content: Uint8Array | string,
  under: Scenario,
  outline: Outline,
  diagnostics: Diagnostics,
): Scenario {
  const root = parseYaml(content, { diagnostics, tree: undefined });
  if (!root) return under;
  const { data, error } = parameters.safeParse(root.json() ?? {});
  const objections = error?.issues.flatMap(objectionsTo) ?? [];
  const scenario = data ? layered(under, data, outline, objections) : under;
  for (const each of objections)
    if (each.isAboutKey) diagnostics.error('unknown-reference', placeOf(root, each), each.message, each.hint);
    else diagnostics.error('invalid-value', placeOf(root, each), each.message, each.hint);
  return scenario;
}

/** By name where no other has it, and else by id. */
function keyed<T extends { id: string; name: string }>(
  items: readonly T[],
  all: readonly { id: string; name: string }[],
  valueOf: (item: T) => unknown,
): Map<string, unknown> {
  const isUnique = ({ id, name }: T): boolean =>
    !all.some((other) => other.id !== id && (other.name === name || other.id === name));
  return new Map(items.map((item) => [isUnique(item) ? item.name : item.id, valueOf(item)]));
}

const percent = (share: number): string => `${Number((share * 100).toFixed(4))}%`;

function written({
  duration,
  resources = [],
  cost,
  costPerHour,
  probability,
  repeats,
  branches,
}: NodeSetup): object {
  return {
    duration: duration ?? undefined,
    resource: new Set(resources).size === 1 ? resources[0] : undefined,
    cost: cost || undefined,
    costPerHour: costPerHour || undefined,
    probability: typeof probability === 'number' ? percent(probability) : undefined,
    repeats,
    branches: branches?.every((each) => each.probability !== null)
      ? keyed(branches, branches, (each) => percent(each.probability ?? 0))
      : undefined,
  };
}

/** A file that states all of a setup, to begin one's own from. */
export function parameterFileOf(setup: Setup, outline: Outline): string {
  const { name, seed, instances, period, arrivals, arrivalHoursPerDay, currency, resources } = setup;
  const all = [...outline.parts].map(([id, { label }]) => ({ id, name: label }));
  const nodes = setup.nodes.filter((node) => !/^\{("duration":"0")?\}$/.test(JSON.stringify(written(node))));
  const document = new Document({
    name,
    seed,
    instances,
    period: period ?? undefined,
    arrivals,
    arrivalHoursPerDay,
    currency: currency ?? undefined,
    resources: new Map(resources.map(({ name: key, ...rest }) => [key, rest])),
    nodes: keyed(nodes, all, written),
  });
  // A line for each resource and node.
  visit(document, { Map: (_, map, path) => void (map.flow = path.length > 3) });
  return document.toString({ lineWidth: 0 });
}
