import { keyOf } from './coordinates';
import type { Dependency } from './poms';

/** `edges` has what each artifact depends on, the root's first. */
export function reportCircle(edges: ReadonlyMap<string, Dependency[]>): void {
  const cleared = new Set<string>();
  const leadsRound = (way: string[]): boolean => {
    const key = way.at(-1) ?? '';
    for (const dependency of cleared.has(key) ? [] : (edges.get(key) ?? [])) {
      const { at, diagnostics } = dependency;
      const next = keyOf(dependency);
      if (way.includes(next)) {
        const circle = [...way.slice(way.indexOf(next)), next].join(' → ');
        diagnostics.error(
          'circular-dependency',
          at,
          `The dependencies go round in a circle: ${circle}.`,
          'Move what they need of each other into a kjar of its own.',
        );
        return true;
      }
      if (leadsRound([...way, next])) return true;
    }
    cleared.add(key);
    return false;
  };
  leadsRound([...edges.keys()].slice(0, 1));
}
