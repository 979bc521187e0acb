/** Parameters in layers, each over the one before: BPSim's, a file's, and those of a scenario to compare. */
import { quoted } from '../../model/diagnostics';
import { hintFor } from '../../model/spelling';
import type { Outline, Part } from '../rehearsal/outline';
import type { Split } from '../rehearsal/splits';
import { shareText } from '../wording';
import type { NodeParameters, Objection, Parameters, ResourceParameters } from './schema';

export interface StatedNode extends Omit<NodeParameters, 'branches'> {
  /** For each option of its split. */
  branches?: number[];
}

/** What has been stated, by the ids of nodes. */
export interface Scenario extends Omit<Parameters, 'nodes' | 'resources'> {
  nodes: ReadonlyMap<string, StatedNode>;
  resources: ReadonlyMap<string, ResourceParameters>;
}

export const NOTHING_STATED: Scenario = { nodes: new Map(), resources: new Map() };

/** The parameters that mean something for a node. */
export function fieldsOf({ role, split, repeats }: Part, { starts }: Outline): (keyof NodeParameters)[] {
  const takesTime = role !== 'event' && role !== 'start' && role !== 'routing';
  return [
    ...(takesTime ? (['duration', 'cost', 'costPerHour'] as const) : []),
    ...(role === 'person' || role === 'automatic' ? (['resource'] as const) : []),
    ...(role === 'event' || (role === 'start' && starts.length > 1) ? (['probability'] as const) : []),
    ...(repeats === undefined ? [] : (['repeats'] as const)),
    ...(split ? (['branches'] as const) : []),
  ];
}

export function resourcesOf({ teams }: Part, { resource }: StatedNode = {}): string[] {
  return resource === undefined ? teams : teams.length > 0 ? teams.map(() => resource) : [resource];
}

type Complain = (objection: Objection) => void;

function optionsCalled(key: string, { options }: Split, outline: Outline): number[] {
  for (const nameOf of [
    (way) => way.id,
    (way) => outline.labelOf(way),
    (way) => way.to,
    (way) => outline.part(way.to).label,
  ] satisfies ((way: Split['options'][number]) => string)[]) {
    const found = options.flatMap((way, index) => (nameOf(way) === key ? index : []));
    if (found.length > 0) return found;
  }
  return [];
}

/** Where one branch is taken, those that are not named share what is left, in the proportions that they had. */
function branchesOver(
  earlier: readonly number[],
  given: Record<string, number>,
  { label }: Part,
  split: Split,
  outline: Outline,
  complain: Complain,
): number[] {
  const named = new Map<number, number>();
  for (const [key, probability] of Object.entries(given)) {
    const found = optionsCalled(key, split, outline);
    if (found.length === 1) named.set(found[0] ?? 0, probability);
    else
      complain({
        path: [key],
        isAboutKey: true,
        message: `"${label}" has ${found.length > 1 ? 'several branches called' : 'no branch'} "${key}"${split.takes === 'some' && found.length === 0 ? ' with a condition' : ''}.`,
        hint:
          found.length > 1
            ? `Use one of the ids ${quoted(found.map((index) => split.options[index]?.id ?? ''))}.`
            : hintFor(
                key,
                split.options.map((way) => outline.labelOf(way)),
              ),
      });
  }
  if (split.takes === 'some') return earlier.map((each, index) => named.get(index) ?? each);
  const sum = [...named.values()].reduce((a, b) => a + b, 0);
  const others = earlier.filter((_, index) => !named.has(index));
  if (sum > 1.011 || (others.length === 0 && sum < 0.989))
    complain({
      path: [],
      message: `The branches of "${label}" add up to ${shareText(sum)}, and one of them is taken each time.`,
      hint: 'Make them add up to 100%, or leave one out for it to get the rest.',
    });
  const before = others.reduce((a, b) => a + b, 0);
  const share = (each: number): number => (before > 0 ? each / before : 1 / others.length);
  return earlier.map((each, index) => named.get(index) ?? Math.max(1 - sum, 0) * share(each));
}

/** A name stands for all the nodes that have it. */
function partsCalled(key: string, outline: Outline): Part[] {
  const byId = outline.parts.get(key);
  return byId ? [byId] : [...outline.parts.values()].filter(({ label }) => label === key);
}

function withoutAbsent<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}

/** Puts a layer over a scenario. What does not fit the process is added to `objections`. */
export function layered(
  under: Scenario,
  layer: Parameters,
  outline: Outline,
  objections: Objection[],
): Scenario {
  const nodes = new Map(under.nodes);
  for (const [key, { branches, ...given }] of Object.entries(layer.nodes ?? {})) {
    const complain: Complain = (objection) =>
      objections.push({ ...objection, path: ['nodes', key, ...objection.path] });
    const parts = partsCalled(key, outline);
    const [first] = parts;
    if (!first) {
      const known = [...outline.parts.values()].filter((part) => fieldsOf(part, outline).length > 0);
      const hint = hintFor(key, new Set(known.map(({ label }) => label)));
      complain({ path: [], isAboutKey: true, message: `The process has no node "${key}".`, hint });
      continue;
    }
    const fields = new Set<string>(parts.flatMap((part) => fieldsOf(part, outline)));
    for (const field of Object.keys(withoutAbsent({ ...given, branches })).filter(
      (each) => !fields.has(each),
    ))
      complain({
        path: [field],
        isAboutKey: true,
        message: `"${first.label}" cannot have "${field}".`,
        hint: fields.size > 0 ? `It can have ${quoted(fields)}.` : 'It takes no time and makes no choice.',
      });
    for (const part of parts) {
      const { split, node } = part;
      const earlier = nodes.get(node.id);
      const own: string[] = fieldsOf(part, outline);
      const stated: StatedNode = {
        ...earlier,
        ...Object.fromEntries(Object.entries(withoutAbsent(given)).filter(([field]) => own.includes(field))),
      };
      if (branches && split)
        stated.branches = branchesOver(
          earlier?.branches ?? split.usual,
          branches,
          part,
          split,
          outline,
          (each) => complain({ ...each, path: ['branches', ...each.path] }),
        );
      nodes.set(node.id, stated);
    }
  }

  const resources = new Map(under.resources);
  const used = new Set([...outline.parts].flatMap(([id, part]) => resourcesOf(part, nodes.get(id))));
  for (const [name, given] of Object.entries(layer.resources ?? {})) {
    resources.set(name, { ...resources.get(name), ...withoutAbsent(given) });
    if (!used.has(name))
      objections.push({
        path: ['resources', name],
        isAboutKey: true,
        message: `No node is done by "${name}".`,
        hint: hintFor(name, used, 'Make it the "resource" of a node.'),
      });
  }
  // A count that is stated over a period, or a period over a count, takes its place.
  const extent =
    layer.instances !== undefined || layer.period !== undefined
      ? { instances: undefined, period: undefined }
      : {};
  return { ...under, ...extent, ...withoutAbsent(layer), nodes, resources };
}
