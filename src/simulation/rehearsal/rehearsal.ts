/** One instance of a stand-in, on the real engine. */
import type { Frame } from '../../engine/frames';
import { createInstance } from '../../engine/lifecycle';
import type { Environment, Input } from '../../engine/messages';
import type { Pilot } from '../../engine/pilot';
import {
  newStrand,
  nextId,
  type InstanceState,
  type Subscription,
  type Task,
  type Token,
} from '../../engine/state';
import { hasWork, step } from '../../engine/step';
import type { Definition, Node } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { DEFAULT_SETTINGS } from '../../model/settings';
import { MAX_OPEN_TASKS, MAX_STEPS } from '../limits';
import type { Outcome } from '../results';
import { CHANCE } from './stand-in';

/** A Monday at nine, when the working day of the default calendar begins. */
export const EPOCH = Date.UTC(2026, 0, 5, 9);

/** What the instances of one run share. */
export interface Stage {
  definition: Definition;
  environment: Environment;
  /** The most that one activity is repeated. */
  repeats: number;
  /** `left` is the probability that none of the activity's earlier interrupting events has happened. */
  happens(event: Node, left: number): boolean;
  probabilityOf?(event: Node): number;
}

export function environmentFor(pilot: Pilot): Environment {
  return { now: EPOCH, settings: DEFAULT_SETTINGS, budget: 100_000, pilot };
}

const CONTINUE: Input = { kind: 'continue' };

function interrupts({ node }: Subscription): boolean {
  return node.kind === 'origin' && node.interrupts;
}

function isWithin(token: Token | undefined, host: Token): boolean {
  return token !== undefined && (token === host || isWithin(token.parent, host));
}

export class Rehearsal {
  readonly state: InstanceState;
  /** It seems to loop for ever. */
  isGivenUp = false;

  private steps = 0;
  private rescuers: Set<Subscription> | undefined;
  private drawn: WeakSet<Subscription> | undefined;

  constructor(
    private readonly stage: Stage,
    start: Node | undefined,
  ) {
    const { definition, environment } = stage;
    const event = start && start.id !== definition.start ? { node: start.id } : undefined;
    this.state = createInstance(definition, { id: 'rehearsal', version: 1, event }, environment.now, 1);
  }

  /** Once nothing more will happen. */
  get outcome(): Outcome {
    return this.isGivenUp ? 'endless' : this.state.status === 'active' ? 'stuck' : this.state.status;
  }

  begin(): void {
    const { node } = this.state.root;
    // A jPDL token is made in its first node, and so never enters it.
    if (node) this.stage.environment.pilot?.entered(node);
    this.step(CONTINUE);
  }

  complete(task: Task): void {
    if (this.tempt(task.token) && !this.state.tasks.includes(task)) return;
    this.step({ kind: 'command', name: 'completeTask', command: { task: task.id } });
  }

  tick(): void {
    const { now } = this.stage.environment;
    for (const { token, due } of this.state.timers) if (due <= now) this.tempt(token);
    this.step({ kind: 'tick' });
  }

  /** An instance with nothing left to do may wait in a join for an event node that has no way in. Says whether one came. */
  rescue(): boolean {
    const graph = graphOf(this.stage.definition);
    const awaited = ({ node, forked }: Token, { id }: Node): boolean =>
      forked && node?.kind === 'gateway' && [...graph.upstreamOf(node).values()].some((ids) => ids.has(id));
    const subscription = this.state.subscriptions.find(
      (each) =>
        each.name === CHANCE &&
        each.role === 'handler' &&
        !this.rescuers?.has(each) &&
        each.token.children.some((token) => awaited(token, each.node)),
    );
    if (!subscription) return false;
    (this.rescuers ??= new Set()).add(subscription);
    this.bringAbout([{ op: 'happen', token: subscription.token, subscription, data: new Map() }]);
    return true;
  }

  /**
   * Each event by chance has its one draw when the first work in its activity or scope is done, so the time of that work
   * is spent either way. Says whether any has happened.
   */
  private tempt(token: Token): boolean {
    const { state, stage } = this;
    if (state.subscriptions.length === 0) return false;
    const due = state.subscriptions.filter(
      (each) => each.name === CHANCE && !this.drawn?.has(each) && isWithin(token, each.token),
    );
    if (due.length === 0) return false;
    const frames: Frame[] = [];
    let left = 1;
    due.sort((a, b) => b.token.id - a.token.id || Number(interrupts(a)) - Number(interrupts(b)));
    for (const [index, subscription] of due.entries()) {
      const { node, token: host } = subscription;
      (this.drawn ??= new WeakSet()).add(subscription);
      if (due[index - 1]?.token !== host) left = 1;
      if (stage.happens(node, left)) {
        frames.push({ op: 'happen', token: host, subscription, data: new Map() });
        if (interrupts(subscription)) break;
      } else if (interrupts(subscription)) left -= stage.probabilityOf?.(node) ?? 0;
    }
    if (frames.length > 0) this.bringAbout(frames);
    return frames.length > 0;
  }

  /** A signal would reach every token that listens for it, and these frames are for one each. */
  private bringAbout(frames: Frame[]): void {
    this.state.agenda.push(newStrand(nextId(this.state, 'strand'), frames, {}));
    this.step(CONTINUE);
  }

  private step(input: Input): void {
    const { state, stage } = this;
    const { definition, environment, repeats } = stage;
    const { refusal } = step(definition, state, input, environment);
    if (refusal) throw refusal;
    const { length } = definition.nodes;
    this.isGivenUp ||=
      ++this.steps > (MAX_STEPS + 2 * length) * repeats ||
      state.tasks.length > (MAX_OPEN_TASKS + length) * repeats ||
      hasWork(state);
  }
}
