/** What is worth a second look in a process whose tokens flow, whichever file it came from. */
import { constantOf } from '../../model/data';
import type { Definition } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';
import type { FlowNode } from '../../model/flow';
import { graphOf } from '../../model/graph';
import { startEventsOf } from '../../model/inventory';

export function checkStarts(definition: Definition, diagnostics: Diagnostics): void {
  const starts = startEventsOf(definition);
  for (const { at, triggers } of starts) {
    for (const trigger of triggers) {
      if (trigger.kind === 'condition' && trigger.condition.language === 'drl') continue;
      const template =
        'text' in trigger
          ? trigger.text
          : trigger.kind === 'signal' || trigger.kind === 'message'
            ? trigger.name
            : undefined;
      if (template && constantOf(template) !== undefined) continue;
      const what = template
        ? 'There are no variables yet for its #{ }'
        : `No ${trigger.kind} can happen before there is an instance`;
      diagnostics.warning(
        'ignored',
        at,
        `${what}, so this event starts none.`,
        'Start the process by a signal, a message, a fixed timer or a condition in DRL.',
      );
    }
  }
  const { start, scope } = definition;
  if (start === undefined && starts.length === 0 && !scope?.starts.length && !scope?.adHoc)
    diagnostics.warning(
      'no-start',
      definition.at,
      `The process "${definition.name}" has nowhere to start.`,
      'Give it a start event.',
    );
}

export function checkReachable(definition: Definition, diagnostics: Diagnostics): void {
  const graph = graphOf(definition);
  const entries = ({ scope }: Pick<Definition, 'scope'>): string[] => [
    ...(scope?.starts ?? []),
    ...Object.values(scope?.entrances ?? {}).flat(),
    ...(scope?.handlers ?? []),
    ...(scope?.adHoc ?? []),
  ];
  // A set also visits what is added while it is being gone through.
  const reached = new Set(
    [definition.start ?? [], entries(definition), startEventsOf(definition).map(({ id }) => id)].flat(),
  );
  for (const id of reached) {
    const node = graph.flowNode(id);
    const next = [
      node.parent,
      node.compensation,
      ...(node.boundaries ?? []),
      ...node.outgoing.map(({ to }) => to),
      ...(node.kind === 'sub-process' ? entries(node) : []),
    ];
    for (const each of next) if (each !== undefined) reached.add(each);
  }
  for (const node of definition.nodes as FlowNode[]) {
    const isMarker = node.kind === 'origin' && node.triggers.some(({ kind }) => kind === 'compensation');
    if (reached.has(node.id) || isMarker || (node.parent !== undefined && !reached.has(node.parent)))
      continue;
    diagnostics.warning(
      'unreachable',
      node.at,
      `No token can get to "${node.name ?? node.id}".`,
      'Add a flow to it, or remove it.',
    );
  }
}
