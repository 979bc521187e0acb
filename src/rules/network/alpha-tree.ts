/** Finds the patterns that a fact passes. Those that begin alike share their tests, and constants are looked up by hash. */
import type { Value } from '../../model/values';
import { classOf, isInstance } from '../../script/classes';
import type { Evaluate } from '../../script/compile-expression';
import type { Host } from '../../script/runtime';
import type { Scope } from '../../script/scope';
import { hashKey } from '../comparison';
import { failureIn } from '../errors';
import type { Fact } from './fact';
import { runtimeOf, type Changed } from './runtime';
import type { Alpha, AlphaTest } from './steps';

export function wakes(watched: ReadonlySet<string> | undefined, changed: Changed): boolean {
  if (!watched || !changed) return true;
  for (const property of changed) if (watched.has(property)) return true;
  return false;
}

class Branch {
  readonly alphas: Alpha[] = [];
  readonly byKey = new Map<string, Branch>();
  readonly tested: Branch[] = [];
  readonly selected: { key: string; read: Evaluate; first: AlphaTest; byConstant: Map<unknown, Branch[]> }[] =
    [];
  /** All that the patterns below it watch. */
  watched: Set<string> | undefined = new Set();

  constructor(readonly entrance?: AlphaTest) {}

  below(test: AlphaTest): Branch {
    let branch = this.byKey.get(test.key);
    if (branch) return branch;
    this.byKey.set(test.key, (branch = new Branch(test)));
    if (!test.selects) return (this.tested[this.tested.length] = branch);
    const { key, read, constant } = test.selects;
    let selection = this.selected.find((each) => each.key === key);
    if (!selection) this.selected.push((selection = { key, read, first: test, byConstant: new Map() }));
    const hash = hashKey(constant);
    selection.byConstant.set(hash, [...(selection.byConstant.get(hash) ?? []), branch]);
    return branch;
  }

  watch(watched: Alpha['watched']): void {
    if (watched) for (const property of watched) this.watched?.add(property);
    else this.watched = undefined;
  }
}

export class AlphaTree {
  private readonly alphas = new Map<string, Alpha>();
  private readonly kins = new Map<string, number>();
  private readonly roots = new Map<string, { type: string; entryPoint: string; branch: Branch }>();
  private readonly rootsByClass = new Map<string, Map<string, Branch[]>>();

  /** Gives the one that there is already, if the conditions are the same. */
  alpha(wanted: Omit<Alpha, 'id' | 'key' | 'kin'>): Alpha {
    const { type, entryPoint, tests, watched, window, takesOverdue } = wanted;
    const rootKey = JSON.stringify([type, entryPoint]);
    const key =
      rootKey +
      JSON.stringify([tests.map((test) => test.key), watched && [...watched].sort(), window, takesOverdue]);
    let alpha = this.alphas.get(key);
    if (alpha) return alpha;
    // A window lets its facts go at times of its own.
    const kinKey = window ? key : JSON.stringify([watched && [...watched].sort(), takesOverdue]);
    const kin = this.kins.get(kinKey) ?? this.kins.size;
    this.kins.set(kinKey, kin);
    this.alphas.set(key, (alpha = { ...wanted, key, kin, id: this.alphas.size }));
    let branch = this.roots.get(rootKey)?.branch;
    if (!branch) {
      this.roots.set(rootKey, { type, entryPoint, branch: (branch = new Branch()) });
      this.rootsByClass.clear();
    }
    branch.watch(watched);
    for (const test of tests) (branch = branch.below(test)).watch(watched);
    branch.alphas.push(alpha);
    return alpha;
  }

  /** Adds to `passed` those that the change is news to, and that the fact passes. */
  route(fact: Fact, changed: Changed, scope: Scope, passed: Alpha[]): void {
    const runtime = runtimeOf(scope);
    runtime.aim(runtime.tuple, fact.value);
    for (const root of this.rootsFor(fact.value, fact.entryPoint, runtime.host))
      if (wakes(root.watched, changed)) descend(root, fact, changed, scope, passed);
  }

  private rootsFor(value: Value, entryPoint: string, { classes }: Host): Branch[] {
    let byClass = this.rootsByClass.get(entryPoint);
    if (!byClass) this.rootsByClass.set(entryPoint, (byClass = new Map<string, Branch[]>()));
    const name = classOf(value);
    let roots = byClass.get(name);
    if (roots) return roots;
    roots = [...this.roots.values()].flatMap((root) =>
      root.entryPoint === entryPoint && isInstance(value, { name: root.type, dimensions: 0 }, classes)
        ? root.branch
        : [],
    );
    byClass.set(name, roots);
    return roots;
  }
}

function descend(branch: Branch, fact: Fact, changed: Changed, scope: Scope, passed: Alpha[]): void {
  let test = branch.entrance;
  try {
    if (test && !test.test(scope)) return;
    for (const alpha of branch.alphas) if (wakes(alpha.watched, changed)) passed.push(alpha);
    for (const selection of branch.selected) {
      test = selection.first;
      const found = selection.byConstant.get(hashKey(selection.read(scope), scope.runtime));
      if (found)
        for (const each of found)
          if (wakes(each.watched, changed)) descend(each, fact, changed, scope, passed);
    }
    for (const each of branch.tested)
      if (wakes(each.watched, changed)) descend(each, fact, changed, scope, passed);
  } catch (error) {
    throw test ? failureIn('A condition', test.where, [fact.id], error) : error;
  }
}

/** Tests one fact against one pattern, without the tree. */
export function passes(alpha: Alpha, fact: Fact, scope: Scope): boolean {
  const runtime = runtimeOf(scope);
  if (!isOfType(alpha, fact, runtime.host)) return false;
  runtime.aim(runtime.tuple, fact.value);
  return alpha.tests.every(({ test, where }) => {
    try {
      return test(scope);
    } catch (error) {
      throw failureIn('A condition', where, [fact.id], error);
    }
  });
}

export function isOfType({ type, entryPoint }: Alpha, fact: Fact, { classes }: Host): boolean {
  return fact.entryPoint === entryPoint && isInstance(fact.value, { name: type, dimensions: 0 }, classes);
}
