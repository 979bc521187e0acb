/** Which Java class a value is of. */
import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { Bean, Char, Floating, isInt, JavaArray, Native, simpleName, type Value } from '../model/values';
import type { Classes } from './application-class';
import { exceptionExtends, isExceptionClass } from './exceptions';
import type { TypeName } from './syntax';

const PREFIX_OF_ORDER = { hash: 'Hash', linked: 'LinkedHash', sorted: 'Tree' };

export function classOf(value: Value): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return 'java.lang.String';
  if (typeof value === 'boolean') return 'java.lang.Boolean';
  if (typeof value === 'bigint') return 'java.lang.Long';
  if (typeof value === 'number') return isInt(value) ? 'java.lang.Integer' : 'java.lang.Double';
  if (value instanceof Bean || value instanceof Native) return value.type;
  if (value instanceof Floating) return value.single ? 'java.lang.Float' : 'java.lang.Double';
  if (value instanceof Char) return 'java.lang.Character';
  if (value instanceof Decimal) return value.whole ? 'java.math.BigInteger' : 'java.math.BigDecimal';
  if (value instanceof JavaMap) return `java.util.${PREFIX_OF_ORDER[value.order]}Map`;
  if (value instanceof JavaSet) return `java.util.${PREFIX_OF_ORDER[value.members.order]}Set`;
  if (value instanceof JavaArray) return `${value.elementType}[]`;
  return Array.isArray(value) ? 'java.util.ArrayList' : 'java.util.Date';
}

/** For messages: `a String`, `an Integer`, `null`. */
export function aClassOf(value: Value | undefined): string {
  if (value === null || value === undefined) return value === null ? 'null' : 'nothing';
  const name = simpleName(classOf(value));
  return `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}`;
}

/** All kinds of list are one value here, and Short and Byte are Integers. */
const SUPERTYPES = new Map(
  Object.entries({
    String: 'CharSequence Comparable',
    Boolean: 'Comparable',
    Character: 'Comparable',
    Integer: 'Number Comparable Short Byte',
    Long: 'Number Comparable',
    Double: 'Number Comparable',
    Float: 'Number Comparable',
    BigDecimal: 'Number Comparable',
    BigInteger: 'Number Comparable',
    Date: 'Comparable Timestamp',
    ArrayList: 'List Collection Iterable LinkedList Vector Stack Queue Deque ArrayDeque CopyOnWriteArrayList',
    HashSet: 'Set Collection Iterable',
    LinkedHashSet: 'HashSet Set Collection Iterable',
    TreeSet: 'SortedSet Set Collection Iterable',
    HashMap: 'Map Hashtable ConcurrentHashMap Properties',
    LinkedHashMap: 'HashMap Map',
    TreeMap: 'SortedMap Map',
    GregorianCalendar: 'Calendar Comparable',
    StringBuilder: 'CharSequence StringBuffer',
    SimpleDateFormat: 'DateFormat',
  }).map(([name, supertypes]) => [name, supertypes.split(' ')]),
);

export function isInstance(value: Value, { name, dimensions }: TypeName, classes?: Classes): boolean {
  if (value === null) return false;
  const wanted = simpleName(name);
  if (dimensions > 0) return value instanceof JavaArray;
  const actual = simpleName(classOf(value));
  if (wanted === actual || wanted === 'Object' || wanted === 'Serializable') return true;
  if (classes?.get(actual)?.ancestors.has(wanted)) return true;
  if (value instanceof Bean && isExceptionClass(actual)) return exceptionExtends(actual, wanted);
  return SUPERTYPES.get(actual)?.includes(wanted) ?? false;
}

/** Whether it is one of the JDK's classes that a value can have. */
export function isValueClass(name: string): boolean {
  return VALUE_CLASSES.has(simpleName(name));
}

const VALUE_CLASSES = new Set(['Object', 'Serializable', ...[...SUPERTYPES].flat(2)]);

/** Whether a value is certainly not of the type. What an application's class extends is not known here. */
export function contradicts(value: Value, type: TypeName): boolean {
  if (value === null || isInstance(value, type)) return false;
  // JSON has no arrays or sets of its own, so a list from outside may stand for either.
  if (Array.isArray(value) && (type.dimensions > 0 || type.name.endsWith('Set'))) return false;
  const wanted = simpleName(type.name);
  return type.dimensions > 0 || SUPERTYPES.has(wanted) || ['List', 'Map', 'Set', 'Number'].includes(wanted);
}
