/** One working memory with its agenda. It has no clock and no output of its own: those are its world's. */
import type { JavaMap } from '../model/collections';
import { quoted } from '../model/diagnostics';
import { Bean, type Value, type Variables } from '../model/values';
import { aClassOf } from '../script/classes';
import { LimitError } from '../script/errors';
import { conform } from '../script/records';
import { Scope } from '../script/scope';
import { Agenda, type ConflictResolution } from './agenda/agenda';
import type { Match } from './agenda/match';
import { Path } from './agenda/path';
import { perform, spend } from './consequence';
import { RuleFailure } from './errors';
import { MAX_FIRINGS, MAX_PARTIAL_MATCHES } from './limits';
import { TruthMaintenance } from './memory/truth';
import { WorkingMemory } from './memory/working-memory';
import type { Fact } from './network/fact';
import { Network } from './network/network';
import { ask } from './network/queries';
import { RuleRuntime } from './network/runtime';
import type { QueryPlan } from './network/steps';
import type { RuleBase } from './rule-base';
import { hostOf, type World } from './world';

export interface SessionOptions {
  conflictResolution?: ConflictResolution;
  mostPartialMatches?: number;
  /** Tests that finding one match to fire, or answering one query, may take. */
  mostWork?: number;
}

/** One call to fire rules. It is plain data, so that it can go on after a snapshot. */
export interface Firing {
  count: number;
  /** It ends quietly at this many. */
  limit?: number;
  /** It fails beyond this many. */
  most?: number;
  /** Only the matches whose timers are due. */
  onlyTimers?: boolean;
  isHalted?: boolean;
}

/** The last firings before the limit, whose rules the error names. */
const WITNESSED_FIRINGS = 200;

export class Session {
  readonly memory: WorkingMemory;
  readonly agenda: Agenda;
  readonly network: Network;
  readonly truth: TruthMaintenance;
  readonly paths: Path[];
  readonly scope: Scope;
  /** What is firing now, and for which call. */
  current: { match: Match; firing: Firing } | undefined = undefined;
  /** Facts up to this id have been through a firing. */
  shownUpTo = 0;

  private readonly mostWork: number;
  private readonly lastRules = new Set<string>();

  constructor(
    readonly base: RuleBase,
    public world: World,
    readonly globals: Variables,
    {
      conflictResolution = 'order',
      mostPartialMatches = MAX_PARTIAL_MATCHES,
      mostWork = Infinity,
    }: SessionOptions = {},
  ) {
    base.check();
    this.mostWork = mostWork;
    const runtime = new RuleRuntime(hostOf(this), this);
    this.scope = new Scope(runtime);
    for (const declaration of base.functions) declaration.run(this.scope);
    this.memory = new WorkingMemory(base, this.scope, (change, fact) => {
      this.truth.follow(change, fact);
      this.world.onChange?.(change, fact);
    });
    this.truth = new TruthMaintenance(this.memory, runtime);
    this.agenda = new Agenda(conflictResolution, this.memory, this.truth);
    this.network = new Network(this.scope, this.memory, mostPartialMatches);
    this.paths = base.paths.map((plan, order) => new Path(plan, order, this.agenda, this.network));
    for (const path of this.paths) path.connect();
    this.conformGlobals();
  }

  /** Gives the globals their declared types. */
  conformGlobals(): void {
    for (const [name, value] of this.globals)
      if (this.base.globals.has(name))
        this.globals.set(name, this.conformed(value, this.base.globals.get(name)));
  }

  /** Inserts a value that has come from outside, and so does not know its declared types. */
  take(value: Value, entryPoint?: string): Fact {
    return this.memory.insert(this.conformed(value), entryPoint);
  }

  /** Sets fields that have come from outside. As in Drools, that counts as a change to all. */
  change(fact: Fact, fields: JavaMap): void {
    const { value } = fact;
    if (!(value instanceof Bean))
      throw new RuleFailure(`The fact ${fact.id} is ${aClassOf(value)}, which has no fields.`);
    const declared = this.base.classes.get(value.type)?.fields;
    for (const [name, given] of fields.inserted())
      if (typeof name === 'string') value.fields.set(name, this.conformed(given, declared?.get(name)?.type));
    this.memory.update(fact);
  }

  /** Changes made up to here get past lock-on-active. */
  begin({ onlyTimers }: Firing): void {
    if (!onlyTimers) this.agenda.focusedAt = this.memory.stamp;
    this.lastRules.clear();
  }

  end(): void {
    this.agenda.focusedAt = Infinity;
  }

