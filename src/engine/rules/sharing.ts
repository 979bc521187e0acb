/**
 * In jBPM a caller and the process that it calls have one working memory. Here each has its own, and they tell each other
 * what has changed: at the call, when the caller is told to fire, and whenever the called one reports.
 */
import type { Value, Variables } from '../../model/values';
import { RuleFailure } from '../../rules/errors';
import type { Fact } from '../../rules/network/fact';
import { factsOf } from '../../rules/network/tuple';
import type { Session } from '../../rules/session';
import { globalsOf } from '../flow/snippets';
import type { Run } from '../run';
import { digest, grafting, overwrite } from './grafting';
import { sessionOf } from './session';
import { isSubject } from './subjects';

/** What one side knows that the other has. A key names a fact or a global for both. */
export type Shared = { key: string; fact?: number; digest: number; length?: number }[];

/** It goes with a scope that has all the sender's facts and globals under their keys. */
export interface Handover {
  /** With `from`, a list has only grown, from that length on. */
  changed: { key: string; entryPoint?: string; from?: number }[];
  removed: string[];
  /** The matches that the sender has fired, each as the keys of its facts. */
  fired: [path: string, matches: string[]][];
}

const GLOBAL = 'global ';

function entryFor(key: string, value: Value, fact?: number): Shared[number] {
  return { key, fact, digest: digest(value), length: Array.isArray(value) ? value.length : undefined };
}

/** Undefined if the instance has nothing to share. It notes in `link` that the other side has been told. */
export function handOver(
  run: Run,
  link: { shared?: Shared },
): { handover: Handover; values: Variables } | undefined {
  const { state, definition } = run;
  if (run.sharedSession || definition.kjar?.session || (!state.memory && !state.globals)) return undefined;
  const newKey = (fact: number): string => `${state.caller?.depth ?? 0}.${fact}`;
  const { handover, values } = changesFor(run, link, newKey);
  const keys = new Map(link.shared?.map(({ fact, key }) => [fact, key]));
  if (state.memory) handover.fired = firedIn(sessionOf(run), ({ id }) => keys.get(id) ?? newKey(id));
  return { handover, values };
}

export function globalsKnownAs(globals: Variables): Shared {
  return [...globals].map(([name, value]) => entryFor(GLOBAL + name, value));
}

/** What the other side lacks. `newKey` names a fact that it has not heard of, or holds that back. */
export function changesFor(
  run: Run,
  link: { shared?: Shared },
  newKey: (fact: number) => string | undefined,
): { handover: Handover; values: Variables } {
  const { state } = run;
  const session = state.memory && sessionOf(run);
  const before = link.shared ?? [];
  const keys = new Map(before.map(({ fact, key }) => [fact, key]));
  const facts = [...(session?.memory.facts.values() ?? [])].filter(({ value }) => !isSubject(value));
  const all = [
    ...facts.flatMap(({ id, value, entryPoint }) => {
      const key = keys.get(id) ?? newKey(id);
      return key === undefined ? [] : { ...entryFor(key, value, id), value, entryPoint };
    }),
    ...[...(state.globals ?? [])].map(([name, value]) => ({
      ...entryFor(GLOBAL + name, value),
      value,
      entryPoint: undefined,
    })),
  ];
  const known = new Map(before.map((entry) => [entry.key, entry]));
  const changed = all.flatMap(({ key, value, entryPoint, digest: present }) => {
    const { digest: earlier, length } = known.get(key) ?? {};
    const hasGrown =
      Array.isArray(value) && length !== undefined && digest(value.slice(0, length)) === earlier;
    return earlier === present ? [] : { key, entryPoint, from: hasGrown ? length : undefined };
  });
  const values = new Map(all.map(({ key, value }) => [key, value]));
  link.shared = all.map(({ value, entryPoint, ...entry }) => entry);
  const removed = before.flatMap(({ key }) => (values.has(key) ? [] : key));
  return { handover: { changed, removed, fired: [] }, values };
}

