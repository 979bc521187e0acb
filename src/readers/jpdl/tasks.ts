/** Tasks, swimlanes and their assignments. */
import { EXPRESSION_HANDLER, parseAssignment } from '../../model/assignment-expression';
import type { Assignment, Listener, Swimlane, TaskDefinition } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import type { XmlElement } from '../xml/element';
import { readEvents, readExceptionHandlers, readMappings, readTimerListeners, unlessEmpty } from './actions';
import { readDelegate } from './delegates';
import type { Reading } from './reading';

const PRIORITIES = ['highest', 'high', 'normal', 'low', 'lowest'];

export function readSwimlanes(root: XmlElement, reading: Reading): Swimlane[] {
  return root.children('swimlane').flatMap((element) => {
    const name = element.attribute('name');
    reading.description(element);
    const assignment = readAssignment(element, reading);
    if (name === undefined) {
      reading.diagnostics.warning(
        'missing-attribute',
        element.at,
        '<swimlane> has no name, so no task can use it.',
        'Give it a name attribute.',
      );
      return [];
    }
    reading.swimlaneNames.add(name);
    return { name, assignment };
  });
}

function readAssignment(parent: XmlElement, reading: Reading): Assignment | undefined {
  const element = parent.child('assignment');
  if (!element) return undefined;
  const [actor, pool] = [
    reading.expression(element, 'actor-id'),
    reading.expression(element, 'pooled-actors'),
  ];
  if (actor ?? pool) return { actor, pool };
  const expression = element.attribute('expression');
  if (expression === undefined) return { handler: readDelegate(element, reading) };
  const terms = parseAssignment(expression);
  if (terms && terms.length > 1) {
    reading.diagnostics.warning(
      'needs-directory',
      element.attributeAt('expression'),
      'An assignment expression with --> needs a directory of users and groups.',
      'See that the configuration has "identity".',
    );
  } else if (!terms) {
    reading.diagnostics.warning(
      'invalid-value',
      element.attributeAt('expression'),
      `"${expression}" is not an assignment expression, so the assignment will fail.`,
      'Write previous, user(name), group(name), swimlane(name) or variable(name), and then in turn --> group(type) and --> member(role).',
    );
  }
  return {
    handler: {
      className: EXPRESSION_HANDLER,
      configType: 'field',
      fields: { expression },
      configuration: '',
      at: element.at,
    },
  };
}

export function readTask(
  element: XmlElement,
  reading: Reading,
  node?: { id: string; name?: string },
): TaskDefinition {
  const name = element.attribute('name') ?? node?.name;
  const descriptionElement = element.child('description');
  const details = descriptionElement
    ? reading.content(descriptionElement, 'el')
    : reading.expression(element, 'description');
  const controller = element.child('controller');
  const handler =
    controller?.attribute('class') === undefined ? undefined : readDelegate(controller, reading);
  return {
    at: element.at,
    name,
    parent: node?.id,
    description: details?.source,
    details: details && /[#$]\{/.test(details.source) ? details : undefined,
    condition: reading.condition(element),
    due: reading.dueDate(element, element.attributes.has('dueDate') ? 'dueDate' : 'duedate'),
    priority: readPriority(element, reading),
    blocking: reading.flag(element, 'blocking', false),
    signalling: reading.flag(element, 'signalling', true),
    ...readAssignee(element, reading),
    controller: controller && { handler, mappings: handler ? [] : readMappings(controller, reading) },
    listeners: unlessEmpty([
      ...readTimers(element, reading, name),
      ...readEvents(element, reading),
      ...readNotification(element, reading),
    ]),
    exceptionHandlers: readExceptionHandlers(element, reading),
  };
}

function readAssignee(
  element: XmlElement,
  reading: Reading,
): Pick<TaskDefinition, 'swimlane' | 'assignment'> {
  const swimlane = element.attribute('swimlane');
  if (swimlane === undefined) return { assignment: readAssignment(element, reading) };
  if (reading.swimlaneNames.has(swimlane)) return { swimlane };
  const hint =
    reading.swimlaneNames.size > 0
      ? `Use one of ${quoted(reading.swimlaneNames)}.`
      : `Declare it: <swimlane name="${swimlane}">.`;
  reading.diagnostics.warning(
    'unknown-swimlane',
    element.attributeAt('swimlane'),
    `There is no swimlane "${swimlane}", so the task is assigned to nobody.`,
    hint,
  );
  return {};
}

function readPriority(element: XmlElement, { diagnostics }: Reading): number {
  const written = element.attribute('priority')?.trim() ?? 'normal';
  const priority = /^[+-]?\d{1,9}$/.test(written)
    ? Number(written)
    : PRIORITIES.indexOf(written.toLowerCase()) + 1 || undefined;
  if (priority === undefined)
    diagnostics.error(
      'invalid-value',
      element.attributeAt('priority'),
      `"${written}" is not a priority.`,
      `Write a whole number, or one of ${PRIORITIES.join(', ')}.`,
    );
  return priority ?? 3;
}

function readTimers(element: XmlElement, reading: Reading, name: string | undefined): Listener[] {
  return element.children('timer', 'reminder').flatMap((timer) => {
    const cancel = (timer.attribute('cancel-event') ?? 'task-end').split(/[\s,]+/).filter(Boolean);
    return readTimerListeners(timer, reading, name, { create: 'task-create', cancel });
  });
}

function readNotification(element: XmlElement, reading: Reading): Listener[] {
  if (!reading.flag(element, 'notify', false)) return [];
  reading.readsSettings = true;
  return [
    {
      event: 'task-assign',
      action: {
        kind: 'mail',
        template: 'task-assign',
        fields: {},
        optional: true,
        at: element.attributeAt('notify'),
      },
    },
  ];
}
