/** What has been typed over a setup, and the parameters that this makes. The gateway alone reads and checks the values. */
import type { NodeSetup, ResourceSetup, Setup } from '../../simulation/results';

/** The keys that lead to a parameter, such as `['nodes', 'review', 'duration']`. */
export type Place = readonly string[];

/** By {@link keyOf} a place. An empty text leaves the parameter as it was. */
export type Edits = ReadonlyMap<string, string>;

export const SECOND_NAME = 'alternative';

export function keyOf(place: Place): string {
  return JSON.stringify(place);
}

/** In the uppermost of the layers that has it. */
export function typedAt(place: Place, layers: readonly Edits[]): string | undefined {
  return layers.map((edits) => edits.get(keyOf(place))?.trim()).findLast(Boolean);
}

/** As a problem document names a field of the body. */
export function fieldOf(layer: number, place: Place): string {
  const steps = place.map((key) => (/^[\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`));
  return (layer === 0 ? 'parameters' : 'compare') + steps.join('');
}

/** Those that the nodes use, once some have been given to others. */
export function resourcesOf({ nodes, resources }: Setup, layers: readonly Edits[]): ResourceSetup[] {
  const names = nodes.flatMap(
    ({ id, resources: own }) => typedAt(['nodes', id, 'resource'], layers) ?? own ?? [],
  );
  return [...new Set(names)].map(
    (name) =>
      resources.find((each) => each.name === name) ?? { name, staff: 1, hoursPerDay: 24, costPerHour: 0 },
  );
}

/** The percentage of each branch. Where one is taken, those that were not typed share what is left, as they will in the run. */
export function percentagesOf(
  { id, takes, branches = [] }: NodeSetup,
  layers: readonly Edits[],
): (number | null)[] {
  return layers.reduce(
    (before, edits) => {
      const typed = branches.map((branch) =>
        parseFloat(typedAt(['nodes', id, 'branches', branch.id], [edits]) ?? ''),
      );
      if (typed.every(Number.isNaN)) return before;
      const sum = (values: (number | null)[]): number =>
        values.reduce((all: number, each) => all + (each || 0), 0);
      const others = before.filter((_, index) => Number.isNaN(typed[index]));
      const share = (each: number | null): number =>
        sum(others) > 0 ? (each ?? 0) / sum(others) : 1 / others.length;
      const rest = Math.max(100 - sum(typed), 0);
      return before.map((each, index) =>
        Number.isNaN(typed[index]) ? (takes === 'one' ? rest * share(each) : each) : (typed[index] ?? null),
      );
    },
    branches.map(({ probability }) => probability && probability * 100),
  );
}

/** Of the uppermost layer. */
export function parametersOf(setup: Setup, layers: readonly Edits[]): object {
  const used = resourcesOf(setup, layers).map(({ name }) => name);
  const record = (): Record<string, unknown> => Object.create(null) as Record<string, unknown>;
  const parameters = record();
  for (const [key, typed] of layers.at(-1) ?? []) {
    const place = JSON.parse(key) as string[];
    const [kind, owner = '', field] = place;
    const text = typed.trim();
    if (text === '' || (kind === 'resources' && !used.includes(owner))) continue;
    const isPercentage = field === 'probability' || field === 'branches';
    const last = place.pop() ?? '';
    const holder = place.reduce((outer, step) => (outer[step] ??= record()) as typeof outer, parameters);
    holder[last] = isPercentage && !text.endsWith('%') ? `${text}%` : text;
  }
  return parameters;
}

export function bodyOf(setup: Setup, layers: readonly Edits[]): { parameters: object; compare?: object } {
  return {
    parameters: parametersOf(setup, layers.slice(0, 1)),
    compare: layers.length > 1 ? parametersOf(setup, layers) : undefined,
  };
}
