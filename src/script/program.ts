import type { Script } from '../model/definition';
import type { Value } from '../model/values';
import { compileExpression, EL } from './compile-expression';
import { compileSequence } from './compile-statement';
import { parseEl } from './parsing/el';
import { parseStatements } from './parsing/java-statements';
import type { Scope } from './scope';
import { expressionsIn, type Expression, type Statement } from './syntax';

export interface Program {
  /** The names that the script mentions: all that its scope needs to hold. */
  names: readonly string[];
  run(scope: Scope): Value;
}

export function parseScript({
  language,
  source,
}: Pick<Script, 'language' | 'source'>): Expression | Statement[] {
  return language === 'el' ? parseEl(source) : parseStatements(source);
}

const programs = new WeakMap<Script, Program>();

/** Compiles a script to closures when it is first run. */
export function programOf(script: Script): Program {
  let program = programs.get(script);
  if (!program) programs.set(script, (program = compile(parseScript(script))));
  return program;
}

function compile(tree: Expression | Statement[]): Program {
  const names = [...new Set(expressionsIn(tree).flatMap((node) => (node.kind === 'name' ? node.name : [])))];
  if (!Array.isArray(tree)) return { names, run: compileExpression(tree, EL) };
  const execute = compileSequence(tree);
  return { names, run: (scope) => execute(scope)?.value ?? null };
}