/** A condition that fails here fails again when rules next fire, where it can be an incident. */
function quietly(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof RuleFailure)) throw error;
  }
}

function firedIn(session: Session, keyOf: (fact: Fact) => string): Handover['fired'] {
  quietly(() => session.memory.propagate());
  return session.paths.flatMap((path): Handover['fired'] => {
    // One that has been restored knows which of its matches still hold only once it has been looked at.
    if (path.retired.some(({ signature }) => signature))
      quietly(() => session.guarded(() => path.evaluate()));
    const matches = path.matches.flatMap(({ status, tuple }) =>
      status === 'pending' ? [] : factsOf(tuple).map(keyOf).join(),
    );
    return matches.length > 0 ? [[path.plan.id, [...new Set(matches)]]] : [];
  });
}

/** An instance whose facts are in a kjar's session gets them from there alone. */
export function takeOver(...args: Parameters<typeof absorb>): void {
  if (!args[0].definition.kjar?.session) absorb(...args);
}

/** `others` is what came with it, such as variables. Where those hold a fact, they get this side's. */
export function absorb(
  run: Run,
  link: { shared?: Shared },
  { changed, removed, fired }: Handover,
  theirs: Variables,
  others: Variables,
): void {
  const hasFacts =
    run.state.memory !== undefined || [...theirs.keys()].some((key) => !key.startsWith(GLOBAL));
  const session = hasFacts ? sessionOf(run) : undefined;
  const globals = globalsOf(run);
  const known = new Map((link.shared ?? []).map((entry) => [entry.key, entry]));
  const factAt = (key: string): Fact | undefined => session?.memory.facts.get(known.get(key)?.fact ?? 0);
  const mine = (key: string): Value | undefined =>
    key.startsWith(GLOBAL) ? globals.get(key.slice(GLOBAL.length)) : factAt(key)?.value;
  const stale = new Set(
    [...known.values()]
      .filter(({ key, digest: told }) => digest(mine(key) ?? null) !== told)
      .map(({ key }) => key),
  );
  const graft = grafting(theirs, others, (key) => (known.has(key) ? mine(key) : undefined));

  for (const { key, entryPoint, from } of changed) {
    const [own, given = null] = [known.has(key) ? mine(key) : undefined, theirs.get(key)];
    const isInPlace = own !== undefined && graft.get(given) === own;
    const properties = isInPlace ? overwrite(own, given, from) : undefined;
    let fact = factAt(key);
    if (key.startsWith(GLOBAL)) globals.set(key.slice(GLOBAL.length), isInPlace ? own : given);
    else if (!known.has(key)) fact = session?.memory.insert(given, entryPoint);
    else if (fact && properties?.length !== 0)
      session?.memory.update(fact, properties, isInPlace ? own : given);
    known.set(key, { key, fact: fact?.id, digest: 0 });
    if (from === undefined) stale.delete(key);
  }
  for (const key of removed) {
    const fact = factAt(key);
    if (fact) session?.memory.retract(fact);
    known.delete(key);
  }
  // What this side has changed by itself is still to be told.
  link.shared = [...known.values()].map((entry) =>
    stale.has(entry.key) ? entry : entryFor(entry.key, mine(entry.key) ?? null, entry.fact),
  );
  const keys = new Map(
    [...known.values()].flatMap(({ key, fact }) => (stale.has(key) ? [] : [[fact, key] as const])),
  );
  const spent = new Map(fired.map(([path, matches]) => [path, new Set(matches)]));
  if (session && spent.size > 0)
    quietly(() =>
      session.dismiss(
        ({ plan }) => spent.has(plan.id),
        ({ path, tuple }) =>
          spent.get(path.plan.id)?.has(
            factsOf(tuple)
              .map(({ id }) => keys.get(id) ?? '?')
              .join(),
          ) ?? false,
      ),
    );
}
