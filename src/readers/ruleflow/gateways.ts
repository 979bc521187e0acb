/** Splits and joins, whose types are numbers in the file. */
import type { NodeOf } from '../../model/definition';
import type { FlowDetails } from '../../model/flow';
import { templateOf } from '../flow/snippets';
import type { XmlElement } from '../xml/element';
import { passOver, type Reading } from './reading';

type Gateway = NodeOf<'gateway'>;

/** AND, XOR, OR, and the choice that events make. */
const SPLITS: Record<string, Gateway['splits']> = { 1: 'all', 2: 'first', 3: 'all', 4: 'event' };
/** AND, XOR, discriminator, n-of-m, and OR. */
const JOINS: Record<string, Gateway['joins']> = {
  1: 'all',
  2: 'none',
  3: 'first',
  4: 'quorum',
  5: 'possible',
};

export function split(element: XmlElement, reading: Reading): FlowDetails {
  return { kind: 'gateway', joins: 'none', splits: reading.oneOf(element, 'type', SPLITS) ?? 'all' };
}

/** Whether it is a split that goes by constraints. */
export function isChoice(element: XmlElement): boolean {
  return element.name === 'split' && ['2', '3'].includes(element.attribute('type')?.trim() ?? '');
}

export function join(element: XmlElement, reading: Reading): FlowDetails {
  const joins = reading.oneOf(element, 'type', JOINS) ?? 'none';
  passOver(element, 'n');
  const n = joins === 'quorum' ? reading.required(element, 'n') : undefined;
  if (n !== undefined && !/^(\d+|#\{[^}]+\})$/.test(n))
    reading.diagnostics.error(
      'invalid-value',
      element.attributeAt('n'),
      `"${n}" is not a number of branches.`,
      'Write a whole number, or #{variable}.',
    );
  const quorum = n === undefined ? undefined : templateOf(n, element.attributeAt('n'), reading);
  return { kind: 'gateway', joins, quorum, splits: 'all' };
}
