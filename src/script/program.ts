import type { Script } from '../model/definition';
import type { Value } from '../model/values';
import { compileExpression } from './compile-expression';
import { compileSequence } from './compile-statement';
import { BEANSHELL, EL, JAVA, MVEL } from './dialects';
import { parseEl } from './parsing/el';
import { parseStatements } from './parsing/java-statements';
import { parseMvel } from './parsing/mvel';
import type { Scope } from './scope';
import { expressionsIn, namesIn, type Expression, type Statement } from './syntax';

export interface Program {
  /** The names that the script mentions: all that its scope needs to hold. */
  names: readonly string[];
  /** The functions that it calls, each with its number of arguments. */
  calls: readonly (readonly [string, number])[];
  run(scope: Scope): Value;
}

export function parseScript({ language, source, untyped }: Omit<Script, 'at'>): Expression | Statement[] {
  if (language === 'mvel') return parseMvel(source, !untyped);
  return language === 'el' ? parseEl(source) : parseStatements(source, language === 'java');
}

const programs = new WeakMap<Script, Program>();

/** Compiles a script to closures when it is first run. */
export function programOf(script: Script): Program {
  let program = programs.get(script);
  if (!program) programs.set(script, (program = compile(script)));
  return program;
}

function compile(script: Script): Program {
  const tree = parseScript(script);
  const names = namesIn(tree);
  const calls = expressionsIn(tree).flatMap((node) =>
    node.kind === 'call' && !node.target ? [[node.name, node.args.length] as const] : [],
  );
  if (!Array.isArray(tree)) return { names, calls, run: compileExpression(tree, EL) };
  const execute = compileSequence(
    tree,
    script.language === 'mvel' ? MVEL : script.language === 'java' ? JAVA : BEANSHELL,
  );
  return { names, calls, run: (scope) => execute(scope)?.value ?? null };
}
