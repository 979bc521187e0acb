import type { Diagnostics } from '../../../model/diagnostics';
import type { Graph } from '../../../model/graph';
import { elementsOf, handlersOf } from '../../../model/inventory';
import { exceptionExtends } from '../../../script/exceptions';

export function checkNodeScripts({ definition }: Graph, diagnostics: Diagnostics): void {
  for (const node of definition.nodes) {
    const action = node.kind === 'action' && !node.leaves ? node.action : undefined;
    const mayMove =
      !action ||
      action.kind === 'handler' ||
      action.kind === 'reference' ||
      (action.kind === 'script' && /\b(leave(Node)?|signal|end)\b/.test(action.script.source));
    if (!mayMove && node.outgoing.length > 0) {
      diagnostics.warning(
        'node-waits',
        action.at,
        `The node "${node.id}" has an action of its own, so the token waits there until it is signalled.`,
        'Call executionContext.leaveNode() in a script, or move the action into a node-enter event.',
      );
    }
  }
}

export function checkExceptionHandlers({ definition }: Graph, diagnostics: Diagnostics): void {
  // A handler can throw any class.
  if (handlersOf(definition).length > 0) return;
  const thrown = ['org.jbpm.graph.def.DelegationException', 'org.jbpm.jpdl.el.ELException'];
  for (const { at, exceptionHandlers = [] } of elementsOf(definition)) {
    for (const { exceptionClass, actions } of exceptionHandlers) {
      if (exceptionClass === undefined || thrown.some((type) => exceptionExtends(type, exceptionClass)))
        continue;
      diagnostics.warning(
        'exception-wrapped',
        actions[0]?.at ?? at,
        `What a script throws arrives inside a DelegationException, so the handler for ${exceptionClass} never runs.`,
        'Handle org.jbpm.graph.def.DelegationException, and look at its cause.',
      );
    }
  }
}
