import { mapValues } from '../../model/json';
import { Bean, isInt, STRING_BUILDER, type Value } from '../../model/values';
import { toInt } from '../conversion';
import { boundedText, checkLength, type Method, type Methods, type Runtime } from '../runtime';
import { concatenate, textOf } from '../text';
import { position, range, text, type LibraryClass } from './arguments';
import { sequenceMethods } from './strings';

const OUT_OF_BOUNDS = 'StringIndexOutOfBoundsException';

function editing(edit: (content: string, args: Value[], runtime: Runtime) => string): Method<Bean> {
  return (self, args, runtime) => {
    self.fields.set('text', boundedText(edit(text(self), args, runtime)));
    return self;
  };
}

function splice(
  content: string,
  from: Value | undefined,
  to: number,
  insertion: string,
  runtime: Runtime,
): string {
  runtime.open(content);
  const [begin, end] = range(from, Math.min(to, content.length), content.length, OUT_OF_BOUNDS);
  return runtime.join(content.slice(0, begin) + insertion, content.slice(end));
}

export const builderMethods: Methods<Bean> = {
  ...mapValues(
    sequenceMethods,
    (method): Method<Bean> =>
      (self, args, runtime) =>
        method(text(self), args, runtime),
  ),
  append: editing((content, [value = null], runtime) => concatenate(content, value, runtime)),
  insert: editing((content, [at, value = null], runtime) =>
    splice(
      content,
      position(at, content.length, OUT_OF_BOUNDS, content.length),
      toInt(at),
      textOf(value, runtime),
      runtime,
    ),
  ),
  replace: editing((content, [from, to, value], runtime) =>
    splice(content, from, toInt(to), text(value), runtime),
  ),
  delete: editing((content, [from, to], runtime) => splice(content, from, toInt(to), '', runtime)),
  deleteCharAt: editing((content, [at], runtime) =>
    splice(content, position(at, content.length, OUT_OF_BOUNDS), toInt(at) + 1, '', runtime),
  ),
  setCharAt: editing((content, [at, value], runtime) =>
    splice(content, position(at, content.length, OUT_OF_BOUNDS), toInt(at) + 1, text(value), runtime),
  ),
  setLength: editing((content, [length], runtime) => {
    checkLength(toInt(length));
    runtime.open(content);
    runtime.scan(toInt(length) - content.length);
    return content
      .slice(0, position(length, content.length, OUT_OF_BOUNDS, Infinity))
      .padEnd(toInt(length), '\0');
  }),
  reverse: editing((content, _, runtime) => {
    runtime.spend(content.length / 4);
    return Array.from(content).reverse().join('');
  }),
};

export const builderClasses: LibraryClass[] = [STRING_BUILDER, 'java.lang.StringBuffer'].map((name) => ({
  name,
  construct: ([initial = '']) => new Bean(STRING_BUILDER, { text: isInt(initial) ? '' : text(initial) }),
}));
