/** What every object can do, and exceptions. */
import { hashCode } from '../../model/ordering';
import { Bean, simpleName, type EnumConstant, type Value } from '../../model/values';
import { classOf } from '../classes';
import { compare, equals } from '../equality';
import { exceptionClassName } from '../exceptions';
import { Handle, type HandleClass } from '../handle';
import type { Methods, Runtime } from '../runtime';
import { textOf } from '../text';
import type { LibraryClass } from './arguments';
import { printTo } from './system';

const CLASS: HandleClass<string> = {
  type: 'java.lang.Class',
  describe: (name) => `class ${name}`,
  methods: { getName: (name) => name, getSimpleName: simpleName },
};

export const objectMethods: Methods<Value> = {
  toString: (self: Value, _: Value[], runtime: Runtime) => textOf(self, runtime),
  equals: (self, [other = null], runtime) => equals(self, other, runtime),
  hashCode: (self, _, runtime) => hashCode(runtime.handle(self)),
  compareTo: (self, [other], runtime) => compare(runtime.handle(self), other),
  getClass: (self) => new Handle(CLASS, classOf(self)),
};

export const enumMethods: Methods<EnumConstant> = {
  name: (self) => self.name,
  ordinal: (self) => self.ordinal,
};

export const objectClasses: LibraryClass[] = [
  { name: 'java.lang.Object', construct: () => new Bean('Object') },
  {
    name: 'java.util.Objects',
    methods: {
      equals: (_, [a = null, b = null], runtime) => equals(a, b, runtime),
      isNull: (_, [value]) => value === null,
      nonNull: (_, [value]) => value !== null,
      toString: (_: unknown, [value, fallback]: Value[], runtime: Runtime) =>
        textOf(value ?? fallback ?? null, runtime),
    },
  },
];

export function newException(name: string, args: Value[], runtime: Runtime): Bean {
  const [first = null] = args;
  const cause = args.find((arg) => arg instanceof Bean) ?? null;
  return new Bean(exceptionClassName(name), {
    message: first === null ? null : textOf(first, runtime),
    cause,
  });
}

export const exceptionMethods: Methods<Bean> = {
  getMessage: (self) => self.get('message'),
  getLocalizedMessage: (self) => self.get('message'),
  getCause: (self) => self.get('cause'),
  printStackTrace: (self, _, runtime) => printTo('err', `${textOf(self, runtime)}\n`, runtime),
};
