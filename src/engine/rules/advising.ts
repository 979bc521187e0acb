/** The shared session's side: it takes an instance's changes, fires for it, and answers with what that lacks. */
import { pack, unpack, type Packed } from '../../model/packing';
import type { Variables } from '../../model/values';
import type { Firing } from '../../rules/session';
import { framesOf } from '../agenda';
import type { Fault } from '../faults';
import type { FrameOf, Operations } from '../frames';
import type { Answer } from '../messages';
import type { Run } from '../run';
import { fireRules, nameOf, withSession } from './firing';
import { sessionOf } from './session';
import { absorb, changesFor, type Handover, type Shared } from './sharing';

/** The session keeps nothing about an instance. All that it needs to know of one comes with the question. */
export interface Consultation {
  instance: string;
  request: number;
  handover: Handover;
  /** What the instance had been told, or had told, before. */
  known: Shared;
  /** The keys of facts that are to go again afterwards. */
  lent: string[];
  /** `retries` names a match that has failed for this instance. */
  firing?: Pick<Firing, 'limit' | 'most'> & { group?: string; rules?: string[]; retries?: string };
}

export interface Advice {
  handover: Handover;
  variables: Packed;
  fired: number;
  failed?: string;
}

export interface AdvisingDetails {
  hearInstance: { consultation: Consultation; values: Variables };
  /** The facts after `lastId` are new. */
  advise: {
    consultation: Consultation;
    shared: Shared;
    lastId: number;
    fired: number;
    fault?: Fault;
    failed?: string;
  };
}

type Question = Pick<Consultation, 'instance' | 'request'>;

function reply(run: Run, { instance: to, request }: Question, answer: Answer): void {
  run.effects.push({ kind: 'send', to, message: { kind: 'advice', request, answer } });
}

export function receiveConsultation(run: Run, consultation: Consultation, variables: Packed): void {
  const { state } = run;
  if (state.status !== 'active')
    return reply(run, consultation, {
      failure: {
        code: 'rule-failed',
        message: `The rule session ${state.id} has been closed. A retry opens a new one.`,
      },
    });
  state.effort = 0;
  const [values = new Map<string, never>()] = unpack(variables);
  run.spawn([{ op: 'hearInstance', token: state.root, consultation, values }], {});
}

export function lostWith(session: string): Answer {
  const message = `The rule session ${session} was terminated before it answered, and its facts are lost. A retry asks a new one.`;
  return { failure: { code: 'rule-failed', message } };
}

/** A session that was opened in place of a terminated one does not know the question. An answer that was sent arrives before this. */
export function receiveReminder(run: Run, question: Question): void {
  const isOpen = run.state.agenda
    .flatMap(framesOf)
    .map((frame) => (frame.op === 'fail' ? frame.frame : frame))
    .some(
      (frame) =>
        (frame?.op === 'hearInstance' || frame?.op === 'advise') &&
        frame.consultation.instance === question.instance &&
        frame.consultation.request === question.request,
    );
  if (!isOpen) reply(run, question, lostWith(run.state.id));
}

/** The frame that will answer for the firing which is under way, if an instance has asked for that. */
export function adviceIn({ strand }: Run): FrameOf<'advise'> | undefined {
  const next = strand.frames.at(-1);
  return next?.op === 'advise' ? next : undefined;
}

export const advisingOperations: Operations<keyof AdvisingDetails> = {
  hearInstance: {
    perform({ token, consultation, values }, run) {
      const { handover, known, firing } = consultation;
      const ids = new Map(run.state.factKeys);
      const link: { shared: Shared } = {
        shared: known.map((entry) => ({ ...entry, fact: ids.get(entry.key) })),
      };
      const lastId = withSession(run, (session) => {
        const { memory } = session;
        const before = memory.lastId;
        try {
          absorb(run, link, handover, values, new Map());
        } catch (error) {
          // The instance will send them again.
          for (const fact of [...memory.facts.values()]) if (fact.id > before) memory.retract(fact);
          throw error;
        }
        for (const path of session.paths.filter(({ plan }) => firing?.retries?.startsWith(plan.id))) {
          session.dismiss(
            (each) => each === path,
            () => false,
          );
          const match = path.matches.find(
            (each) => each.status === 'spent' && nameOf(each) === firing?.retries,
          );
          if (match) path.requeue(match);
        }
        return before;
      });
      const { retries: _, ...details } = firing ?? {};
      run.next([
        ...(firing ? [fireRules(token, details)] : []),
        { op: 'advise', token, consultation, ...link, lastId, fired: 0 },
      ]);
    },
    recover({ consultation }, failure, run) {
      reply(run, consultation, { failure });
      return true;
    },
  },

  advise: {
    perform({ consultation, shared, lastId, fired, fault, failed }, run) {
      const { state } = run;
      const session = sessionOf(run);
      const { facts } = session.memory;
      const keys = new Map(state.factKeys?.toReversed().map(([key, fact]) => [fact, key]));
      const link = { shared };
      // A session that is opened again under the same id numbers its facts anew.
      const { handover, values } = changesFor(
        run,
        link,
        (fact) => keys.get(fact) ?? `${state.startedAt.toString(36)}/${fact}`,
      );
      const advice = { handover, variables: pack([values]), fired, failed };
      withSession(run, ({ memory }) => {
        // What has failed for one instance must not fail for the next.
        if (failed !== undefined)
          session.dismiss(
            ({ plan }) => failed.startsWith(plan.id),
            (match) => nameOf(match) === failed,
          );
        for (const { key, fact: id = 0 } of shared) {
          const fact = id > lastId && consultation.lent.includes(key) ? facts.get(id) : undefined;
          if (fact) memory.retract(fact);
        }
      });
      const told = link.shared.flatMap(({ key, fact }): [string, number][] =>
        fact === undefined ? [] : [[key, fact]],
      );
      state.factKeys = [...new Map([...(state.factKeys ?? []), ...told])].filter(([, fact]) =>
        facts.has(fact),
      );
      reply(run, consultation, { advice, failure: fault });
    },
    recover({ consultation }, failure, run) {
      reply(run, consultation, { failure });
      return true;
    },
  },
};
