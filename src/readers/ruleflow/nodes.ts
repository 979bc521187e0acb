/** One node, without the connections that tie it to others. */
import type { Script } from '../../model/definition';
import type { FlowDetails, FlowNode } from '../../model/flow';
import { own } from '../../model/json';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { actionNode, ruleSet, subProcess, workItem } from './activities';
import { composite, forEach } from './containers';
import { end, eventNode, fault, milestone, start, state, timerNode } from './events';
import { join, split } from './gateways';
import { addTimers } from './reactions';
import { isOff, listed, passOver, type Place, type Reading } from './reading';
import { readAction } from './snippets';

/** A node as the connections of its container see it. */
export interface Member {
  /** Its id in the file, which is unique only among the nodes of one container. */
  key: string;
  element: XmlElement;
  node: FlowNode;
  /** Where connections lead to and leave from. Mostly that is the node itself. */
  junction: FlowNode;
  startsByItself: boolean;
}

type DetailsReader = (element: XmlElement, reading: Reading, place: Place) => FlowDetails;

const READERS: Record<string, DetailsReader> = {
  start,
  end,
  actionNode,
  ruleSet,
  split,
  join,
  milestone,
  state,
  subProcess,
  workItem,
  humanTask: workItem,
  timerNode,
  composite,
  dynamic: composite,
  forEach,
  eventNode,
  fault,
  // The spellings of the 4.0 form.
  action: actionNode,
  timer: timerNode,
};

/** The nodes whose on-entry and on-exit actions run. */
const WAITING = /^(ruleSet|milestone|state|subProcess|workItem|humanTask)$/;

function actionsOf(element: XmlElement, list: string, reading: Reading): Script[] | undefined {
  const actions = WAITING.test(element.name) ? listed(element, list, 'action') : [];
  const scripts = actions.flatMap((action) => readAction(action, reading) ?? []);
  return scripts.length > 0 ? scripts : undefined;
}

/** The names of the metadata that are true. The rest is for editors. */
function flagsOf(element: XmlElement): (string | undefined)[] {
  return element
    .children('metaData')
    .map((each) => [each.attribute('name'), textIn(each.child('value'))])
    .flatMap(([name, value]) => (value?.toLowerCase() === 'true' ? name : []));
}

function unknownNode(element: XmlElement, { diagnostics }: Reading): FlowDetails {
  const reason = `<${element.qualifiedName}> is not a node of Drools Flow.`;
  element.readContent();
  passOver(element, ...element.attributes.keys());
  diagnostics.error(
    'unknown-node',
    element.at,
    reason,
    'Check its spelling. In place of a node type of your own, use a <workItem>.',
  );
  return { kind: 'unsupported', reason };
}

export function readNode(element: XmlElement, parent: string | undefined, reading: Reading): Member {
  const { at } = element;
  const name = given(element, 'name');
  // The earliest files of the 4.0 form have no ids, and connect their nodes by name.
  const key = given(element, 'id')?.trim() ?? name ?? reading.required(element, 'id') ?? `line ${at.line}`;
  const place = { id: parent === undefined ? key : `${parent}/${key}`, parent, name, at };
  const flags = flagsOf(element);
  passOver(element, 'x', 'y', 'width', 'height', 'color');
  const node = reading.add(place, {
    ...(own(READERS, element.name) ?? unknownNode)(element, reading, place),
    onEntry: actionsOf(element, 'onEntry', reading),
    onExit: actionsOf(element, 'onExit', reading),
  });
  if (flags.includes('customAsync')) node.async = 'concurrent';
  if (WAITING.test(element.name) || node.kind === 'sub-process') addTimers(element, node, reading);
  // A loop that is not waited for is one branch of a fork, and the flow goes on in the other.
  const junction =
    node.loop && isOff(element, 'waitForCompletion')
      ? reading.add(
          { id: `${node.id} (fork)`, parent, at },
          { kind: 'gateway', joins: 'none', splits: 'all' },
          node.id,
        )
      : node;
  return { key, element, node, junction, startsByItself: flags.includes('customAutoStart') };
}
