/** The classes of jBPM's own that a definition can name. A handler registered under the same name replaces one. */
import type { ExecutionContext, Handlers } from './handler';

function configured({ config }: ExecutionContext, field: string): string | undefined {
  const value = config[field];
  return typeof value === 'string' ? value : undefined;
}

/** The first terms of jBPM's assignment expressions. The steps after `-->` need a directory. */
function assignByExpression(context: ExecutionContext): void {
  const expression = configured(context, 'expression')?.trim() ?? '';
  const [, term, name = ''] =
    /^(previous|user|group|swimlane|variable)(?:\s*\(\s*([^()]*?)\s*\))?$/.exec(expression) ?? [];
  if (term === undefined)
    throw new Error(
      `The assignment expression "${expression}" needs a directory of users and groups. Register a handler for this class.`,
    );
  if (term === 'group') {
    context.assignable.pooledActors = [name];
    return;
  }
  const actor = {
    previous: context.actorId,
    user: name,
    swimlane: context.getSwimlaneInstance(name).actorId,
    variable: context.getVariable(name),
  }[term];
  if (typeof actor !== 'string') throw new Error(`The assignment expression "${expression}" gives no actor.`);
  context.assignable.actorId = actor;
}

export const BUILT_IN_HANDLERS: Handlers = {
  'org.jbpm.identity.assignment.ExpressionAssignmentHandler': assignByExpression,
  'org.jbpm.taskmgmt.assignment.ActorAssignmentHandler': (context) => {
    const pool = configured(context, 'pooledActors');
    if (pool !== undefined) context.assignable.pooledActors = pool.split(',').map((name) => name.trim());
    return configured(context, 'actorId');
  },
};
