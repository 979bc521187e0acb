import { actionOperations } from './actions';
import { assignmentOperations } from './assignment';
import { callOperations } from './calls';
import { changeOperations } from './changes';
import type { Op, Operation, Operations } from './frames';
import { handlerOperations } from './handlers';
import { lifecycleOperations } from './lifecycle';
import { movementOperations } from './movement';
import { taskOperations } from './tasks';
import { timerOperations } from './timers';

const OPERATIONS: Operations<Op> = {
  ...actionOperations,
  ...assignmentOperations,
  ...callOperations,
  ...changeOperations,
  ...handlerOperations,
  ...lifecycleOperations,
  ...movementOperations,
  ...taskOperations,
  ...timerOperations,
  // A strand stops before this frame, and `step` parks it.
  fail: { perform: () => undefined },
};

export function operationFor(op: Op): Operation<Op> {
  return OPERATIONS[op];
}
