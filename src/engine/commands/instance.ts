import { quoted } from '../../model/diagnostics';
import { conform } from '../../script/records';
import { Refusal } from '../faults';
import { declaredType } from '../flow/transfers';
import { overwrite } from '../variables';
import { isWithHandler } from '../flow/aborts';
import { isFinished } from '../view';
import {
  checkActive,
  checkWhen,
  NAME_OR_NUMBER,
  OBJECT,
  readUserVariables,
  TEXT,
  type CommandType,
} from './arguments';

export const setVariables: CommandType<'setVariables'> = {
  description: 'Sets process variables: { "variables" }',
  fields: { variables: { ...OBJECT, required: true } },

  plan(command, run) {
    if (isFinished(run.state)) checkActive(run);
    const variables = readUserVariables(command.variables);
    const { state } = run;
    return {
      subject: [...variables.keys()].join(', '),
      apply: () => {
        for (const [name, value] of variables)
          overwrite(run, state.root, name, conform(value, declaredType(run, state.root, name), run));
        state.unreviewed = true;
      },
    };
  },
};

export const cancel: CommandType<'cancel'> = {
  description: 'Ends the instance, with its tasks and the processes that it called: {}',
  fields: {},

  plan(_, run) {
    // An instance that has ended may still have tasks or incidents, which this clears.
    if (isFinished(run.state)) checkActive(run);
    return {
      apply: () => {
        run.state.agenda = run.state.agenda.filter(isWithHandler);
        run.spawn([{ op: 'cancel', token: run.state.root, closesTasks: true }], {});
      },
    };
  },
};

export const moveTimer: CommandType<'moveTimer'> = {
  description: 'Changes when a timer is due: { "timer"?, "due" }',
  fields: { timer: NAME_OR_NUMBER, due: { ...TEXT, required: true } },

  plan({ timer: reference, due }, run) {
    checkWhen(due);
    const pending = run.state.timers.filter(({ firing }) => !firing);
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
