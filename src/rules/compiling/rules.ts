/** A rule becomes one path through the network for each way in which it can match. */
import { quoted } from '../../model/diagnostics';
import type { Evaluate } from '../../script/compile-expression';
import type { Expression } from '../../script/syntax';
import type { Where } from '../errors';
import { runtimeOf } from '../network/runtime';
import type { Alpha, Step } from '../network/steps';
import type { Attributes, Condition, ConditionOf, Rule } from '../parsing/syntax';
import { alternativesOf, Chain, type Catalog } from './chains';
import { compileCode, type Code } from './code';
import { termOf } from './expressions';
import { keyOf, testOf } from './patterns';
import { intervalOf } from './temporal';
import { bindingTerm } from './terms';
import type { Vocabulary } from './vocabulary';

export const MAIN_GROUP = 'MAIN';

export interface CompiledRule extends Attributes {
  name: string;
  package: string;
  group: string;
}

export interface PathPlan {
  rule: CompiledRule;
  /** Names it in a snapshot. */
  id: string;
  steps: Step[];
  keys: string[];
  /** It cannot match while one of these is empty. */
  required: Alpha[];
  salience: number | Evaluate;
  enabled?: Evaluate;
  timer?: TimerPlan;
  consequence: { code: Code; readers: Evaluate[]; where: Where };
}

export interface TimerPlan extends Partial<Record<'delay' | 'period' | 'start' | 'end', Evaluate>> {
  cron?: string;
  mostFirings?: number;
  /** The time at which it is certain that no event will come to block a `not`. */
  notBefore?: Evaluate;
}

/** `conditions` are the rule's own, after those of the rules that it extends. */
export function pathsOf(
  rule: Rule,
  conditions: readonly Condition[],
  packageName: string,
  catalog: Catalog,
  vocabulary: Vocabulary,
): PathPlan[] {
  const { attributes, name } = rule;
  if (attributes.enabled?.kind === 'literal' && attributes.enabled.value === false) return [];
  const group = attributes.ruleflowGroup ?? attributes.agendaGroup ?? MAIN_GROUP;
  const compiled: CompiledRule = { ...attributes, name, package: packageName, group };
  const paths: PathPlan[] = [];
  const seen = new Set<string>();
  const finish = (chain: Chain, consequence: string, guard?: [Step, string]): void => {
    const [steps, keys] = [
      [...chain.steps, ...(guard ? [guard[0]] : [])],
      [...chain.keys, ...(guard ? [guard[1]] : [])],
    ];
    // Ways that part only after a named consequence have it in common.
    const key = JSON.stringify([consequence, keys]);
    if (consequence !== '' && seen.has(key)) return;
    seen.add(key);
    catalog.tally.add(rule.consequences.get(consequence === 'default' ? '' : consequence));
    paths.push({
      rule: compiled,
      id: JSON.stringify([packageName, name, paths.length]),
      steps,
      keys,
      ...endOf(rule, consequence, chain, steps),
    });
  };
  for (const way of alternativesOf(conditions, vocabulary)) {
    const chain = new Chain(catalog, vocabulary, way);
    for (const [index, condition] of way.entries()) {
      if (condition.kind === 'branch') branch(chain, condition, finish);
      else chain.add(index);
    }
    catalog.annotations.infer(chain.timed);
    finish(chain, '');
  }
  return paths;
}

function branch(
  chain: Chain,
  { at, cases }: ConditionOf<'branch'>,
  finish: (chain: Chain, consequence: string, guard: [Step, string]) => void,
): void {
  const guards = cases.map(({ test }) => (test ? chain.guardOf(test) : []));
  const tests = guards.map(testOf);
  const { where } = chain.vocabulary.at(at);
  const step = (wanted: (chosen: number) => boolean): Step => ({
    kind: 'test',
    test: (scope) => wanted(tests.findIndex((test) => !test || test(scope))),
    where,
  });
  const key = guards.map(keyOf).join(' else ');
  cases.forEach(({ consequence }, index) =>
    finish(chain, consequence, [step((chosen) => chosen === index), `case ${index} ${key}`]),
  );
  const breaking = cases.map(({ breaks }) => breaks);
  if (breaking.includes(true))
    chain.push(
      step((chosen) => !breaking[chosen]),
      `${breaking.join()} ${key}`,
    );
}

function endOf(
  { at, attributes, consequences }: Rule,
  name: string,
  chain: Chain,
  steps: readonly Step[],
): Omit<PathPlan, 'rule' | 'id' | 'steps' | 'keys'> {
  const { bindings } = chain;
  const depth = steps.length;
  const written = consequences.get(name === 'default' ? '' : name);
  const vocabulary = chain.vocabulary.at(written?.at ?? at);
  if (!written && name !== '')
    vocabulary.report(
      'unknown-name',
      name,
      `The rule has no consequence "${name}".`,
      `Add "then[${name}]". It has ${quoted([...consequences.keys()].filter(Boolean)) || 'no named one'}.`,
    );
  const code = compileCode(written?.body ?? [], attributes.dialect ?? 'java', vocabulary, bindings);
  const read = (binding: Parameters<typeof bindingTerm>[0] | undefined): Evaluate =>
    binding ? bindingTerm(binding, depth).evaluate : (): null => null;
  const compile = (node: Expression | undefined): Evaluate | undefined =>
    node && termOf(node, { ...chain.placeAt(at), depth }).evaluate;
  const { salience, timer, enabled } = attributes;
  const waits = chain.waits.map(({ anchor, delay }) => ({ event: read(anchor), delay }));
  const notBefore: Evaluate = (scope) =>
    Math.max(
      ...waits.map(({ event, delay }) => (intervalOf(event(scope), runtimeOf(scope))?.end ?? 0) + delay),
    );
  return {
    required: steps.flatMap((step) => (step.kind === 'join' || step.kind === 'exists' ? step.alpha : [])),
    salience:
      salience?.kind === 'literal' && typeof salience.value === 'number'
        ? salience.value
        : (compile(salience) ?? 0),
    enabled: compile(enabled),
    timer: timer
      ? {
          ...timer,
          delay: compile(timer.delay),
          period: compile(timer.period),
          start: compile(timer.start),
          end: compile(timer.end),
        }
      : waits.length > 0
        ? { notBefore }
        : undefined,
    consequence: {
      code,
      readers: code.bindings.map((each) => read(bindings.get(each))),
      where: vocabulary.where,
    },
  };
}
