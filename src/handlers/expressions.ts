/** For classes that took `#{ }` in their configuration, and passed it to jBPM's JbpmExpressionEvaluator. */
import type { HandlerCall } from '../engine/handler-protocol';
import { own } from '../model/json';
import { readVariables } from '../model/packing';
import { plainValue, toJavaScript, variablesFromJavaScript } from '../model/plain';
import { programOf } from '../script/program';
import { Runtime } from '../script/runtime';
import { Scope } from '../script/scope';
import type { Timekeeping } from '../time/business-calendar';

export function evaluateExpression(
  source: string,
  variables: Record<string, unknown>,
  call: HandlerCall,
  timekeeping: Timekeeping,
): unknown {
  const program = programOf({ language: 'el', source, at: { line: 1, column: 1 } });
  const scope = new Scope(
    new Runtime({ ...timekeeping, now: call.now, print: () => undefined, random: Math.random }),
  );
  const named = program.names.map((name): [string, unknown] => [
    name,
    own(variables, name) ?? call.swimlanes.find((swimlane) => swimlane.name === name)?.actor,
  ]);
  for (const [name, value] of readVariables(variablesFromJavaScript(Object.fromEntries(named))))
    scope.declare(name, value);
  return toJavaScript(plainValue(program.run(scope)));
}
