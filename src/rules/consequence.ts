/** The firing of one match. */
import type { Match } from './agenda/match';
import { isInCalendars, timingAfter } from './agenda/timing';
import { failureIn, RuleFailure } from './errors';
import { factsOf } from './network/tuple';
import type { Firing, Session } from './session';

const FIRING_WORK = 40;

export class ConsequenceFailure extends RuleFailure {
  constructor(
    failure: RuleFailure,
    readonly match: Match,
  ) {
    super(failure.message, undefined, failure.reason);
  }
}

/** Takes the match off the agenda. False if it is a timer's that falls outside the rule's calendars. */
export function spend(session: Session, match: Match): boolean {
  const { timer, rule, consequence } = match.path.plan;
  match.status = 'spent';
  if (!timer || match.timing?.due === undefined) return true;
  try {
    session.network.runtime.aim(match.tuple, null);
    match.timing = timingAfter(timer, match.timing, session.scope);
    if (match.timing.due !== undefined) {
      match.status = 'timed';
      session.agenda.time(match);
    }
    return isInCalendars(rule, session.scope);
  } catch (error) {
    throw failureIn('The timer', consequence.where, [], error);
  }
}

export function perform(session: Session, match: Match, firing: Firing): void {
  const { code, readers, where } = match.path.plan.consequence;
  const { network } = session;
  // What it does not insert again, it no longer holds up.
  const supported = match.supported;
  match.supported = undefined;
  session.current = { match, firing };
  session.world.onFiring?.(match);
  try {
    network.runtime.aim(match.tuple, null);
    const scope = code.scopeIn(session.scope);
    code.bindings.forEach((name, index) => scope.declare(name, readers[index]?.(scope) ?? null));
    code.run(scope);
  } catch (error) {
    throw new ConsequenceFailure(
      failureIn(
        'The consequence',
        where,
        factsOf(match.tuple).map(({ id }) => id),
        error,
      ),
      match,
    );
  } finally {
    session.current = undefined;
    network.runtime.work += FIRING_WORK;
    if (supported) session.truth.withdraw(supported);
  }
}
