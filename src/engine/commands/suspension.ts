import { Refusal } from '../faults';
import { resumeInstance, suspendInstance } from '../repair/suspension';
import { checkActive, type CommandType } from './arguments';

export const suspend: CommandType<'suspend'> = {
  description: 'Stops the instance and the processes that it waits for, until it is resumed: {}',
  fields: {},

  plan({ by }, run) {
    checkActive(run);
    if (run.state.suspendedAt !== undefined)
      throw new Refusal('conflict', `The instance ${run.state.id} is suspended already.`);
    return { apply: () => suspendInstance(run, by) };
  },
};

export const resume: CommandType<'resume'> = {
  description: 'Lets a suspended instance go on: {}',
  fields: {},

  plan({ by }, run) {
    checkActive(run);
    if (run.state.suspendedAt === undefined)
      throw new Refusal('conflict', `The instance ${run.state.id} is not suspended.`);
    return { apply: () => resumeInstance(run, by) };
  },
};
