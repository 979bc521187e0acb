/** A process without its data: where time goes, who works, and where chance decides. */
import { parseAssignment } from '../../model/assignment-expression';
import { constantOf } from '../../model/data';
import type { Assignment, Definition, Node, NodeOf } from '../../model/definition';
import { isFlowNode } from '../../model/flow';
import { graphOf, triggersOf, type Graph } from '../../model/graph';
import { MAX_REPEATS } from '../limits';
import type { Role } from '../results';
import { causeOf, type Cause } from './causes';
import type { Notes } from './notes';
import { among, exitsOf, splitOf, timedNames, waysOf, type Split, type Way, type Ways } from './splits';

export interface Part {
  node: Node;
  /** What people call it. */
  label: string;
  role: Role;
  /** Its own flows. */
  ways: Way[];
  /** Those that a token can leave it by, which in jPDL may be a super-state's. */
  exits: Way[];
  split?: Split;
  /** Of an event or a wait. */
  cause?: Cause;
  /** For each of its tasks, who does it. */
  teams: string[];
  /** Of an activity that repeats: how often, or `null` if only its data can tell. */
  repeats?: number | null;
}

/** An id that an editor has made up tells a reader nothing. */
const GENERATED = /[\dA-F]{8}-[\dA-F]{4}-/i;

export class Outline {
  readonly graph: Graph;
  readonly parts: ReadonlyMap<string, Part>;
  /** Where an instance can begin. The plain start is first. */
  readonly starts: Part[];

  private readonly ways: Ways;
  /** For each boundary event its activity, and for each event sub-process's start the scope that it listens in. */
  private readonly hosts = new Map<string, Node | undefined>();

  constructor(
    readonly definition: Definition,
    private readonly notes: Notes,
  ) {
    const { nodes, scope, start } = definition;
    this.graph = graphOf(definition);
    this.ways = waysOf(nodes, notes.flowNames);
    for (const id of scope?.handlers ?? []) this.hosts.set(id, undefined);
    for (const node of nodes.filter(isFlowNode))
      for (const id of [
        ...(node.boundaries ?? []),
        ...(node.kind === 'sub-process' ? node.scope.handlers : []),
      ])
        this.hosts.set(id, node);
    const parts = nodes.map((node) => this.partOf(node));
    this.parts = new Map(parts.map((part) => [part.node.id, part]));
    this.starts = [
      ...parts.filter(({ node }) => node.id === start),
      ...parts.filter(({ node, role }) => role === 'start' && node.id !== start),
    ];
  }

  part(id: string): Part {
    const part = this.parts.get(id);
    if (!part) throw new Error(`The definition has no node "${id}".`);
    return part;
  }

  /** The activity that an event is on, or the scope that it listens in. */
  hostOf({ node }: Part): Node | undefined {
    return this.hosts.get(node.id);
  }

  /** Its name, if that tells it from the others of its node. */
  labelOf(way: Way): string {
    const isTelling = this.part(way.from).ways.every((other) => other === way || other.name !== way.name);
    return (isTelling && oneLine(way.name)) || this.part(way.to).label;
  }

  private partOf(node: Node): Part {
    const { graph, ways } = this;
    const exits = exitsOf(node, graph, ways);
    const isEvent = this.hosts.has(node.id);
    const cause =
      isEvent || node.kind === 'catch' || (node.kind === 'work' && node.triggers)
        ? causeOf(node, graph, this.hosts.get(node.id))
        : undefined;
    const role = isEvent ? 'event' : this.roleOf(node, exits, cause);
    const label =
      oneLine(node.name) ||
      (GENERATED.test(node.id)
        ? `${this.notes.kinds.get(node.id) ?? 'node'} in line ${node.at.line}`
        : node.id);
    const teams = role === 'person' ? this.teamsOf(node).map((team) => oneLine(team) || label) : [];
    const own = among(ways, node.outgoing);
    const split = splitOf(node, graph, ways);
    return { node, label, role, ways: own, exits, split, cause, teams, repeats: repeatsOf(node) };
  }

  private roleOf(node: Node, exits: readonly Way[], cause: Cause | undefined): Role {
    if (node.id === this.definition.start && (node.kind === 'start' || node.kind === 'origin'))
      return 'start';
    switch (node.kind) {
      case 'origin':
        return this.startsProcess(node) ? 'start' : 'routing';
      case 'state': {
        const timed = timedNames(node, this.graph);
        return exits.length > 0 && exits.every(({ name }) => timed.has(name)) ? 'timer' : 'wait';
      }
      case 'tasks':
        return node.tasks.length > 0
          ? 'person'
          : /^(last|first|unsync\w+)$/.test(node.signal)
            ? 'automatic'
            : 'wait';
      case 'catch':
        return cause === 'clock' ? 'timer' : 'wait';
      case 'work':
        return node.isHuman ? 'person' : node.triggers ? 'wait' : 'automatic';
      case 'call-activity':
        return node.waits ? 'wait' : 'automatic';
      case 'call':
        return 'wait';
      case 'throw':
        // A task of no type is how analysts draw people's work. The engine passes straight through it.
        return this.notes.kinds.get(node.id) === 'task'
          ? 'person'
          : node.outgoing.length > 0
            ? 'automatic'
            : 'end';
      case 'action':
      case 'milestone':
      case 'script':
      case 'rules':
      case 'unsupported':
        return 'automatic';
      default:
        return 'routing';
    }
  }

  /** One that only leads to the plain start, as Drools Flow's triggers do, is no other way to begin. */
  private startsProcess(node: NodeOf<'origin'>): boolean {
    return (
      node.parent === undefined &&
      !triggersOf(node).some(({ kind }) => kind === 'compensation') &&
      this.graph.sourcesOf(node).length === 0 &&
      !node.outgoing.some(({ to }) => to === this.definition.start)
    );
  }

  private teamsOf(node: Node): (string | undefined)[] {
    if (node.kind === 'tasks') return node.tasks.map((task) => task.swimlane ?? assigneeOf(task.assignment));
    if (node.kind !== 'work') return [this.notes.lanes.get(node.id)];
    const input = (name: string): string | undefined =>
      constantOf(node.inputs?.findLast(({ target }) => target === name)?.text ?? [])?.trim() || undefined;
    return [input('GroupId') ?? node.task.swimlane ?? this.notes.lanes.get(node.id) ?? input('ActorId')];
  }
}

function oneLine(text = ''): string {
  return text.replace(/\s+/g, ' ').trim();
}

function assigneeOf({ pool, actor, handler }: Assignment = {}): string | undefined {
  const expression = handler?.fields.expression;
  const named = typeof expression === 'string' ? parseAssignment(expression)?.[0] : undefined;
  if (named?.kind === 'group' || named?.kind === 'user' || named?.kind === 'swimlane') return named.name;
  const source = (pool ?? actor)?.source;
  return source === undefined || /[#$]\{/.test(source) ? undefined : source;
}

function repeatsOf(node: Node): number | null | undefined {
  if (!isFlowNode(node) || !node.loop) return undefined;
  const { loop } = node;
  const count =
    loop.kind === 'each' ? loop.items.expression?.source.trim() : !loop.condition && (loop.most ?? 1);
  return /^\d+$/.test(String(count)) ? Math.min(Number(count), MAX_REPEATS) : null;
}
