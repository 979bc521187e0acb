import { quoted } from '../../model/diagnostics';
import { Refusal } from '../faults';
import type { Run } from '../run';
import type { Timer } from '../state';
import { moveTimer as setDue } from '../timers';
import { checkWhen, NAME_OR_NUMBER, TEXT, type CommandType } from './arguments';

function chooseTimers({ state }: Run, reference: string | number | undefined): Timer[] {
  const pending = state.timers.filter(({ firing }) => !firing);
  const timers = pending.filter(
    ({ id, definition }) => reference === undefined || id === reference || definition.name === reference,
  );
  const choices =
    pending.length > 0
      ? `Pending are ${quoted(pending.map(({ id, definition }) => definition.name ?? String(id)))}.`
      : 'None is pending.';
  if (timers.length === 0) throw new Refusal('conflict', `No such timer is pending. ${choices}`);
  if (timers.length > 1 && reference === undefined)
    throw new Refusal('conflict', `Name the timer. ${choices}`);
  return timers;
}

export const moveTimer: CommandType<'moveTimer'> = {
  description: 'Changes when a timer is due: { "timer"?, "due" }',
  fields: { timer: NAME_OR_NUMBER, due: { ...TEXT, required: true } },

  plan({ timer: reference, due }, run) {
    checkWhen(due);
    const timers = chooseTimers(run, reference);
    return {
      subject: `${reference ?? 'the timer'} to ${due}`,
      apply: () =>
        run.spawn(
          timers.map((timer) => ({ op: 'reschedule', token: timer.token, timer, due })),
          {},
        ),
    };
  },
};

export const fireTimer: CommandType<'fireTimer'> = {
  description: 'Makes a timer due now: { "timer"? }',
  fields: { timer: NAME_OR_NUMBER },

  plan({ timer: reference }, run) {
    const timers = chooseTimers(run, reference);
    return {
      subject: reference?.toString(),
      apply: () => timers.forEach((timer) => setDue(run, timer, run.now)),
    };
  },
};
