import { actionOperations } from './actions';
import { assignmentOperations } from './assignment';
import { calledOperations } from './called';
import { deadlineOperations } from './deadlines';
import { callOperations } from './calls';
import { changeOperations } from './changes';
import { compensationOperations } from './flow/compensation';
import { eventOperations } from './flow/events';
import { loopOperations } from './flow/loops';
import { progressOperations } from './flow/progress';
import { resultOperations } from './flow/results';
import { reviewOperations } from './flow/review';
import { scopeOperations } from './flow/scopes';
import { subscriptionOperations } from './flow/subscriptions';
import { abortOperations } from './flow/aborts';
import { workOperations } from './flow/work-items';
import type { Op, Operation, Operations } from './frames';
import { handlerOperations } from './handlers';
import { importOperations } from './importing';
import { lifecycleOperations } from './lifecycle';
import { migrationOperations } from './migration/listening';
import { moduleOperations } from './modules';
import { movementOperations } from './movement';
import { callActivityOperations } from './nodes/call-activity';
import { ruleTaskOperations } from './nodes/rule-task';
import { surgeryOperations } from './repair/flow-tokens';
import { advisingOperations } from './rules/advising';
import { factOperations } from './rules/facts';
import { firingOperations } from './rules/firing';
import { startOperations } from './rules/starting';
import { taskFailureOperations } from './task-failure';
import { taskOperations } from './tasks';
import { timerOperations } from './timers';

const OPERATIONS: Operations<Op> = {
  ...actionOperations,
  ...assignmentOperations,
  ...callOperations,
  ...changeOperations,
  ...handlerOperations,
  ...importOperations,
  ...lifecycleOperations,
  ...moduleOperations,
  ...movementOperations,
  ...taskOperations,
  ...taskFailureOperations,
  ...deadlineOperations,
  ...timerOperations,
  ...callActivityOperations,
  ...compensationOperations,
  ...eventOperations,
  ...loopOperations,
  ...progressOperations,
  ...resultOperations,
  ...reviewOperations,
  ...scopeOperations,
  ...subscriptionOperations,
  ...workOperations,
  ...abortOperations,
  ...calledOperations,
  ...factOperations,
  ...firingOperations,
  ...advisingOperations,
  ...ruleTaskOperations,
  ...startOperations,
  ...surgeryOperations,
  ...migrationOperations,
  // A strand stops before this frame, and `step` parks it.
  fail: { perform: () => undefined },
};

/** A map, since looking up one of so many keys in an object is slow. */
const BY_NAME = new Map<string, unknown>(Object.entries(OPERATIONS));

export function operationFor(op: Op): Operation<Op> {
  return BY_NAME.get(op) as Operation<Op>;
}
