import { SIGNAL_MODES, type Callee, type Node, type NodeDetails } from '../../model/definition';
import type { XmlElement } from '../xml/element';
import {
  readEvents,
  readExceptionHandlers,
  readMail,
  readMappings,
  readOneAction,
  readScript,
  readTimerListeners,
  unlessEmpty,
} from './actions';
import { readDelegate } from './delegates';
import type { Reading } from './reading';
import { readTask } from './tasks';

/** A node whose transitions are still to be read, once every target is known. */
export interface ReadNode {
  node: Node;
  element: XmlElement;
}

type DetailsReader = (
  element: XmlElement,
  reading: Reading,
  node: { id: string; name?: string },
) => NodeDetails;

const NODE_ELEMENTS = new Map(
  Object.entries<DetailsReader>({
    'start-state': (element, reading, node) => {
      const task = element.child('task');
      return { kind: 'start', task: task && readTask(task, reading, node) };
    },
    'end-state': (element, reading) => ({
      kind: 'end',
      endsInstance: reading.flag(element, 'end-complete-process', false),
    }),
    state: () => ({ kind: 'state' }),
    node: (element, reading) => {
      const action = readOneAction(element, reading);
      return { kind: 'action', action, leaves: !action };
    },
    'mail-node': (element, reading) => ({
      kind: 'action',
      action: { ...readMail(element, reading), at: element.at },
      leaves: true,
    }),
    'task-node': readTaskNode,
    decision: (element, reading) => {
      const expression = reading.expression(element, 'expression');
      const handler = expression ? undefined : element.child('handler');
      return { kind: 'decision', expression, handler: handler && readDelegate(handler, reading) };
    },
    fork: readFork,
    join: (element) => {
      // A database lock. One workflow holds all the tokens of an instance, so none is needed.
      element.attribute('lock');
      return { kind: 'join' };
    },
    merge: () => ({ kind: 'merge' }),
    'super-state': () => ({ kind: 'group' }),
    'process-state': (element, reading) => ({
      kind: 'call',
      callee: readCallee(element, reading),
      mappings: readMappings(element, reading),
    }),
    'milestone-node': () => ({ kind: 'milestone' }),
    'interleave-start': () => ({ kind: 'interleave-start' }),
    'interleave-end': () => ({ kind: 'interleave-end' }),
  }),
);

export function idIn(parent: string | undefined, name: string): string {
  return parent === undefined ? name : `${parent}/${name}`;
}

export function readNodes(container: XmlElement, reading: Reading, parent?: string): ReadNode[] {
  return container.children(...NODE_ELEMENTS.keys()).flatMap((element, index) => {
    const name = element.attribute('name');
    const id = idIn(
      parent,
      name ?? (element.name === 'start-state' ? '(start-state)' : `(${element.name} ${index + 1})`),
    );
    const timers = element
      .children('timer')
      .flatMap((timer) =>
        readTimerListeners(timer, reading, name, { create: 'node-enter', cancel: ['node-leave'] }),
      );
    const node: Node = {
      id,
      name,
      parent,
      at: element.at,
      description: reading.description(element),
      async: reading.async(element),
      listeners: unlessEmpty([...timers, ...readEvents(element, reading)]),
      exceptionHandlers: readExceptionHandlers(element, reading),
      outgoing: [],
      ...(NODE_ELEMENTS.get(element.name)?.(element, reading, { id, name }) ?? { kind: 'state' }),
    };
    return [{ node, element }, ...(node.kind === 'group' ? readNodes(element, reading, id) : [])];
  });
}

function readTaskNode(
  element: XmlElement,
  reading: Reading,
  node: { id: string; name?: string },
): NodeDetails {
  const written = element.attribute('signal') ?? 'last';
  const signal = SIGNAL_MODES.find((mode) => mode === written.toLowerCase());
  if (!signal) {
    reading.diagnostics.warning(
      'invalid-value',
      element.attributeAt('signal'),
      `signal="${written}" is not known, so it counts as "last".`,
      `Write one of ${SIGNAL_MODES.join(', ')}.`,
    );
  }
  return {
    kind: 'tasks',
    tasks: element.children('task').map((task) => readTask(task, reading, node)),
    signal: signal ?? 'last',
    createsTasks: reading.flag(element, 'create-tasks', true),
    endsTasks: reading.flag(element, 'end-tasks', false),
  };
}

function readFork(element: XmlElement, reading: Reading): NodeDetails {
  const script = element.child('script');
  const selector = script && readScript(script, reading);
  if (selector && selector.mappings.filter(({ write }) => write).length !== 1) {
    reading.diagnostics.error(
      'fork-script',
      script.at,
      "A fork's script must have exactly one writable variable.",
      'Declare <variable name="transitions" access="write"/>, and set it to the names of the transitions to take.',
    );
  }
  return { kind: 'fork', selector };
}

function readCallee(parent: XmlElement, reading: Reading): Callee | undefined {
  const element = parent.child('sub-process');
  const name = element?.attribute('name');
  if (!element || name === undefined) {
    reading.diagnostics.warning(
      'missing-attribute',
      (element ?? parent).at,
      'This process-state names no process, so entering it is an incident.',
      'Give it a <sub-process name="..."/>.',
    );
    return undefined;
  }
  const expression =
    element.attribute('binding')?.toLowerCase() === 'late' ? reading.expression(element, 'name') : undefined;
  if (expression) return { binding: 'late', name: expression };
  const version = element.attribute('version');
  if (version !== undefined && !/^\d{1,9}$/.test(version)) {
    reading.diagnostics.error(
      'invalid-value',
      element.attributeAt('version'),
      `"${version}" is not a version.`,
      'Write a whole number, or leave it out for the latest.',
    );
  }
  return { binding: 'early', name, version: version === undefined ? undefined : Number(version) };
}
