import { JavaSet } from '../../model/collections';
import { Char, isInt, JavaArray, type Value } from '../../model/values';
import { toInt } from '../conversion';
import { compare } from '../equality';
import { checkLength, type Methods, type Runtime } from '../runtime';
import { textOf } from '../text';
import { members, position, range, spread, text, type LibraryClass } from './arguments';
import { format } from './formats';
import { regex, replaceMatches, split } from './patterns';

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

/** What a String and a StringBuilder have in common. */
export const sequenceMethods: Methods<string> = {
  length: (self) => self.length,
  isEmpty: (self) => self === '',
  charAt: (self, [index]) => new Char(self.charCodeAt(position(index, self.length, OUT_OF_BOUNDS))),
  substring: (self, [from, to]) => self.slice(...range(from, to, self.length, OUT_OF_BOUNDS)),
  indexOf: (self, [part, from = 0]) => self.indexOf(needle(part), toInt(from)),
  lastIndexOf: (self, [part, from = self.length]) =>
    toInt(from) < 0 ? -1 : self.lastIndexOf(needle(part), toInt(from)),
};

export const stringMethods: Methods<string> = {
  ...sequenceMethods,
  isBlank: (self) => self.trim() === '',
  contains: (self, [part]) => self.includes(text(part)),
  startsWith: (self, [part, from = 0]) => self.startsWith(text(part), toInt(from)),
  endsWith: (self, [part]) => self.endsWith(text(part)),
  equalsIgnoreCase: (self, [other]) => other !== null && self.toLowerCase() === text(other).toLowerCase(),
  contentEquals: (self, [other]) => self === text(other),
  compareToIgnoreCase: (self, [other]) => compare(self.toLowerCase(), text(other).toLowerCase()),
  toUpperCase: (self) => self.toUpperCase(),
  toLowerCase: (self) => self.toLowerCase(),
  trim,
  strip: (self) => self.trim(),
  intern: (self) => self,
  concat: (self, [other]) => self + text(other),
  repeat: (self, [count]) => {
    checkLength(self.length * toInt(count));
    return self.repeat(Math.max(toInt(count), 0));
  },
  replace: (self, [old, replacement]) => {
    checkLength((self.split(text(old)).length - 1) * text(replacement).length);
    return self.replaceAll(text(old), () => text(replacement));
  },
  replaceAll: (self, [pattern, replacement]) => replaceMatches(self, text(pattern), text(replacement), true),
  replaceFirst: (self, [pattern, replacement]) =>
    replaceMatches(self, text(pattern), text(replacement), false),
  matches: (self, [pattern]) => regex(text(pattern), { whole: true }).test(self),
  split: (self, [pattern, limit], runtime) => {
    runtime.scan(self.length);
    return split(self, text(pattern), limit);
  },
  toCharArray: (self, _, runtime) => {
    runtime.spend(self.length / 4);
    return new JavaArray(
      'char',
      Array.from({ length: self.length }, (__, index) => new Char(self.charCodeAt(index))),
    );
  },
};

function fromValue(value: Value, runtime: Runtime): string {
  return value instanceof JavaArray && value.elementType === 'char'
    ? value.items.map(text).join('')
    : textOf(value, runtime);
}

export const stringClass: LibraryClass = {
  name: 'java.lang.String',
  construct: ([value = ''], runtime) => fromValue(value, runtime),
  methods: {
    valueOf: (_: unknown, [value = null]: Value[], runtime: Runtime) => fromValue(value, runtime),
    format: (_, [pattern, ...args], runtime) => format(text(pattern), spread(args), runtime),
    join: (_, [separator, ...parts], runtime) =>
      (Array.isArray(parts[0]) || parts[0] instanceof JavaSet ? members(parts[0], runtime) : spread(parts))
        .map((part) => textOf(part, runtime))
        .join(text(separator)),
  },
};
