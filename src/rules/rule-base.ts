/** Rule files, compiled together. It holds no facts, so any number of sessions can share it. */
import type { RecordType } from '../model/data';
import { quoted } from '../model/diagnostics';
import type { RuleFile } from '../model/rule-set';
import type { Classes } from '../script/application-class';
import { classesOf, MAX_ANCESTORS } from '../script/class-table';
import { ScriptSyntaxError } from '../script/errors';
import { signatureOf } from '../script/scope';
import { alternativesOf, Chain, type Catalog } from './compiling/chains';
import { compileCode, type Code } from './compiling/code';
import { ENGINE_CLASSES } from './compiling/engine-classes';
import { Annotations } from './compiling/events';
import { pathsOf, type PathPlan } from './compiling/rules';
import { bindingTerm, memberTerm, type Binding } from './compiling/terms';
import { Vocabulary, type Findings, type Shared } from './compiling/vocabulary';
import { checkConditions, Tally } from './compiling/size';
import { MAX_CONDITIONS } from './limits';
import { RuleFailure } from './errors';
import { AlphaTree } from './network/alpha-tree';
import { alphasOf, type QueryPlan, type Step } from './network/steps';
import { parseConditions, parseRules } from './parsing';
import type { Condition, Pattern, Query, Rule, RuleSource } from './parsing/syntax';

const sources = new WeakMap<RuleFile, RuleSource>();

export function sourceOf(file: RuleFile): RuleSource {
  let source = sources.get(file);
  if (!source) sources.set(file, (source = parseRules(file.text)));
  return source;
}

export interface RuleBaseOptions {
  /** What the configuration says of the application's classes. */
  classes?: readonly RecordType[];
  /** The names of rules to leave out. */
  without?: ReadonlySet<string>;
}

const MAX_PLANNING = 20;

export class RuleBase implements Catalog {
  readonly alphas = new AlphaTree();
  readonly tally = new Tally();
  readonly annotations: Annotations;
  readonly windows = new Map<string, Pattern>();
  readonly classes: Classes;
  /** By name, the type. */
  readonly globals = new Map<string, string>();
  /** Running each declares it. */
  readonly functions: Code[];
  /** In the order of the files. Those that begin alike have the same steps. */
  readonly paths: PathPlan[];
  readonly findings: Findings;

  private readonly shared: Shared;
  private readonly queries = new Map<string, { query: Query; vocabulary: Vocabulary }>();
  private readonly plans = new Map<string, QueryPlan>();
  private readonly conditions = new Map<string, QueryPlan>();
  private planning = 0;
  private readonly putOff: (() => void)[] = [];
  private readonly typesMatched: Set<string>;

  constructor(
    readonly files: readonly RuleFile[],
    { classes = [], without }: RuleBaseOptions = {},
  ) {
    const all = files.map(sourceOf);
    const declarations = all.flatMap(({ types }) => types);
    this.classes =
      classesOf([...ENGINE_CLASSES, ...declarations.map(({ type }) => type)], classes) ?? new Map();
    this.annotations = new Annotations(declarations, this.classes);
    const signatures = all
      .flatMap(({ functions }) => functions)
      .flatMap(({ declaration: each }) =>
        each.kind === 'function' ? signatureOf(each.name, each.parameters.length) : [],
      );
    this.shared = {
      classes: this.classes,
      globals: this.globals,
      functions: new Set(signatures),
      problems: files.flatMap((file) => sourceOf(file).problems.map((problem) => ({ ...problem, file }))),
      needs: [],
    };
    this.findings = this.shared;
    for (const file of files) {
      const { globals, windows, queries, types } = sourceOf(file);
      const tall = types.find(
        ({ type }) => (this.classes.get(type.name)?.ancestors.size ?? 0) > MAX_ANCESTORS,
      );
      if (tall)
        this.vocabulary(file, 'type', 0).report(
          'unsupported-rule',
          tall.type.name,
          `${tall.type.name} has more than ${MAX_ANCESTORS} types in its line of ancestors.`,
          'Let it extend fewer.',
        );
      for (const { name, type } of globals) this.globals.set(name, type);
      for (const { name, pattern } of windows) this.windows.set(name, pattern);
      for (const query of queries)
        this.queries.set(query.name, {
          query,
          vocabulary: this.vocabulary(file, `query "${query.name}"`, query.at),
        });
    }
    this.functions = files.flatMap((file) =>
      sourceOf(file).functions.map(({ at, declaration }) =>
        compileCode([declaration], 'java', this.vocabulary(file, 'function', at), new Map()),
      ),
    );
    for (const [name, { query }] of this.queries)
      this.plan(
        name,
        query.parameters.map(() => true),
      );
    this.paths = this.compileRules(without);
    shareSteps(this.paths);
    this.typesMatched = new Set(this.paths.flatMap(({ steps }) => alphasOf(steps).map(({ type }) => type)));
  }

