import type { Definition } from '../../model/definition';
import { constantOf } from '../../model/data';
import { quoted } from '../../model/diagnostics';
import type { EventName } from '../../model/events';
import { triggersOf } from '../../model/graph';
import { Refusal } from '../faults';
import { builtIn, eventOfType, hearing } from '../flow/events';
import { DATA } from '../flow/transfers';
import { figure, KEPT_SECONDS, MAX_KEPT_MESSAGES } from '../limits';
import { objectionToHolding } from '../repair/suspension';
import { checkActive, readUserVariables, TEXT, WHOLE, type CommandType } from './arguments';
import type { Commands } from './shapes';

export function eventNamedBy({
  signal,
  message,
}: Pick<Commands['sendEvent'], 'signal' | 'message'>): EventName {
  if (signal !== undefined && message === undefined) return eventOfType(signal);
  if (message !== undefined && signal === undefined) return { kind: 'message', name: message };
  throw new Refusal('invalid', 'An event needs either "signal" or "message", with its name.');
}

/** A name that has an expression in it could be any. */
function canCatch({ nodes }: Definition, name: string): boolean {
  return nodes.some((node) =>
    triggersOf(node).some(
      (trigger) => trigger.kind === 'message' && (constantOf(trigger.name) ?? name) === name,
    ),
  );
}

export const sendEvent: CommandType<'sendEvent'> = {
  description: 'Sends a BPMN signal or message: { "signal" or "message", "data"?, "keepSeconds"? }',
  fields: { signal: TEXT, message: TEXT, data: { is: 'any value', fits: () => true }, keepSeconds: WHOLE },

  plan(command, run) {
    checkActive(run);
    const { state, definition, now } = run;
    const { keepSeconds = KEPT_SECONDS } = command;
    const event = eventNamedBy(command);
    const data = readUserVariables({ [DATA]: command.data ?? null });
    const isHeard = hearing(state, event, data).length > 0 || builtIn(run, event, data) !== undefined;
    const isKept = event.kind === 'message' && keepSeconds > 0 && canCatch(definition, event.name);
    if (!isHeard && !isKept) {
      const awaited = state.subscriptions.flatMap(({ kind, name }) => (kind === event.kind ? name : []));
      throw new Refusal(
        'conflict',
        `The instance ${state.id} does not wait for the ${event.kind} "${event.name}".${awaited.length > 0 ? ` It waits for ${quoted(awaited)}.` : ''}`,
      );
    }
    const objection = isKept ? undefined : objectionToHolding(state);
    if (objection !== undefined) throw new Refusal('conflict', objection);
    if (!isKept)
      return {
        subject: event.name,
        apply: () => run.spawn([{ op: 'hear', token: state.root, event, data }], {}),
      };
    // The time of a suspension is added when it ends.
    const keptFrom = state.suspendedAt ?? now;
    if (state.messages.filter(({ until }) => until > keptFrom).length >= MAX_KEPT_MESSAGES)
      throw new Refusal(
        'conflict',
        `The instance ${state.id} already keeps ${figure(MAX_KEPT_MESSAGES)} messages that it has not taken.`,
      );
    // Even one that is awaited goes by the list, so that of two racers the second is kept.
    return {
      subject: event.name,
      apply: () => {
        state.messages.push({ name: event.name, data, until: keptFrom + keepSeconds * 1000, by: command.by });
        state.unreviewed = true;
      },
    };
  },
};
