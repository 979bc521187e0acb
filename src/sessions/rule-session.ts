import { checkOptions, refusedAsError, TokenwayError } from '../client/errors';
import { JavaMap } from '../model/collections';
import { quoted } from '../model/diagnostics';
import { isJsonObject } from '../model/json';
import { pack, unpack, type Packed } from '../model/packing';
import { Bean, type Value, type Variables } from '../model/values';
import type { SourceFile } from '../readers/source-file';
import type { Match } from '../rules/agenda/match';
import { RuleFailure } from '../rules/errors';
import type { Fact } from '../rules/network/fact';
import { factsOf } from '../rules/network/tuple';
import { durationOf } from '../rules/parsing/tokens';
import { Session, type Firing } from '../rules/session';
import type { World } from '../rules/world';
import { restoreSession, saveSession, type SavedSession } from '../rules/snapshot';
import { isInstance } from '../script/classes';
import { ScriptError, Thrown } from '../script/errors';
import { Handle } from '../script/handle';
import { misfitIn } from '../script/misfits';
import type { FlowStart } from './flows';
import type { LogEntry } from './log';
import {
  FIRE_OPTIONS,
  type FactFilter,
  type FactHandle,
  type FireOptions,
  type SessionOptions,
} from './options';
import { Printer } from './printer';
import type { RuleSet } from './rule-set';
import { Converter } from './values';
import { worldAt } from './world';

const SNAPSHOT_FORMAT = 1;

/** JSON, to be stored as it is. */
export interface SessionSnapshot {
  format: number;
  session: Omit<SavedSession, 'values'>;
  /** The facts, and then the globals. */
  values: Packed;
  clock?: number;
}

/** A working memory that lasts: change its facts, fire, and change them again. Nothing in it is asynchronous. */
export class RuleSession {
  /** With the option `log: true`, all that has happened. */
  readonly log: LogEntry[] = [];

  private session: Session;
  private readonly world: World & { now: number };
  private readonly converter = new Converter((record) => this.session.memory.factOf(record) !== undefined);
  private readonly printer: Printer;
  private readonly hasOwnClock: boolean;
  private readonly note: ((entry: LogEntry) => void) | undefined;
  /** The processes that a consequence has started, which run when it has ended. */
  private readonly starts: FlowStart[] = [];
  private isBusy = false;

  /** @internal Use {@link RuleSet.createSession}. */
  constructor(
    private rules: RuleSet,
    private readonly options: SessionOptions,
    snapshot?: SessionSnapshot,
    onFiring?: (rule: string) => void,
  ) {
    const { clock = snapshot?.clock, log, globals = {} } = options;
    if (snapshot && snapshot.format !== SNAPSHOT_FORMAT)
      throw new TokenwayError(
        'invalid',
        `The snapshot has the format ${JSON.stringify(snapshot.format)}, and this release reads ${SNAPSHOT_FORMAT}.`,
      );
    this.hasOwnClock = clock !== undefined;
    this.note = log === true ? (entry): unknown => this.log.push(entry) : log || undefined;
    this.printer = new Printer(options.print);
    this.world = worldAt(Math.max(new Date(clock ?? Date.now()).getTime(), snapshot?.clock ?? -Infinity), {
      settings: rules.settings,
      channels: options.channels,
      converter: this.converter,
      printer: this.printer,
      starts: this.starts,
      session: () => this.session,
      note: this.note,
      onFiring,
    });
    if (Number.isNaN(this.world.now))
      throw new TokenwayError('invalid', `The clock "${String(clock)}" is not a time.`);
    const [values = new Map<string, Value>(), saved = new Map<string, Value>()] = snapshot
      ? unpack(snapshot.values)
      : [];
    this.session = new Session(rules.base, this.world, saved, { ...options, ...rules.limits });
    this.act(() => {
      for (const [name, value] of Object.entries(globals)) this.putGlobal(name, value);
      if (snapshot) restoreSession(this.session, { ...snapshot.session, values });
    });
  }

  /** With the rules that have been added, and without those that have been removed. */
  get ruleSet(): RuleSet {
    return this.rules;
  }

  get now(): Date {
    return new Date(this.hasOwnClock ? this.world.now : Date.now());
  }

  /** When a timer is next due, or an event next expires. With the real clock, call `fire` then. */
  get nextDeadline(): Date | undefined {
    const { agenda, memory } = this.session;
    const due = Math.min(agenda.nextDue ?? Infinity, memory.nextLapse ?? Infinity);
    return due === Infinity ? undefined : new Date(due);
  }

