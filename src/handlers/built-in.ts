/** The classes of jBPM's own that a definition can name. A handler registered under the same name replaces one. */
import type { Identity } from '../identity/identity';
import { EXPRESSION_HANDLER } from '../model/assignment-expression';
import { assignByExpression } from './assignment-expressions';
import type { ExecutionContext, Handlers } from './handler';

function configured({ config }: ExecutionContext, field: string): string | undefined {
  const value = config[field];
  return typeof value === 'string' ? value : undefined;
}

export const BUILT_IN_HANDLERS: Handlers = {
  [EXPRESSION_HANDLER]: (context) => assignByExpression(context),
  'org.jbpm.taskmgmt.assignment.ActorAssignmentHandler': (context) => {
    const pool = configured(context, 'pooledActors');
    if (pool !== undefined) context.assignable.pooledActors = pool.split(',').map((name) => name.trim());
    return configured(context, 'actorId');
  },
};

/** Those that ask the identity, if there is one. */
export function handlersUsing(identity: Identity | undefined): Handlers {
  return identity ? { [EXPRESSION_HANDLER]: (context) => assignByExpression(context, identity) } : {};
}
