/**
 * A session as plain data, and back. The network is not saved, but made again from the facts. What is saved with them is
 * what they cannot tell: which matches have fired, and where a pattern has not been told of a change.
 */
import type { Variables } from '../model/values';
import { Match, signatureOf, type MatchStatus, type Signature, type Timing } from './agenda/match';
import type { Path } from './agenda/path';
import { RuleFailure } from './errors';
import type { AlphaMemory } from './network/alpha-memory';
import { isOfType } from './network/alpha-tree';
import { DEFAULT_ENTRY_POINT, Fact, type EventTime } from './network/fact';
import { alphasOf, type Alpha } from './network/steps';
import { newTuple } from './network/tuple';
import type { Session } from './session';

/** This is a stored format. */
export interface SavedSession {
  lastId: number;
  stamp: number;
  shownUpTo: number;
  focus: string[];
  focusedAt?: number;
  facts: SavedFact[];
  /** The facts' values, by id. Whoever stores them keeps shared objects shared. */
  values: Variables;
  /** By the key of a pattern: its facts, where testing them again would give others. */
  members: [alpha: string, facts: number[]][];
  paths: SavedPath[];
}

interface SavedFact {
  id: number;
  stamp: number;
  entryPoint?: string;
  changes?: [property: string, stamp: number][];
  unheard?: Fact['unheard'];
  time?: EventTime;
}

interface SavedPath {
  id: string;
  /** With it, the matches that have fired and left nothing behind are not listed. */
  spentUpTo?: number;
  matches: { signature: Signature; status: MatchStatus; supported?: number[]; timing?: Timing }[];
}

/** It tests facts again, but changes nothing. */
export function saveSession(session: Session): SavedSession {
  const { memory, agenda, paths } = session;
  const facts = [...memory.facts.values()];
  const unheard = facts.filter((fact) => fact.unheard);
  const concerned = new Map<Alpha, boolean>();
  const isConcerned = (alpha: Alpha): boolean => {
    if (!concerned.has(alpha))
      concerned.set(
        alpha,
        unheard.some((fact) => isOfType(alpha, fact, session.scope.runtime.host)),
      );
    return concerned.get(alpha) ?? false;
  };
  const passing = retested(session);
  return {
    lastId: memory.lastId,
    stamp: memory.stamp,
    shownUpTo: session.shownUpTo,
    focus: [...agenda.focus],
    focusedAt: agenda.focusedAt === Infinity ? undefined : agenda.focusedAt,
    facts: facts.map(({ id, stamp, entryPoint, changes, unheard: change, time }) => ({
      id,
      stamp,
      entryPoint: entryPoint === DEFAULT_ENTRY_POINT ? undefined : entryPoint,
      changes: changes && [...changes],
      unheard: change,
      time,
    })),
    values: new Map(facts.map(({ id, value }) => [String(id), value])),
    members: memory.alphaMemories.flatMap(({ alpha, entries }): SavedSession['members'] => {
      const held = entries.map(({ id }) => id);
      const expected = new Set(passing.get(alpha)?.map(({ id }) => id));
      return alpha.window || held.length !== expected.size || held.some((id) => !expected.has(id))
        ? [[alpha.key, held]]
        : [];
    }),
    paths: paths.map((path) =>
      savePath(
        path,
        !path.isStale && !alphasOf(path.plan.steps).some(isConcerned) ? memory.stamp : path.spentUpTo,
      ),
    ),
  };
}

function savePath(path: Path, spentUpTo: number | undefined): SavedPath {
  const isTelling = ({ status, supported, timing }: Match): boolean =>
    status !== 'gone' &&
    (spentUpTo === undefined || status !== 'spent' || Boolean(supported?.length) || timing !== undefined);
  return {
    id: path.plan.id,
    spentUpTo,
    matches: [...path.matches, ...path.retired].filter(isTelling).map((match) => ({
      signature: signatureOf(match),
      status: match.status,
      supported: match.supported?.filter(({ isRetracted }) => !isRetracted).map(({ id }) => id),
      timing: match.timing,
    })),
  };
}

