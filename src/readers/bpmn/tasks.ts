/** Tasks and call activities. In jBPM, every task but a script or a rule task is a work item. */
import { constantOf, type Template, type Transfer } from '../../model/data';
import type { FlowDetails } from '../../model/flow';
import { checkDeadlines } from '../flow/deadlines';
import { templateOf } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { descendantsOf, given, textIn } from '../xml/queries';
import { portsOf, readInputs, readOutputs, withPortType } from './data';
import { deliveriesOf, messageNameOf, messageTypeOf } from './messages';
import type { Reading } from './reading';
import { readSnippet } from './snippets';
import { webServiceOf } from './web-services';

type TaskReader = (element: XmlElement, reading: Reading, id: string) => FlowDetails;
type Parameters = Record<string, Template | undefined>;

function constants(parameters: Parameters): Transfer[] {
  return Object.entries(parameters).flatMap(([target, text]) => (text ? { target, text } : []));
}

/** `defaults` give way to the task's own inputs. */
function workItem(
  name: string,
  element: XmlElement,
  reading: Reading,
  id: string,
  defaults: Parameters = {},
): FlowDetails & { kind: 'work' } {
  const inputs = [...constants(defaults), ...readInputs(element, reading)];
  const unmapped = [...portsOf(element, 'dataInput').values()].filter(
    (port) => !inputs.some(({ target, text }) => target === port && text?.length !== 0),
  );
  const outputs = readOutputs(element, reading);
  const signalling = reading.document.extension(element, 'waitForCompletion') !== 'false';
  return {
    kind: 'work',
    task: {
      at: element.at,
      name,
      parent: id,
      description: textIn(element.child('documentation')),
      priority: 3,
      blocking: false,
      signalling,
    },
    inputs,
    outputs,
    // Other tools' files seldom map results, since their engines keep them all.
    keepsResults:
      (!reading.document.isJbpms && outputs.length + portsOf(element, 'dataOutput').size === 0) || undefined,
    unmapped: unmapped.length > 0 ? unmapped : undefined,
  };
}

const userTask: TaskReader = (element, reading, id) => {
  const work = workItem('Human Task', element, reading, id);
  const owners = element
    .children('potentialOwner', 'humanPerformer')
    .flatMap((owner) =>
      [...descendantsOf(owner)].flatMap((each) =>
        /^(formalE|e)xpression$/.test(each.name) ? each.text : [],
      ),
    );
  const inputs = work.inputs ?? [];
  if (owners.length > 0)
    inputs.splice(inputs.findLastIndex(({ text }) => text) + 1, 0, {
      target: 'ActorId',
      text: templateOf(owners.join(','), element.at, reading),
    });
  checkDeadlines(inputs, element.at, reading);
  reading.readsSettings ||= inputs.some(({ target }) => target === 'DueDate');
  return {
    ...work,
    outputs: work.outputs?.map((output) => withPortType(output, element, reading)),
    isHuman: true,
    task: { ...work.task, swimlane: reading.laneOf(element.attribute('id') ?? '') },
  };
};

const serviceTask: TaskReader = (element, reading, id) => {
  const { document } = reading;
  const service = document.root
    .children('interface')
    .find((each) =>
      each
        .children('operation')
        .some((operation) => operation === document.find(element.attribute('operationRef'), 'operation')),
    );
  const operation = service ? document.resolve(element, 'operationRef', 'operation') : undefined;
  const message = document.find(textIn(operation?.child('inMessageRef')), 'message');
  const values = {
    Interface: given(service, 'name') ?? document.extension(element, 'serviceinterface'),
    Operation: given(operation, 'name') ?? document.extension(element, 'serviceoperation'),
    ParameterType: message && document.typeOf(message, 'itemRef'),
    implementation: given(element, 'implementation'),
    interfaceImplementationRef: given(service, 'implementationRef'),
    operationImplementationRef: given(operation, 'implementationRef'),
  };
  if (values.Operation === undefined && given(element, 'operationRef') !== undefined) {
    reading.diagnostics.warning(
      'unknown-reference',
      element.attributeAt('operationRef'),
      `operationRef="${element.attribute('operationRef') ?? ''}" refers to no <operation>, so the work item names none.`,
      'Declare it in an <interface>.',
    );
  }
  const parameters = Object.entries(values).map(
    ([name, value]) =>
      [name, value === undefined ? undefined : templateOf(value, element.at, reading)] as const,
  );
  return {
    ...workItem('Service Task', element, reading, id, Object.fromEntries(parameters)),
    webService: webServiceOf(document, operation),
  };
};

