/**
 * The instance's side of a session that a kjar's instances share. Rules fire there and never here. The instance has a
 * copy of the facts for its scripts and conditions: it sends what it has changed, and the answer brings it up to date.
 */
import { pack, unpack } from '../../model/packing';
import { framesOf } from '../agenda';
import { FaultError } from '../faults';
import { initialGlobals } from '../flow/snippets';
import type { Frame, FrameOf } from '../frames';
import type { Answer, EffectOf } from '../messages';
import { recordOutcome } from '../outcomes';
import type { Run } from '../run';
import { nextId, type InstanceState, type Token } from '../state';
import { sessionOf } from './session';
import { absorb, changesFor, globalsKnownAs, type Shared } from './sharing';

type Firing = FrameOf<'fireRules'>;

export interface ConsultingDetails {
  /** No rule fires. With `send`, nothing at all happens unless the instance has changed something. */
  only?: 'send' | 'refresh';
  /** What the session was taken to have, before this told it more. */
  known?: Shared;
  /** The inputs of the rule task, which the session has only while it fires for this. */
  lent?: Shared;
  /** The session whose answer it waits for. */
  asked?: string;
}

const busy = new WeakSet<Run>();
/** One is enough for a frame, however often its script touches the facts. */
const planned = new WeakMap<Run, { by?: Frame; sending: Frame }>();

export function exchange(token: Token, only: ConsultingDetails['only']): Frame {
  return { op: 'fireRules', token, firing: { count: 0 }, only };
}

/** For whatever touches the facts or the globals. It follows the present frame. */
export function planSending(run: Run): void {
  const { definition, state, strand } = run;
  if (!definition.kjar?.session || busy.has(run) || !state.agenda.includes(strand)) return;
  const last = planned.get(run);
  if (last && last.by === run.frame && strand.frames.includes(last.sending)) return;
  const sending = exchange(state.root, 'send');
  planned.set(run, { by: run.frame, sending });
  run.push(sending);
}

function unplanned<T>(run: Run, work: () => T): T {
  busy.add(run);
  try {
    return work();
  } finally {
    busy.delete(run);
  }
}

export function consult(frame: Firing, run: Run, { id, ruleSet }: { id: string; ruleSet: string }): void {
  const { state } = run;
  const { token, firing, only, group, rules, failed } = frame;
  const tasks = state.agenda.flatMap(framesOf).filter((each) => each.op === 'leaveRules');
  const lent = new Set(tasks.flatMap((task) => (task.token === token && !only ? task.inserted : [])));
  const withheld = new Set(tasks.flatMap(({ inserted }) => inserted.filter((fact) => !lent.has(fact))));
  // The values that globals begin with are no news for the session, which may have later ones.
  const known = state.consulted ?? globalsKnownAs(initialGlobals(run));
  const link = { shared: known };
  const { handover, values } = unplanned(run, () => {
    sessionOf(run);
    return changesFor(run, link, (fact) => (withheld.has(fact) ? undefined : `${state.id}/${fact}`));
  });
  if (only === 'send' && handover.changed.length + handover.removed.length === 0) return;
  const isLent = ({ fact = 0 }: Shared[number]): boolean => lent.has(fact);
  Object.assign(frame, { known, asked: id, lent: link.shared.filter(isLent) });
  state.consulted = link.shared.filter((entry) => !isLent(entry));
  const request = nextId(state, 'request');
  const consultation = {
    instance: state.id,
    request,
    handover,
    known,
    lent: link.shared.filter(isLent).map(({ key }) => key),
    firing: only ? undefined : { limit: firing.limit, most: firing.most, group, rules, retries: failed },
  };
  run.request(frame, `the rule session ${id}`, {
    kind: 'send',
    request,
    to: id,
    opens: ruleSet,
    message: { kind: 'consult', consultation, variables: pack([values]) },
  });
}

/** For each answer that the instance waits for, a message that finds out whether the session still has the question. */
export function remindersOf({ id: instance, agenda }: InstanceState): EffectOf<'send'>[] {
  return agenda.flatMap(({ waiting }): EffectOf<'send'>[] => {
    if (waiting?.frame.op !== 'fireRules' || waiting.frame.asked === undefined) return [];
    const { request } = waiting;
    return [
      { kind: 'send', request, to: waiting.frame.asked, message: { kind: 'remind', instance, request } },
    ];
  });
}

export function takeAdvice(frame: Firing, { advice, failure }: Answer, run: Run): void {
  const { state } = run;
  const { known, lent = [], command } = frame;
  Object.assign(frame, { known: undefined, asked: undefined, lent: undefined, failed: advice?.failed });
  if (advice) {
    const link = { shared: [...(state.consulted ?? []), ...lent] };
    const [values = new Map<string, never>()] = unpack(advice.variables);
    unplanned(run, () => absorb(run, link, advice.handover, values, new Map()));
    state.consulted = link.shared.filter(({ key }) => !lent.some((each) => each.key === key));
    // Events and states may wait for these facts.
    state.unreviewed = true;
    recordOutcome(state, command, { fired: advice.fired });
  } else state.consulted = known;
  if (failure) throw new FaultError(failure);
}
