import { JavaMap } from '../../model/collections';
import type { Value } from '../../model/values';
import { Handle } from '../../script/handle';
import { map, text } from '../../script/library/arguments';
import type { Method, Methods } from '../../script/runtime';
import type { Token } from '../state';
import { getVariable, scopeOf, setVariable, store, visibleVariables, type Holder } from '../variables';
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
    (work: Method<Holder>): Method<Seen<T>> =>
    (seen, args, runtime) =>
      work(holder(seen, tokenIn(args.at(-1))), args, runtime);
  const setLocally = method((scope, [name, value = null]) => store(scope.variables, text(name), value));
  const getLocally = method((scope, [name]) => scope.variables.get(text(name)));
  const setAll = method((scope, [values]) =>
    map(values)
      .entries()
      .forEach(([name, value]) => setVariable(scope, text(name), value)),
  );
  return {
    getVariable: method((scope, [name]) => getVariable(scope, text(name))),
    hasVariable: method((scope, [name]) => getVariable(scope, text(name)) !== undefined),
    setVariable: method((scope, [name, value = null], runtime) => {
      // Weighing a new value takes as long as going through it.
      if (Array.isArray(value) && value !== getVariable(scope, text(name))) runtime.scan(value.length);
      setVariable(scope, text(name), value);
    }),
    deleteVariable: method((scope, [name]) => void scopeOf(scope, text(name)).delete(text(name))),
    getVariables: method((scope) => new JavaMap('hash', visibleVariables(scope))),
    setVariables: setAll,
    addVariables: setAll,
    createVariable: setLocally,
    setVariableLocally: setLocally,
    getVariableLocally: getLocally,
    getLocalVariable: getLocally,
    hasVariableLocally: method((scope, [name]) => scope.variables.has(text(name))),
    deleteVariableLocally: method((scope, [name]) => void scope.variables.delete(text(name))),
    getVariablesLocally: method((scope) => new JavaMap('hash', scope.variables)),
  };
}
