import type { Diagnostics } from '../../../model/diagnostics';
import type { Graph } from '../../../model/graph';
import { actionsOf } from '../../../model/inventory';

export function checkTimers(graph: Graph, diagnostics: Diagnostics): void {
  const { definition } = graph;
  const transitions = new Set(definition.nodes.flatMap((node) => graph.flowNames(node)));
  const actions = new Set(actionsOf(definition));
  const timerNames = new Set(
    [...actions].flatMap((action) => (action.kind === 'create-timer' ? [action.timer.name] : [])),
  );

  for (const action of actions) {
    const transition = action.kind === 'create-timer' ? action.timer.transition : undefined;
    if (transition && !transitions.has(transition)) {
      diagnostics.warning(
        'timer-transition',
        action.at,
        `No node has a transition "${transition}", so this timer will not move the token.`,
        'Give the name of a transition, not of its target.',
      );
    }
    if (action.kind === 'cancel-timer' && !timerNames.has(action.timerName)) {
      diagnostics.warning(
        'unknown-timer',
        action.at,
        `No timer is called "${action.timerName ?? ''}", so this cancels nothing.`,
        'Give the name of a timer or create-timer.',
      );
    }
  }

  for (const group of definition.nodes.filter(({ kind }) => kind === 'group')) {
    for (const { event, action } of group.listeners ?? []) {
      if (event === 'node-enter' && action.kind === 'create-timer' && !action.ownEventsOnly) {
        diagnostics.warning(
          'timer-restarts',
          action.at,
          `The timer of "${group.id}" starts again at each node inside it.`,
          'Use create-timer on superstate-enter, and cancel-timer on superstate-leave.',
        );
      }
    }
  }
}
