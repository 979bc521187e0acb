/** The types and the values of variables and of work items' parameters. */
import type { Declaration } from '../../model/data';
import { messageOf } from '../../model/diagnostics';
import type { Scope } from '../../model/flow';
import { own, type Json } from '../../model/json';
import { ValueError } from '../../model/packing';
import { simpleName } from '../../model/values';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { listed, type Reading } from './reading';
import { scalarOf, valueOfDump } from './xstream';

/** By their simple names, since the data types have been in three packages. */
const CLASSES: Record<string, string> = {
  StringDataType: 'String',
  IntegerDataType: 'Integer',
  FloatDataType: 'Float',
  BooleanDataType: 'Boolean',
  DateDataType: 'java.util.Date',
  ListDataType: 'java.util.List',
  ObjectDataType: 'Object',
  EnumDataType: 'Object',
  UndefinedDataType: 'Object',
};

/** The 4.0 form gives a parameter's type as an attribute, and its value as its text. */
export function readTyped(owner: XmlElement, reading: Reading): { type?: string; value: Json } {
  const [typed, holder] = [owner.child('type'), owner.child('value') ?? owner];
  const dataType = typed ? reading.required(typed, 'name') : given(owner, 'type');
  const known = own(CLASSES, simpleName(dataType ?? 'UndefinedDataType'));
  if (known === undefined)
    reading.diagnostics.warning(
      'unknown-class',
      typed?.attributeAt('name') ?? owner.attributeAt('type'),
      `${dataType ?? ''} is not one of Drools' data types, so any value is taken, and one in the file is text.`,
      'Use ObjectDataType with a className.',
    );
  const type = given(typed, 'className')?.trim() ?? known;
  const text = textIn(holder);
  if (text === undefined) return { type, value: null };
  if (simpleName(type ?? '') === 'Boolean' && !/^(true|false|<.*)$/is.test(text))
    reading.diagnostics.warning(
      'invalid-value',
      holder.at,
      `"${text.slice(0, 100)}" is read as false, as in Java.`,
      'Write true or false.',
    );
  try {
    const isDump = type !== undefined && simpleName(type) !== 'String' && text.startsWith('<');
    return { type, value: isDump ? valueOfDump(text) : (scalarOf(text, type ?? '') ?? text) };
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    const hint = 'Mend the value, or remove it and give it when the process starts.';
    reading.diagnostics.error('invalid-value', holder.at, messageOf(error), hint);
    return { type, value: null };
  }
}

export function readVariables(
  owners: readonly XmlElement[],
  reading: Reading,
): Pick<Scope, 'variables' | 'initial'> {
  const read = owners
    .flatMap((owner) => listed(owner, 'variables', 'variable'))
    .map((element) => ({ name: reading.required(element, 'name') ?? '', ...readTyped(element, reading) }));
  const initial = read.flatMap(({ name, value }) => (value === null ? [] : [[name, value] as const]));
  return {
    variables: read.map(({ name, type }): Declaration => ({ name, type })),
    initial: initial.length > 0 ? Object.fromEntries(initial) : undefined,
  };
}
