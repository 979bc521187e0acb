/** Start, boundary, intermediate and end events. */
import type { Result, TimerKind, Trigger } from '../../model/events';
import type { FlowDetails } from '../../model/flow';
import { templateOf } from '../flow/snippets';
import { reportTimer, timerTriggers } from '../flow/timers';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { portsOf, readInputs, readOutputs } from './data';
import { messageNameOf, sendingOf } from './messages';
import type { Reading } from './reading';
import { readSnippet } from './snippets';

const TIMERS = new Map<string, TimerKind>([
  ['timeDuration', 'duration'],
  ['timeDate', 'date'],
  ['timeCycle', 'cycle'],
]);

export function definitionsOf(event: XmlElement, { document }: Reading): XmlElement[] {
  return event.elements.flatMap((child) =>
    child.name === 'eventDefinitionRef'
      ? (document.find(child.text) ?? [])
      : child.name.endsWith('EventDefinition')
        ? child
        : [],
  );
}

function kindOf({ name }: XmlElement): string {
  return name.replace(/EventDefinition$/, '');
}

function misplaced(definition: XmlElement, event: XmlElement, { diagnostics }: Reading): [] {
  diagnostics.error(
    'misplaced-event',
    definition.at,
    `<${event.name}> cannot be a ${kindOf(definition)} event.`,
    'Use another kind of event here.',
  );
  return [];
}

/** A reference that is no element's id is the name itself. To jBPM, so is one to a signal that is declared further down. */
function signalNameOf(definition: XmlElement, event: XmlElement, { document }: Reading): string {
  const reference = given(definition, 'signalRef');
  const signal = document.find(reference, 'signal');
  const isKnown = signal && (signal.contentStart < definition.contentStart || !document.isJbpms);
  return (
    (isKnown ? given(signal, 'name') : undefined) ??
    reference ??
    given(event, 'name') ??
    event.attribute('id') ??
    ''
  );
}

/** The code first, and then the class of the data, by which jBPM catches too. */
function codesOf(definition: XmlElement, kind: 'error' | 'escalation', { document }: Reading): string[] {
  const declared = document.resolve(definition, `${kind}Ref`, kind);
  const code = given(declared, `${kind}Code`);
  return code === undefined || !declared
    ? []
    : [code, document.typeOf(declared, 'structureRef') ?? className(declared)].flat();
}

/** jBPM's editor puts an exception's class where the id of an item definition belongs. */
function className(declared: XmlElement): string[] {
  const structure = given(declared, 'structureRef') ?? '';
  return /^(\w+\.)+[A-Z]\w*$/.test(structure) ? [structure] : [];
}

function readTimer(definition: XmlElement, event: XmlElement, reading: Reading): Trigger[] {
  const element = definition.children(...TIMERS.keys()).find(textIn);
  const timer = TIMERS.get(element?.name ?? '');
  if (!element || !timer)
    return reportTimer('The timer has no <timeDuration>, <timeDate> or <timeCycle>.', definition.at, reading);
  const name = given(event, 'name') ?? event.attribute('id') ?? '';
  return timerTriggers(name, timer, element.text.trim(), element.at, reading);
}

function readTrigger(definition: XmlElement, event: XmlElement, reading: Reading): Trigger[] {
  const kind = kindOf(definition);
  const isCatch = event.name === 'intermediateCatchEvent';
  switch (kind) {
    case 'signal':
      return [{ kind, name: templateOf(signalNameOf(definition, event, reading), definition.at, reading) }];
    case 'message':
      return [{ kind, name: templateOf(messageNameOf(definition, event, reading), definition.at, reading) }];
    case 'timer':
      return readTimer(definition, event, reading);
    case 'conditional': {
      const condition = readSnippet(definition.child('condition'), reading, { mayBeRule: true });
      if (!textIn(definition.child('condition')))
        reading.diagnostics.warning(
          'no-conditions',
          definition.at,
          'This event has no condition, so it never happens.',
          'Give it one.',
        );
      return condition ? [{ kind: 'condition', condition }] : [];
    }
    case 'error':
    case 'escalation':
      return isCatch
        ? misplaced(definition, event, reading)
        : [{ kind, codes: codesOf(definition, kind, reading) }];
    case 'compensate':
      return isCatch ? misplaced(definition, event, reading) : [{ kind: 'compensation' }];
    case 'cancel':
      return event.name === 'boundaryEvent' ? [{ kind }] : misplaced(definition, event, reading);
    default:
      return kind === 'link' && isCatch ? [] : misplaced(definition, event, reading);
  }
}

