import { TokenwayError } from '../client/errors';
import type { Definition } from '../model/definition';
import { quoted, type Diagnostic } from '../model/diagnostics';
import { isJsonObject } from '../model/json';
import type { Settings } from '../model/settings';
import type { SourceFile } from '../readers/source-file';
import { ENGINE_CLASSES } from '../rules/compiling/engine-classes';
import { MAIN_GROUP } from '../rules/compiling/rules';
import { RuleBase, sourceOf } from '../rules/rule-base';
import type { SessionOptions as EngineOptions } from '../rules/session';
import {
  checkSessionOptions,
  FIRE_OPTIONS,
  SESSION_OPTIONS,
  type ExecuteOptions,
  type Execution,
  type SessionOptions,
} from './options';
import { RuleSession, type SessionSnapshot } from './rule-session';

type Limits = Pick<EngineOptions, 'mostPartialMatches' | 'mostWork'>;

/** What a rule set is made of. */
export interface Contents {
  name: string;
  base: RuleBase;
  processes: readonly Definition[];
  settings: Settings;
  warnings: readonly Diagnostic[];
  limits?: Limits;
  /** Reads it again, with more files or fewer rules. */
  remake?(change: { add?: (string | SourceFile)[]; remove?: string[] }): RuleSet;
}

export function deployedRuleSet(
  name: string,
  { rules = [] }: Definition,
  settings: Settings,
  limits: Limits,
): RuleSet {
  return new RuleSet({
    name,
    base: new RuleBase(rules, settings),
    processes: [],
    settings,
    warnings: [],
    limits,
  });
}

/** Rules that have been compiled, with the flows that came with them. It never changes, so sessions can share it. */
export class RuleSet {
  readonly name: string;
  readonly warnings: readonly Diagnostic[];
  /** @internal */
  readonly base: RuleBase;
  /** @internal */
  readonly processes: readonly Definition[];
  /** @internal */
  readonly settings: Settings;

  /** @internal Use {@link loadRules}. */
  constructor(private readonly contents: Contents) {
    const rulesWatch = contents.base.matches(ENGINE_CLASSES.map(({ name }) => name));
    ({ name: this.name, warnings: this.warnings, base: this.base, settings: this.settings } = contents);
    this.processes = contents.processes.map((process) => ({ ...process, rulesWatch }));
  }

  /** The names of those that are enabled, in the order of the files. */
  get rules(): string[] {
    return [...new Set(this.base.paths.map(({ rule }) => rule))].map(({ name }) => name);
  }

  get queries(): string[] {
    return this.base.queryNames;
  }

  /** @internal */
  get limits(): Limits | undefined {
    return this.contents.limits;
  }

  /** @internal */
  get groups(): string[] {
    return [...new Set([MAIN_GROUP, ...this.base.paths.map(({ rule }) => rule.group)])];
  }

  /** @internal */
  get globalNames(): string[] {
    return [
      ...this.base.globals.keys(),
      ...this.processes.flatMap(({ globals = [] }) => globals.map(({ name }) => name)),
    ];
  }

  createSession(options: SessionOptions = {}): RuleSession {
    checkSessionOptions(options, SESSION_OPTIONS);
    return new RuleSession(this, options);
  }

  /** The rules need not be those that the snapshot was made with: they are told apart by name. */
  restoreSession(snapshot: SessionSnapshot, options: SessionOptions = {}): RuleSession {
    checkSessionOptions(options, SESSION_OPTIONS);
    if (!isJsonObject(snapshot))
      throw new TokenwayError(
        'invalid',
        'A snapshot is the object that "snapshot" gave. Parse it, if it was stored as text.',
      );
    return new RuleSession(this, options, snapshot);
  }

  /** A stateless session: inserts the facts, fires all rules, and gives what has become of them. */
  execute(facts: Iterable<unknown>, options: ExecuteOptions = {}): Execution {
    checkSessionOptions(options, [...SESSION_OPTIONS, ...FIRE_OPTIONS, 'process', 'variables', 'select']);
    const { limit, focus, filter } = options;
    const fired: string[] = [];
    const session = new RuleSession(this, options, undefined, (rule) => fired.push(rule));
    if (typeof facts !== 'object' || !(Symbol.iterator in facts))
      throw new TokenwayError('invalid', 'The facts must be a list.');
    for (const fact of facts) session.insert(fact);
    const variables =
      options.process === undefined ? undefined : session.startProcess(options.process, options.variables);
    session.fire({ limit, focus, filter });
    return {
      facts: session.facts(options.select),
      globals: session.globals,
      fired,
      ...(variables && { variables }),
      ...(options.log === true && { log: session.log }),
    };
  }

  /** @internal */
  with(sources: (string | SourceFile)[]): { ruleSet: RuleSet; added: Set<string> } {
    const ruleSet = this.contents.remake?.({ add: sources }) ?? this;
    const files = ruleSet.base.files.slice(this.base.files.length);
    return { ruleSet, added: new Set(files.flatMap((file) => sourceOf(file).rules.map(({ name }) => name))) };
  }

  /** @internal */
  without(names: string[]): RuleSet {
    const known = this.rules;
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new TokenwayError(
        'not-found',
        `There is no rule "${unknown}". There are ${quoted(known) || 'none'}.`,
      );
    return this.contents.remake?.({ remove: names }) ?? this;
  }
}
