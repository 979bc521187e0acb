/** The instance and its open work items as facts. They are there only where a rule or a condition matches on them. */
import { plainVariables } from '../../model/plain';
import { Bean, EnumConstant, Native, type Value } from '../../model/values';
import {
  PROCESS_INSTANCE_TYPES,
  WORK_ITEM_TYPES,
  WORK_NODE_TYPES,
} from '../../rules/compiling/engine-classes';
import type { FactChange } from '../../rules/memory/working-memory';
import type { Fact } from '../../rules/network/fact';
import type { Session } from '../../rules/session';
import type { SavedSession } from '../../rules/snapshot';
import { behind, Handle } from '../../script/handle';
import type { Run } from '../run';
import { PROCESS_INSTANCE } from '../script-api/kcontext';
import type { Seen, Site } from '../script-api/site';
import { WORK_ITEM, WORK_NODE } from '../script-api/work-items';
import { isOpen } from '../tasks';

/** Stands for one of them in a snapshot. */
const STAND_IN = '(engine)';

const subjects = new WeakMap<Session, Set<Fact>>();

export function isSubject(value: Value): boolean {
  return (
    (value instanceof Native && !(value instanceof EnumConstant)) ||
    (value instanceof Bean && value.type === STAND_IN)
  );
}

function siteOf(run: Run): Site {
  return { run, token: run.state.root, context: {} };
}

export function followSubject(session: Session, change: FactChange, fact: Fact): void {
  if (!(fact.value instanceof Handle)) return;
  const known = subjects.get(session) ?? new Set();
  if (change === 'retracted') known.delete(fact);
  else subjects.set(session, known.add(fact));
}

/** A fact outlasts the step that made it, and must act in the present one. */
export function rebindSubjects(run: Run, session: Session): void {
  if (!subjects.has(session))
    for (const fact of session.memory.facts.values()) followSubject(session, 'inserted', fact);
  subjects.set(session, subjects.get(session) ?? new Set());
  for (const { value } of subjects.get(session) ?? []) {
    const seen = (value as Handle<Partial<Seen<unknown>> | undefined>).self;
    if (seen?.site?.run.state.id === run.state.id) seen.site = siteOf(run);
  }
}

export function rulesMatchWork(session: Session): boolean {
  return session.base.matches([...WORK_NODE_TYPES, ...WORK_ITEM_TYPES]);
}

/** Brings them up to date. `condition` is DRL that is about to be tested. */
export function presentSubjects(run: Run, session: Session, condition = ''): void {
  const { state } = run;
  const { memory, base } = session;
  const site = siteOf(run);
  const isWanted = (types: readonly string[]): boolean =>
    base.matches(types) || types.some((type) => condition.includes(type));
  if (isWanted(PROCESS_INSTANCE_TYPES)) memory.insert(PROCESS_INSTANCE.of(site, state));
  const instance = subjects.get(session)?.size ? memory.factOf(PROCESS_INSTANCE.of(site, state)) : undefined;
  if (instance) {
    const seen = digestOf(JSON.stringify(plainVariables(state.root.variables)));
    if (seen !== (state.variablesSeen ?? seen)) memory.update(instance);
    state.variablesSeen = seen;
  }
  const open = new Set(state.tasks.filter((task) => task.inputs && isOpen(task)));
  for (const fact of subjects.get(session) ?? []) {
    const seen = behind(fact.value, WORK_NODE) ?? behind(fact.value, WORK_ITEM);
    if (seen?.site.run.state.id === state.id && !open.has(seen.it)) memory.retract(fact);
  }
  for (const [types, of] of [
    [WORK_NODE_TYPES, WORK_NODE],
    [WORK_ITEM_TYPES, WORK_ITEM],
  ] as const)
    if (isWanted(types)) for (const task of open) memory.insert(of.of(site, task));
}

/** FNV-1a. */
export function digestOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

export function withoutSubjects(saved: SavedSession): SavedSession {
  for (const [id, value] of saved.values) {
    if (!(value instanceof Handle)) continue;
    const task = (behind(value, WORK_NODE) ?? behind(value, WORK_ITEM))?.it.id ?? null;
    saved.values.set(id, new Bean(STAND_IN, { of: value.type, task }));
  }
  return saved;
}

/** Leaves out those that have closed since. */
export function withSubjects(run: Run, saved: SavedSession): SavedSession {
  const site = siteOf(run);
  const gone = new Set<number>();
  const values = new Map(
    [...saved.values].map(([id, value]): [string, Value] => {
      if (!(value instanceof Bean) || value.type !== STAND_IN) return [id, value];
      const task = run.state.tasks.find((each) => each.id === value.get('task'));
      const found =
        value.get('of') === PROCESS_INSTANCE.type
          ? PROCESS_INSTANCE.of(site, run.state)
          : (value.get('of') === WORK_NODE.type ? WORK_NODE : WORK_ITEM).of(site, task);
      if (found === null) gone.add(Number(id));
      return [id, found];
    }),
  );
  return { ...saved, values, facts: saved.facts.filter(({ id }) => !gone.has(id)) };
}
