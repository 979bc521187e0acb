/**
 * The matches of one way through a rule. The network drops a match and makes it again for many reasons. Only here is it
 * settled whether that is news: it is if the match comes back with another version.
 */
import { toInt, truth } from '../../script/conversion';
import type { PathPlan } from '../compiling/rules';
import { failureIn } from '../errors';
import { Heap } from '../heap';
import type { AlphaMemory } from '../network/alpha-memory';
import type { Network } from '../network/network';
import { Node } from '../network/node';
import { Pile } from '../network/pile';
import { factsOf, type Tuple } from '../network/tuple';
import type { Agenda } from './agenda';
import { Match, signatureOf } from './match';
import { firstTiming, isInCalendars, isInEffect, repeats } from './timing';

class Terminal extends Node {
  /** All that have come in, and have a match. */
  readonly matched = new Pile<Tuple>();

  constructor(
    private readonly path: Path,
    network: Network,
  ) {
    super(network, path.plan.consequence.where);
  }

  get size(): number {
    return this.living;
  }

  takeArrivals(): Tuple[] {
    this.isStale = false;
    return this.arrivals.take();
  }

  override lose(tuple: Tuple): void {
    super.lose(tuple);
    if (tuple.memo instanceof Match) this.path.retire(tuple.memo);
  }

  protected override forget(): void {
    super.forget();
    this.matched.take();
  }

  protected catchUp(): void {
    // Its path takes what has come.
  }
}

export class Path {
  /** Something has changed that it has not looked at. */
  isStale = false;
  /** Its agenda group knows of it. */
  isListed = false;
  /** Looked at before each firing, and not only when it is next, since when it matches decides what follows. */
  readonly isEager: boolean;
  /** Matches that no longer hold, unless they come back when it is next looked at. */
  retired: Match[] = [];
  /** After a restore: a match that the snapshot does not name, and that is no later than this stamp, has fired. */
  spentUpTo: number | undefined = undefined;

  private readonly pending: Heap<Match>;
  private readonly required: AlphaMemory[];
  /** Whether a pending match that comes back must be told from a new one. */
  private readonly remembers: boolean;
  private terminal!: Terminal;
  private nodes: Node[] = [];

  constructor(
    readonly plan: PathPlan,
    /** Its place in the files. */
    readonly order: number,
    private readonly agenda: Agenda,
    private readonly network: Network,
  ) {
    const { rule, salience, timer, enabled } = plan;
    const isGated = Boolean(rule.noLoop ?? rule.lockOnActive ?? rule.autoFocus ?? timer);
    this.isEager =
      Boolean(rule.noLoop) ||
      Boolean(rule.lockOnActive) ||
      Boolean(rule.autoFocus) ||
      timer !== undefined ||
      typeof salience !== 'number';
    this.remembers = isGated || (enabled ?? rule.effective ?? rule.expires ?? rule.calendars) !== undefined;
    this.pending = new Heap(agenda.withinRule);
    this.required = plan.required.map((alpha) => network.memoryOf(alpha));
    for (const memory of this.required) memory.dependents.push(this);
  }

  connect(): void {
    this.terminal = new Terminal(this, this.network);
    this.nodes = this.network.connect(this.plan.steps, this.terminal, this);
    this.wake();
  }

  wake(): void {
    if (this.isStale) return;
    this.isStale = true;
    this.agenda.list(this);
  }

  /** Those that hold, as of when it was last looked at. */
  get matches(): Match[] {
    return this.terminal.matched.items.flatMap((tuple) => (tuple.isDead ? [] : (tuple.memo as Match)));
  }

  /** The match that it would fire next. */
  get next(): Match | undefined {
    const { pending } = this;
    if (this.terminal.size === 0 && pending.size > 0) pending.replace([]);
    for (let match = pending.top; match; pending.pop(), match = pending.top)
      if (match.status === 'pending' && !match.tuple.isDead) return match;
    return undefined;
  }

