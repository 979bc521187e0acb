/** The two ends of a mapping, either of which may reach inside a variable. */
import { TRANSFERRED, type Transfer } from '../../model/data';
import type { Script } from '../../model/definition';
import type { XmlElement } from '../xml/element';
import type { FlowReading } from './reading';
import { mvel } from './snippets';

const PATH = /[.[(]/;

/** A source is a variable or a result, or else MVEL that may find something inside one. */
export function sourceAt(name: string, element: XmlElement, reading: FlowReading): Omit<Transfer, 'target'> {
  const source = /^#\{([^}]+)\}$/.exec(name)?.[1] ?? name;
  return PATH.test(source)
    ? { source, expression: mvel(source, element.at, reading), lenient: true }
    : { source };
}

/** Undefined if the target is a whole variable. */
export function assignmentTo(target: string, { at }: XmlElement, reading: FlowReading): Script | undefined {
  return PATH.test(target) ? mvel(`${target} = ${TRANSFERRED}`, at, reading) : undefined;
}
