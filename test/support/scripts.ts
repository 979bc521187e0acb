import { readVariables } from '../../src/model/packing';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { programOf } from '../../src/script/program';
import { Runtime } from '../../src/script/runtime';
import { Scope } from '../../src/script/scope';
import { textOf } from '../../src/script/text';

export function scopeWith(variables = {}, print: (text: string) => void = () => undefined) {
  const scope = new Scope(new Runtime({ ...DEFAULT_SETTINGS, now: 0, random: () => 0.5, print }));
  readVariables(variables).forEach((value, name) => scope.declare(name, value));
  return scope;
}

/** Gives the result as Java would print it. */
export function run(
  language: 'el' | 'beanshell',
  source: string,
  variables = {},
  scope = scopeWith(variables),
) {
  return textOf(programOf({ language, source, at: { line: 1, column: 1 } }).run(scope), scope.runtime);
}