/** For each pattern, the facts that the network has heard of and that pass it now. A fact whose test fails passes none. */
function retested({ memory, base, scope }: Session, onFailure?: (fact: Fact) => void): Map<Alpha, Fact[]> {
  const passing = new Map<Alpha, Fact[]>();
  for (const fact of memory.facts.values()) {
    const passed: Alpha[] = [];
    try {
      if (!fact.unheard?.isInsertion) base.alphas.route(fact, undefined, scope, passed);
    } catch (error) {
      if (!(error instanceof RuleFailure)) throw error;
      onFailure?.(fact);
      continue;
    }
    for (const alpha of passed) if (passing.get(alpha)?.push(fact) === undefined) passing.set(alpha, [fact]);
  }
  return passing;
}

/**
 * Fills a new session. Its rules need not be those that were saved: a new rule meets all the facts, and the logical facts of
 * a rule that has gone, or that `isChanged`, are withdrawn.
 */
export function restoreSession(
  session: Session,
  saved: SavedSession,
  isChanged: (rule: string) => boolean = () => false,
): void {
  const { memory, agenda } = session;
  Object.assign(memory, { lastId: saved.lastId, stamp: saved.stamp });
  Object.assign(agenda, { focus: [...saved.focus], focusedAt: saved.focusedAt ?? Infinity });
  session.shownUpTo = saved.shownUpTo;
  for (const { id, stamp, entryPoint = DEFAULT_ENTRY_POINT, changes, unheard, time } of saved.facts) {
    const fact = new Fact(id, saved.values.get(String(id)) ?? null, entryPoint, stamp);
    memory.admit(Object.assign(fact, { changes: changes && new Map(changes), unheard, time }));
  }
  const failed: Fact[] = [];
  const passing = retested(session, (fact) => failed.push(fact));
  const members = new Map(saved.members);
  for (const each of memory.alphaMemories)
    fill(session, each, members.get(each.alpha.key), passing.get(each.alpha) ?? []);

  const paths = new Map(
    session.paths.flatMap((path) => (isChanged(path.plan.rule.name) ? [] : [[path.plan.id, path] as const])),
  );
  const orphans = saved.paths.flatMap((each) => restorePath(session, each, paths.get(each.id)));
  // A rule that is new has yet to fail on them.
  if (session.paths.some(({ plan }) => !paths.has(plan.id)) || session.paths.length > saved.paths.length)
    for (const fact of failed) memory.update(fact);
  for (const path of session.paths) {
    try {
      if (path.spentUpTo !== undefined) session.guarded(() => path.evaluate());
    } catch (error) {
      // It will fail again when it is next to fire, and somebody is there to be told.
      if (!(error instanceof RuleFailure)) throw error;
    }
  }
  session.truth.withdraw(orphans);
}

function fill(
  { memory }: Session,
  alphaMemory: AlphaMemory,
  listed: readonly number[] | undefined,
  passing: Fact[],
): void {
  const { watched } = alphaMemory.alpha;
  const facts =
    listed?.flatMap((id) => memory.facts.get(id) ?? []) ??
    passing.sort((a, b) => a.stampFor(watched) - b.stampFor(watched));
  const memories = [alphaMemory];
  for (const fact of facts) memory.enter(memories, fact, listed !== undefined);
}

/** Gives the facts whose support has no path to go back to. */
function restorePath({ memory, agenda }: Session, saved: SavedPath, path: Path | undefined): Fact[] {
  if (path) path.spentUpTo = saved.spentUpTo;
  return saved.matches.flatMap(({ signature, status, supported: ids, timing }) => {
    const supported = ids?.flatMap((id) => memory.facts.get(id) ?? []);
    for (const fact of supported ?? []) fact.supports += 1;
    if (!path) return supported ?? [];
    const match = Object.assign(new Match(path, newTuple()), { signature, status, supported, timing });
    path.retired.push(match);
    if (status === 'timed') agenda.time(match);
    return [];
  });
}
