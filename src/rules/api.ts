/** `insert` and its kin, `drools`, and the session, as rules and scripts know them from Drools 3 to 7. */
import { JavaMap } from '../model/collections';
import { Bean, type Value, type Variables } from '../model/values';
import { aClassOf } from '../script/classes';
import { equals } from '../script/equality';
import { ScriptError } from '../script/errors';
import { Handle, type HandleClass } from '../script/handle';
import { spread, text } from '../script/library/arguments';
import { iterator } from '../script/library/iterators';
import type { Method, Methods } from '../script/runtime';
import type { Match } from './agenda/match';
import { handleOf } from './memory/working-memory';
import { DEFAULT_ENTRY_POINT, type Fact } from './network/fact';
import type { Changed } from './network/runtime';
import { factsOf } from './network/tuple';
import type { Session } from './session';

/** What the compiler could tell of a call. */
interface Hints {
  changed?: Changed;
  /** A text or a number that is a fact already is not inserted again. */
  once?: boolean;
}

type Action = (session: Session, args: Value[], hints: Hints) => Value | undefined;

/** The fact that a rule means by a value. Undefined if it has been retracted since the rule matched it. */
export function factNamed(session: Session, value: Value, verb: string): Fact | undefined {
  const { memory, current, scope, truth } = session;
  const known = memory.factOf(value);
  if (known) return known;
  const matched = current && factsOf(current.match.tuple).filter((fact) => fact.value === value);
  if (matched?.length) return matched.find(({ isRetracted }) => !isRetracted);
  const equal =
    value === null
      ? undefined
      : truth.equalTo(value).find((fact) => equals(fact.value, value, scope.runtime));
  if (equal || (verb === 'retracted' && value !== null)) return equal;
  throw new ScriptError(
    `Only a fact can be ${verb}, and this is ${aClassOf(value)} that has not been inserted.`,
  );
}

const insert: Action = ({ memory, truth }, [value = null], { once }) =>
  handleOf((once ? truth.equalTo(value)[0] : undefined) ?? memory.insert(value));

const insertLogical: Action = ({ current, truth }, [value = null]) => {
  if (!current) throw new ScriptError('Only the consequence of a rule can insert logically.');
  return value === null ? null : handleOf(truth.support(value, (current.match.supported ??= [])));
};

/** `update( fact )`, or `update( handle, object )`. */
const update: Action = (session, [value = null, replacement], { changed }) => {
  const fact = factNamed(session, value, 'updated');
  if (fact) session.memory.update(fact, changed, replacement ?? fact.value);
  return null;
};

const retract: Action = (session, [value = null]) => {
  const fact = factNamed(session, value, 'retracted');
  if (fact) session.memory.retract(fact);
  return null;
};

/** Those that a consequence can call by their bare names. */
export const ACTIONS: ReadonlyMap<string, Action> = new Map(
  Object.entries<Action>({
    insert,
    assert: insert,
    assertObject: insert,
    insertLogical,
    assertLogical: insertLogical,
    assertLogicalObject: insertLogical,
    update,
    modifyObject: update,
    retract,
    delete: retract,
    retractObject: retract,
    setFocus({ agenda }, [group]) {
      agenda.setFocus(text(group));
      return null;
    },
  }),
);

function ruleOf({ path: { plan } }: Match): Bean {
  const { name, package: packageName, group, metadata = [] } = plan.rule;
  const metaData = new JavaMap(
    'hash',
    metadata.map(([key, given]) => [key, /^-?\d{1,9}$/.test(given) ? Number(given) : given]),
  );
  return new Bean('Rule', { name, id: name, packageName, agendaGroup: group, metaData });
}

function valuesOf({ memory }: Session, entryPoint: string): Value[] {
  return [...memory.facts.values()].flatMap((fact) => (fact.entryPoint === entryPoint ? [fact.value] : []));
}

const GROUP: HandleClass<[Session, string]> = {
  type: 'org.kie.api.runtime.rule.AgendaGroup',
  methods: {
    getName: ([, name]) => name,
    setFocus: ([{ agenda }, name]) => agenda.setFocus(name),
    clear: ([session, name]) =>
      session.cancel(({ plan: { rule } }) => rule.group === name || rule.activationGroup === name),
  },
};

const groupNamed: Method<Session> = (session, [name]) => new Handle(GROUP, [session, text(name)]);

const AGENDA: HandleClass<Session> = {
  type: 'org.kie.api.runtime.rule.Agenda',
  methods: {
    getAgendaGroup: groupNamed,
    getRuleFlowGroup: groupNamed,
    getActivationGroup: groupNamed,
    activateRuleFlowGroup: ({ agenda }, [name]) => agenda.setFocus(text(name)),
    clear: (session) => session.cancel(() => true),
  },
};

