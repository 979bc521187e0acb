/** The part of Java's class library that scripts can use. */
import { JavaMap, JavaSet } from '../../model/collections';
import { Decimal } from '../../model/decimal';
import {
  Bean,
  Char,
  EnumConstant,
  JavaArray,
  simpleName,
  STRING_BUILDER,
  type Value,
} from '../../model/values';
import { bulkOfAll } from '../costs';
import { ScriptError } from '../errors';
import { isExceptionClass } from '../exceptions';
import { behind, Handle, type HandleClass } from '../handle';
import { constructRecord } from '../records';
import type { Methods, Runtime } from '../runtime';
import type { LibraryClass } from './arguments';
import { CALENDAR, calendarClasses, calendarMethods } from './calendars';
import { collectionUtilities } from './collection-utilities';
import { DATE_FORMAT, dateClasses, dateFormatMethods, dateMethods } from './dates';
import { decimalClasses, decimalMethods } from './decimals';
import { DECIMAL_FORMAT, decimalFormatClass, decimalFormatMethods } from './formats';
import { kieFunctions } from './kie-functions';
import { listClasses, listMethods } from './lists';
import { mapClasses, mapMethods } from './maps';
import { mathClasses } from './math';
import { booleanMethods, charMethods, numberMethods, wrapperClasses } from './wrappers';
import { enumMethods, exceptionMethods, newException, objectClasses } from './objects';
import { patternClass } from './patterns';
import { securityHelper } from './security';
import { setClasses, setMethods } from './sets';
import { builderClasses, builderMethods } from './string-builders';
import { stringClass, stringMethods } from './strings';
import { systemClasses } from './system';

const CLASSES = new Map(
  [
    stringClass,
    patternClass,
    decimalFormatClass,
    kieFunctions,
    securityHelper,
    ...builderClasses,
    ...wrapperClasses,
    ...mathClasses,
    ...decimalClasses,
    ...listClasses,
    ...setClasses,
    ...mapClasses,
    ...collectionUtilities,
    ...dateClasses,
    ...calendarClasses,
    ...objectClasses,
    ...systemClasses,
  ].flatMap((each): [string, LibraryClass][] => [
    [each.name, each],
    [simpleName(each.name), each],
  ]),
  // Its name in jBPM's manual. The short one is too likely an application's own.
).set('org.jbpm.security.Authentication', securityHelper);

export function libraryClass(name: string): LibraryClass | undefined {
  return CLASSES.get(name);
}

/** A class as a value: what stands before the dot in `Math.abs(x)`. */
export const STATIC_SIDE: HandleClass<LibraryClass> = {
  type: 'java.lang.Class',
  methods: {},
  describe: ({ name }) => `class ${name}`,
};

/** Classes of the JDK that scripts name without a package, and that a record could not stand in for. */
const LEFT_OUT =
  /^(javax?\.|(File\w*|Buffered(Reader|Writer)|PrintWriter|URL|URI|Socket|InitialContext|StringTokenizer)$)/;

/** Whether `new` can make the class with that many arguments. */
export function canConstruct(name: string, arity: number): boolean {
  const known = libraryClass(name);
  return known
    ? known.construct !== undefined
    : isExceptionClass(name) || (arity === 0 && !LEFT_OUT.test(name));
}

/** An application's class becomes an empty record, under its simple name. */
export function construct(name: string, args: Value[], runtime: Runtime): Value {
  runtime.spend(3 + bulkOfAll(args));
  const record = constructRecord(name, args, runtime);
  if (record) return record;
  if (!canConstruct(name, args.length)) {
    throw new ScriptError(
      `Tokenway does not know the constructor of ${name}. Use setters, or give it under "classes" in the configuration.`,
    );
  }
  const known = libraryClass(name)?.construct;
  if (known) return known(args, runtime);
  return isExceptionClass(name) ? newException(name, args, runtime) : new Bean(simpleName(name));
}

const BEAN_METHODS = new Map<string, Methods<Bean>>([
  [STRING_BUILDER, builderMethods],
  [CALENDAR, calendarMethods],
  [DATE_FORMAT, dateFormatMethods],
  [DECIMAL_FORMAT, decimalFormatMethods],
]);

/** Whether it is an application's object, whose getters and setters stand for its fields. */
export function isRecord(value: Value): value is Bean {
  return value instanceof Bean && !BEAN_METHODS.has(value.type);
}

/** The methods of a value's class. An application's record has none. */
export function methodsOf(value: Value): Methods<Value> | undefined {
  return tableOf(value) as Methods<Value> | undefined;
}

function tableOf(value: Value): Methods<never> | undefined {
  if (typeof value === 'string') return stringMethods;
  if (typeof value === 'boolean') return booleanMethods;
  if (value instanceof Handle)
    return behind(value, STATIC_SIDE)?.methods ?? (value as Handle<unknown>).of.methods;
  if (value instanceof Bean)
    return BEAN_METHODS.get(value.type) ?? (isExceptionClass(value.type) ? exceptionMethods : undefined);
  if (Array.isArray(value)) return listMethods;
  if (value instanceof JavaMap) return mapMethods;
  if (value instanceof JavaSet) return setMethods;
  if (value instanceof Date) return dateMethods;
  if (value instanceof Decimal) return decimalMethods;
  if (value instanceof Char) return charMethods;
  if (value instanceof EnumConstant) return enumMethods;
  return value instanceof JavaArray ? undefined : numberMethods;
}
