import { own } from '../../model/json';
import { Refusal } from '../faults';
import type { Run } from '../run';
import { rememberCommand } from '../state';
import { checkFields, type CommandType, type Plan } from './arguments';
import { sendEvent } from './events';
import { retry, skip } from './incidents';
import { cancel, moveTimer, setVariables } from './instance';
import { fireRules, insertFacts, retractFact, setGlobals, updateFact } from './rules';
import type { CommandName } from './shapes';
import { signal } from './signal';
import { actOnTask } from './task-actions';
import { abortTask, completeTask, startTask, updateTask } from './tasks';

export const COMMANDS: { [K in CommandName]: CommandType<K> } = {
  signal,
  sendEvent,
  completeTask,
  abortTask,
  startTask,
  actOnTask,
  updateTask,
  moveTimer,
  setVariables,
  insertFacts,
  updateFact,
  retractFact,
  setGlobals,
  fireRules,
  cancel,
  retry,
  skip,
};

/** Throws a {@link Refusal}, or says what the command would do. */
export function planCommand(run: Run, name: string, given: unknown): Plan {
  const type = own<CommandType<CommandName>>(COMMANDS, name);
  if (!type)
    throw new Refusal(
      'invalid',
      `There is no command "${name}". There are ${Object.keys(COMMANDS).join(', ')}.`,
    );
  const command = given ?? {};
  checkFields(name, command, type.fields);
  const { state } = run;
  const id = typeof command.id === 'string' ? command.id : undefined;
  if (id !== undefined && state.commandIds.includes(id)) return { apply: () => undefined };
  const plan = type.plan(command, run);
  return {
    doubtful: plan.doubtful,
    apply: () => {
      if (id !== undefined) rememberCommand(state, id);
      state.effort = 0;
      plan.apply();
    },
  };
}