  get queryNames(): string[] {
    return [...this.queries.keys()];
  }

  /** Whether a rule has a pattern of one of these very types. */
  matches(types: readonly string[]): boolean {
    return types.some((type) => this.typesMatched.has(type));
  }

  query(name: string): Query | undefined {
    return this.queries.get(name)?.query;
  }

  plan(name: string, given: readonly boolean[]): QueryPlan {
    const key = JSON.stringify([name, given]);
    const known = this.plans.get(key);
    if (known) return known;
    const { query, vocabulary } = this.queries.get(name) ?? {};
    if (!query || !vocabulary)
      throw new RuleFailure(`There is no query "${name}". There are ${quoted(this.queryNames) || 'none'}.`);
    const plan: QueryPlan = {
      parameters: query.parameters.map((each) => each.name),
      branches: [],
      where: vocabulary.where,
    };
    this.plans.set(key, plan);
    const parameters = query.parameters.flatMap(({ name: parameter, type }, index): [string, Binding][] =>
      given[index] ? [[parameter, { depth: -1, term: memberTerm(index, type) }]] : [],
    );
    const fill = (): void => this.fill(plan, query.conditions, vocabulary, new Map(parameters));
    // A query compiles those that it calls, so a long line of them is left until the stack has unwound.
    if (this.planning >= MAX_PLANNING) this.putOff.push(fill);
    else {
      this.planning += 1;
      fill();
      if (this.planning === 1) for (let next; (next = this.putOff.pop());) next();
      this.planning -= 1;
    }
    return plan;
  }

  /** Conditions that stand alone, as those of a gateway do, are a query without parameters. */
  condition(file: RuleFile): QueryPlan {
    const known = this.conditions.get(file.text);
    if (known) return known;
    const vocabulary = this.vocabulary(file, 'process', 0);
    this.tally.reset();
    const plan: QueryPlan = { parameters: [], branches: [], where: vocabulary.where };
    try {
      this.fill(plan, parseConditions(file.text), vocabulary, new Map());
    } catch (error) {
      if (!(error instanceof ScriptSyntaxError)) throw error;
      vocabulary
        .at(error.offset)
        .report('rule-syntax', '', `${error.message}.`, 'Write it as the "when" part of a rule.');
    }
    if (!this.shared.problems.some((problem) => problem.file === file)) this.conditions.set(file.text, plan);
    return plan;
  }

  /** Throws the first error that compiling has found. */
  check(problems: Findings['problems'] = this.shared.problems): void {
    const first = problems.find(({ code }) => code !== 'replaced-rule');
    if (first)
      throw new RuleFailure(`${first.message} ${first.hint}`, { owner: '', file: first.file, at: first.at });
  }