  retire(match: Match): void {
    if (match.status === 'pending' && !this.remembers && !match.supported) return;
    this.retired.push(match);
    this.wake();
  }

  cancelPending(): void {
    for (const match of this.pending.all) if (match.status === 'pending') match.status = 'spent';
    this.pending.replace([]);
  }

  requeue(match: Match): void {
    match.status = 'pending';
    this.pending.push(match);
    this.agenda.list(this);
  }

  /** With `isOwnDoing`, all that is new comes of its own rule's firing. */
  evaluate(isOwnDoing = false): void {
    if (!this.isStale) return;
    // A match that an `exists` has let through is there until its node has looked.
    if (this.terminal.size > 0 || this.required.every(({ size }) => size > 0))
      for (const node of this.nodes) node.evaluate();
    const arrivals = this.terminal.takeArrivals();
    const former =
      arrivals.length > 0 && this.retired.length > 0
        ? new Map(this.retired.map((match) => [signatureOf(match)[0], match]))
        : undefined;
    const pending: Match[] = [];
    for (const tuple of arrivals) {
      if (tuple.isDead) continue;
      const match = new Match(this, tuple);
      this.classify(match, former, isOwnDoing);
      tuple.memo = match;
      if (match.status === 'pending') pending.push(match);
      else if (match.status === 'timed') this.agenda.time(match);
    }
    this.terminal.matched.addAll(arrivals, this.terminal.size);
    if (
      this.pending.size > 2 * (this.terminal.size - pending.length) + 32 ||
      pending.length === this.terminal.size
    )
      this.pending.replace(
        this.pending.all.filter(({ status, tuple }) => status === 'pending' && !tuple.isDead),
      );
    this.pending.pushAll(pending);
    this.isStale = false;
    this.spentUpTo = undefined;
    if (this.retired.length > 0) this.agenda.withdraw(this.retired.splice(0));
  }

  private classify(match: Match, former: Map<string, Match> | undefined, isOwnDoing: boolean): void {
    const { salience } = this.plan;
    const { runtime, scope } = this.network;
    const signature = former && signatureOf(match);
    const before = signature && former.get(signature[0]);
    try {
      runtime.aim(match.tuple, null);
      match.salience = typeof salience === 'number' ? salience : toInt(salience(scope));
      match.timing = before?.timing;
      if (before && signatureOf(before)[1] === signature[1]) match.status = before.status;
      else if (this.spentUpTo === undefined || match.tuple.stamp > this.spentUpTo)
        this.activate(match, before, isOwnDoing);
    } catch (error) {
      throw failureIn(
        'An attribute',
        this.plan.consequence.where,
        factsOf(match.tuple).map(({ id }) => id),
        error,
      );
    }
    if (!before) return;
    [match.supported, before.supported, before.status] = [before.supported, undefined, 'gone'];
  }

  private activate(match: Match, before: Match | undefined, isOwnDoing: boolean): void {
    const { rule, enabled, timer } = this.plan;
    const { scope } = this.network;
    if (!this.remembers) return void (match.status = 'pending');
    if (enabled && !truth(enabled(scope))) return;
    // A change leaves a timer that is running as it is.
    if (before?.status === 'pending' || before?.status === 'timed')
      return void (match.status = before.status);
    if (
      (isOwnDoing && rule.noLoop) ||
      (rule.lockOnActive && this.agenda.locks(match)) ||
      !isInEffect(rule, scope)
    )
      return;
    if (timer && !match.timing) match.timing = firstTiming(timer, scope);
    const due = match.timing?.due;
    if (timer ? due === undefined && repeats(timer) : !isInCalendars(rule, scope)) return;
    match.status = due !== undefined && due > scope.runtime.host.now ? 'timed' : 'pending';
    if (rule.autoFocus && match.status === 'pending') this.agenda.claimFocus(match);
  }
}
