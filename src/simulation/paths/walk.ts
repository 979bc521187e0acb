/** One way through a process: the engine runs it, with each choice read from a list or, past its end, the first. */
import type { Pilot } from '../../engine/pilot';
import type { Task } from '../../engine/state';
import type { Definition, Flow, Node } from '../../model/definition';
import type { Outline, Part } from '../rehearsal/outline';
import { environmentFor, Rehearsal } from '../rehearsal/rehearsal';
import { someOf, type Way } from '../rehearsal/splits';
import { leavingPart } from '../rehearsal/stand-in';
import type { Path } from '../results';
import type { Distances, Loops } from './loops';

export interface Choice {
  taken: number;
  of: number;
}

/** What the walks of one search share. */
export interface Terrain {
  outline: Outline;
  definition: Definition;
  loops: Loops;
  /** The situations in which a choice has come up. What can follow one is the same however it came about. */
  met: Set<string>;
  /** A number for each node and flow, which keeps those short. */
  numbers: ReadonlyMap<string, number>;
}

const LAPPED = new Error('It has been round this loop once.');

/** Waits for the process itself come after other work, and what ends the other tokens comes last. */
function turnOf({ node, cause }: Part): number {
  if (node.kind !== 'throw') return Number(cause === 'process');
  const kinds = node.results.map(({ kind }) => kind);
  return kinds.includes('terminate') ? 3 : kinds.includes('error') || kinds.includes('cancel') ? 2 : 0;
}

export class Walk implements Pilot {
  readonly nodes: string[] = [];
  /** It has come to a situation that another walk has been in. */
  isRepeat = false;

  private readonly ways: Way[] = [];
  private readonly closed = new Set<Way>();
  private readonly said: string[] = [];
  /** The joins in which a token waits. */
  private readonly joining = new Set<string>();
  private rehearsal: Rehearsal | undefined;
  private distances: Distances | undefined;
  private position = 0;
  /** The answers since a token last moved. */
  private sinceMove = '';
  private isLapped = false;

  constructor(
    private readonly terrain: Terrain,
    /** It adds those that it makes itself. */
    private readonly choices: Choice[],
  ) {}

  run(): Path {
    const { outline, definition } = this.terrain;
    const start = outline.starts[this.pick('', outline.starts.length)];
    if (start && outline.starts.length > 1) this.said.push(`Starts at ${start.label}`);
    const stage = {
      definition,
      repeats: 1,
      environment: environmentFor(this),
      happens: (event: Node) => this.happens(event),
    };
    const rehearsal = (this.rehearsal = new Rehearsal(stage, start?.node));
    const turn = ({ node }: Task): number => turnOf(outline.part(node?.id ?? ''));
    rehearsal.begin();
    while (!rehearsal.isGivenUp && !this.isRepeat) {
      const [next] = rehearsal.state.tasks
        .filter(({ closing }) => !closing)
        .sort((a, b) => turn(a) - turn(b));
      if (next) rehearsal.complete(next);
      else if (!rehearsal.rescue()) break;
    }
    const { outcome } = rehearsal;
    return {
      nodes: this.nodes,
      flows: this.ways.map(({ id, name, from, to }) => ({ id, name: name ?? null, from, to })),
      choices: this.said,
      outcome: outcome === 'stuck' && this.isLapped ? 'endless' : outcome,
    };
  }

  choose(node: Node): Flow[] | undefined {
    const part = leavingPart(this.terrain.outline, node);
    const split = part?.split;
    if (!split) return undefined;
    const { id } = node;
    const open = split.options.filter((way) => this.isOpen(way));
    const unused = split.options.filter((way) => !this.closed.has(way));
    // The shortest ways come first, so those are what a list that is cut short has.
    const options =
      open.length > 0
        ? open.sort((a, b) => this.distanceFrom(a.to) - this.distanceFrom(b.to) || 0)
        : unused.length > 0
          ? unused
          : split.options;
    const one = (): Way => options[this.pick(id, options.length)] as Way;
    const taken =
      split.takes === 'one'
        ? [one()]
        : someOf(
            split,
            (way) => (open.length > 0 ? open : unused).includes(way) && this.pick(id, 2) === 1,
            one,
          );
    this.said.push(`${part.label}: ${taken.map((way) => this.terrain.outline.labelOf(way)).join(' and ')}`);
    return taken;
  }

  entered(node: Node): void {
    const { outline } = this.terrain;
    if (!outline.parts.has(node.id)) return;
    // Nothing enters an event sub-process, or a super-state on the way to a node inside.
    for (const { id } of outline.graph.groupsAround(node).reverse())
      if (!this.nodes.includes(id)) this.nodes.push(id);
    if (this.joining.has(node.id)) this.nodes.splice(this.nodes.lastIndexOf(node.id), 1);
    if (node.kind === 'join' || (node.kind === 'gateway' && node.joins !== 'none')) this.joining.add(node.id);
    this.nodes.push(node.id);
  }

  took(flow: Flow, from: Node): void {
    if (flow.id === undefined) return;
    const way = flow as Way;
    const { closing, unhindered } = this.terrain.loops;
    if (this.closed.has(way)) this.stop();
    this.joining.delete(from.id);
    this.ways.push(way);
    this.sinceMove = '';
    if (!closing.has(way)) return;
    this.closed.add(way);
    this.distances = undefined;
    if (unhindered(way.to) === Infinity) this.stop();
  }

  /** Its token would go round for ever, or for a second time. The engine takes that for an incident, and goes on with the others. */
  private stop(): never {
    this.isLapped = true;
    throw LAPPED;
  }

  private distanceFrom(node: string): number {
    return (this.distances ??= this.terrain.loops.distancesWithout(this.closed))(node);
  }

  /** Not if each way from there to an end would go round a loop for a second time. */
  private isWorthGoingTo(node: string): boolean {
    return this.distanceFrom(node) < Infinity || this.terrain.loops.unhindered(node) === Infinity;
  }

  private isOpen(way: Way): boolean {
    return !this.closed.has(way) && this.isWorthGoingTo(way.to);
  }

  private happens({ id }: Node): boolean {
    const { outline } = this.terrain;
    if (!this.isWorthGoingTo(id) || this.pick(id, 2) === 0) return false;
    this.said.push(`${outline.part(id).label} happens`);
    return true;
  }

  private pick(node: string, of: number): number {
    if (of < 2) return 0;
    if (this.position === this.choices.length && !this.isRepeat) {
      const situation = this.situationAt(node);
      this.isRepeat = this.terrain.met.has(situation);
      this.terrain.met.add(situation);
      if (!this.isRepeat) this.choices.push({ taken: 0, of });
    }
    const taken = this.choices[this.position++]?.taken ?? 0;
    this.sinceMove += `${node}=${taken} `;
    return taken;
  }

  private situationAt(node: string): string {
    const { numbers } = this.terrain;
    const list = (ids: Iterable<string>): string =>
      Array.from(ids, (id) => String.fromCharCode(numbers.get(id) ?? 0))
        .sort()
        .join('');
    const tokens = this.rehearsal?.state.tokens.map((token) => token.node?.id ?? '') ?? [];
    const taken = list(new Set(this.ways.map(({ id }) => id)));
    return [node, this.sinceMove, list(tokens), taken, list(new Set(this.nodes))].join('\0');
  }
}
