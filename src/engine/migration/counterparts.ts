/** For each part of a definition, the part that stands for it in another version. */
import type { Definition, Node } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { own } from '../../model/json';
import { partAt, pathsIn } from '../snapshot';

type Part = Record<string, unknown>;

/** A part as text, without its places in the file. */
function contentOf(part: unknown): string {
  return JSON.stringify(part, (key, value: unknown) => (key === 'at' ? undefined : value));
}

export function isSameContent(a: unknown, b: unknown): boolean {
  return contentOf(a ?? null) === contentOf(b ?? null);
}

/** Only items of one sort can stand for each other: the listeners of one event, say, timers apart from other actions. */
function sortOf({ event, action, kind }: Part): string {
  const does = (action as Part | undefined)?.kind;
  return JSON.stringify([event, action ? typeof does === 'string' && does.endsWith('-timer') && does : kind]);
}

function nameOf({ name, action }: Part): unknown {
  const inner = action as (Part & { timer?: Part }) | undefined;
  return name ?? inner?.name ?? inner?.timer?.name;
}

export class Counterparts {
  private readonly found = new Map<string, unknown>();
  private readonly pairings = new Map<Part[], Map<Part, Part>>();

  /** `ids` has the new id of each node that does not keep its own. */
  constructor(
    readonly from: Definition,
    readonly to: Definition,
    private readonly ids: ReadonlyMap<string, string>,
  ) {}

  idFor(id: string): string {
    return this.ids.get(id) ?? id;
  }

  node({ id }: Node): Node | undefined {
    return graphOf(this.to).node(this.idFor(id));
  }

  /** What is not a part of the old definition stands for itself. */
  of<T extends object>(part: T): T | undefined {
    const path = pathsIn(this.from).get(part);
    return path === undefined ? part : (this.at(path) as T | undefined);
  }

  /** By the old part's path, as a snapshot has it. */
  at(path: string): unknown {
    if (path === '') return this.to;
    if (!this.found.has(path)) this.found.set(path, this.find(path));
    return this.found.get(path);
  }

  oldAt(path: string): unknown {
    return partAt(this.from, path);
  }

  private find(path: string): unknown {
    const cut = path.lastIndexOf('/');
    const [outer, key] = [path.slice(0, cut), path.slice(cut + 1)];
    const [oldOuter, newOuter] = [this.oldAt(outer), this.at(outer)];
    if (outer === '/nodes') return this.node(this.oldAt(path) as Node);
    if (typeof newOuter !== 'object' || newOuter === null) return undefined;
    if (!Array.isArray(oldOuter)) return own(newOuter as Part, key);
    return this.pair(oldOuter as Part[], newOuter as Part[]).get(oldOuter[Number(key)] as Part);
  }

  /** Pairs the items of two lists by ever weaker likenesses. Those left over go by their order, if they are as many. */
  private pair(olds: Part[], news: Part[]): Map<Part, Part> {
    const known = this.pairings.get(olds);
    if (known) return known;
    const pairs = new Map<Part, Part>();
    const taken = new Set<Part>();
    const pairBy = (keyOf: (part: Part, isOld: boolean) => unknown): void => {
      const grouped = (parts: Part[], isOld: boolean): Map<string, Part[]> => {
        const groups = new Map<string, Part[]>();
        for (const part of parts) {
          const key = pairs.has(part) || taken.has(part) ? undefined : keyOf(part, isOld);
          if (key === undefined) continue;
          const group = JSON.stringify([sortOf(part), key]);
          groups.set(group, [...(groups.get(group) ?? []), part]);
        }
        return groups;
      };
      const candidates = grouped(news, false);
      for (const [group, parts] of grouped(olds, true)) {
        const matches = candidates.get(group) ?? [];
        if (matches.length !== parts.length) continue;
        for (const [index, match] of matches.entries()) {
          pairs.set(parts[index] as Part, match);
          taken.add(match);
        }
      }
    };
    pairBy(contentOf);
    pairBy(({ id }) => id);
    pairBy(nameOf);
    pairBy(({ to }, isOld) => (isOld && typeof to === 'string' ? this.idFor(to) : to));
    pairBy(() => 'the rest');
    this.pairings.set(olds, pairs);
    return pairs;
  }
}
