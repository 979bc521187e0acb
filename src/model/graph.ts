import type { Action, Definition, Element, Flow, Node, TaskDefinition } from './definition';
import { constantOf } from './data';
import type { Trigger } from './events';
import { isFlowNode, withOneShape, type FlowNode } from './flow';

/** An action that hears an event, and the element that it belongs to. */
export interface Hearer {
  action: Action;
  owner: Element;
}

const NOBODY: readonly Hearer[] = [];
const graphs = new WeakMap<Definition, Graph>();

export function graphOf(definition: Definition): Graph {
  let graph = graphs.get(definition);
  if (!graph) graphs.set(definition, (graph = new Graph(definition)));
  return graph;
}

function changes(trigger: Trigger): boolean {
  const isNamed = trigger.kind === 'signal' || trigger.kind === 'message';
  return trigger.kind === 'condition' || (isNamed && constantOf(trigger.name) === undefined);
}

/** Answers questions about the shape of a definition. The engine takes its nodes from here: some are copies. */
export class Graph {
  /** Whether it has anything that must be looked at again after each change: an inclusive join, or an event that goes by variables. */
  readonly needsReview: boolean;

  private readonly nodes: ReadonlyMap<string, Node>;
  private readonly sources = new Map<string | undefined, string[]>();
  private readonly upstreams = new Map<Node, Map<string, Set<string>>>();
  private readonly ways = new Map<Node, Map<Node, string[]>>();
  private readonly downstreams = new Map<Node, Set<string>>();

  constructor(readonly definition: Definition) {
    this.nodes = new Map(
      definition.nodes.map((node) => [node.id, isFlowNode(node) ? withOneShape(node) : node]),
    );
    for (const { id, outgoing } of definition.nodes) {
      for (const { to } of outgoing) {
        const sources = this.sources.get(to) ?? [];
        if (sources.at(-1) !== id) sources.push(id);
        this.sources.set(to, sources);
      }
    }
    this.needsReview = definition.nodes.some(
      (node) => (node.kind === 'gateway' && node.joins === 'possible') || triggersOf(node).some(changes),
    );
  }

  node(id: string | undefined): Node | undefined {
    return id === undefined ? undefined : this.nodes.get(id);
  }

  /** For an id that the reader has checked. */
  flowNode(id: string | undefined): FlowNode {
    const node = this.node(id);
    if (!node) throw new Error(`The definition has no node "${id ?? ''}".`);
    return node as FlowNode;
  }

  /** The ids of the nodes that have a flow to it. */
  sourcesOf({ id }: Node): string[] {
    return this.sources.get(id) ?? [];
  }

  /** For each of a node's sources, the nodes from which a token can get to that source without passing the node. */
  upstreamOf(node: Node): ReadonlyMap<string, ReadonlySet<string>> {
    let upstream = this.upstreams.get(node);
    if (upstream) return upstream;
    upstream = new Map(this.sourcesOf(node).map((source) => [source, this.before(source, node.id)]));
    this.upstreams.set(node, upstream);
    return upstream;
  }

  /** Those of a node's sources that a token at another node can get to without passing it. */
  waysInto(node: Node, from: Node): readonly string[] {
    const known = this.ways.get(node) ?? new Map<Node, string[]>();
    const isSource = (id: string): boolean =>
      this.node(id)?.outgoing.some(({ to }) => to === node.id) ?? false;
    const ways = known.get(from) ?? [...this.after(from.id, node.id)].filter(isSource);
    this.ways.set(node, known.set(from, ways));
    return ways;
  }

  leadsTo(from: Node, to: Node): boolean {
    const downstream = this.downstreams.get(from) ?? this.after(from.id);
    this.downstreams.set(from, downstream);
    return downstream.has(to.id);
  }

  private before(id: string, barrier: string): Set<string> {
    // A set also visits what is added while it is being gone through.
    const found = new Set([id]);
    for (const each of found)
      for (const source of this.sources.get(each) ?? []) if (source !== barrier) found.add(source);
    return found;
  }