  /** An object has a `$type`, or is of a class. The session takes a copy of it. */
  insert(fact: unknown, options?: { entryPoint?: string }): FactHandle {
    if (options !== undefined) checkOptions(options, ['entryPoint']);
    return this.act(
      () => this.session.take(this.fitting(this.converter.toFact(fact)), options?.entryPoint).id,
    );
  }

  /** Sets the fields that are given, and has every rule look at the fact again. */
  update(handle: FactHandle, fields: Record<string, unknown>): void {
    this.act(() => {
      const fact = this.factAt(handle);
      if (!isJsonObject(fields))
        throw new TokenwayError(
          'invalid',
          'The session has a copy of the fact, so "update" needs the fields that change.',
        );
      const changes = Object.entries(fields).flatMap(([name, value]): [string, Value][] =>
        name === '$type' || typeof value === 'function' ? [] : [[name, this.converter.toValue(value)]],
      );
      if (fact.value instanceof Bean) this.fitting(new Bean(fact.value.type, Object.fromEntries(changes)));
      this.session.change(fact, new JavaMap('linked', changes));
      this.converter.adopt(fields, fact.value);
    });
  }

  retract(handle: FactHandle): void {
    this.act(() => this.session.memory.retract(this.factAt(handle)));
  }

  /** A copy of the fact as it is now. Undefined once it has been retracted. */
  get(handle: FactHandle): unknown {
    const fact = this.session.memory.facts.get(handle);
    return fact && this.converter.fromValue(fact.value);
  }

  /** Copies, oldest first. */
  facts(filter?: FactFilter): unknown[] {
    return this.selected(filter).map(([, fact]) => fact);
  }

  handles(filter?: FactFilter): FactHandle[] {
    return this.selected(filter).map(([handle]) => handle);
  }

  getGlobal(name: string): unknown {
    return this.converter.fromValue(this.session.globals.get(name) ?? null);
  }

  setGlobal(name: string, value: unknown): void {
    this.act(() => this.putGlobal(name, value));
  }

  /** Fires rules until none matches, and gives their number. */
  fire(options: FireOptions = {}): number {
    checkOptions(options, FIRE_OPTIONS);
    const { limit, focus, filter } = options;
    if (focus !== undefined && !this.rules.groups.includes(focus))
      throw new TokenwayError(
        'invalid',
        `No rule is in the group "${focus}". There are ${quoted(this.rules.groups)}.`,
      );
    if (limit !== undefined && !(Number.isInteger(limit) && limit >= 0))
      throw new TokenwayError('invalid', '"limit" must be a whole number from 0.');
    const accepts =
      filter &&
      (({ path, tuple }: Match): boolean =>
        filter({
          rule: path.plan.rule.name,
          facts: factsOf(tuple).map(({ value }) => this.converter.fromValue(value)),
        }));
    return this.alone(() => {
      if (focus !== undefined) this.session.agenda.setFocus(focus);
      return this.fireAll({ count: 0, limit }, accepts);
    });
  }

  /** Moves the session's own clock by milliseconds, or by `90s` or `PT1H`. The rules whose timers fall due fire, each at its time. */
  advance(duration: number | string): number {
    const length = typeof duration === 'number' ? duration : durationOf(duration);
    if (!this.hasOwnClock)
      throw new TokenwayError(
        'conflict',
        'The session has the real clock. Create it with the option "clock".',
      );
    if (length === undefined || !(length >= 0 && length < Infinity))
      throw new TokenwayError('invalid', `"${duration}" is not a duration such as 1h30m.`);
    return this.alone(() => {
      const { world } = this;
      const [end, firing] = [world.now + length, { count: 0, onlyTimers: true }];
      for (let due; (due = this.session.agenda.nextDue ?? Infinity) <= end;) {
        world.now = Math.max(world.now, due);
        this.fireAll(firing);
      }
      world.now = end;
      return firing.count;
    });
  }

  /** Each row has the query's parameters and bindings. An argument that is `undefined` is found by the query. */
  query(name: string, ...args: unknown[]): Record<string, unknown>[] {
    return this.act(() => {
      const rows = this.session.ask(
        name,
        args.map((arg) => (arg === undefined ? undefined : this.converter.toValue(arg))),
      );
      return rows.map((row) => this.objectOf(row));
    });
  }

  /** Runs a flow that never waits on the session's facts, and gives its variables at the end. */
  startProcess(process: string, variables: Record<string, unknown> = {}): Record<string, unknown> {
    return this.alone(() => {
      const given = new Map(
        Object.entries(variables).map(([name, value]) => [name, this.converter.toValue(value)]),
      );
      return this.objectOf(this.runFlow({ process, variables: given }));
    });
  }

  /** The new rules meet all the facts. One that has the name of an old one takes its place. */
  addRules(...sources: (string | SourceFile)[]): void {
    const { ruleSet, added } = this.rules.with(sources);
    this.replaceRules(ruleSet, (rule) => added.has(rule));
  }

