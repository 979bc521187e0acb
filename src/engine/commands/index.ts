import { own } from '../../model/json';
import { Refusal } from '../faults';
import { reusesKey } from '../names';
import type { Run } from '../run';
import { rememberCommand } from '../state';
import { noteCommand } from '../trail';
import { checkFields, type CommandType, type Plan } from './arguments';
import { sendEvent } from './events';
import { retry, skip } from './incidents';
import { cancel, setVariables } from './instance';
import { fireRules, insertFacts, retractFact, setGlobals, updateFact } from './rules';
import type { Command, CommandName, Commands } from './shapes';
import { signal } from './signal';
import { resume, suspend } from './suspension';
import { actOnTask } from './task-actions';
import { abortTask, completeTask, startTask, updateTask } from './tasks';
import { fireTimer, moveTimer } from './timers';
import { addToken, cancelToken, moveToken } from './tokens';

export const COMMANDS: { [K in CommandName]: CommandType<K> } = {
  signal,
  sendEvent,
  completeTask,
  abortTask,
  startTask,
  actOnTask,
  updateTask,
  moveTimer,
  fireTimer,
  setVariables,
  insertFacts,
  updateFact,
  retractFact,
  setGlobals,
  fireRules,
  cancel,
  retry,
  skip,
  suspend,
  resume,
  moveToken,
  addToken,
  cancelToken,
};

/** An operator's repairs, and what must not be lost. The work that they set off waits until the instance is resumed. */
const TAKEN_WHILE_SUSPENDED = new Set<string>([
  'sendEvent',
  'moveTimer',
  'fireTimer',
  'setVariables',
  'cancel',
  'retry',
  'skip',
  'suspend',
  'resume',
  'moveToken',
  'addToken',
  'cancelToken',
] satisfies CommandName[]);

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
  const { id, by } = command as Command;
  if (id !== undefined && state.commandIds.includes(id)) return { apply: () => undefined };
  if (id !== undefined && reusesKey(id, state.commandIds))
    throw new Refusal('conflict', 'This idempotency key has been used for a different request.');
  if (state.suspendedAt !== undefined && !TAKEN_WHILE_SUSPENDED.has(name))
    throw new Refusal('conflict', `The instance ${state.id} is suspended. An operator can resume it.`);
  const plan = type.plan(command, run);
  const { doubtful, subject } = plan;
  return {
    doubtful,
    apply: () => {
      if (id !== undefined) rememberCommand(state, id);
      state.effort = 0;
      if (subject !== null)
        noteCommand(run, name, subject, by?.actor ?? (command as Commands['signal']).actor);
      run.onBehalfOf(by, () => plan.apply());
    },
  };
}
