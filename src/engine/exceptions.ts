/** Offers a fault to the definition's exception handlers. */
import type { Element } from '../model/definition';
import { exceptionExtends } from '../script/exceptions';
import type { Fault } from './faults';
import type { Frame, FrameOf, Handling } from './frames';
import type { Run } from './run';

/** The frames of the nearest handler for the fault, if there is one. */
export function handlingOf(
  run: Run,
  { token, owner, context }: Pick<FrameOf<'act'>, 'token' | 'owner' | 'context'>,
  { exception }: Fault,
): Frame[] | undefined {
  if (!exception || !owner) return undefined;
  // What a handler's own action throws goes outwards.
  const first = context.handling ? run.graph.parentOf(owner) : owner;
  for (let element: Element | undefined = first; element; element = run.graph.parentOf(element)) {
    const handler = element.exceptionHandlers?.find(
      ({ exceptionClass }) =>
        exceptionClass === undefined || exceptionExtends(exception.type, exceptionClass),
    );
    if (!handler) continue;
    if (context.handling) context.handling.abandoned = true;
    const handling: Handling = { entity: 'handling', exception, abandoned: false };
    return handler.actions.map((action) => ({
      op: 'act',
      token,
      action,
      owner: element,
      context: { ...context, handling },
    }));
  }
  return undefined;
}
