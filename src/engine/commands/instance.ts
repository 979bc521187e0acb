import { retyped } from '../../model/retyping';
import { conform } from '../../script/records';
import { declaredType } from '../flow/transfers';
import { overwrite } from '../variables';
import { isWithHandler } from '../flow/aborts';
import { resumeInstance } from '../repair/suspension';
import { isFinished } from '../view';
import { checkActive, FLAG, OBJECT, readUserVariables, type CommandType } from './arguments';

export const setVariables: CommandType<'setVariables'> = {
  description: 'Sets process variables: { "variables", "keepTypes"? }',
  fields: { variables: { ...OBJECT, required: true }, keepTypes: FLAG },

  plan(command, run) {
    if (isFinished(run.state)) checkActive(run);
    const variables = readUserVariables(command.variables);
    const { state } = run;
    return {
      subject: [...variables.keys()].join(', '),
      apply: () => {
        for (const [name, value] of variables) {
          const typed = command.keepTypes ? retyped(state.root.variables.get(name), value, false) : value;
          overwrite(run, state.root, name, conform(typed, declaredType(run, state.root, name), run));
        }
        state.unreviewed = true;
      },
    };
  },
};

export const cancel: CommandType<'cancel'> = {
  description: 'Ends the instance, with its tasks and the processes that it called: {}',
  fields: {},

  plan({ by }, run) {
    // An instance that has ended may still have tasks or incidents, which this clears.
    if (isFinished(run.state)) checkActive(run);
    return {
      apply: () => {
        // A called process that outlives its caller must not stay suspended.
        if (run.state.suspendedAt !== undefined) resumeInstance(run, by);
        run.state.agenda = run.state.agenda.filter(isWithHandler);
        run.spawn([{ op: 'cancel', token: run.state.root, closesTasks: true }], {});
      },
    };
  },
};
