/** Makes the choices of simulated instances by chance, and counts where their tokens go. */
import type { Environment } from '../../engine/messages';
import type { Pilot } from '../../engine/pilot';
import type { Token } from '../../engine/state';
import type { Definition, Flow, Node } from '../../model/definition';
import { isFlowNode } from '../../model/flow';
import { Random } from '../parameters/random';
import type { Outline, Part } from '../rehearsal/outline';
import { environmentFor, type Stage } from '../rehearsal/rehearsal';
import { someOf, type Way } from '../rehearsal/splits';
import { leavingPart, standIn } from '../rehearsal/stand-in';
import type { Setup } from '../results';
import { isSingleFile } from './single-file';
import { Pool, Station } from './stations';

export class Dice implements Pilot, Stage {
  readonly pools: Pool[];
  readonly stations: ReadonlyMap<string, Station>;
  readonly definition: Definition;
  readonly repeats: number;
  readonly environment: Environment = environmentFor(this);
  /** By id, how often each flow has been taken. */
  readonly traffic = new Map<string, { count: number }>();

  /** How much later than the clock the last step has left its instance, by the delays that it has run through. */
  lag = 0;

  private readonly starts: Random;
  private readonly oddsOfStarts: number[];
  /** The timers that the engine keeps, whose time no task stands for. */
  private readonly timers: ReadonlySet<string>;

  constructor(
    readonly outline: Outline,
    setup: Setup,
  ) {
    const setups = new Map(setup.nodes.map((node) => [node.id, node]));
    this.pools = setup.resources.map((resource) => new Pool(resource));
    const poolsNamed = (names: string[] = []): Pool[] =>
      names.flatMap((name) => this.pools.filter((pool) => pool.setup.name === name));
    this.stations = new Map(
      [...outline.parts].map(([id, part]) => [
        id,
        new Station(part, setups.get(id), poolsNamed(setups.get(id)?.resources), setup.seed),
      ]),
    );
    const parts = [...outline.parts.values()];
    for (const way of parts.flatMap(({ ways }) => ways)) this.traffic.set(way.id, { count: 0 });
    const repeatsOf = (node: Node): number =>
      [node, ...outline.graph.groupsAround(node)].reduce(
        (all, { id }) => all * (setups.get(id)?.repeats ?? 1),
        1,
      );
    this.repeats = parts.reduce((most, { node }) => Math.max(most, repeatsOf(node)), 1);
    this.starts = new Random(setup.seed, 'start');
    this.oddsOfStarts = outline.starts.map(({ node }) => this.probabilityOf(node));
    const tempted = parts.filter(({ role, node }) => role === 'event' && this.probabilityOf(node) > 0);
    const hosts = new Set(tempted.map((part) => outline.hostOf(part)?.id));
    for (const station of isSingleFile(outline) ? this.stations.values() : []) {
      const { part, pools } = station;
      station.isDelay =
        pools.length === 0 && isFlowNode(part.node) && part.cause === undefined && this.holds(part, hosts);
    }
    const holds = (part: Part): boolean => !this.station(part.node.id).isDelay && this.holds(part, hosts);
    this.timers = new Set(
      parts.flatMap((part) => (part.role === 'timer' && !holds(part) ? part.node.id : [])),
    );
    this.definition = standIn(outline, {
      holds,
      isByChance: ({ node }) => typeof setups.get(node.id)?.probability === 'number',
      repeats: ({ node }) => setups.get(node.id)?.repeats ?? 1,
      hasClock: true,
    });
  }

  station(id: string): Station {
    return this.stations.get(id) as Station;
  }

  start(): Node | undefined {
    const { starts } = this.outline;
    return starts[starts.length > 1 ? this.starts.weighted(this.oddsOfStarts) : 0]?.node;
  }

  probabilityOf({ id }: Node): number {
    return this.station(id).setup?.probability ?? 0;
  }

  happens(event: Node, left: number): boolean {
    return this.station(event.id).choices.next() * left < this.probabilityOf(event);
  }

  choose(node: Node): Flow[] | undefined {
    const split = leavingPart(this.outline, node)?.split;
    if (!split) return undefined;
    const { odds, choices } = this.station(split.node.id);
    if (!odds) return undefined;
    const one = (): Way => split.options[choices.weighted(odds)] as Way;
    return split.takes === 'one'
      ? [one()]
      : someOf(split, (_, index) => choices.next() < (odds[index] ?? 0), one);
  }

  entered({ id }: Node): void {
    const station = this.stations.get(id);
    if (!station) return;
    station.visits += 1;
    if (!station.isDelay) return;
    const length = station.draw();
    this.lag += length;
    station.worked += length;
    station.waits.add(0);
  }

  took(flow: Flow, from: Node, token: Token): void {
    const traffic = this.traffic.get(flow.id ?? '');
    if (traffic) traffic.count += 1;
    const stay = this.environment.now - token.enteredAt;
    if (stay === 0 || !this.timers.has(from.id)) return;
    const station = this.station(from.id);
    station.worked += stay;
    station.waits.add(0);
  }

  /** Work that takes no time needs a task only for an event by chance to have its draw. `undefined` hosts the process's. */
  private holds({ role, node }: Part, hosts: ReadonlySet<string | undefined>): boolean {
    const { setup, pools } = this.station(node.id);
    if (role === 'timer') return typeof setup?.duration === 'string';
    if (role !== 'automatic' && role !== 'end') return role === 'person' || role === 'wait';
    const around = [node, ...this.outline.graph.groupsAround(node), undefined];
    return (
      !/^0s?$/.test(setup?.duration ?? '0') ||
      pools.length > 0 ||
      (isFlowNode(node) && role !== 'end' && around.some((each) => hosts.has(each?.id)))
    );
  }
}