  /** Their matches go, and the logical facts that only they held up. */
  removeRules(...names: string[]): void {
    this.replaceRules(this.rules.without(names), () => false);
  }

  /** With the agenda: in a session that is restored from it, nothing fires twice. Globals that have methods are left out. */
  snapshot(): SessionSnapshot {
    return this.alone(() => {
      const { values, ...session } = saveSession(this.session);
      const globals = new Map([...this.session.globals].filter(([, value]) => !(value instanceof Handle)));
      const clock = this.hasOwnClock ? this.world.now : undefined;
      return JSON.parse(
        JSON.stringify({ format: SNAPSHOT_FORMAT, session, values: pack([values, globals]), clock }),
      ) as SessionSnapshot;
    });
  }

  /** @internal */
  get globals(): Record<string, unknown> {
    return this.objectOf(this.session.globals);
  }

  private objectOf(variables: Variables): Record<string, unknown> {
    return Object.fromEntries([...variables].map(([name, value]) => [name, this.converter.fromValue(value)]));
  }

  private selected(filter: FactFilter | undefined): [FactHandle, unknown][] {
    const { memory, base } = this.session;
    const copies = new Map<Value, unknown>();
    return [...memory.facts.values()].flatMap(({ id, value }): [FactHandle, unknown][] => {
      if (
        value instanceof Handle ||
        (typeof filter === 'string' && !isInstance(value, { name: filter, dimensions: 0 }, base.classes))
      )
        return [];
      const fact = this.converter.fromValue(value, copies);
      return typeof filter !== 'function' || filter(fact) ? [[id, fact]] : [];
    });
  }

  private fitting(value: Value): Value {
    const misfit = misfitIn(value, this.session.base.classes);
    if (misfit !== undefined) throw new TokenwayError('invalid', misfit);
    return value;
  }

  private factAt(handle: FactHandle): Fact {
    const fact = this.session.memory.facts.get(handle);
    if (fact) return fact;
    throw new TokenwayError(
      'not-found',
      typeof handle === 'number'
        ? `There is no fact ${handle}. It may have been retracted, or have expired.`
        : 'A fact is named by the handle that "insert" gave.',
    );
  }

  private putGlobal(name: string, value: unknown): void {
    const known = this.rules.globalNames;
    if (!known.includes(name))
      throw new TokenwayError(
        'invalid',
        `The rules declare no global "${name}". They declare ${quoted(known) || 'none'}.`,
      );
    this.session.globals.set(name, this.converter.toGlobal(value));
    this.session.conformGlobals();
  }

  private fireAll(firing: Firing, accepts?: (match: Match) => boolean): number {
    const { session, starts } = this;
    firing.most = this.options.maxFirings;
    session.begin(firing);
    try {
      while (session.fireNext(firing, accepts)) {
        if (starts.length === 0) continue;
        for (const start of starts.splice(0)) this.runFlow(start);
        session.begin(firing);
      }
    } finally {
      starts.length = 0;
      session.end();
    }
    return firing.count;
  }

  private runFlow(start: FlowStart): Variables {
    const { session, rules, note } = this;
    const { processes, settings } = rules;
    // Loaded here, so that a program that has only rules does not wait for the engine.
    const { Flow } = require('./flows') as typeof import('./flows');
    return new Flow({
      session,
      processes,
      settings,
      onNode: (name, node) => note?.({ kind: 'node', process: name, node }),
    }).run(start);
  }

  private replaceRules(rules: RuleSet, isChanged: (rule: string) => boolean): void {
    this.alone(() => {
      const next = new Session(rules.base, this.world, this.session.globals, this.options);
      const saved = saveSession(this.session);
      [this.session, this.rules] = [next, rules];
      restoreSession(next, saved, isChanged);
    });
  }

  private act<T>(work: () => T): T {
    if (!this.hasOwnClock && !this.isBusy) this.world.now = Date.now();
    try {
      return work();
    } catch (error) {
      if (error instanceof RuleFailure)
        throw new TokenwayError('rule-failed', error.message, [], { cause: error.reason });
      throw error instanceof ScriptError || error instanceof Thrown
        ? new TokenwayError('invalid', error.message)
        : refusedAsError(error);
    }
  }

  /** For what a global's method or a filter must not do while rules fire. */
  private alone<T>(work: () => T): T {
    if (this.isBusy)
      throw new TokenwayError('conflict', 'The session is firing rules. Do this once that has ended.');
    return this.act(() => {
      this.isBusy = true;
      try {
        return work();
      } finally {
        this.isBusy = false;
        this.printer.flush();
      }
    });
  }
}
