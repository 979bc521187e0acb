/** Runs a flow from its start to its end on a session's facts. It has nowhere to wait. */
import { TokenwayError } from '../client/errors';
import { createInstance } from '../engine/lifecycle';
import type { Answer, Effect, Environment, Input, Start } from '../engine/messages';
import type { InstanceState } from '../engine/state';
import { hasWork, step } from '../engine/step';
import { outlineOf } from '../engine/view';
import type { Definition } from '../model/definition';
import { quoted } from '../model/diagnostics';
import type { Settings } from '../model/settings';
import type { Variables } from '../model/values';
import type { Session } from '../rules/session';

interface Instance {
  definition: Definition;
  state: InstanceState;
}

export interface FlowHost {
  session: Session;
  processes: readonly Definition[];
  settings: Settings;
  onNode(process: string, node: string): void;
}

export interface FlowStart {
  process: string;
  variables: Variables;
  /** A start event other than the plain one. */
  origin?: string;
}

const BUDGET = 1_000_000;
const ON_TEMPORAL = 'A flow that waits needs Temporal: deploy it, and start it through tokenway/client.';

export class Flow {
  private readonly instances = new Map<string, Instance>();
  private readonly effects: { from: string; effect: Effect }[] = [];

  constructor(private readonly host: FlowHost) {}

  /** Gives its variables at the end. Those that it is given are not copied, so that one can be a fact. */
  run({ process, variables, origin }: FlowStart): Variables {
    const root = this.create(process, {
      id: process,
      event: origin === undefined ? undefined : { node: origin },
    });
    variables.forEach((value, name) => root.state.root.variables.set(name, value));
    this.feed(root, { kind: 'continue' });
    for (let next = this.effects.shift(); next; next = this.effects.shift()) {
      const answer = this.perform(next.effect);
      const request = 'request' in next.effect ? next.effect.request : undefined;
      if (answer && request !== undefined) this.tell(next.from, { kind: 'answer', request, answer });
    }
    // A caller waits only because what it has called does.
    for (const instance of [...this.instances.values()].reverse()) checkEnded(instance);
    if (root.state.status === 'aborted')
      throw new TokenwayError(
        'rule-failed',
        `The process "${process}" was aborted${root.state.raised?.code ? ` by the error "${root.state.raised.code}"` : ''}.`,
      );
    return root.state.root.variables;
  }

  private create(process: string, start: Omit<Start, 'version'>): Instance {
    const { processes, session } = this.host;
    const found =
      processes.findLast(({ name }) => name === process) ??
      processes.findLast(({ title }) => title === process);
    if (!found)
      throw new TokenwayError(
        'not-found',
        `There is no process "${process}" in the rule set. It has ${quoted(processes.map(({ name }) => name)) || 'none'}.`,
      );
    const { now } = session.world;
    const instance = {
      definition: found,
      state: createInstance(
        found,
        { ...start, version: 1 },
        now,
        Math.floor(session.world.random() * 2 ** 31),
      ),
    };
    this.instances.set(start.id, instance);
    return instance;
  }

  private tell(id: string, input: Input): void {
    const instance = this.instances.get(id);
    if (instance) this.feed(instance, input);
  }

  private feed({ definition, state }: Instance, first: Input): void {
    const { session, settings } = this.host;
    const { world } = session;
    const environment: Environment = {
      now: world.now,
      settings,
      budget: BUDGET,
      sharedSession: { session, world, onNode: (node) => this.host.onNode(definition.name, node) },
    };
    try {
      for (let input = first; input === first || hasWork(state); input = { kind: 'continue' })
        for (const effect of step(definition, state, input, environment).effects)
          this.effects.push({ from: state.id, effect });
    } finally {
      session.world = world;
    }
  }

  /** What it does not answer stays open, and is then named as where the flow waits. */
  private perform(effect: Effect): Answer | undefined {
    switch (effect.kind) {
      case 'print':
        this.host.session.world.print(`${effect.lines.join('\n')}\n`, effect.stream);
        return undefined;
      case 'start-child':
        this.feed(this.create(effect.process, effect.start), { kind: 'continue' });
        return undefined;
      case 'send':
        this.tell(effect.to, effect.message);
        return undefined;
      case 'publish':
        for (const id of this.instances.keys())
          if (id !== effect.event.sender) this.tell(id, { kind: 'event', event: effect.event });
        return {};
      default:
        return undefined;
    }
  }
}

function checkEnded({ definition, state }: Instance): void {
  const {
    incidents: [incident],
    waiting,
    running,
  } = outlineOf(definition, state);
  if (incident)
    throw new TokenwayError(
      'rule-failed',
      `${incident.place ?? definition.file}: ${incident.message}`.replace(/^\S+: (?=\S+:\d+:\d+: )/, ''),
    );
  const places = [
    ...waiting,
    ...running.flatMap(({ node }) => node ?? []),
    ...state.tasks.flatMap(({ node }) => node?.id ?? []),
  ];
  if (places.length === 0) return;
  const names = places.map((id) => definition.nodes.find((node) => node.id === id)?.name ?? id);
  throw new TokenwayError(
    'conflict',
    `The process "${definition.name}" waits at ${quoted(names)}. ${ON_TEMPORAL}`,
  );
}
