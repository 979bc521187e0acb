/** Rules fire in frames, a budget at a time, so that what a consequence sets off in the process happens before the next fires. */
import type { Script } from '../../model/definition';
import { conditionFile } from '../../model/rule-set';
import { signatureOf, type Match } from '../../rules/agenda/match';
import { ConsequenceFailure } from '../../rules/consequence';
import { RuleFailure } from '../../rules/errors';
import { Session, type Firing } from '../../rules/session';
import { framesOf } from '../agenda';
import { exceptionIn, FaultError } from '../faults';
import { catchFault } from '../flow/errors';
import { testing } from '../flow/review';
import type { Frame, FrameOf, Operations } from '../frames';
import { FUEL_PER_EFFORT, MAX_FIRINGS } from '../limits';
import type { Run } from '../run';
import { recordOutcome } from '../outcomes';
import type { Token } from '../state';
import { adviceIn } from './advising';
import { consult, planSending, takeAdvice, type ConsultingDetails } from './consulting';
import { sessionOf } from './session';
import { presentSubjects } from './subjects';

export interface FiringDetails extends ConsultingDetails {
  firing: Firing;
  /** The group that gets the focus. */
  group?: string;
  /** The names of the only rules that may fire. */
  rules?: string[];
  /** The id of the command that is told how many have fired. */
  command?: string;
  hasBegun?: boolean;
  /** The match whose consequence has failed. */
  failed?: string;
  /** An operator has skipped that match. */
  skipsFailed?: boolean;
}

export function fireRules(
  token: Token,
  {
    limit,
    most = MAX_FIRINGS,
    onlyTimers,
    ...details
  }: Omit<Firing, 'count'> & Omit<FiringDetails, 'firing'> = {},
): Frame {
  return { op: 'fireRules', token, firing: { count: 0, limit, most, onlyTimers }, ...details };
}

/** Runs work on the instance's session, and pays for it out of the step's budget. */
export function withSession<T>(run: Run, work: (session: Session) => T): T {
  planSending(run);
  try {
    return work(sessionOf(run));
  } catch (error) {
    if (!(error instanceof RuleFailure)) throw error;
    throw new FaultError({
      code: 'rule-failed',
      message: error.message,
      exception: exceptionIn(error.reason),
    });
  } finally {
    const effort = (run.session?.takeWork() ?? 0) / FUEL_PER_EFFORT;
    run.budget -= effort;
    run.state.effort += Math.floor(effort / 100);
  }
}

export function ruleConditionHolds(run: Run, condition: Script): boolean {
  return withSession(run, (session) => {
    presentSubjects(run, session, condition.source);
    return session.holds(conditionFile(run.definition, condition));
  });
}

export function nameOf(match: Match): string {
  return match.path.plan.id + signatureOf(match)[0];
}

function fireOne(frame: FrameOf<'fireRules'>, session: Session, run: Run): boolean {
  const { firing, rules } = frame;
  presentSubjects(run, session);
  if (!frame.hasBegun) {
    session.begin(firing);
    if (frame.group !== undefined) session.agenda.setFocus(frame.group);
    frame.hasBegun = true;
  }
  if (frame.skipsFailed)
    session.dismiss(
      ({ plan }) => frame.failed?.startsWith(plan.id) === true,
      (match) => nameOf(match) === frame.failed,
    );
  frame.failed = frame.skipsFailed = undefined;
  try {
    return session.fireNext(firing, ({ path: { plan } }) => rules?.includes(plan.rule.name) ?? true);
  } catch (error) {
    // A retry fires it again, as it runs a script again.
    if (error instanceof ConsequenceFailure && error.match.status === 'spent') {
      error.match.path.requeue(error.match);
      frame.failed = nameOf(error.match);
    }
    firing.count = error instanceof ConsequenceFailure ? firing.count - 1 : 0;
    throw error;
  }
}

function testRuleConditions(run: Run): void {
  const { subscriptions } = run.state;
  if (subscriptions.length > 0)
    run.next(testing(subscriptions.filter(({ condition }) => condition?.language === 'drl')));
}

export const firingOperations: Operations<'fireRules'> = {
  fireRules: {
    perform(frame, run) {
      const { state, strand } = run;
      const { token, firing, command } = frame;
      if (token.ended) return;
      const shared = run.definition.kjar?.session;
      if (shared) return consult(frame, run, shared);
      const advice = adviceIn(run);
      const { length } = strand.frames;
      let goesOn: boolean;
      do {
        goesOn = withSession(run, (session) => fireOne(frame, session, run));
        testRuleConditions(run);
        // A rule can set a variable.
        state.unreviewed = true;
      } while (goesOn && run.budget > 0 && strand.frames.length === length && state.status === 'active');
      recordOutcome(state, command, { fired: firing.count });
      if (advice) advice.fired = firing.count;
      if (goesOn) run.push(frame);
      else run.session?.end();
    },
    resume(frame, answer, run) {
      takeAdvice(frame, answer, run);
      testRuleConditions(run);
    },
    recover(frame, fault, run) {
      const advice = adviceIn(run);
      if (advice) {
        // It is the incident of the instance that has asked, and the session goes on.
        Object.assign(advice, { fault, failed: frame.failed });
        run.session?.end();
        return true;
      }
      recordOutcome(run.state, frame.command, { failure: fault.message });
      return frame.token.parent !== undefined && catchFault(frame, fault, run);
    },
    skip(frame, run) {
      if (frame.failed !== undefined && !run.definition.kjar?.session)
        run.push(Object.assign(frame, { skipsFailed: true }));
    },
  },
};

/** Notes when rules next need the clock. While a firing is under way or has failed, they do not. */
export function planRuleTimers({ state, session, definition }: Run): void {
  if ((!session && state.rulesDue === undefined) || definition.kjar?.session) return;
  const { memory, agenda, status, firesAtOnce } = state;
  const isFiring = agenda.some((strand) =>
    framesOf(strand).some((frame) => (frame.op === 'fail' ? frame.frame : frame)?.op === 'fireRules'),
  );
  if (isFiring || status !== 'active') state.rulesDue = undefined;
  else if (memory instanceof Session) {
    const due = Math.min(
      memory.agenda.nextDue ?? Infinity,
      (firesAtOnce ? memory.memory.nextLapse : undefined) ?? Infinity,
    );
    state.rulesDue = due === Infinity ? undefined : due;
  }
}
