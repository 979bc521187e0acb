/** Which kind of field suits a Java class or, where a variable has none, its present value. */
import type { RecordType } from '../model/data';
import { isJsonObject, type Json } from '../model/json';
import type { FormField } from './form';

export type Typing = Pick<FormField, 'type' | 'class' | 'options' | 'fields'>;

/** A class can hold itself. Past these bounds, a record is edited as JSON. */
const MAX_DEPTH = 2;
const MAX_FIELDS = 40;

const BY_CLASS: [RegExp, Typing['type']][] = [
  [/^(String|CharSequence|char|Character)$/i, 'text'],
  [/^(byte|short|int|Integer|long|BigInteger)$/i, 'integer'],
  [/^(float|double|decimal|BigDecimal|Number)$/i, 'number'],
  [/^boolean$/i, 'boolean'],
  [/^(Date|DateTime|Timestamp|Calendar|Instant|LocalDateTime|OffsetDateTime|ZonedDateTime)$/i, 'datetime'],
  [/^LocalDate$/, 'date'],
  [/^((Array|Linked)?List|(Linked)?(Hash|Tree)?Set|Collection)(<String>)?$|^String\[\]$/, 'list'],
  [/^(Linked)?(Hash|Tree)?Map$|<|\[\]$/, 'json'],
  [/^Document(Impl)?$/, 'file'],
  [/^Object$/, 'any'],
];

const CLASS_OF_TAG = {
  $long: 'Long',
  $integer: 'BigInteger',
  $decimal: 'BigDecimal',
  $double: 'Double',
  $float: 'Float',
};

/** Without packages, and without the prefix of an XML Schema type. */
function plainClass(name: string): string {
  return name.replace(/[\w$]+[.:]|\s/g, '');
}

function fieldsOf(name: string, types: readonly RecordType[], seen: string[] = []): RecordType['fields'] {
  const type = seen.includes(name) ? undefined : types.find((each) => each.name === name);
  const inherited = (type?.supertypes ?? []).flatMap((each) =>
    fieldsOf(plainClass(each), types, [...seen, name]),
  );
  return [...new Map([...inherited, ...(type?.fields ?? [])].map((field) => [field.name, field])).values()];
}

/** Of `order.customer.age`, given the class of `order`. */
export function classAt(
  root: string | undefined,
  path: string[],
  types: readonly RecordType[],
): string | undefined {
  return path.reduce(
    (holder, step) => holder && fieldsOf(plainClass(holder), types).find(({ name }) => name === step)?.type,
    root,
  );
}

export function typingOfClass(declared: string | undefined, types: readonly RecordType[], depth = 0): Typing {
  if (declared === undefined) return {};
  const name = plainClass(declared);
  const values = types.find((each) => each.name === name)?.values;
  if (values) return { type: 'choice', options: values.map((each) => each.name) };
  const fields = depth < MAX_DEPTH ? fieldsOf(name, types) : [];
  if (fields.length > 0 && fields.length <= MAX_FIELDS)
    return {
      type: 'record',
      class: name,
      fields: fields.map((field) => ({ name: field.name, ...typingOfClass(field.type, types, depth + 1) })),
    };
  const [, type] = BY_CLASS.find(([pattern]) => pattern.test(name)) ?? [];
  if (type === 'json' || type === 'any') return { type };
  // Nothing is known of the fields of this class, unless a value shows them.
  return type === undefined ? { type: 'json', class: name } : { type, class: name };
}

export function typingOfValue(value: Json | undefined, depth = 0): Typing {
  if (value === null || value === undefined) return { type: 'text' };
  if (typeof value === 'string')
    return { type: value.includes('\n') || value.length > 100 ? 'multiline' : 'text' };
  if (typeof value === 'boolean') return { type: 'boolean' };
  // A view writes 5.0 as 5, so a whole number may be a Double.
  if (typeof value === 'number')
    return Number.isInteger(value) ? { type: 'number' } : { type: 'number', class: 'Double' };
  if (!isJsonObject(value)) return { type: isLines(value) ? 'list' : 'json' };
  if ('$stored' in value) return { type: value.$type === 'Document' ? 'file' : 'json' };
  // Midnight in UTC is what a field for a day gives. As a time, it would be the day before for half the world.
  if (typeof value.$date === 'string')
    return { type: value.$date.endsWith('T00:00:00.000Z') ? 'date' : 'datetime' };
  const [, numberClass] = Object.entries(CLASS_OF_TAG).find(([tag]) => tag in value) ?? [];
  if (numberClass !== undefined) return typingOfClass(numberClass, []);
  const { $type, ...rest } = value;
  const entries = Object.entries(rest);
  const isForm =
    depth < MAX_DEPTH &&
    entries.length > 0 &&
    entries.length <= MAX_FIELDS &&
    !entries.some(([name]) => name.startsWith('$'));
  if (!isForm) return { type: 'json' };
  const fields = entries.map(([name, each]) => ({ name, ...typingOfValue(each, depth + 1) }));
  return { type: 'record', ...(typeof $type === 'string' && { class: $type }), fields };
}

/** Whether a list would come back the same from lines of text. */
export function isLines(value: Json): value is string[] {
  return Array.isArray(value) && value.every((each) => typeof each === 'string' && /^\S(.*\S)?$/.test(each));
}
