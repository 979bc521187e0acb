/** The nodes that have something done: by a script, by rules, by the outside, or by another process. */
import type { Transfer } from '../../model/data';
import { quoted } from '../../model/diagnostics';
import type { FlowDetails } from '../../model/flow';
import type { Json } from '../../model/json';
import { checkDeadlines } from '../flow/deadlines';
import { templateOf } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import { inputOf, mappingsOf, outputsOf } from './mappings';
import { isOff, type Place, type Reading } from './reading';
import { readAction } from './snippets';
import { readTyped } from './values';

const HUMAN_TASK = 'Human Task';

/** In the 4.0 form, the node holds the code itself. */
export function actionNode(element: XmlElement, reading: Reading): FlowDetails {
  return { kind: 'script', script: readAction(element.child('action') ?? element, reading) };
}

export function ruleSet(element: XmlElement, reading: Reading): FlowDetails {
  const group = reading.required(element, 'ruleFlowGroup') ?? '';
  return { kind: 'rules', group: templateOf(group, element.at, reading) };
}

export function workItem(element: XmlElement, reading: Reading, { id, at }: Place): FlowDetails {
  const work = element.child('work');
  const isHumanTask = element.name === 'humanTask';
  if (!work && !isHumanTask)
    reading.diagnostics.error(
      'missing-attribute',
      at,
      'This work item does not say what work it is.',
      'Give it a <work name="...">.',
    );
  const name = isHumanTask ? (given(work, 'name') ?? HUMAN_TASK) : work && reading.required(work, 'name');
  const inputs: Transfer[] = [];
  const constants: [string, Json][] = [];
  for (const parameter of work?.children('parameter') ?? []) {
    const target = reading.required(parameter, 'name') ?? '';
    const { value } = readTyped(parameter, reading);
    if (typeof value === 'string') inputs.push({ target, text: templateOf(value, parameter.at, reading) });
    else if (value !== null) constants.push([target, value]);
  }
  const mappings = mappingsOf(element, reading);
  inputs.push(...mappings.filter(({ isInput }) => isInput).map((each) => inputOf(each, reading)));
  checkDeadlines(inputs, at, reading);
  reading.readsSettings ||= inputs.some(({ target }) => target === 'DueDate');
  return {
    kind: 'work',
    task: {
      at,
      name,
      parent: id,
      priority: 3,
      blocking: false,
      signalling: !isOff(element, 'waitForCompletion'),
      swimlane: isHumanTask ? swimlaneOf(element, reading) : undefined,
    },
    isHuman: isHumanTask || name === HUMAN_TASK || undefined,
    constants: constants.length > 0 ? Object.fromEntries(constants) : undefined,
    inputs,
    outputs: outputsOf(mappings, reading),
  };
}

function swimlaneOf(element: XmlElement, { swimlanes, diagnostics }: Reading): string | undefined {
  const name = given(element, 'swimlane')?.trim();
  if (name === undefined || swimlanes.has(name)) return name;
  diagnostics.warning(
    'unknown-swimlane',
    element.attributeAt('swimlane'),
    `The swimlane "${name}" is not declared, so this task is in none.`,
    swimlanes.size > 0
      ? `Use one of ${quoted(swimlanes)}.`
      : 'Declare it in the <swimlanes> of the <header>.',
  );
  return undefined;
}

export function subProcess(element: XmlElement, reading: Reading): FlowDetails {
  const mappings = mappingsOf(element, reading);
  const inputs = mappings
    .filter(({ isInput }) => isInput)
    .flatMap((mapping): Transfer[] => {
      const { from, to } = mapping;
      // jBPM hands over the text itself where it is neither a variable nor an expression.
      const mayBeText = !reading.knownNames.has(from.replace(/[.[].*/s, ''));
      const text = mayBeText ? [{ target: to, text: templateOf(from, mapping.element.at, reading) }] : [];
      return [...text, inputOf(mapping, reading)];
    });
  return {
    kind: 'call-activity',
    process: templateOf(reading.required(element, 'processId') ?? '', element.at, reading),
    inputs,
    outputs: outputsOf(mappings, reading),
    waits: !isOff(element, 'waitForCompletion'),
    independent: !isOff(element, 'independent'),
    abortsCaller: true,
  };
}
