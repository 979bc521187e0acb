import { CancellationScope, proxySinks, workflowInfo, type Sinks } from '@temporalio/workflow';
import type { Answer, Effect, Input } from '../../src/engine/messages';
import { own } from '../../src/model/json';
import type { Route, Settings } from '../../src/model/settings';
import type { OutputSink } from '../contract';
import {
  abortWork,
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
/** So do the results of its local activities. Past this, a short handler is an ordinary activity, which ends the task. */
const MAX_LOCAL_BYTES = 500_000;
const LOCAL_OVERHEAD = 1_000;

type Outgoing = Exclude<Effect, { kind: 'print' | 'fired' | 'interrupt' }>;

const { output } = proxySinks<Sinks & { output: Pick<OutputSink, keyof OutputSink> }>();

/** What a command's caller waits for, as it does for the engine's own work. */
function isBrief({ kind }: Effect): boolean {
  return kind === 'send' || kind === 'start-child' || kind === 'evaluate';
}

/** The effects that have not been carried out yet. Those that have not begun survive continue-as-new. */
export class Outbox {
  private readonly inFlight = new Map<
    Outgoing,
    { size: number; isBrief: boolean; scope?: CancellationScope }
  >();
  /** What is sent to one instance arrives in order, and after that instance has started. */
  private readonly lastSentTo = new Map<string, Promise<unknown>>();
  private readonly local = { historyLength: 0, bytes: 0 };

  constructor(
    private readonly bindings: Record<string, number>,
    readonly waiting: Effect[],
    private readonly settings: () => Settings,
    /** Called whenever an effect is done, with the input that it led to. */
    private readonly onDone: (input: Input | undefined) => void,
  ) {}

  get isIdle(): boolean {
    return this.inFlight.size === 0;
  }

  /** Whether a snippet or a short handler has yet to be run, or a caller or a child to hear of something. */
  get isSettling(): boolean {
    return [...this.inFlight.values()].some((each) => each.isBrief) || this.waiting.some(isBrief);
  }

  add(effects: readonly Effect[]): void {
    for (const effect of effects) {
      if (effect.kind === 'print') output.print(effect.stream, effect.lines);
      else if (effect.kind === 'fired') output.fired(effect.rules);
      else if (effect.kind === 'interrupt') this.interrupt(effect.of);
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
      const bytesInFlight = [...this.inFlight.values()].reduce((sum, each) => sum + each.size, 0);
      if (!this.isIdle && bytesInFlight + size > MAX_BYTES_IN_FLIGHT) return;
      this.waiting.splice(index, 1);
      this.begin(effect, size);
    }
  }

  private begin(effect: Outgoing, size: number): void {
    const route = this.routeOf(effect);
    const isLocal = route?.kind === 'local';
    const scope = effect.kind === 'work' && !isLocal ? new CancellationScope() : undefined;
    this.inFlight.set(effect, { size, isBrief: isLocal || isBrief(effect), scope });
    void (scope?.run(() => this.perform(effect, route)) ?? this.perform(effect, route)).then((answer) => {
      if (isLocal) this.local.bytes += JSON.stringify(answer).length + LOCAL_OVERHEAD;
      this.inFlight.delete(effect);
      this.onDone(inputFor(effect, answer));
    });
  }

  private interrupt(request: number): void {
    const index = this.waiting.findIndex((effect) => 'request' in effect && effect.request === request);
    if (index >= 0) {
      this.waiting.splice(index, 1);
      this.onDone({ kind: 'answer', request, answer: {} });
    }
    for (const [effect, { scope }] of this.inFlight) if (effect.request === request) scope?.cancel();
  }

  private routeOf(effect: Outgoing): Route | undefined {
    const { routes } = this.settings();
    const route =
      effect.kind === 'invoke'
        ? own(routes?.handlers, effect.call.handler.className)
        : 'item' in effect
          ? own(routes?.workItems, effect.item.name)
          : undefined;
    if (route?.kind !== 'local') return route;
    const { historyLength } = workflowInfo();
    if (this.local.historyLength !== historyLength) Object.assign(this.local, { historyLength, bytes: 0 });
    return this.local.bytes < MAX_LOCAL_BYTES ? route : undefined;
  }

  private async perform(effect: Outgoing, route: Route | undefined): Promise<Answer | undefined> {
    if (!fitsPayload(effect)) {
      return {
        failure: {
          code: 'limit',
          message:
            "The variables are too large to be passed on: Temporal's limit is 2 MiB. Store large values elsewhere.",
        },
      };
    }
    if (effect.kind === 'invoke') return invokeHandler(effect, route);
    if (effect.kind === 'work') return performWork(effect, route);
    if (effect.kind === 'abort-work') return abortWork(effect, route);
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