  /** Compiles a query late. What is wrong with it is thrown, and leaves the rule base as it was. */
  checking(compile: () => QueryPlan): QueryPlan {
    const [problems, plans] = [this.shared.problems.length, this.plans.size];
    this.tally.reset();
    const plan = compile();
    const found = this.shared.problems.splice(problems);
    if (found.length > 0) for (const key of [...this.plans.keys()].slice(plans)) this.plans.delete(key);
    this.check(found);
    return plan;
  }

  private vocabulary(file: RuleFile, owner: string, at: number): Vocabulary {
    const imports = this.files.includes(file) ? sourceOf(file).imports : [];
    return new Vocabulary(this.shared, imports, { owner, file, at });
  }

  private fill(
    plan: QueryPlan,
    conditions: readonly Condition[],
    vocabulary: Vocabulary,
    parameters: Map<string, Binding>,
  ): void {
    this.tally.within(vocabulary, () => {
      for (const way of alternativesOf(conditions, vocabulary)) {
        const { steps, bindings, depth, timed } = new Chain(this, vocabulary, way, parameters).compiled();
        const columns = [...bindings].filter(([name]) => !name.startsWith('('));
        this.annotations.infer(timed);
        plan.branches.push({
          steps,
          columns: new Map(columns.map(([name, binding]) => [name, bindingTerm(binding, depth).evaluate])),
        });
      }
    });
  }

  /** As in Drools, a rule replaces one of the same name and package in an earlier file. */
  private compileRules(without: RuleBaseOptions['without']): PathPlan[] {
    const rules = new Map<string, { rule: Rule; file: RuleFile; vocabulary: Vocabulary }>();
    const idOf = (file: RuleFile, name: string): string => JSON.stringify([sourceOf(file).package, name]);
    for (const file of this.files) {
      for (const rule of file.isLibrary ? [] : sourceOf(file).rules) {
        const vocabulary = this.vocabulary(file, `rule "${rule.name}"`, rule.at);
        const earlier = rules.get(idOf(file, rule.name))?.file;
        if (earlier === file)
          vocabulary.report(
            'duplicate-rule',
            '',
            `The file already has a rule "${rule.name}".`,
            'Give each rule a name of its own.',
          );
        else if (earlier)
          vocabulary.report(
            'replaced-rule',
            '',
            `This replaces the rule "${rule.name}" of ${earlier.name}.`,
            'If both are wanted, rename one.',
          );
        rules.set(idOf(file, rule.name), { rule, file, vocabulary });
      }
    }
    return [...rules.values()].flatMap(({ rule, file, vocabulary }) => {
      if (without?.has(rule.name)) return [];
      const line = new Set([rule]);
      for (const { parent } of line) {
        if (line.size > MAX_CONDITIONS) break;
        const found = parent === undefined ? undefined : rules.get(idOf(file, parent))?.rule;
        if (found && !line.has(found)) line.add(found);
        else if (parent !== undefined)
          vocabulary.report(
            'unknown-name',
            'extends',
            found ? `The rule "${parent}" extends itself.` : `There is no rule "${parent}" to extend.`,
            'Name another rule of the same package.',
          );
      }
      const downwards = [...line].reverse();
      const consequences = new Map(downwards.flatMap((each) => [...each.consequences]));
      const conditions = downwards.flatMap((each) => each.conditions);
      const compile = (): PathPlan[] => {
        checkConditions(line.size);
        return pathsOf({ ...rule, consequences }, conditions, sourceOf(file).package ?? '', this, vocabulary);
      };
      return this.tally.within(vocabulary, compile) ?? [];
    });
  }
}

/** Makes paths that begin with the same conditions begin with the same steps. */
function shareSteps(paths: readonly PathPlan[]): void {
  const followers = new Map<Step | undefined, Map<string, Step>>();
  for (const { steps, keys } of paths) {
    for (const [index, own] of steps.entries()) {
      const [key = '', before] = [keys[index], steps[index - 1]];
      const known = followers.get(before) ?? new Map<string, Step>();
      const step = known.get(key) ?? own;
      followers.set(before, known.set(key, (steps[index] = step)));
    }
  }
}
