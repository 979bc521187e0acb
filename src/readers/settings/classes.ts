/** What the configuration says of the application's classes, and of the calendars of rules. */
import type { RecordType } from '../../model/data';
import { messageOf } from '../../model/diagnostics';
import { isJsonObject, own } from '../../model/json';
import { variablesFromJavaScript } from '../../model/plain';
import { simpleName } from '../../model/values';
import { parseSignature } from '../../script/class-table';
import { parseScript } from '../../script/program';
import { parseCron } from '../../time/cron';

export interface ClassDescription {
  /** The classes and interfaces whose patterns match it too. */
  extends?: string | string[];
  /** The Java types of fields, where JSON cannot tell: `{ total: 'double' }`. It may have other fields too. */
  fields?: Record<string, string>;
  /** The fields that make two objects equal. Without them, an object equals only itself. */
  keys?: string[];
  constants?: Record<string, unknown>;
  /** Makes it an enum of these constants. */
  values?: string[];
  /** For each, the fields that its arguments go to: `[['name', 'age']]`. */
  constructors?: string[][];
  /** In MVEL, by signature: `{ 'total(rate)': 'amount * rate' }`. One that reads no field can be called on the class. */
  methods?: Record<string, string>;
}

/** By name, with or without the package. */
export type ClassDescriptions = Record<string, ClassDescription>;

interface Objection {
  path: string[];
  message: string;
}

type Check = (value: unknown, path: string[]) => Objection[];

/** `problem` says what is wrong, or throws it. */
function checking(problem: (value: unknown) => string | false): Check {
  return (value, path) => {
    try {
      const message = problem(value);
      return message === false ? [] : [{ path, message }];
    } catch (error) {
      return [{ path, message: messageOf(error) }];
    }
  };
}

function table(checkOf: (key: string) => Check): Check {
  return (value, path) =>
    isJsonObject(value)
      ? Object.entries<unknown>(value).flatMap(([key, part]) =>
          part === undefined ? [] : checkOf(key)(part, [...path, key]),
        )
      : [{ path, message: 'expected an object' }];
}

const areNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string' && name !== '');
const names = checking((value) => !areNames(value) && 'expected a list of names');

const PARTS: Record<keyof ClassDescription, Check> = {
  extends: checking((value) => !areNames([value].flat()) && 'expected a name, or a list of names'),
  fields: table(() => checking((type) => !areNames([type]) && 'expected a Java type, such as "double"')),
  keys: names,
  constants: table(() =>
    checking((value) => {
      variablesFromJavaScript({ value });
      return false;
    }),
  ),
  values: names,
  constructors: checking(
    (value) =>
      !(Array.isArray(value) && value.every(areNames)) &&
      "expected lists of fields, such as [['name', 'age']]",
  ),
  methods: table((signature) =>
    checking((source) => {
      if (!parseSignature(signature)) return 'expected a signature such as "total(rate)"';
      if (typeof source !== 'string')
        return 'expected MVEL as text, since a function could not run inside a workflow';
      parseScript({ language: 'mvel', source });
      return false;
    }),
  ),
};

const unknownPart = checking(() => `expected one of ${Object.keys(PARTS).join(', ')}`);
const cron = checking((text) => {
  parseCron(String(text));
  return false;
});

/** It does without zod, which would double the time that `tokenway/rules` takes to load. */
export function objectionsTo({
  classes = {},
  ruleCalendars = {},
}: {
  classes?: unknown;
  ruleCalendars?: unknown;
}): Objection[] {
  return [
    ...table(() => table((part) => own(PARTS, part) ?? unknownPart))(classes, ['classes']),
    ...table(() => cron)(ruleCalendars, ['ruleCalendars']),
  ];
}

export function recordTypesOf(classes: ClassDescriptions): RecordType[] {
  return Object.entries(classes).map(
    ([name, { fields = {}, keys = [], constants, values, constructors, methods, ...rest }]) => ({
      name: simpleName(name),
      isOpen: true,
      fields: Object.entries({ ...Object.fromEntries(keys.map((key) => [key, 'Object'])), ...fields }).map(
        ([field, type]) => ({
          name: field,
          type,
          ...(keys.includes(field) && { isKey: true }),
        }),
      ),
      supertypes: [rest.extends ?? []].flat().map(simpleName),
      ...(constants && { constants: variablesFromJavaScript(constants) }),
      ...(values && { values: values.map((value) => ({ name: value })) }),
      ...(constructors && { constructors }),
      ...(methods && { methods }),
    }),
  );
}
