import type { Definition, Element } from '../model/definition';
import { graphOf, type Graph } from '../model/graph';
import type { BusinessCalendar, Settings } from '../model/settings';
import type { Session } from '../rules/session';
import type { Classes } from '../script/application-class';
import { classesOf } from '../script/class-table';
import { LimitError } from '../script/errors';
import type { Host, Stream } from '../script/runtime';
import type { Person } from './commands/shapes';
import { faultOf } from './faults';
import type { Context, Frame, Op, Operation } from './frames';
import { figure, MAX_EFFORT, MAX_NESTED_SCRIPTS, MAX_OUTPUT, REQUEST_EFFORT } from './limits';
import type { Answer, Effect, Environment, Snippet } from './messages';
import { newStrand, nextId, type InstanceState, type Strand, type Token } from './state';

const NO_FRAMES: readonly Frame[] = [];
const NO_STRAND: Strand = { id: 0, frames: [], started: true };

/** Unwinds a frame that has to wait for a snippet's answer. */
class Suspended extends Error {}

function outsideOf(effect: Effect): NonNullable<Strand['waiting']>['outside'] {
  if (effect.kind === 'start-child' || effect.kind === 'send') return 'child';
  if (effect.kind === 'evaluate') return 'snippet';
  return effect.kind === 'invoke' && effect.call.module ? 'module' : 'activity';
}

/** One step in progress: what behaviours and operations work through. */
export class Run implements Host {
  readonly graph: Graph;
  readonly now: number;
  readonly settings: Settings;
  readonly effects: Effect[] = [];
  /** The names of the rules that have fired. */
  readonly fired: string[] = [];
  readonly sharedSession: Environment['sharedSession'];
  readonly listener: Environment['listener'];
  readonly trail: Environment['trail'];
  /** Whose command is being applied. */
  commander: Person | undefined;
  readonly pilot: Environment['pilot'];
  /** Once this step has used it. */
  session: Session | undefined = undefined;
  budget: number;
  strand = NO_STRAND;
  /** The one that is being performed. */
  frame: Frame | undefined;

  /** Where in the strand the frame that is being performed stood. */
  private base = 0;
  /** How many of its answers that frame has used. */
  private consulted = 0;
  private nesting = 0;
  private readonly skipsHooks: boolean | undefined;
  private readonly output = { out: '', err: '' };

  constructor(
    readonly definition: Definition,
    readonly state: InstanceState,
    environment: Environment,
    private readonly operationFor: (op: Op) => Operation<Op>,
  ) {
    this.graph = graphOf(definition);
    this.now = environment.now;
    this.settings = environment.settings;
    this.budget = environment.budget;
    this.sharedSession = environment.sharedSession;
    this.pilot = environment.pilot;
    this.listener = this.settings.listensTo && environment.listener;
    this.trail = environment.trail;
    this.skipsHooks = environment.skipsHooks;
  }

  get actor(): string | undefined {
    return this.strand.by?.actor;
  }

  get zone(): string {
    return this.settings.zone;
  }

  get calendar(): BusinessCalendar {
    return this.settings.calendar;
  }

  get classes(): Classes | undefined {
    return (
      this.sharedSession?.session.base.classes ?? classesOf(this.definition.types, this.settings.classes)
    );
  }

  /** Plans one frame, as {@link next} would. */
  push(frame: Frame): void {
    const stack = this.strand.frames;
    if (stack.length > this.base) stack.splice(this.base, 0, frame);
    else stack.push(frame);
  }

  /** Plans frames: in this order, after any that the present frame has planned already, and before all else. */
  next(frames: readonly Frame[]): void {
    if (frames.length === 0) return;
    const stack = this.strand.frames;
    const earlier = stack.length > this.base ? stack.splice(this.base) : NO_FRAMES;
    for (let index = frames.length - 1; index >= 0; index--) stack.push(frames[index] as Frame);
    for (const frame of earlier) stack.push(frame);
  }

  /** Plans modules' hooks: before all else that the present frame plans, and in the order in which their events came. */
  hook(frames: readonly Frame[]): void {
    if (frames.length === 0 || this.skipsHooks) return;
    // A command is applied, and an answer taken in, before any frame is performed.
    if (!this.frame) return this.spawn(frames, {});
    const stack = this.strand.frames;
    let place = stack.length;
    while (place > this.base && stack[place - 1]?.op === 'callHook') place -= 1;
    stack.splice(place, 0, ...frames.toReversed());
  }

  /** The frames that fire an event. */
  firing(token: Token, source: Element, event: string, context?: Context): readonly Frame[] {
    const hearers = this.graph.hearers(source, event);
    if (hearers.length === 0) return NO_FRAMES;
    const fired: Context = { ...context, source, event };
    return hearers.map(({ action, owner }) => ({ op: 'act', token, action, owner, context: fired }));
  }

