/** Actions, and what holds them: events, timers and exception handlers. */
import {
  MAIL_FIELDS,
  type Action,
  type ActionDetails,
  type ExceptionHandler,
  type Listener,
  type MailFields,
  type MappedScript,
  type Mapping,
  type TimerDefinition,
} from '../../model/definition';
import { collapse, type XmlElement } from '../xml/element';
import { readBeanCall } from './bean-calls';
import { readDelegate } from './delegates';
import { flagIn, type Reading } from './reading';

const ACTION_ELEMENTS = ['action', 'script', 'mail', 'create-timer', 'cancel-timer'];

export function readActions(parent: XmlElement, reading: Reading): Action[] {
  return parent.children(...ACTION_ELEMENTS).map((element) => readAction(element, reading));
}

/** A node or a timer has one action. Any further ones are reported as unread. */
export function readOneAction(parent: XmlElement, reading: Reading): Action | undefined {
  const element = parent.child(...ACTION_ELEMENTS);
  return element && readAction(element, reading);
}

function readAction(element: XmlElement, reading: Reading): Action {
  const action: Action = {
    ...readDetails(element, reading),
    at: element.at,
    name: element.attribute('name'),
    async: reading.async(element),
    ownEventsOnly: reading.flag(element, 'accept-propagated-events', true) ? undefined : true,
  };
  const refersToItself = action.kind === 'reference' && action.target === action.name;
  if (action.name !== undefined && !refersToItself) reading.namedActions.set(action.name, action);
  if (action.kind === 'reference') reading.references.push(action);
  return action;
}

function readDetails(element: XmlElement, reading: Reading): ActionDetails {
  switch (element.name) {
    case 'script':
      return { kind: 'script', ...readScript(element, reading) };
    case 'mail':
      return readMail(element, reading);
    case 'create-timer':
      return {
        kind: 'create-timer',
        timer: readTimer(element, reading, undefined, readOneAction(element, reading)),
      };
    case 'cancel-timer':
      return { kind: 'cancel-timer', timerName: element.attribute('name') };
    default:
      return readCustomAction(element, reading);
  }
}

function readCustomAction(element: XmlElement, reading: Reading): ActionDetails {
  const script = reading.expression(element, 'expression');
  if (script)
    return { kind: 'script', script, mappings: [], bean: readBeanCall(script, reading.diagnostics) };
  const target = element.attribute('ref-name');
  if (target !== undefined) return { kind: 'reference', target };
  // Two of jBPM's own classes are actions that the engine has built in.
  const className = element.attribute('class');
  if (className === 'org.jbpm.mail.Mail') return readMail(element, reading);
  if (className === 'org.jbpm.graph.node.MilestoneEvent') {
    element.child('relativeTokenPath');
    return { kind: 'reach-milestone', milestone: collapse(element.child('milestoneName')?.text ?? '') };
  }
  const handler = readDelegate(element, reading);
  return handler ? { kind: 'handler', handler } : { kind: 'nothing' };
}

export function readScript(element: XmlElement, reading: Reading): MappedScript {
  return {
    script: reading.content(element.child('expression') ?? element, 'beanshell'),
    mappings: readMappings(element, reading),
  };
}

export function readMappings(parent: XmlElement, { diagnostics }: Reading): Mapping[] {
  return parent.children('variable').flatMap((element) => {
    const variable = element.attribute('name');
    const inner = element.attribute('mapped-name');
    // jBPM only looks for the words, so `read, write` and `read-write` both work.
    const access = (element.attribute('access') ?? 'read,write').toLowerCase();
    if (variable === undefined) {
      diagnostics.error(
        'missing-attribute',
        element.at,
        '<variable> has no name.',
        'Give it a name attribute.',
      );
      return [];
    }
    return {
      variable,
      inner: inner ?? variable,
      read: access.includes('read'),
      write: access.includes('write'),
      required: access.includes('required'),
    };
  });
}

