/** Compiles jPDL 3.1 and 3.2 to the model. */
import { DEFINITION_FORMAT, type Action, type Definition } from '../../model/definition';
import { hasErrors, quoted, type Diagnostics } from '../../model/diagnostics';
import type { XmlElement } from '../xml/element';
import { readActions, readEvents, readExceptionHandlers, unlessEmpty } from './actions';
import { checkTraps } from './checks';
import { readNodes, type ReadNode } from './nodes';
import { Reading } from './reading';
import { readSwimlanes, readTask } from './tasks';
import { readTransitions } from './transitions';

export function readJpdl(
  root: XmlElement,
  file: { name: string; stem: string },
  diagnostics: Diagnostics,
): Definition {
  const reading = new Reading(diagnostics);
  const swimlanes = readSwimlanes(root, reading);
  // Actions of the process itself are only there to be referred to.
  readActions(root, reading);
  const read = readNodes(root, reading);
  const nodes = indexNodes(read, diagnostics);
  const process = {
    format: DEFINITION_FORMAT,
    name: root.attribute('name')?.trim() || file.stem,
    file: file.name,
    at: root.at,
    description: reading.description(root),
    start: findStart(root, read, diagnostics),
    swimlanes,
    listeners: unlessEmpty(readEvents(root, reading)),
    exceptionHandlers: readExceptionHandlers(root, reading),
    tasks: root.children('task').map((task) => readTask(task, reading)),
  };
  const foreign = new Set(
    [...root.unread()].flatMap(
      ({ element, parent }) => (parent && isContainer(parent) && element.attributes.get('name')?.value) || [],
    ),
  );
  for (const each of read) each.node.outgoing = readTransitions(each, nodes, foreign, reading);

  const definition = {
    ...process,
    nodes: read.map(({ node }) => node),
    actions: resolveReferences(reading),
    readsSettings: reading.readsSettings,
  };
  reportUnread(root, diagnostics);
  checkTraps(definition, diagnostics, hasErrors(diagnostics.list()));
  return definition;
}

function isContainer({ name }: XmlElement): boolean {
  return name === 'process-definition' || name === 'super-state';
}

function indexNodes(read: readonly ReadNode[], diagnostics: Diagnostics): Map<string, ReadNode> {
  const nodes = new Map<string, ReadNode>();
  for (const each of read) {
    const { id, at, kind } = each.node;
    const first = nodes.get(id);
    if (!first) nodes.set(id, each);
    else if (kind !== 'start')
      diagnostics.error(
        'duplicate-node',
        at,
        `There is already a node "${id}", on line ${first.node.at.line}.`,
        'Give each node a name of its own.',
      );
  }
  return nodes;
}

function findStart(
  root: XmlElement,
  read: readonly ReadNode[],
  diagnostics: Diagnostics,
): string | undefined {
  const nodes = read.map(({ node }) => node);
  const [first, ...others] = nodes.filter(({ kind }) => kind === 'start');
  for (const { at } of others)
    diagnostics.error(
      'duplicate-node',
      at,
      'A process can have only one start-state.',
      'Give the one start-state several transitions.',
    );
  const initial = root.attribute('initial');
  if (initial !== undefined && nodes.some(({ id }) => id === initial)) return initial;
  if (initial !== undefined) {
    diagnostics.error(
      'unknown-target',
      root.attributeAt('initial'),
      `The initial node "${initial}" does not exist.`,
      `Use one of ${quoted(nodes.map(({ id }) => id))}.`,
    );
  } else if (!first) {
    diagnostics.warning(
      'no-start',
      root.at,
      'The process has no start-state, so it cannot be started.',
      'Add a <start-state>, or name a node in the "initial" attribute.',
    );
  }
  return first?.id;
}

/** Points each reference at an action that is not one itself, and gives those actions. */
function resolveReferences({ references, namedActions, diagnostics }: Reading): Action[] {
  const targets = references.map((reference) => {
    const seen = new Set<Action>([reference]);
    let target = namedActions.get(reference.target);
    while (target?.kind === 'reference') {
      const isCircular = seen.has(target);
      seen.add(target);
      target = isCircular ? undefined : namedActions.get(target.target);
    }
    if (!target) {
      const hint =
        namedActions.size > 0
          ? `Use one of ${quoted(namedActions.keys())}.`
          : 'Declare it, as an <action name="..."> of the process.';
      diagnostics.warning(
        'unknown-action',
        reference.at,
        `There is no action "${reference.target}", so this does nothing.`,
        hint,
      );
    }
    return target;
  });
  references.forEach((reference, index) => (reference.target = targets[index]?.name ?? reference.target));
  return [...new Set(targets)].filter((target) => target !== undefined);
}

function reportUnread(root: XmlElement, diagnostics: Diagnostics): void {
  for (const { element, attribute, parent } of root.unread()) {
    if (attribute !== undefined) {
      diagnostics.warning(
        'ignored',
        element.attributeAt(attribute),
        `The attribute "${attribute}" has no effect on this <${element.name}>.`,
        'jBPM 3 ignores it too. Check its spelling, or remove it.',
      );
    } else {
      const isAction = element.name === 'action' || element.name === 'script';
      const hint = isAction
        ? 'Put it in an <event>. Only a <node> or a timer has an action of its own, and only one.'
        : 'jBPM 3 ignores it too, unless it was extended. Check its spelling and its place.';
      diagnostics.warning(
        'ignored',
        element.at,
        `<${element.name}> has no effect in this <${parent?.name ?? ''}>.`,
        hint,
      );
    }
  }
}