  /** False when the call is over. As in Drools, a match that is not accepted is dropped. */
  fireNext(firing: Firing, accepts?: (match: Match) => boolean): boolean {
    if (firing.isHalted || firing.count === firing.limit) return false;
    const match = this.guarded(() => this.select(firing));
    if (!match) return false;
    const { rule } = match.path.plan;
    const { most = MAX_FIRINGS } = firing;
    if (firing.count >= most - WITNESSED_FIRINGS) this.lastRules.add(rule.name);
    if (firing.count >= most)
      throw new RuleFailure(
        `Rules have fired ${most.toLocaleString('en-US')} times without coming to rest. The last were ${quoted(this.lastRules)}. Add no-loop, or a condition that the consequence makes false.`,
        match.path.plan.consequence.where,
      );
    const isOn = spend(this, match) && (!accepts || accepts(match));
    if (!isOn) return true;
    firing.count += 1;
    if (rule.activationGroup !== undefined)
      this.cancel((path) => path.plan.rule.activationGroup === rule.activationGroup);
    perform(this, match, firing);
    if (rule.noLoop || this.memory.hasUnheard) this.guarded(() => this.hear(match));
    return true;
  }

  /** Drops the pending matches of some rules. */
  cancel(isMeant: (path: Path) => boolean): void {
    this.guarded(() => {
      this.memory.propagate();
      for (const path of this.paths.filter(isMeant)) {
        path.evaluate();
        path.cancelPending();
      }
    });
  }

  /** Takes matches off the agenda that have fired elsewhere, or are not to. */
  dismiss(isMeant: (path: Path) => boolean, hasFired: (match: Match) => boolean): void {
    this.guarded(() => {
      this.memory.propagate();
      for (const path of this.paths.filter(isMeant)) {
        const known = new Set(path.matches.filter(({ status }) => status === 'timed'));
        path.evaluate();
        for (const match of path.matches) if (!known.has(match) && hasFired(match)) match.status = 'spent';
      }
    });
  }

  /** A query whose arguments have come from outside. */
  ask(name: string, args: readonly (Value | undefined)[]): Variables[] {
    const parameters = this.base.query(name)?.parameters;
    return this.query(
      name,
      args.map((arg, index) => arg && this.conformed(arg, parameters?.[index]?.type)),
    );
  }

  /** A value for each parameter. One that is undefined is found by the query. */
  query(name: string, args: readonly (Value | undefined)[]): Variables[] {
    const { base } = this;
    const { parameters } = base.query(name) ?? {};
    if (parameters && args.length !== parameters.length)
      throw new RuleFailure(
        `The query "${name}" takes ${parameters.length} arguments (${parameters.map((each) => each.name).join(', ')}), not ${args.length}.`,
      );
    return this.rows(
      () =>
        base.plan(
          name,
          args.map((arg) => arg !== undefined),
        ),
      args,
    );
  }

  /** Whether conditions that stand alone hold. */
  holds(conditions: Parameters<RuleBase['condition']>[0]): boolean {
    return this.rows(() => this.base.condition(conditions), []).length > 0;
  }

  /** The work that it has done since this was last asked. */
  takeWork(): number {
    const { work } = this.network.runtime;
    this.network.runtime.work = 0;
    return work;
  }

  /** Runs what evaluates nodes. A failure can leave those half done, so they are then made anew. */
  guarded<T>(evaluate: () => T): T {
    try {
      return this.limited(evaluate);
    } catch (error) {
      this.network.dismantle();
      for (const path of this.paths) path.connect();
      throw error;
    }
  }

  private limited<T>(evaluate: () => T): T {
    const { runtime } = this.network;
    runtime.workLimit = runtime.work + this.mostWork;
    try {
      return evaluate();
    } catch (error) {
      throw error instanceof LimitError ? new RuleFailure(error.message, undefined, error) : error;
    } finally {
      runtime.workLimit = Infinity;
    }
  }

  private conformed(value: Value, type?: string): Value {
    return conform(value, type, this.scope.runtime.host);
  }

  private rows(compile: () => QueryPlan, args: readonly (Value | undefined)[]): Variables[] {
    const plan = this.base.checking(compile);
    if (!this.current) this.lapse(this.agenda.nextDue);
    return this.limited(() => {
      this.memory.propagate();
      return ask(
        plan,
        args.map((arg) => arg ?? null),
        this.network,
      ).map(({ columns }) => columns);
    });
  }

  private select({ onlyTimers }: Firing): Match | undefined {
    const { agenda, memory, world } = this;
    for (;;) {
      if (!onlyTimers) this.lapse(agenda.nextDue);
      memory.propagate();
      agenda.catchUp();
      const match = agenda.due(world.now) ?? (onlyTimers ? undefined : agenda.next());
      if (match || onlyTimers) return match;
      this.shownUpTo = memory.lastId;
      if (!memory.dropOverdue() && (memory.nextLapse ?? Infinity) > world.now) return undefined;
    }
  }

  /** A timer that is late still finds the events that it would have found on time. */
  private lapse(due = Infinity): void {
    this.memory.lapse(Math.min(this.world.now, due), this.shownUpTo);
  }

  /** The eager rules hear of a consequence's changes at once, since that a firing made them matters to no-loop and lock-on-active. */
  private hear({ path: { plan } }: Match): void {
    this.memory.propagate();
    if (plan.rule.noLoop)
      for (const path of this.paths) if (path.plan.rule === plan.rule) path.evaluate(true);
    this.agenda.catchUp();
  }
}