export function hyphenated(field: string): string {
  return field.replace('Actors', '-actors');
}

export function readMail(element: XmlElement, reading: Reading): ActionDetails {
  reading.readsSettings = true;
  const fields: MailFields = {};
  for (const field of MAIL_FIELDS) {
    const written =
      reading.expression(element, field, collapse) ??
      reading.expression(element, hyphenated(field), collapse);
    const child = written ? undefined : element.child(field, hyphenated(field));
    const script = child ? reading.content(child, 'el') : written;
    if (script) fields[field] = script;
  }
  return {
    kind: 'mail',
    template: element.attribute('template') ?? element.child('template')?.text.trim(),
    fields,
  };
}

function readTimer(
  element: XmlElement,
  reading: Reading,
  defaultName: string | undefined,
  action: Action | undefined,
): TimerDefinition {
  const { diagnostics } = reading;
  const due = reading.dueDate(element, 'duedate');
  if (!due)
    diagnostics.error(
      'missing-attribute',
      element.at,
      `<${element.name}> has no due date.`,
      'Give it one, as in duedate="3 hours".',
    );
  const transition = element.attribute('transition');
  const written = element.attribute('repeat');
  const flag = flagIn(written);
  const at = element.attributeAt('repeat');
  let repeat = flag === undefined ? written && reading.duration(written, at) : flag ? due?.offset : undefined;
  if (flag && due?.base) {
    diagnostics.error(
      'invalid-duration',
      at,
      `repeat="${written ?? ''}" reuses the due date, which is not a duration here.`,
      'Write the duration between repeats.',
    );
  }
  if (repeat && transition !== undefined) {
    diagnostics.warning(
      'repeat-ignored',
      at,
      'A timer that takes a transition does not repeat.',
      'Remove one of the two attributes.',
    );
    repeat = undefined;
  }
  return {
    name: element.attribute('name') ?? defaultName,
    due: due ?? {},
    repeat: repeat === '' ? undefined : repeat,
    transition,
    action,
  };
}

/** A `timer` is short for a `create-timer` on one event and a `cancel-timer` on others. */
export function readTimerListeners(
  element: XmlElement,
  reading: Reading,
  ownerName: string | undefined,
  events: { create: string; cancel: string[] },
): Listener[] {
  const { at } = element;
  const reminder: Action = { kind: 'mail', template: 'task-reminder', fields: {}, optional: true, at };
  const timer = readTimer(
    element,
    reading,
    ownerName ?? `timer-${at.line}-${at.column}`,
    element.name === 'reminder' ? reminder : readOneAction(element, reading),
  );
  return [
    { event: events.create, action: { kind: 'create-timer', timer, at } },
    ...events.cancel.map((event): Listener => ({
      event,
      action: { kind: 'cancel-timer', timerName: timer.name, at },
    })),
  ];
}

const EVENT_TYPES =
  /^(transition|(before|after)-signal|process-(start|end)|node-(enter|leave)|superstate-(enter|leave)|subprocess-(created|end)|task-(create|assign|start|end)|timer(-create)?)$/;

export function readEvents(parent: XmlElement, reading: Reading): Listener[] {
  return parent.children('event').flatMap((element) => {
    const event = element.attribute('type') ?? '';
    if (!EVENT_TYPES.test(event)) {
      reading.diagnostics.warning(
        'custom-event',
        element.attributeAt('type'),
        `The engine never fires "${event}". These actions run only if a script or a handler fires it.`,
        'Check the spelling, or call fireEvent().',
      );
    }
    return readActions(element, reading).map((action) => ({ event, action }));
  });
}

export function readExceptionHandlers(parent: XmlElement, reading: Reading): ExceptionHandler[] | undefined {
  return unlessEmpty(
    parent.children('exception-handler').map((element) => ({
      exceptionClass: element.attribute('exception-class'),
      actions: readActions(element, reading),
    })),
  );
}

/** Keeps the stored definition small. */
export function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
