import { CancellationScope, proxySinks, type Sinks } from '@temporalio/workflow';
import type { Answer, Effect, EffectOf, Input } from '../../src/engine/messages';
import { own } from '../../src/model/json';
import { MAX_MODULE_SECONDS } from '../../src/model/modules';
import { STORE_OUTSIDE } from '../../src/model/references';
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
import { remindSession, sendToSession } from './shared-session';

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
  return kind === 'send' || kind === 'start-child';
}

/** The effects that have not been carried out yet. Those that have not begun survive continue-as-new. */
export class Outbox {
  private readonly inFlight = new Map<Outgoing, { size: number; scope?: CancellationScope }>();
  /** What is sent to one instance arrives in order, and after that instance has started. */
  private readonly lastSentTo = new Map<string, Promise<unknown>>();
  private readonly interrupted: CancellationScope[] = [];
  private readonly local = { isRunning: false, bytes: 0 };

  constructor(
    public bindings: Record<string, number>,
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
    return (
      this.local.isRunning ||
      [...this.inFlight.keys()].some(isBrief) ||
      this.waiting.some((effect) => isBrief(effect) || this.isLocal(effect))
    );
  }

  add(effects: readonly Effect[]): void {
    for (const effect of effects) {
      if (effect.kind === 'print') output.print(effect.stream, effect.lines);
      else if (effect.kind === 'fired') output.fired(effect.rules);
      else if (effect.kind === 'interrupt') this.interrupt(effect.of);
      else this.waiting.push(effect);
    }
  }

  cancelInterrupted(): void {
    for (const scope of this.interrupted.splice(0)) scope.cancel();
  }

  /** Begins all that there is room for, but local activities. */
  dispatch(): void {
    while (this.inFlight.size < 2 * MAX_IN_FLIGHT) {
      // What a caller waits for does not queue behind slow handlers.
      const hasRoom = this.inFlight.size < MAX_IN_FLIGHT;
      const index = this.waiting.findIndex((each) => (hasRoom || isBrief(each)) && !this.isLocal(each));
      if (index < 0) return;
      const effect = this.waiting[index] as Outgoing;
      const bytesInFlight = [...this.inFlight.values()].reduce((sum, each) => sum + each.size, 0);
      const size = JSON.stringify(effect).length;
      if (!this.isIdle && bytesInFlight + size > MAX_BYTES_IN_FLIGHT) return;
      this.waiting.splice(index, 1);
      const route = this.routeOf(effect);
      this.begin(effect, size, () => this.perform(effect, route?.kind === 'local' ? undefined : route));
    }
  }

  /** Runs the next snippet or short handler, if there is one, and gives the input that it leads to. */
  performLocally(): Promise<Input | undefined> | undefined {
    const index = this.waiting.findIndex((each) => this.isLocal(each));
    if (index < 0) return undefined;
    const [effect] = this.waiting.splice(index, 1) as [Outgoing];
    const { local } = this;
    local.isRunning = true;
    return this.perform(effect, this.routeOf(effect)).then((answer) => {
      local.isRunning = false;
      local.bytes += JSON.stringify(answer).length + LOCAL_OVERHEAD;
      if (!answer?.relay) return inputFor(effect, answer);
      // The instance must not stand still for it, so from here on it is like any other handler.
      this.waiting.unshift(Object.assign({}, effect, { relay: answer.relay }));
      return undefined;
    });
  }

  private begin(effect: Outgoing, size: number, perform: () => Promise<Answer | undefined>): void {
    const scope = effect.kind === 'work' ? new CancellationScope() : undefined;
    this.inFlight.set(effect, { size, scope });
    void (scope?.run(perform) ?? perform()).then((answer) => {
      this.inFlight.delete(effect);
      this.local.bytes = 0;
      this.onDone(inputFor(effect, answer));
    });
  }

  private interrupt(request: number): void {
    const index = this.waiting.findIndex((effect) => 'request' in effect && effect.request === request);
    if (index >= 0) {
      const [effect] = this.waiting.splice(index, 1) as [Effect];
      // A local activity has already made one attempt at what it relays.
      this.onDone({ kind: 'answer', request, answer: { hearsAbort: 'relay' in effect } });
    }
    for (const [effect, { scope }] of this.inFlight)
      if (scope && effect.request === request) this.interrupted.push(scope);
  }

  private routeOf(effect: Effect): Route | undefined {
    const { routes } = this.settings();
    if (effect.kind === 'invoke' && effect.call.module)
      return { kind: 'local', timeoutSeconds: MAX_MODULE_SECONDS };
    if (effect.kind === 'invoke') return own(routes?.handlers, effect.call.handler.className);
    if (!('item' in effect) || !routes) return undefined;
    const { name, className = name } = effect.item;
    // A handler under the item's own name comes before one under the class that its kjar names.
    return (
      own(routes.workItems, name) ??
      (routes.ordinary?.includes(name) ? undefined : own(routes.workItems, className))
    );
  }

  private isLocal(effect: Effect): boolean {
    if (effect.kind === 'evaluate') return true;
    const isFull = this.local.bytes >= MAX_LOCAL_BYTES;
    return this.routeOf(effect)?.kind === 'local' && !isFull && !('relay' in effect);
  }

  private perform(effect: Outgoing, route: Route | undefined): Promise<Answer | undefined> {
    if (!fitsPayload(effect)) {
      return Promise.resolve({
        failure: {
          code: 'limit',
          message: `The variables are too large to be passed on: Temporal's limit is 2 MiB. ${STORE_OUTSIDE}`,
        },
      });
    }
    if (effect.kind === 'invoke') return invokeHandler(effect, route);
    if (effect.kind === 'work') return performWork(effect, route);
    if (effect.kind === 'abort-work') return abortWork(effect, route);
    if (effect.kind === 'evaluate') return evaluateSnippet(effect);
    if (effect.kind === 'publish') return publishEvent(effect);
    if (effect.kind === 'expect') return expectMessage(effect);
    if (effect.kind === 'mail') return sendMail(effect);
    return this.sendInOrder(effect);
  }

  private async sendInOrder(effect: EffectOf<'send' | 'start-child'>): Promise<Answer | undefined> {
    const target = effect.kind === 'send' ? effect.to : effect.start.id;
    const sent = Promise.resolve(this.lastSentTo.get(target)).then(() =>
      effect.kind === 'send'
        ? effect.opens === undefined
          ? (effect.message.kind === 'remind' ? remindSession : sendMessage)(effect)
          : sendToSession(effect, effect.opens, this.bindings)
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
