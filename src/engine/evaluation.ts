/** Runs a definition's scripts and expressions against the instance. */
import type { DueDate, MappedScript, Script } from '../model/definition';
import { messageOf } from '../model/diagnostics';
import { own } from '../model/json';
import type { Value, Variables } from '../model/values';
import { ACTIONS } from '../rules/api';
import { aClassOf } from '../script/classes';
import { elText, elTruth } from '../script/el-operators';
import { ScriptError } from '../script/errors';
import { timeOf } from '../script/library/calendars';
import { programOf } from '../script/program';
import { Runtime } from '../script/runtime';
import { Scope } from '../script/scope';
import { addDuration } from '../time/business-calendar';
import { exceptionIn, fault, FaultError, faultOf, type Fault } from './faults';
import type { Context } from './frames';
import { FUEL_PER_EFFORT, WEIGHING_EFFORT } from './limits';
import { withSession } from './rules/firing';
import type { Run } from './run';
import { EXPRESSION_NAMES, SCRIPT_NAMES } from './script-api';
import type { Token } from './state';
import { checkSizes, getVariable } from './variables';

export function execute<T>(
  run: Run,
  script: Script,
  lookUp: (name: string) => Value | undefined,
  read: (result: Value, scope: Scope) => T,
): T {
  const scope = new Scope(new Runtime(run));
  try {
    const program = programOf(script);
    for (const name of program.names) {
      const value = lookUp(name);
      if (value !== undefined) scope.declare(name, value);
    }
    for (const [name, arity] of program.calls) {
      const act = run.definition.scope && ACTIONS.get(name);
      if (act)
        scope.define(name, arity, (args) => withSession(run, (session) => act(session, args, {})) ?? null);
    }
    const result = program.run(scope);
    // Weighing takes as long as the variables are large, so it waits for enough work to have grown one.
    if ((run.state.effort % WEIGHING_EFFORT) + scope.runtime.spent / FUEL_PER_EFFORT > WEIGHING_EFFORT)
      checkSizes(run);
    return read(result, scope);
  } catch (error) {
    throw new FaultError({ ...failureOf(script, error), at: script.at });
  } finally {
    const effort = scope.runtime.spent / FUEL_PER_EFFORT;
    run.budget -= effort;
    run.state.effort += Math.floor(effort);
  }
}

function failureOf(script: Script, error: unknown): Fault {
  const thrown = exceptionIn(error);
  if (!thrown && !(error instanceof ScriptError)) return faultOf(error);
  const reason =
    error instanceof FaultError
      ? error.fault.message
      : thrown
        ? `${thrown.type}: ${thrown.message ?? 'no message'}`
        : messageOf(error);
  const cause = thrown ?? { type: 'bsh.EvalError', message: reason };
  if (script.language === 'el') {
    const message = `The expression ${script.source.slice(0, 200)} failed. ${reason}`;
    return {
      code: 'expression-failed',
      message,
      exception: { type: 'org.jbpm.jpdl.el.ELException', message, cause: thrown },
    };
  }
  if (script.language !== 'beanshell')
    return { code: 'script-failed', message: `The script failed. ${reason}`, exception: thrown };
  const message = error instanceof ScriptError ? 'script evaluation halted' : 'script threw exception';
  // jBPM wraps what a script throws, so an exception handler for the thrown class misses it.
  return {
    code: 'script-failed',
    message: `The script failed. ${reason}`,
    exception: { type: 'org.jbpm.graph.def.DelegationException', message, cause },
  };
}

/** `extra` holds names that come before all others. */
export function evaluate<T>(
  run: Run,
  script: Script,
  token: Token,
  context: Context,
  read: (result: Value, runtime: Runtime) => T,
  extra?: Record<string, string>,
): T {
  const lookUp = (name: string): Value | undefined => {
    const special = own(extra, name) ?? own(EXPRESSION_NAMES, name)?.({ run, token, context });
    if (special !== undefined) return special;
    const variable = getVariable(context.task?.variables.has(name) ? context.task : token, name);
    if (variable !== undefined) return variable;
    const swimlane = run.state.swimlanes.find((each) => each.name === name);
    return run.strand.transients?.get(name) ?? swimlane?.actor ?? own(run.settings.constants, name);
  };
  return execute(run, script, lookUp, (result, { runtime }) => read(result, runtime));
}

export function evaluateText(run: Run, script: Script, token: Token, context: Context): string {
  return evaluate(run, script, token, context, elText);
}

export function holds(run: Run, condition: Script, token: Token, context: Context): boolean {
  return evaluate(run, condition, token, context, elTruth);
}

export function dueTime(run: Run, { base, offset }: DueDate, token: Token, context: Context): number {
  const value = base && evaluate(run, base, token, context, (result) => result);
  const from = base ? timeOf(value) : run.now;
  if (from === undefined) {
    const message = `The due date ${base?.source ?? ''} is ${aClassOf(value)}, not a date. In JSON, write a date as { "$date": "2026-01-05T09:00:00Z" }.`;
    throw fault('expression-failed', message, base?.at);
  }
  return offset === undefined ? from : addDuration(from, offset, run.settings);
}

/** Runs a script, and gives the values that it left in its writable variables. */
export function runScript(
  run: Run,
  { script, mappings }: MappedScript,
  token: Token,
  context: Context,
): Variables {
  if (script.language === 'el') return evaluate(run, script, token, context, (): Variables => new Map());
  const readable = mappings.filter(({ read }) => read);
  const lookUp = (name: string): Value | undefined => {
    const mapping = readable.findLast(({ inner }) => inner === name);
    const variable = mapping
      ? (getVariable(token, mapping.variable) ?? null)
      : readable.length === 0
        ? getVariable(token, name)
        : undefined;
    return variable === undefined ? own(SCRIPT_NAMES, name)?.({ run, token, context }) : variable;
  };
  // A variable that the script could see and never mentions is written back as it was.
  const seen = mappings.map(({ inner, write }) => (write ? lookUp(inner) : undefined));
  return execute(run, script, lookUp, (_, scope) => {
    const outputs: Variables = new Map();
    mappings.forEach(({ variable, inner, write }, index) => {
      const value = scope.get(inner);
      if (write) outputs.set(variable, value === undefined ? (seen[index] ?? null) : value);
    });
    return outputs;
  });
}
