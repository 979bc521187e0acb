import fc from 'fast-check';
import { loadRules, type ConflictResolution, type RuleSession, type SessionSnapshot } from 'tokenway/rules';
import { drl } from '../support/rules';
import { NaiveMatcher } from './naive-matcher';
import { changes, fact, rulesWith, statedAction, textOf, type Change, type Fact } from './random-rules';

const RUNS = { numRuns: Number(process.env.MATCHER_RUNS ?? 500) };

/** A session that notes each firing as its rule, its facts and its results. */
class Watched {
  session: RuleSession;
  firings: string[] = [];
  private readonly options;

  constructor(text: string, conflictResolution?: ConflictResolution) {
    this.options = {
      conflictResolution,
      clock: '2026-01-05T09:00:00Z',
      log: (entry) =>
        entry.kind === 'rule' &&
        this.firings.push(`${entry.rule} on ${entry.facts.map(({ handle }) => handle)}`),
      print: (line: string) => this.firings.push(`${this.firings.pop()} ${line}`),
    };
    this.session = loadRules(drl(text)).createSession(this.options);
  }

  restore() {
    const stored = JSON.parse(JSON.stringify(this.session.snapshot())) as SessionSnapshot;
    this.session = this.session.ruleSet.restoreSession(stored, this.options);
  }

  fire(limit: number) {
    this.session.fire({ limit });
    return this.firings.splice(0);
  }

  /** Gives the handle of the fact that it has changed. */
  change(change: Change, handles = this.session.handles()) {
    if (change.kind === 'insert') return this.session.insert({ ...change.fact });
    if (!('pick' in change) || handles.length === 0) return undefined;
    const handle = handles[change.pick % handles.length];
    if (change.kind === 'update') this.session.update(handle, change.fields);
    else this.session.retract(handle);
    return handle;
  }
}

function follow(naive: NaiveMatcher, change: Change, handle: number | undefined) {
  if (handle === undefined) return;
  if (change.kind === 'insert') naive.insert(change.fact);
  if (change.kind === 'update') naive.update(handle, change.fields);
  if (change.kind === 'retract') naive.held.delete(handle);
}

test('each rule that fires is one that a naive matcher would fire, and none is left, across snapshots', () => {
  let firings = 0;
  fc.assert(
    fc.property(rulesWith(statedAction), changes, (rules, steps) => {
      const [real, naive] = [new Watched(textOf(rules, '@classReactive')), new NaiveMatcher(rules)];
      for (const change of steps) {
        if (change.kind === 'snapshot') real.restore();
        follow(naive, change, real.change(change));
        for (let left = change.kind === 'fire' ? change.limit : 0; left > 0; left--) {
          const [fired] = real.fire(1);
          const candidates = new Map(
            naive
              .candidates()
              .map((match) => [
                `${match.rule} on ${match.facts.map(({ handle }) => handle)} ${['results', ...match.results].join(' ')}`,
                match,
              ]),
          );
          expect(candidates.size > 0 ? [...candidates.keys()] : [undefined]).toContain(fired);
          if (fired === undefined) break;
          candidates.get(fired)!.fire();
          firings += 1;
        }
      }
      expect(real.session.facts()).toEqual([...naive.held.values()].map((held) => held.fact));
    }),
    RUNS,
  );
  // The rules must not be so strict that they hardly match.
  expect(firings).toBeGreaterThan(5 * RUNS.numRuns);
});

test('the logical facts are those that a naive matcher finds a reason for, across snapshots', () => {
  const concluding = fc.record({
    kind: fc.constant('insertLogical'),
    fact: fact.map((each) => ({ ...each, $type: 'Conclusion' })),
  });
  fc.assert(
    fc.property(rulesWith(concluding), changes, (rules, steps) => {
      const real = new Watched(`declare Conclusion x : int @key y : int @key end\n${textOf(rules)}`);
      const naive = new NaiveMatcher(rules);
      const isStated = (each: unknown) => (each as Fact).$type !== 'Conclusion';
      const keyOf = ({ x, y }: Fact) => `${x} ${y}`;
      for (const change of steps) {
        if (change.kind === 'snapshot') real.restore();
        real.change(change, real.session.handles(isStated));
        if (change.kind !== 'fire') continue;
        if (real.fire(change.limit < 12 ? change.limit : 1e6).length === change.limit) continue;
        naive.held.clear();
        for (const each of real.session.facts(isStated)) naive.insert(each as Fact);
        const reasons = rules.flatMap(({ action }, index) =>
          naive.matchesOf(index).length > 0 ? keyOf((action as { fact: Fact }).fact) : [],
        );
        expect((real.session.facts('Conclusion') as Fact[]).map(keyOf).sort()).toEqual(
          [...new Set(reasons)].sort(),
        );
      }
    }),
    RUNS,
  );
});

test('a snapshot changes nothing that follows, whatever the attributes, the order and the properties that rules watch', () => {
  const action = fc.oneof(
    { weight: 3, arbitrary: statedAction },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('insertLogical'), fact }) },
  );
  const attributes = fc
    .subarray(
      [
        'no-loop',
        'lock-on-active',
        'agenda-group "g" auto-focus',
        'activation-group "one"',
        'timer( int: 2s 3s )',
      ],
      { maxLength: 2 },
    )
    .map((each) => each.join(' '));
  const resolution = fc.constantFrom('order', 'depth', 'breadth');
  const annotation = fc.constantFrom('', '@role( event ) @expires( 4s )');
  fc.assert(
    fc.property(
      rulesWith(action, attributes),
      changes,
      resolution,
      annotation,
      (rules, steps, order, role) => {
        const [kept, restored] = [0, 1].map(() => new Watched(textOf(rules, role), order));
        for (const change of steps) {
          // Timers that insert facts multiply them.
          if (kept.session.handles().length > 18) return;
          if (change.kind === 'snapshot' || change.kind === 'fire') restored.restore();
          const [expected, got] = [kept, restored].map((each) => {
            each.change(change);
            if (change.kind === 'snapshot') each.session.advance('1s');
            return [change.kind === 'fire' ? each.fire(change.limit) : [], each.session.facts()];
          });
          expect(got).toEqual(expected);
        }
      },
    ),
    RUNS,
  );
});
