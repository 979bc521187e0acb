/** What can make an event happen: the process itself, the clock, or something outside. */
import { constantOf, type Template } from '../../model/data';
import type { Node } from '../../model/definition';
import type { Result, Trigger } from '../../model/events';
import { triggersOf, type Graph } from '../../model/graph';
import { planTimer } from '../../time/timer-plan';

export type Cause = 'process' | 'clock' | 'outside';

/** A name with an expression in it, as it is written. Two that are written alike are taken for the same. */
export function spelling(template: Template): string {
  return template.map((part) => (typeof part === 'string' ? part : `#{${part.source}}`)).join('');
}

/** A date, or a length that comes from a variable, means nothing on a virtual clock. */
export function isOnTheClock(trigger: Trigger): boolean {
  return trigger.kind === 'timer' && trigger.timer !== 'date' && constantOf(trigger.text) !== undefined;
}

/** A token that waits in such a timer never leaves, and its instance has no cycle time. */
function repeatsForEver(trigger: Trigger): boolean {
  if (trigger.kind !== 'timer') return false;
  const { cron, period, left } = planTimer(trigger.timer, spelling(trigger.text), 0, { zone: 'UTC' }) ?? {};
  return left === undefined && (cron ?? period) !== undefined;
}

function answers(trigger: Trigger, result: Result): boolean {
  if (trigger.kind === 'signal')
    return result.kind === 'signal' && spelling(result.name) === spelling(trigger.name);
  if (trigger.kind !== 'error' && trigger.kind !== 'escalation') return false;
  return (
    result.kind === trigger.kind && (trigger.codes.length === 0 || trigger.codes.includes(result.code ?? ''))
  );
}

/** `within` is the activity or the scope whose errors the event catches. Without it, that is the process. */
export function causeOf(event: Node, graph: Graph, within?: Node): Cause {
  const triggers = triggersOf(event);
  const isThrown = (trigger: Trigger): boolean =>
    trigger.kind === 'cancel' ||
    trigger.kind === 'compensation' ||
    graph.definition.nodes.some(
      (node) =>
        node.kind === 'throw' &&
        node.results.some((result) => answers(trigger, result)) &&
        (trigger.kind === 'signal' || !within || graph.groupsAround(node).some(({ id }) => id === within.id)),
    );
  if (triggers.some(isThrown)) return 'process';
  if (triggers.length === 0 || !triggers.every(isOnTheClock)) return 'outside';
  return event.kind === 'catch' && triggers.some(repeatsForEver) ? 'outside' : 'clock';
}