/** A task that says nothing of what it does has nothing to do, but send what its message flows say. */
const task: TaskReader = (element, reading, id) => {
  const name = reading.document.extension(element, 'taskName');
  if (name === undefined) return { kind: 'throw', results: deliveriesOf(element, reading) };
  if (name === 'Human Task') return userTask(element, reading, id);
  const work = workItem(name, element, reading, id);
  if (name !== 'Milestone') return { ...work, webService: webServiceOf(reading.document) };
  const source = constantOf(work.inputs?.find(({ target }) => target === 'Condition')?.text ?? [])?.trim();
  if (!source) return { kind: 'script' };
  reading.readsSettings = true;
  return {
    kind: 'catch',
    triggers: [{ kind: 'condition', condition: { language: 'drl', source, at: element.at } }],
  };
};

const callActivity: TaskReader = (element, reading) => {
  const { document } = reading;
  const called = given(element, 'calledElement') ?? document.extension(element, 'calledElementByName');
  if (called === undefined) {
    const reason = 'This call activity names no process.';
    reading.diagnostics.warning(
      'missing-attribute',
      element.at,
      `${reason} Entering it is an incident.`,
      'Give it a calledElement.',
    );
    return { kind: 'unsupported', reason };
  }
  return {
    kind: 'call-activity',
    process: templateOf(document.find(called, 'process')?.attribute('id') ?? called, element.at, reading),
    inputs: readInputs(element, reading)
      .filter(({ text }) => text?.length !== 0)
      .map(asExpression),
    outputs: readOutputs(element, reading),
    waits: document.extension(element, 'waitForCompletion') !== 'false',
    // The standard has a called process end with its caller.
    independent: (document.extension(element, 'independent') ?? String(document.isJbpms)) !== 'false',
    abortsCaller: document.metadata(element, 'customAbortParent') !== 'false',
  };

  /** jBPM tries a constant as MVEL first, so `5` is a number. */
  function asExpression(input: Transfer): Transfer {
    const constant = input.text && constantOf(input.text);
    if (constant === undefined || !/^(-?\d+(\.\d+)?|true|false)$/.test(constant)) return input;
    return {
      target: input.target,
      expression: { language: 'mvel', source: constant, untyped: true, at: element.at },
    };
  }
};

/** To a rule task, `#{order}` is the order itself, and not its text. */
function asObject(input: Transfer): Transfer {
  const [only, ...others] = input.text ?? [];
  return typeof only === 'object' && others.length === 0 ? { target: input.target, expression: only } : input;
}

export const TASK_READERS: Record<string, TaskReader> = {
  task,
  userTask,
  serviceTask,
  callActivity,
  manualTask: (element, reading, id) => ({ ...workItem('Manual Task', element, reading, id), isHuman: true }),

  scriptTask: (element, reading) => ({
    kind: 'script',
    script: readSnippet(element.child('script'), reading, { format: [element, 'scriptFormat'] }),
  }),

  sendTask(element, reading, id) {
    const message = reading.document.resolve(element, 'messageRef', 'message');
    const results = deliveriesOf(element, reading);
    if (results.length > 0) return { kind: 'throw', results, inputs: readInputs(element, reading) };
    return workItem('Send Task', element, reading, id, messageTypeOf(message, reading.document));
  },

  receiveTask(element, reading, id) {
    const reference = given(element, 'messageRef');
    const parameters = {
      ...messageTypeOf(reading.document.find(reference, 'message'), reading.document),
      MessageId: reference === undefined ? undefined : [reference],
    };
    return {
      ...workItem('Receive Task', element, reading, id, parameters),
      triggers: [
        { kind: 'message', name: templateOf(messageNameOf(element, element, reading), element.at, reading) },
      ],
    };
  },

  businessRuleTask(element, reading) {
    const group = reading.document.extension(element, 'ruleFlowGroup');
    reading.readsSettings = true;
    if (group === undefined || /dmn/i.test(element.attribute('implementation') ?? '')) {
      const reason = 'This rule task names no ruleFlowGroup, and Tokenway does not run DMN.';
      reading.diagnostics.warning(
        'missing-attribute',
        element.at,
        `${reason} Entering it is an incident.`,
        'Write the decision in DRL, and name its group.',
      );
      return { kind: 'unsupported', reason };
    }
    return {
      kind: 'rules',
      group: templateOf(group, element.at, reading),
      inputs: readInputs(element, reading).map(asObject),
      outputs: readOutputs(element, reading),
    };
  },
};
