/** Lists what a definition holds, wherever in it that stands. */
import { constantOf } from './data';
import type { Action, Definition, Delegate, Element, NodeOf, Script } from './definition';
import type { Position } from './diagnostics';
import type { EventName, TimerKind } from './events';
import { isWebService } from './flow';
import { graphOf, triggersOf } from './graph';
import { mapValues } from './json';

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

export interface WorkItemUse {
  name: string;
  at: Position;
  /** The parameters that are plain text. */
  constants: Record<string, string | undefined>;
  callsWebService: boolean;
}

/** The work items that a handler could do, in the order of the file. */
export function workItemsOf({ nodes }: Definition): WorkItemUse[] {
  return nodes.flatMap((node) => {
    const { at } = node;
    if (node.kind === 'throw')
      return node.results.flatMap((result) =>
        result.kind === 'work' ? { name: result.name, at, constants: {}, callsWebService: false } : [],
      );
    if (node.kind !== 'work' || node.isHuman || node.triggers) return [];
    const constants = {
      ...mapValues(node.constants ?? {}, (value) => (typeof value === 'string' ? value : undefined)),
      ...Object.fromEntries(
        (node.inputs ?? []).map(({ target, text }) => [
          target,
          (text && constantOf(text)?.trim()) || undefined,
        ]),
      ),
    };
    const callsWebService =
      (node.webService !== undefined || 'Url' in constants) && isWebService(constants.implementation);
    return { name: node.task.name ?? '', at, constants, callsWebService };
  });
}

/** Those that are in DRL. */
export function conditionsOf({ nodes }: Definition): Script[] {
  return nodes
    .flatMap((node) => [
      ...node.outgoing.map(({ condition }) => condition),
      ...triggersOf(node).map((trigger) => (trigger.kind === 'condition' ? trigger.condition : undefined)),
      'scope' in node ? node.scope.completion : undefined,
    ])
    .flatMap((script) => (script?.language === 'drl' ? script : []));
}

/** The events that start an instance. */
export function startEventsOf({ nodes, scope }: Definition): NodeOf<'origin'>[] {
  const others = new Set([
    ...(scope?.handlers ?? []),
    ...nodes.flatMap((node) => ('boundaries' in node && node.boundaries) || []),
  ]);
  return nodes.flatMap((node) =>
    node.kind === 'origin' &&
    node.parent === undefined &&
    !others.has(node.id) &&
    node.triggers.some(({ kind }) => kind !== 'compensation')
      ? node
      : [],
  );
}

export type Starter = { node: string } & (EventName | { kind: 'timer'; timer: TimerKind; text: string });

/** What has to be watched for, so that instances start by themselves. */
export function startersOf(definition: Definition): Starter[] {
  return startEventsOf(definition).flatMap(({ id: node, triggers }) =>
    triggers.flatMap((trigger): Starter[] => {
      if (trigger.kind === 'timer') {
        const text = constantOf(trigger.text);
        return text === undefined ? [] : [{ node, kind: 'timer', timer: trigger.timer, text }];
      }
      if (trigger.kind !== 'signal' && trigger.kind !== 'message') return [];
      const name = constantOf(trigger.name);
      return name === undefined ? [] : [{ node, kind: trigger.kind, name }];
    }),
  );
}

export function starterFor(starters: readonly Starter[], { kind, name }: EventName): Starter | undefined {
  return starters.find((each) => each.kind === kind && each.name === name);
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
