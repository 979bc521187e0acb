/** Runs the scripts, conditions and expressions of a flow, in any of their languages. */
import { FOREIGN_LANGUAGES, type ForeignLanguage, type Script } from '../../model/definition';
import { own } from '../../model/json';
import { readVariables } from '../../model/packing';
import { plainVariables } from '../../model/plain';
import { retyped } from '../../model/retyping';
import type { Value, Variables } from '../../model/values';
import { aClassOf } from '../../script/classes';
import { conform } from '../../script/records';
import { execute } from '../evaluation';
import { FaultError } from '../faults';
import type { Snippet } from '../messages';
import { planSending } from '../rules/consulting';
import { ruleConditionHolds } from '../rules/firing';
import type { Run } from '../run';
import { EXPRESSION_NAMES, PROCESS_CONTEXT, signalFromScript } from '../script-api/kcontext';
import type { Token } from '../state';
import { getVariable, readBounded, setVariable, visibleVariables } from '../variables';
import { declaredType } from './transfers';

const NO_CONTEXT = {};

function asItIs(result: Value): Value {
  return result;
}

export function globalsOf(run: Run): Variables {
  planSending(run);
  return (run.state.globals ??= run.sharedSession?.session.globals ?? initialGlobals(run));
}

export function initialGlobals(run: Run): Variables {
  const { definition, settings } = run;
  return new Map([
    ...readVariables(settings.globals ?? {}),
    ...(definition.globals ?? []).map(({ name, type }) => {
      const value = readVariables({ [name]: own(settings.globals, name) ?? null }).get(name) ?? null;
      return [name, conform(value, type, run)] as const;
    }),
  ]);
}

function isForeign(language: Script['language']): language is ForeignLanguage {
  return (FOREIGN_LANGUAGES as readonly string[]).includes(language);
}

/** `names` come before the variables. A script gets copies: assigning to one changes nothing. */
export function runSnippet(
  run: Run,
  script: Script,
  token: Token,
  names?: Variables,
  isCondition = false,
): Value {
  const { language, source } = script;
  if (language === 'java' || language === 'mvel' || language === 'el') {
    const lookUp = (name: string): Value | undefined => {
      const given = names?.get(name);
      const value = given === undefined ? getVariable(token, name) : given;
      if (value !== undefined) return value;
      // Camunda and Activiti call it `execution`.
      if (
        name === 'kcontext' ||
        name === 'context' ||
        name === 'drools' ||
        (name === 'execution' && language === 'el')
      )
        return PROCESS_CONTEXT.of({ run, token, context: NO_CONTEXT }, token);
      if (script.untyped && Object.hasOwn(EXPRESSION_NAMES, name))
        return EXPRESSION_NAMES[name]?.({ run, token, context: NO_CONTEXT });
      return (run.definition.globals ?? run.state.globals) && globalsOf(run).get(name);
    };
    return execute(run, script, lookUp, asItIs);
  }
  if (isForeign(language)) return runForeign(run, { language, source, isCondition }, script, token, names);
  return ruleConditionHolds(run, script);
}

export function conditionHolds(run: Run, script: Script, token: Token, names?: Variables): boolean {
  const value = runSnippet(run, script, token, names, true);
  if (typeof value === 'boolean') return value;
  throw new FaultError({
    code: 'expression-failed',
    message: `The condition gives ${aClassOf(value)}, not true or false.`,
    at: script.at,
  });
}

function runForeign(
  run: Run,
  snippet: Pick<Snippet, 'language' | 'source' | 'isCondition'>,
  { at }: Script,
  token: Token,
  names?: Variables,
): Value {
  const { state, definition } = run;
  const answer = run.consult(() => ({
    ...snippet,
    actor: run.actor,
    variables: plainVariables(
      new Map([...(definition.globals ? globalsOf(run) : []), ...visibleVariables(token), ...(names ?? [])]),
    ),
    instance: state.id,
    process: definition.name,
    node: token.node?.name ?? null,
    now: run.now,
  }));
  const read = (json: Parameters<typeof readBounded>[0]): Variables =>
    readBounded(json, (message) => new FaultError({ code: 'script-failed', message, at }));
  // The frame is performed again for each snippet in it, and what this one did must happen once.
  for (const deed of answer.deeds?.splice(0) ?? []) {
    if (deed.kind === 'print') {
      run.print(deed.text, 'out');
      continue;
    }
    const value = read({ [deed.name]: deed.value }).get(deed.name) ?? null;
    if (deed.kind === 'signal') signalFromScript(run, deed.name, value, deed.instance);
    else if (deed.inPlace)
      retyped(getVariable(token, deed.name) ?? state.globals?.get(deed.name), value, true);
    else
      setVariable(
        run,
        token,
        deed.name,
        conform(
          retyped(getVariable(token, deed.name), value, false),
          declaredType(run, token, deed.name),
          run,
        ),
      );
  }
  if (answer.failure) throw new FaultError({ ...answer.failure, at });
  return read({ result: answer.value ?? null }).get('result') ?? null;
}
