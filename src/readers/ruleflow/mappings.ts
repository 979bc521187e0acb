/** Data into and out of work items and called processes. */
import type { Transfer } from '../../model/data';
import { mvel } from '../flow/snippets';
import { assignmentTo } from '../flow/transfers';
import type { XmlElement } from '../xml/element';
import { given } from '../xml/queries';
import type { Reading } from './reading';

export interface Mapping {
  element: XmlElement;
  isInput: boolean;
  from: string;
  to: string;
}

/** The 4.0 form names a mapping's ends by what they are, and the 5.0 form by the direction. */
export function mappingsOf(owner: XmlElement, reading: Reading): Mapping[] {
  return owner.children('mapping').flatMap((element) => {
    const isInput = reading.oneOf(element, 'type', { in: true, out: false });
    const [variable, parameter] = [given(element, 'variableName'), given(element, 'parameterName')];
    const from = (isInput ? variable : parameter) ?? reading.required(element, 'from');
    const to = (isInput ? parameter : variable) ?? reading.required(element, 'to');
    return isInput === undefined || from === undefined || to === undefined
      ? []
      : { element, isInput, from, to };
  });
}

/** What is not found under its name is tried as MVEL, and gives nothing if that fails. */
function tried({ element, from }: Mapping, reading: Reading): Omit<Transfer, 'target'> {
  const source = /^#\{([^}]+)\}$/.exec(from)?.[1] ?? from;
  return { source, expression: mvel(source, element.at, reading), lenient: true };
}

export function inputOf(mapping: Mapping, reading: Reading): Transfer {
  const { from: source, to: target } = mapping;
  return reading.knownNames.has(source) ? { target, source } : { target, ...tried(mapping, reading) };
}

export function outputsOf(mappings: readonly Mapping[], reading: Reading): Transfer[] | undefined {
  const outputs = mappings
    .filter(({ isInput }) => !isInput)
    .map((mapping) => {
      const { element, from, to } = mapping;
      return {
        target: to,
        ...(/^[\w$]+$/.test(from) ? { source: from } : tried(mapping, reading)),
        assignment: reading.knownNames.has(to) ? undefined : assignmentTo(to, element, reading),
      };
    });
  return outputs.length > 0 ? outputs : undefined;
}
