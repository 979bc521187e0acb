/** Lists what a definition holds, wherever in it that stands. */
import type { Action, Definition, Delegate, Element } from './definition';
import { graphOf } from './graph';

export function elementsOf(definition: Definition): Element[] {
  return [
    definition,
    ...definition.nodes,
    ...definition.nodes.flatMap(({ outgoing }) => outgoing),
    ...graphOf(definition).tasks(),
  ];
}

export function actionsOf(definition: Definition): Action[] {
  const withInner = (action: Action): Action[] =>
    action.kind === 'create-timer' && action.timer.action
      ? [action, ...withInner(action.timer.action)]
      : [action];
  return [
    ...definition.actions,
    ...definition.nodes.flatMap((node) => (node.kind === 'action' && node.action) || []),
    ...elementsOf(definition).flatMap(({ listeners = [], exceptionHandlers = [] }) => [
      ...listeners.map(({ action }) => action),
      ...exceptionHandlers.flatMap(({ actions }) => actions),
    ]),
  ].flatMap(withInner);
}

export interface HandlerUse {
  kind: 'action' | 'decision' | 'assignment' | 'controller';
  handler: Delegate;
}

/** The Java classes that need a handler, in the order of the file. */
export function handlersOf(definition: Definition): HandlerUse[] {
  const uses = (kind: HandlerUse['kind'], handlers: (Delegate | undefined)[]): HandlerUse[] =>
    handlers.flatMap((handler) => (handler ? { kind, handler } : []));
  const tasks = graphOf(definition).tasks();
  return [
    ...uses(
      'action',
      actionsOf(definition).map((action) => (action.kind === 'handler' ? action.handler : undefined)),
    ),
    ...uses(
      'decision',
      definition.nodes.map((node) => (node.kind === 'decision' ? node.handler : undefined)),
    ),
    ...uses(
      'assignment',
      [...definition.swimlanes, ...tasks].map(({ assignment }) => assignment?.handler),
    ),
    ...uses(
      'controller',
      tasks.map(({ controller }) => controller?.handler),
    ),
  ].sort((a, b) => a.handler.at.line - b.handler.at.line);
}

/** The processes that are bound when the definition is deployed. */
export function earlyCalleesOf({ nodes }: Definition): string[] {
  return [
    ...new Set(
      nodes.flatMap((node) =>
        node.kind === 'call' && node.callee?.binding === 'early' && node.callee.version === undefined
          ? node.callee.name
          : [],
      ),
    ),
  ];
}
