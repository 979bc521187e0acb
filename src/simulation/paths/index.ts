/** Every way through a process. The engine itself is run once for each, so they are the ways that an instance can go. */
import { figure } from '../../engine/limits';
import { isFlowNode } from '../../model/flow';
import { MAX_SEARCH, USUAL_PATHS } from '../limits';
import type { Outline } from '../rehearsal/outline';
import { standIn } from '../rehearsal/stand-in';
import type { Path, Paths } from '../results';
import { Loops } from './loops';
import { Walk, type Choice, type Terrain } from './walk';

function terrainOf(outline: Outline): Terrain {
  const parts = [...outline.parts.values()];
  const hasEvents = parts.some(({ role }) => role === 'event');
  const definition = standIn(outline, {
    // Waiting is what lets an event happen, and lets other branches go on before one ends them.
    holds: ({ role, node }) =>
      role === 'automatic' || role === 'end'
        ? isFlowNode(node) && (hasEvents || node.kind === 'throw')
        : role === 'person' || role === 'wait' || role === 'timer',
    isByChance: ({ cause }) => cause !== 'process',
    repeats: () => 1,
    hasClock: false,
  });
  const ids = parts.flatMap(({ node, ways }) => [node.id, ...ways.map(({ id }) => id)]);
  const numbers = new Map(ids.map((id, index) => [id, index + 1]));
  return { outline, definition, loops: new Loops(outline), met: new Set(), numbers };
}

/** Makes the list that of the next walk. False when there is none. */
function advance(choices: Choice[]): boolean {
  for (let last = choices.at(-1); last; last = choices.at(-1)) {
    if (++last.taken < last.of) return true;
    choices.pop();
  }
  return false;
}

function partsOf({ nodes, flows }: Path): string[] {
  return [...new Set([...nodes, ...flows.map(({ id }) => `\0${id}`)])].sort();
}

/** A walk that had to go round again is a path only if it shows something that no other does. */
function withEndless(paths: readonly Path[], endless: Iterable<Path>): Path[] {
  const shown = new Set(paths.flatMap(partsOf));
  const telling = [...endless].filter((path) => {
    const { size } = shown;
    for (const id of partsOf(path)) shown.add(id);
    return shown.size > size;
  });
  return [...paths, ...telling];
}

/** Two ways that have the same nodes and flows, in whatever order, count as one. */
export function findPaths(outline: Outline, limit = USUAL_PATHS): Paths {
  const terrain = terrainOf(outline);
  const [ending, endless] = [new Map<string, Path>(), new Map<string, Path>()];
  const choices: Choice[] = [];
  let [effort, isWhole] = [0, false];
  while (!isWhole && ending.size <= limit && endless.size <= USUAL_PATHS && effort <= MAX_SEARCH) {
    const walk = new Walk(terrain, choices);
    const path = walk.run();
    const [found, key] = [path.outcome === 'endless' ? endless : ending, partsOf(path).join('\n')];
    if (!walk.isRepeat && !found.has(key)) found.set(key, path);
    effort += path.nodes.length;
    isWhole = !advance(choices);
  }
  const all = withEndless([...ending.values()], endless.values());
  const cutShort =
    all.length > limit
      ? `The list stops at the limit of ${figure(limit)} path${limit === 1 ? '' : 's'}. There are more.`
      : isWhole
        ? null
        : `The search stops at the limit of ${effort > MAX_SEARCH ? `${figure(MAX_SEARCH)} steps` : `${figure(USUAL_PATHS)} ways that never end`}. There may be more paths.`;
  return {
    process: outline.definition.name,
    items: all.slice(0, limit).sort((a, b) => a.nodes.length - b.nodes.length),
    names: Object.fromEntries([...outline.parts].map(([id, { label }]) => [id, label])),
    cutShort,
  };
}
