/** The matches that wait to fire. */
import type { Match } from '../../rules/agenda/match';
import { MAIN_GROUP } from '../../rules/compiling/rules';
import { factsOf } from '../../rules/network/tuple';
import { iso } from '../../time/iso';
import type { Run } from '../run';
import { withSession } from './firing';

export interface AgendaItem {
  rule: string;
  /** Its agenda group or ruleflow group. */
  group: string;
  salience: number;
  /** The handles of the facts that match. */
  facts: number[];
  /** Only where it waits for its rule's timer. */
  due?: string;
}

export interface AgendaView {
  /** At most 1,000. Those of the groups with the focus come first, and each group's in the order in which they would fire. */
  items: AgendaItem[];
  total: number;
}

const MOST_LISTED = 1_000;

function itemOf({ path, salience, tuple, status, timing }: Match): AgendaItem {
  const { name: rule, group } = path.plan.rule;
  const due = status === 'timed' ? timing?.due : undefined;
  return {
    rule,
    group,
    salience,
    facts: factsOf(tuple).map(({ id }) => id),
    ...(due !== undefined && { due: iso(due) }),
  };
}

/** It lets the network catch up, so the run must be on a copy of the state. */
export function agendaOf(run: Run): AgendaView {
  if (!run.state.memory) return { items: [], total: 0 };
  return withSession(run, (session) => {
    const { memory, agenda, paths } = session;
    session.guarded(() => {
      memory.propagate();
      agenda.catchUp();
      for (const path of paths) path.evaluate();
    });
    const stack = [MAIN_GROUP, ...agenda.focus];
    const groupOf = ({ path }: Match): string => path.plan.rule.group;
    const waiting = paths
      .flatMap(({ matches }) => matches.filter(({ status }) => status === 'pending' || status === 'timed'))
      .sort(
        (a, b) =>
          stack.lastIndexOf(groupOf(b)) - stack.lastIndexOf(groupOf(a)) ||
          Number(groupOf(a) > groupOf(b)) - Number(groupOf(a) < groupOf(b)) ||
          agenda.compare(a, b),
      );
    return { items: waiting.slice(0, MOST_LISTED).map(itemOf), total: waiting.length };
  });
}
