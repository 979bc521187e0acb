/** The ways out of each node, and where there is a choice among them. */
import type { Flow, Listener, Node } from '../../model/definition';
import { isFlowNode } from '../../model/flow';
import type { Graph } from '../../model/graph';

/** A flow without its conditions and actions. Unlike a flow, it always has an id and an end. */
export interface Way extends Flow {
  id: string;
  from: string;
  to: string;
}

export type Ways = ReadonlyMap<Flow, Way>;

export interface Split {
  node: Node;
  /** One of the options, or each by its own chance. */
  takes: 'one' | 'some';
  options: Way[];
  /** The probability of each, where nobody has given one. */
  usual: number[];
  /** With `some`: those that have no condition, and those that are taken if no other is. */
  always: Way[];
  otherwise: Way[];
}

/** A way out of the super-state around a node is mostly an exception, such as a cancellation. */
const WEIGHT_OF_INHERITED = 0.1;

export function waysOf(nodes: readonly Node[], names: ReadonlyMap<string, string>): Ways {
  const ways = new Map<Flow, Way>();
  for (const { id: from, outgoing } of nodes)
    outgoing.forEach((flow, index) => {
      const { at, to, isDefault, id = `${from}.${index + 1}`, name = names.get(id) } = flow;
      if (to !== undefined) ways.set(flow, { id, name, from, to, at, isDefault });
    });
  return ways;
}

export function among(ways: Ways, flows: readonly Flow[]): Way[] {
  return flows.flatMap((flow) => ways.get(flow) ?? []);
}

/** Those of a jPDL element's actions that make or cancel a timer which moves the token, and needs no variable. */
export function timerListeners(listeners: readonly Listener[] = []): Listener[] | undefined {
  const kept = listeners.flatMap(({ event, action }): Listener[] => {
    if (action.kind === 'cancel-timer') return [{ event, action: { ...action, async: undefined } }];
    if (action.kind !== 'create-timer' || action.timer.transition === undefined || action.timer.due.base)
      return [];
    return [
      { event, action: { ...action, async: undefined, timer: { ...action.timer, action: undefined } } },
    ];
  });
  return kept.length > 0 ? kept : undefined;
}

/** The names of the transitions that timers take from a jPDL node. */
export function timedNames(node: Node, graph: Graph): Set<string | undefined> {
  const owners = [node, ...(node.kind === 'tasks' ? node.tasks : []), ...graph.groupsAround(node)];
  return new Set(
    owners
      .flatMap(({ listeners }) => timerListeners(listeners) ?? [])
      .flatMap(({ action }) => (action.kind === 'create-timer' ? (action.timer.transition ?? []) : [])),
  );
}

/** The ways by which a jPDL token can leave. */
function transitionsOf(node: Node, graph: Graph): Flow[] {
  switch (node.kind) {
    case 'state':
    case 'tasks':
      // A super-state's transition is hidden by a nearer one of its name.
      return graph
        .flowsFrom(node)
        .filter((flow) => node.outgoing.includes(flow) || graph.flowNamed(node, flow.name) === flow);
    case 'start':
    case 'decision':
      if (node.outgoing.length > 0) return node.outgoing;
      break;
    case 'action':
      if (node.outgoing.length > 0 && !node.leaves) return node.outgoing;
      break;
    case 'fork':
    case 'interleave-start':
    case 'interleave-end':
      return node.outgoing;
    case 'end':
    case 'group':
      return [];
    default:
  }
  const usual = graph.defaultFlow(node);
  return usual ? [usual] : [];
}

export function exitsOf(node: Node, graph: Graph, ways: Ways): Way[] {
  return among(ways, isFlowNode(node) ? node.outgoing : transitionsOf(node, graph));
}

function oneOf(node: Node, options: Way[], weigh: (way: Way) => number = () => 1): Split {
  const weights = options.some((way) => weigh(way) > 0) ? options.map(weigh) : options.map(() => 1);
  const sum = weights.reduce((a, b) => a + b, 0);
  return { node, takes: 'one', options, usual: weights.map((each) => each / sum), always: [], otherwise: [] };
}

export function splitOf(node: Node, graph: Graph, ways: Ways): Split | undefined {
  const exits = exitsOf(node, graph, ways);
  if (exits.length < 2 || node.kind === 'fork' || node.kind.startsWith('interleave')) return undefined;
  if (!isFlowNode(node)) {
    const timed = timedNames(node, graph);
    return oneOf(node, exits, ({ name, from }) =>
      timed.has(name) ? 0 : from === node.id ? 1 : WEIGHT_OF_INHERITED,
    );
  }
  const takesOne =
    node.kind === 'gateway' ? node.splits !== 'all' : node.kind === 'catch' ? node.chooses : undefined;
  if (takesOne ?? node.kind === 'unsupported') return oneOf(node, exits);
  const having = (fits: (flow: Flow) => unknown): Way[] => among(ways, node.outgoing.filter(fits));
  const options = having(({ condition }) => condition);
  if (options.length === 0) return undefined;
  return {
    node,
    takes: 'some',
    options,
    usual: options.map(() => 0.5),
    always: having(({ condition, isDefault }) => !condition && !isDefault),
    otherwise: having(({ condition, isDefault }) => !condition && isDefault),
  };
}

/** As a split that takes `some` does. With nothing else to go by, it takes one after all. */
export function someOf(split: Split, isTaken: (way: Way, index: number) => boolean, one: () => Way): Way[] {
  const taken = [...split.options.filter(isTaken), ...split.always];
  return taken.length > 0 ? taken : split.otherwise.length > 0 ? split.otherwise : [one()];
}