  /** Puts new work on the agenda, to start when its token is free. */
  spawn(frames: readonly Frame[], options: Pick<Strand, 'token' | 'job' | 'by'>): void {
    const strand = newStrand(nextId(this.state, 'strand'), frames, options);
    strand.by ??= this.commander;
    this.state.agenda.push(strand);
  }

  /** What a command puts on the agenda is its giver's work. */
  onBehalfOf(person: Person | undefined, command: () => void): void {
    this.commander = person;
    command();
    this.commander = undefined;
  }

  /** Counts work towards the limit that stops an endless loop. */
  exert(effort = 1): void {
    if ((this.state.effort += effort) <= MAX_EFFORT) return;
    throw new LimitError(
      `The process seems to loop without end: it did the work of ${figure(MAX_EFFORT)} nodes without waiting for anything (a handler counts as ${REQUEST_EFFORT}).`,
    );
  }

  /** Pauses the strand until the effect is answered. The frame's operation then resumes. */
  request(frame: Frame, summary: string, effect: Effect & { request: number }): void {
    this.exert(REQUEST_EFFORT);
    this.strand.waiting = { request: effect.request, frame, summary, outside: outsideOf(effect) };
    this.effects.push(effect);
  }

  /**
   * The answer to a snippet that runs outside the engine. The first time, this throws, and the frame is performed again
   * once the answer is in. So a frame must evaluate its snippets before it changes anything.
   */
  consult(snippet: () => Snippet): Answer {
    const { frame } = this;
    if (!frame) throw new Error('A snippet was run outside a frame.');
    const answer = frame.answers?.[this.consulted++];
    if (answer) return answer;
    const asked = snippet();
    this.request(frame, `a snippet in ${asked.language}`, {
      kind: 'evaluate',
      request: nextId(this.state, 'request'),
      snippet: asked,
    });
    throw new Suspended();
  }

  /** Performs a strand's frames until it ends, pauses, fails or has used the budget. */
  advance(strand: Strand): void {
    this.strand = strand;
    strand.started = true;
    this.drain(0);
  }

  /** Does work on behalf of a frame of the strand, outside its usual turn. */
  within(strand: Strand, frame: Frame, work: (operation: Operation<Op>) => void): void {
    this.strand = strand;
    this.base = strand.frames.length;
    try {
      work(this.operationFor(frame.op));
    } catch (error) {
      this.fail(frame, error);
    }
  }

  /**
   * Performs what a script has just planned, before the script goes on, as jBPM's nested calls do.
   * What has to pause stays on the strand, and the script then finishes first. So does a rule's consequence.
   */
  settle(): void {
    if (this.nesting >= MAX_NESTED_SCRIPTS || this.session?.current) return;
    const { base, frame, consulted } = this;
    this.nesting += 1;
    this.drain(base);
    this.nesting -= 1;
    Object.assign(this, { base, frame, consulted });
  }

  private drain(floor: number): void {
    const { strand } = this;
    const { frames } = strand;
    while (frames.length > floor && !strand.waiting && this.budget > 0) {
      const frame = frames.pop() as Frame;
      // Frames have many shapes, which makes each read of one slow.
      const { op, token } = frame;
      if (op === 'fail') return void frames.push(frame);
      const base = (this.base = frames.length);
      this.frame = frame;
      this.consulted = 0;
      this.budget -= 1;
      try {
        const operation = this.operationFor(op);
        if (!token.ended || !operation.needsToken) operation.perform(frame, this);
      } catch (error) {
        this.base = base;
        this.fail(frame, error);
      }
    }
  }

  private fail(frame: Frame, error: unknown): void {
    if (error instanceof Suspended) return;
    frame.answers = undefined;
    let fault = faultOf(error);
    try {
      if (this.operationFor(frame.op).recover?.(frame, fault, this)) return;
    } catch (second) {
      fault = faultOf(second);
    }
    this.push({ op: 'fail', token: frame.token, frame, fault });
  }

  print(text: string, stream: Stream): void {
    if (this.output[stream].length < MAX_OUTPUT) this.output[stream] += text;
  }

  /** Mulberry32, on a seed in the state. */
  random(): number {
    let bits = (this.state.seed = (this.state.seed + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  /** With what scripts have printed first. */
  allEffects(): Effect[] {
    if (this.fired.length > 0) this.effects.unshift({ kind: 'fired', rules: this.fired });
    return this.output.out === '' && this.output.err === ''
      ? this.effects
      : [...this.printed(), ...this.effects];
  }

  private printed(): Effect[] {
    return (['out', 'err'] as const)
      .filter((stream) => this.output[stream] !== '')
      .map((stream) => ({
        kind: 'print',
        stream,
        lines: this.output[stream].replace(/\r?\n$/, '').split(/\r?\n/),
      }));
  }
}
