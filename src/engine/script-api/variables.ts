import { JavaMap } from '../../model/collections';
import type { Value } from '../../model/values';
import { Handle } from '../../script/handle';
import { map, text } from '../../script/library/arguments';
import type { Method, Methods, Runtime } from '../../script/runtime';
import type { Run } from '../run';
import type { Token } from '../state';
import {
  deleteLocally,
  getVariable,
  holderOf,
  setLocally,
  setVariable,
  visibleVariables,
  type Holder,
} from '../variables';
import type { Seen } from './site';

export const TOKEN_TYPE = 'org.jbpm.graph.exe.Token';

export function tokenIn(value: Value | undefined): Token | undefined {
  return value instanceof Handle && value.type === TOKEN_TYPE ? (value.subject as Token) : undefined;
}

/** The methods of jBPM's variable containers. `holder` picks the scope, given the token that a script may pass last. */
export function variableMethods<T>(
  holder: (seen: Seen<T>, token: Token | undefined) => Holder,
): Methods<Seen<T>> {
  const method =
    (
      work: (scope: Holder, args: Value[], run: Run, runtime: Runtime) => ReturnType<Method<Holder>>,
    ): Method<Seen<T>> =>
    (seen, args, runtime) =>
      work(holder(seen, tokenIn(args.at(-1))), args, seen.site.run, runtime);
  const setHere = method((scope, [name, value = null], run) => setLocally(run, scope, text(name), value));
  const getLocally = method((scope, [name]) => scope.variables.get(text(name)));
  const setAll = method((scope, [values], run) =>
    map(values)
      .entries()
      .forEach(([name, value]) => setVariable(run, scope, text(name), value)),
  );
  return {
    getVariable: method((scope, [name]) => getVariable(scope, text(name))),
    hasVariable: method((scope, [name]) => getVariable(scope, text(name)) !== undefined),
    setVariable: method((scope, [name, value = null], run, runtime) => {
      // Weighing a new value takes as long as going through it.
      if (Array.isArray(value) && value !== getVariable(scope, text(name))) runtime.scan(value.length);
      setVariable(run, scope, text(name), value);
    }),
    deleteVariable: method((scope, [name], run) =>
      deleteLocally(run, holderOf(scope, text(name)), text(name)),
    ),
    getVariables: method((scope) => new JavaMap('hash', visibleVariables(scope))),
    setVariables: setAll,
    addVariables: setAll,
    createVariable: setHere,
    setVariableLocally: setHere,
    getVariableLocally: getLocally,
    getLocalVariable: getLocally,
    hasVariableLocally: method((scope, [name]) => scope.variables.has(text(name))),
    deleteVariableLocally: method((scope, [name], run) => deleteLocally(run, scope, text(name))),
    getVariablesLocally: method((scope) => new JavaMap('hash', scope.variables)),
  };
}
