import { proxySinks, type Sinks } from '@temporalio/workflow';
import type { Answer, Effect, Input } from '../../src/engine/messages';
import type { OutputSink } from '../contract';
import {
  evaluateSnippet,
  expectMessage,
  invokeHandler,
  performWork,
  publishEvent,
  sendMail,
  sendMessage,
  startChild,
} from './effects';
import { fitsPayload, MAX_PAYLOAD } from './payload';

/**
 * An activity that ends while a workflow task runs puts two events in a buffer. Past a hundred, Temporal fails
 * the task, and the run is replayed from its start.
 */
const MAX_IN_FLIGHT = 45;
/** The commands of one workflow task travel together, in at most 4 MB. */
const MAX_BYTES_IN_FLIGHT = MAX_PAYLOAD;

type Outgoing = Exclude<Effect, { kind: 'print' | 'fired' }>;

const { output } = proxySinks<Sinks & { output: Pick<OutputSink, keyof OutputSink> }>();

/** What a command's caller waits for, as it does for the engine's own work. */
function isBrief({ kind }: Effect): boolean {
  return kind === 'send' || kind === 'start-child' || kind === 'evaluate';
}

/** The effects that have not been carried out yet. Those that have not begun survive continue-as-new. */
export class Outbox {
  private readonly inFlight = new Map<Effect, number>();
  /** What is sent to one instance arrives in order, and after that instance has started. */
  private readonly lastSentTo = new Map<string, Promise<unknown>>();

  constructor(
    private readonly bindings: Record<string, number>,
    readonly waiting: Effect[],
    /** Called whenever an effect is done, with the input that it led to. */
    private readonly onDone: (input: Input | undefined) => void,
  ) {}

  get isIdle(): boolean {
    return this.inFlight.size === 0;
  }

  /** Whether a snippet has yet to be run, or a caller or a child to hear of something. */
  get isSettling(): boolean {
    return [...this.inFlight.keys()].some(isBrief) || this.waiting.some(isBrief);
  }

  add(effects: readonly Effect[]): void {
    for (const effect of effects) {
      if (effect.kind === 'print') output.print(effect.stream, effect.lines);
      else if (effect.kind === 'fired') output.fired(effect.rules);
      else this.waiting.push(effect);
    }
  }

  dispatch(): void {
    while (this.waiting.length > 0) {
      // What a caller waits for does not queue behind slow handlers.
      const index =
        this.inFlight.size < MAX_IN_FLIGHT
          ? 0
          : this.inFlight.size < 2 * MAX_IN_FLIGHT
            ? this.waiting.findIndex(isBrief)
            : -1;
      if (index < 0) return;
      const effect = this.waiting[index] as Outgoing;
      const size = JSON.stringify(effect).length;
      const bytesInFlight = [...this.inFlight.values()].reduce((sum, each) => sum + each, 0);
      if (!this.isIdle && bytesInFlight + size > MAX_BYTES_IN_FLIGHT) return;
      this.waiting.splice(index, 1);
      this.inFlight.set(effect, size);
      void this.perform(effect).then((answer) => {
        this.inFlight.delete(effect);
        this.onDone(inputFor(effect, answer));
      });
    }
  }

  private async perform(effect: Outgoing): Promise<Answer | undefined> {
    if (!fitsPayload(effect)) {
      return {
        failure: {
          code: 'limit',
          message:
            "The variables are too large to be passed on: Temporal's limit is 2 MiB. Store large values elsewhere.",
        },
      };
    }
    if (effect.kind === 'invoke') return invokeHandler(effect);
    if (effect.kind === 'work') return performWork(effect);
    if (effect.kind === 'evaluate') return evaluateSnippet(effect);
    if (effect.kind === 'publish') return publishEvent(effect);
    if (effect.kind === 'expect') return expectMessage(effect);
    if (effect.kind === 'mail') return sendMail(effect);
    const target = effect.kind === 'send' ? effect.to : effect.start.id;
    const sent = Promise.resolve(this.lastSentTo.get(target)).then(() =>
      effect.kind === 'send'
        ? sendMessage(effect)
        : startChild(effect, this.bindings, () => this.onDone({ kind: 'lost', child: target })),
    );
    this.lastSentTo.set(target, sent);
    const answer = await sent;
    if (this.lastSentTo.get(target) === sent) this.lastSentTo.delete(target);
    return answer;
  }
}

function inputFor(effect: Outgoing, answer: Answer | undefined): Input | undefined {
  if (!answer) return undefined;
  if (effect.request !== undefined) return { kind: 'answer', request: effect.request, answer };
  return effect.kind === 'send' && effect.message.kind === 'ask'
    ? { kind: 'lost', child: effect.to }
    : undefined;
}
