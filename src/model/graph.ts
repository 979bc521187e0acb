import type { Action, Definition, Element, Flow, Node, TaskDefinition } from './definition';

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

/** Answers questions about the shape of a definition. */
export class Graph {
  private readonly nodes: ReadonlyMap<string, Node>;

  constructor(readonly definition: Definition) {
    this.nodes = new Map(definition.nodes.map((node) => [node.id, node]));
  }

  node(id: string | undefined): Node | undefined {
    return id === undefined ? undefined : this.nodes.get(id);
  }

  /** Finds a node by its id, or by a name that only it has. */
  find(idOrName: string): Node | undefined {
    const named = this.definition.nodes.filter((node) => node.name === idOrName);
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
    return this.flowNamed(node, name) ?? node.outgoing.find((flow) => this.node(flow.to)?.name === name);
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
