/** A person has said that a task cannot be done. That is an error for the process, or else an incident. */
import { FaultError } from './faults';
import { catchFault } from './flow/errors';
import type { Operations } from './frames';

export const taskFailureOperations: Operations<'failTask'> = {
  failTask: {
    perform(frame) {
      // An operator's retry gives the task back to its owner.
      if (frame.isRaised) return void (frame.task.closing = false);
      frame.isRaised = true;
      throw new FaultError(frame.fault);
    },
    recover: (frame, fault, run) =>
      frame.task.inputs !== undefined && frame.task.signalling && catchFault(frame, fault, run),
    skip: ({ token, task }, run) => run.push({ op: task.inputs ? 'closeWork' : 'endTask', token, task }),
  },
};
