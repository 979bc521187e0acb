import { JavaSet } from '../../model/collections';
import { mapValues } from '../../model/json';
import { Char, isInt, JavaArray, type Value } from '../../model/values';
import { toInt } from '../conversion';
import { CHARACTERS_PER_FUEL } from '../costs';
import { compare } from '../equality';
import { checkLength, type Method, type Methods, type Runtime } from '../runtime';
import { textOf } from '../text';
import { members, position, range, spread, text, type LibraryClass } from './arguments';
import { format } from './formats';
import { matches, regex, replaceMatches, split } from './patterns';

const OUT_OF_BOUNDS = 'StringIndexOutOfBoundsException';

function needle(value: Value | undefined): string {
  return isInt(value) ? String.fromCharCode(value) : text(value);
}

/** Java's `trim` drops control characters, and keeps Unicode spaces. */
function trim(subject: string): string {
  let [start, end] = [0, subject.length];
  while (start < end && subject.charCodeAt(start) <= 32) start += 1;
  while (end > start && subject.charCodeAt(end - 1) <= 32) end -= 1;
  return subject.slice(start, end);
}

/** JavaScript's search can compare a long part anew at each place. */
const SHORT_PART = 32;

function payForPart(length: number, part: string, runtime: Runtime): void {
  if (part.length > SHORT_PART) runtime.spend(((length - part.length) * part.length) / 1024);
}

/** It pays for the way that it goes, so that going from one find to the next costs no more than the whole text. */
export function indexIn(subject: string, part: string, from: number, runtime: Runtime): number {
  runtime.open(subject);
  payForPart(subject.length, part, runtime);
  const index = subject.indexOf(part, from);
  runtime.spend(((index < 0 ? subject.length : index) - Math.max(from, 0)) / CHARACTERS_PER_FUEL);
  return index;
}

function looking(method: Method<string>): Method<string> {
  return (self, args, runtime) => {
    runtime.open(self);
    return method(self, args, runtime);
  };
}

/** What a String and a StringBuilder have in common. */
export const sequenceMethods: Methods<string> = {
  length: (self) => self.length,
  isEmpty: (self) => self === '',
  charAt: looking((self, [index]) => new Char(self.charCodeAt(position(index, self.length, OUT_OF_BOUNDS)))),
  substring: looking((self, [from, to]) => self.slice(...range(from, to, self.length, OUT_OF_BOUNDS))),
  indexOf: (self, [part, from = 0], runtime) => indexIn(self, needle(part), toInt(from), runtime),
  lastIndexOf: (self, [part, from = self.length], runtime) => {
    payForPart(runtime.handle(self).length, needle(part), runtime);
    return toInt(from) < 0 ? -1 : self.lastIndexOf(needle(part), toInt(from));
  },
};

/** Those that go through the whole text. */
const wholeMethods: Methods<string> = {
  isBlank: (self) => self.trim() === '',
  equalsIgnoreCase: (self, [other]) => other !== null && self.toLowerCase() === text(other).toLowerCase(),
  contentEquals: (self, [other]) => self === text(other),
  compareToIgnoreCase: (self, [other]) => compare(self.toLowerCase(), text(other).toLowerCase()),
  toUpperCase: (self) => self.toUpperCase(),
  toLowerCase: (self) => self.toLowerCase(),
  trim,
  strip: (self) => self.trim(),
  intern: (self) => self,
  repeat: (self, [count], runtime) => {
    checkLength(self.length * toInt(count));
    return runtime.handle(self.repeat(Math.max(toInt(count), 0)));
  },
  replace: (self, [old, replacement], runtime) => {
    payForPart(self.length, text(old), runtime);
    const count = self.split(text(old)).length - 1;
    checkLength(count * text(replacement).length);
    runtime.spend(count / 4);
    return runtime.handle(self.replaceAll(text(old), () => text(replacement)));
  },
  replaceAll: (self, [pattern, by], runtime) =>
    replaceMatches(self, regex(text(pattern), runtime), by, 'all', runtime),
  replaceFirst: (self, [pattern, by], runtime) =>
    replaceMatches(self, regex(text(pattern), runtime), by, 'first', runtime),
  matches: (self, [pattern], runtime) => matches(self, regex(text(pattern), runtime), runtime),
  split: (self, [pattern, limit], runtime) => split(self, regex(text(pattern), runtime), limit, runtime),
  toCharArray: (self, _, runtime) => {
    runtime.spend(self.length / 2);
    return new JavaArray(
      'char',
      Array.from({ length: self.length }, (__, index) => new Char(self.charCodeAt(index))),
    );
  },
};

export const stringMethods: Methods<string> = {
  ...sequenceMethods,
  ...mapValues(
    wholeMethods,
    (method): Method<string> =>
      (self, args, runtime) =>
        method(runtime.handle(self), args, runtime),
  ),
  contains: (self, [part], runtime) => indexIn(self, text(part), 0, runtime) >= 0,
  startsWith: looking((self, [part, from = 0]) => self.startsWith(text(part), toInt(from))),
  endsWith: looking((self, [part]) => self.endsWith(text(part))),
  concat: (self, [other], runtime) => runtime.join(self, text(other)),
};

function join(separator: string, parts: Value[], runtime: Runtime): string {
  let length = -separator.length;
  const texts = parts.map((part) => {
    const written = textOf(part, runtime);
    checkLength((length += separator.length + written.length));
    return written;
  });
  return runtime.handle(texts.join(separator));
}

function fromValue(value: Value, runtime: Runtime): string {
  return value instanceof JavaArray && value.elementType === 'char'
    ? members(value, runtime).map(text).join('')
    : textOf(value, runtime);
}

export const stringClass: LibraryClass = {
  name: 'java.lang.String',
  construct: ([value = ''], runtime) => fromValue(value, runtime),
  methods: {
    valueOf: (_: unknown, [value = null]: Value[], runtime: Runtime) => fromValue(value, runtime),
    format: (_, [pattern, ...args], runtime) => format(text(pattern), spread(args), runtime),
    join: (_, [separator, ...parts], runtime) =>
      join(
        text(separator),
        members(Array.isArray(parts[0]) || parts[0] instanceof JavaSet ? parts[0] : spread(parts), runtime),
        runtime,
      ),
  },
};