function readSignal(definition: XmlElement, event: XmlElement, reading: Reading): Result {
  const name = templateOf(signalNameOf(definition, event, reading), definition.at, reading);
  const scope = reading.document.metadata(event, 'customScope')?.toLowerCase();
  if (scope === 'external')
    return { kind: 'work', name: 'External Send Task', parameters: { Signal: name }, dataAs: 'Data' };
  return { kind: 'signal', name, reach: scope === 'processinstance' ? 'instance' : 'all' };
}

function readResult(definition: XmlElement, event: XmlElement, reading: Reading): Result[] {
  const kind = kindOf(definition);
  const isEnd = event.name === 'endEvent';
  switch (kind) {
    case 'signal':
      return [readSignal(definition, event, reading)];
    case 'message':
      return sendingOf(definition, event, reading);
    case 'error':
    case 'escalation':
      return [{ kind, code: codesOf(definition, kind, reading)[0] }];
    case 'compensate': {
      const activity = given(definition, 'activityRef');
      if (activity !== undefined && !reading.document.find(activity))
        reading.document.resolve(definition, 'activityRef', 'activity');
      return [
        { kind: 'compensation', activity, waits: definition.attribute('waitForCompletion') !== 'false' },
      ];
    }
    case 'terminate':
      return isEnd
        ? [
            {
              kind,
              endsInstance: reading.document.extension(definition, 'scope')?.toLowerCase() === 'process',
            },
          ]
        : misplaced(definition, event, reading);
    case 'cancel':
      return isEnd ? [{ kind }] : misplaced(definition, event, reading);
    default:
      return kind === 'link' && !isEnd ? [] : misplaced(definition, event, reading);
  }
}

export function readCatchingEvent(event: XmlElement, reading: Reading): FlowDetails {
  const definitions = definitionsOf(event, reading);
  const triggers = definitions.flatMap((definition) => readTrigger(definition, event, reading));
  const outputs = readOutputs(event, reading);
  if (event.attribute('parallelMultiple') === 'true' && definitions.length > 1) {
    reading.diagnostics.warning(
      'ignored',
      event.attributeAt('parallelMultiple'),
      'parallelMultiple has no effect: the first of these events is enough.',
      'Use a parallel gateway.',
    );
  }
  if (event.name === 'intermediateCatchEvent')
    return definitions.every((each) => kindOf(each) === 'link')
      ? { kind: 'throw', results: [] }
      : { kind: 'catch', triggers, outputs };
  const isBoundary = event.name === 'boundaryEvent';
  const isFatal = isBoundary && triggers.some(({ kind }) => kind === 'error' || kind === 'cancel');
  return {
    kind: 'origin',
    triggers,
    outputs,
    interrupts: isFatal || event.attribute(isBoundary ? 'cancelActivity' : 'isInterrupting') !== 'false',
  };
}

export function readThrowingEvent(event: XmlElement, reading: Reading): FlowDetails {
  const results = definitionsOf(event, reading).flatMap((definition) =>
    readResult(definition, event, reading),
  );
  const isAsync = [...portsOf(event, 'dataInput').values()].includes('async');
  const afterwards =
    results.every(({ kind }) => kind === 'signal') &&
    (isAsync || reading.document.metadata(event, 'executeActionAfterComplete') === 'true');
  return {
    kind: 'throw',
    results,
    inputs: readInputs(event, reading),
    afterwards: (afterwards && results.length > 0) || undefined,
  };
}
