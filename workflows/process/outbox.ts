import { proxySinks, type Sinks } from '@temporalio/workflow';
import type { Answer, Effect, Input } from '../../src/engine/messages';
import type { OutputSink } from '../contract';
import { invokeHandler, sendMail, sendMessage, startChild } from './effects';
import { fitsPayload, MAX_PAYLOAD } from './payload';

/** Temporal refuses more than 2,000 pending activities or children, and advises a quarter of that. */
const MAX_IN_FLIGHT = 200;
/** The commands of one workflow task travel together, in at most 4 MB. */
const MAX_BYTES_IN_FLIGHT = MAX_PAYLOAD;

type Outgoing = Exclude<Effect, { kind: 'print' }>;

const { output } = proxySinks<Sinks & { output: { print: OutputSink['print'] } }>();

function isMessage({ kind }: Effect): boolean {
  return kind === 'send' || kind === 'start-child';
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

  /** Whether another instance has yet to hear of something. */
  get hasMessages(): boolean {
    return [...this.inFlight.keys()].some(isMessage) || this.waiting.some(isMessage);
  }

  add(effects: readonly Effect[]): void {
    for (const effect of effects) {
      if (effect.kind === 'print') output.print(effect.stream, effect.lines);
      else this.waiting.push(effect);
    }
  }

  dispatch(): void {
    while (this.waiting.length > 0 && this.inFlight.size < MAX_IN_FLIGHT) {
      const effect = this.waiting[0] as Outgoing;
      const size = JSON.stringify(effect).length;
      const bytesInFlight = [...this.inFlight.values()].reduce((sum, each) => sum + each, 0);
      if (!this.isIdle && bytesInFlight + size > MAX_BYTES_IN_FLIGHT) return;
      this.waiting.shift();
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