  private after(id: string, barrier?: string): Set<string> {
    const found = new Set([id]);
    for (const each of found)
      if (each !== barrier)
        for (const { to } of this.node(each)?.outgoing ?? []) if (to !== undefined) found.add(to);
    return found;
  }

  /** Finds a node by its id, or by a name that only it has. Scripts do not count, since nothing waits in one. */
  find(idOrName: string): Node | undefined {
    return this.lookUp(idOrName, ({ kind }) => kind !== 'script');
  }

  /** Likewise, among all nodes or those that `count`. */
  lookUp(idOrName: string, count: (node: Node) => boolean = () => true): Node | undefined {
    const named = [...this.nodes.values()].filter((node) => node.name === idOrName && count(node));
    return this.node(idOrName) ?? (named.length === 1 ? named[0] : undefined);
  }

  parentOf(element: Element): Element | undefined {
    return element === this.definition ? undefined : (this.node(element.parent) ?? this.definition);
  }

  /** The groups around a node, innermost first. */
  groupsAround(node: Node): Node[] {
    const groups: Node[] = [];
    for (let group = this.node(node.parent); group; group = this.node(group.parent)) groups.push(group);
    return groups;
  }

  firstIn(group: Node): Node | undefined {
    return this.definition.nodes.find((node) => node.parent === group.id);
  }

  /** The ways out of a node: its own flows, then those of the groups around it. */
  flowsFrom(node: Node): Flow[] {
    return node.parent === undefined
      ? node.outgoing
      : [node, ...this.groupsAround(node)].flatMap(({ outgoing }) => outgoing);
  }

  /** The node that a way out of `from` belongs to: that node, or a group around it. */
  ownerOf(flow: Flow, from: Node): Node {
    return from.parent === undefined
      ? from
      : (this.groupsAround(from).find(({ outgoing }) => outgoing.includes(flow)) ?? from);
  }

  flowNames(node: Node): string[] {
    return this.flowsFrom(node).flatMap((flow) => flow.name || []);
  }

  flowNamed(node: Node, name: string | undefined): Flow | undefined {
    return this.flowsFrom(node).find((flow) => flow.name === name);
  }

  /** A signal may name the node that it should reach instead of the flow. */
  flowNamedOrReaching(node: Node, name: string): Flow | undefined {
    return (
      this.flowNamed(node, name) ??
      node.outgoing.find(
        ({ id, to }) => this.node(to)?.name === name || (id !== undefined && (id === name || to === name)),
      )
    );
  }

  defaultFlow(node: Node): Flow | undefined {
    const flow = node.outgoing.find(({ condition, guard }) => !condition && !guard) ?? node.outgoing[0];
    const group = this.node(node.parent);
    return flow ?? (group && this.defaultFlow(group));
  }

  /** The actions that an event runs as it climbs from its source to the process. */
  hearers(source: Element, event: string): readonly Hearer[] {
    let found: Hearer[] | undefined;
    for (let owner: Element | undefined = source; owner; owner = this.parentOf(owner)) {
      for (const { event: heard, action } of owner.listeners ?? []) {
        if (heard === event && (owner === source || !action.ownEventsOnly))
          (found ??= []).push({ action, owner });
      }
    }
    return found ?? NOBODY;
  }

  tasks(): TaskDefinition[] {
    const ofNodes = this.definition.nodes.flatMap((node) =>
      node.kind === 'tasks' ? node.tasks : node.kind === 'start' && node.task ? [node.task] : [],
    );
    return [...ofNodes, ...this.definition.tasks];
  }

  /** Prefers the task of the given node, since names repeat between nodes. */
  taskNamed(name: string, near: Node | undefined): TaskDefinition | undefined {
    const named = this.tasks().filter((task) => task.name === name);
    return named.find((task) => task.parent === near?.id) ?? named[0];
  }

  actionNamed(name: string): Action | undefined {
    return this.definition.actions.findLast((action) => action.name === name);
  }
}

export function triggersOf(node: Node): readonly Trigger[] {
  return 'triggers' in node ? (node.triggers ?? []) : [];
}
