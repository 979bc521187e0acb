import { JavaArray, simpleName, type Value } from '../model/values';
import type { Evaluate } from './compile-expression';
import { assignable, defaultValue, toInt } from './conversion';
import { javaException } from './errors';
import type { TypeName } from './syntax';

export function compileArray(type: TypeName, lengths: Evaluate[], items: Evaluate[] | undefined): Evaluate {
  const elementAt = (level: number): TypeName => ({
    name: type.name,
    dimensions: type.dimensions - level - 1,
  });
  const arrayOf = (element: TypeName, values: Value[]): JavaArray =>
    new JavaArray(simpleName(element.name) + '[]'.repeat(element.dimensions), values);
  if (items)
    return (scope) => {
      scope.runtime.spend(2 + items.length / 4);
      return arrayOf(
        elementAt(0),
        items.map((item) => assignable(scope.runtime.handle(item(scope)), elementAt(0))),
      );
    };
  return (scope) => {
    const sizes = lengths.map((length) => toInt(length(scope)));
    const make = (level: number): Value => {
      const length = sizes[level];
      if (length === undefined) return defaultValue(elementAt(level - 1));
      if (length < 0) throw javaException('NegativeArraySizeException', String(length));
      scope.runtime.spend(length + 1);
      return arrayOf(
        elementAt(level),
        Array.from({ length }, () => make(level + 1)),
      );
    };
    return make(0);
  };
}