const ENTRY_POINT: HandleClass<[Session, string]> = {
  type: 'org.kie.api.runtime.rule.EntryPoint',
  methods: {
    insert: ([{ memory }, name], [value = null]) => handleOf(memory.insert(value, name)),
    update: ([session], args) => update(session, args, {}),
    retract: ([session], args) => retract(session, args, {}),
    delete: ([session], args) => retract(session, args, {}),
    getFactHandle: ([session], args, runtime) => SESSION_METHODS.getFactHandle?.(session, args, runtime),
    getObjects: ([session, name]) => valuesOf(session, name),
    getFactCount: ([session, name]) => BigInt(valuesOf(session, name).length),
    getEntryPointId: ([, name]) => name,
  },
};

const entryPointNamed: Method<Session> = (session, [name]) => new Handle(ENTRY_POINT, [session, text(name)]);
const clearGroup: Method<Session> = (session, args, runtime) =>
  GROUP.methods.clear?.([session, text(args[0])], [], runtime);

const QUERY_RESULTS: HandleClass<Variables[]> = {
  type: 'org.kie.api.runtime.rule.QueryResults',
  methods: {
    size: (rows) => rows.length,
    iterator: (rows) =>
      iterator(
        rows.map((row) => new JavaMap('linked', row)),
        (_, index) => void rows.splice(index, 1),
      ),
  },
};

/** The part of `KieRuntime` and of `WorkingMemory` that is about rules. */
export const SESSION_METHODS: Methods<Session> = {
  ...Object.fromEntries(
    [...ACTIONS].map(([name, act]): [string, Method<Session>] => [
      name,
      (session, args) => act(session, args, {}),
    ]),
  ),
  getFactHandle({ memory }, [value = null]) {
    const fact = memory.factOf(value);
    return fact ? handleOf(fact) : null;
  },
  getObject: ({ memory }, [handle = null]) => memory.factOf(handle)?.value,
  getObjects: (session) => valuesOf(session, DEFAULT_ENTRY_POINT),
  getFactCount: (session) => BigInt(valuesOf(session, DEFAULT_ENTRY_POINT).length),
  getGlobal: ({ globals }, [name]) => globals.get(text(name)),
  setGlobal: ({ globals }, [name, value = null]) => void globals.set(text(name), value),
  getAgenda: (session) => new Handle(AGENDA, session),
  clearAgenda: (session) => session.cancel(() => true),
  clearAgendaGroup: clearGroup,
  clearRuleFlowGroup: clearGroup,
  clearActivationGroup: clearGroup,
  getEntryPoint: entryPointNamed,
  getWorkingMemoryEntryPoint: entryPointNamed,
  getQueryResults: (session, [name, ...args]) =>
    new Handle(QUERY_RESULTS, session.query(text(name), spread(args))),
  getSessionClock: ({ world }) => new Bean('SessionClock', { currentTime: BigInt(world.now) }),
  halt({ current }) {
    if (current) current.firing.isHalted = true;
  },
};

const KIE_RUNTIME: HandleClass<Session> = {
  type: 'org.kie.api.runtime.KieRuntime',
  methods: SESSION_METHODS,
};

const kieRuntime: Method<Session> = (session) =>
  session.world.kieRuntime?.() ?? new Handle(KIE_RUNTIME, session);

const currentMatch: Method<Session> = ({ current }) => {
  const facts = current ? factsOf(current.match.tuple) : [];
  return (
    current &&
    new Bean('Match', {
      rule: ruleOf(current.match),
      objects: facts.map(({ value }) => value),
      factHandles: facts.map(handleOf),
    })
  );
};

const HELPER: HandleClass<Session> = {
  type: 'org.drools.core.spi.KnowledgeHelper',
  methods: {
    ...SESSION_METHODS,
    getRule: ({ current }) => current && ruleOf(current.match),
    getMatch: currentMatch,
    getActivation: currentMatch,
    getWorkingMemory: kieRuntime,
    getKnowledgeRuntime: kieRuntime,
    getKieRuntime: kieRuntime,
  },
};

const send: Method<[Session, string]> = ([{ world }, name], [value = null]) => world.send(name, value);
const CHANNEL: HandleClass<[Session, string]> = {
  type: 'org.kie.api.runtime.Channel',
  methods: { send, insert: send },
};

/** `drools`, which is also `kcontext`. */
export function helperOf(session: Session): Value {
  return new Handle(HELPER, session);
}

/** What `entryPoints["name"]` and `channels["name"]` give. Drools 5 called a channel an exit point. */
export const NAMED_PORTS: ReadonlyMap<string, (session: Session, name: string) => Value> = new Map(
  Object.entries({ entryPoints: ENTRY_POINT, channels: CHANNEL, exitPoints: CHANNEL }).map(([table, of]) => [
    table,
    (session, name) => new Handle<[Session, string]>(of, [session, name]),
  ]),
);
