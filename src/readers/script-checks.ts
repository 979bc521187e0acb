/** What can be told of a script without running it. */
import type { Script } from '../model/definition';
import type { Diagnostics, Position } from '../model/diagnostics';
import { simpleName } from '../model/values';
import { unknownClassIn } from '../script/compile-expression';
import { ScriptSyntaxError } from '../script/errors';
import { canConstruct } from '../script/library';
import { lexJava } from '../script/parsing/lexer';
import { parseScript } from '../script/program';
import { dottedName, expressionsIn, type Expression } from '../script/syntax';
import { MAX_DEFINITION_SIZE } from './source-file';

/** Finds in the file an offset of the script's text. */
export type Locate = (text: string, offset: number) => Position;

export interface ScriptContext {
  /** The text as it was written, if its lines have been joined since. */
  uncollapsed?: string;
  /** Variables and classes that the definition declares. */
  knownNames?: ReadonlySet<string>;
}

/** Of the scripts that have been checked in a file. One that cannot be deployed is not worth parsing to its end. */
const sizes = new WeakMap<Diagnostics, number>();

export function checkScript(
  script: Script,
  diagnostics: Diagnostics,
  locate: Locate,
  { uncollapsed, knownNames = new Set() }: ScriptContext = {},
): void {
  const { language, source } = script;
  const size = (sizes.get(diagnostics) ?? 0) + source.length;
  sizes.set(diagnostics, size);
  if (size > MAX_DEFINITION_SIZE) {
    const message = `The scripts of the file are larger than ${MAX_DEFINITION_SIZE / 1e6} MB.`;
    diagnostics.error('too-large', script.at, message, 'Move parts of them into handlers.');
    return diagnostics.abandon();
  }
  const hidesCode =
    language === 'beanshell' && uncollapsed !== undefined && checkComments(uncollapsed, diagnostics, locate);
  try {
    const expressions = expressionsIn(parseScript(script));
    const places = new Map<string, Position>();
    const placeOf = (text: string): Position => {
      // Finding a place takes a pass over the script, so only the first few get their own.
      const place =
        places.get(text) ??
        (places.size < 20 ? locate(source, Math.max(source.indexOf(text), 0)) : script.at);
      places.set(text, place);
      return place;
    };
    if (language !== 'el') checkJava(expressions, diagnostics, placeOf, knownNames, language);
  } catch (error) {
    if (!(error instanceof ScriptSyntaxError)) throw error;
    const hint = hidesCode
      ? 'The // comment before this hides the rest of the script.'
      : language === 'el'
        ? 'Mend the expression.'
        : 'Mend the script, or move it into a handler.';
    diagnostics.error(
      'script-syntax',
      locate(source, error.offset),
      `The ${language === 'el' ? 'expression' : 'script'} does not parse. ${error.message}.`,
      hint,
    );
  }
}

function checkComments(text: string, diagnostics: Diagnostics, locate: Locate): boolean {
  let comment: number | undefined;
  try {
    const last = lexJava(text, (offset) => (comment ??= offset)).at(-2);
    if (comment === undefined || !last || last.offset < comment) return false;
  } catch (error) {
    if (!(error instanceof ScriptSyntaxError)) throw error;
    if (comment === undefined) return false;
  }
  diagnostics.warning(
    'comment-hides-code',
    locate(text, comment),
    'jBPM joins the lines of a script, so this // comment hides all the code after it.',
    'Write the comment as /* ... */.',
  );
  return true;
}

function checkJava(
  expressions: Expression[],
  diagnostics: Diagnostics,
  placeOf: (text: string) => Position,
  knownNames: ReadonlySet<string>,
  language: Script['language'],
): void {
  const assigned = new Set(
    expressions.flatMap((node) => (node.kind === 'assign' ? (dottedName(node.target) ?? []) : [])),
  );
  const unknown = new Set<string>();
  for (const node of expressions) {
    if (node.kind === 'new' && !canConstruct(node.type, node.args.length)) unknown.add(node.type);
    const owner =
      (node.kind === 'call' || node.kind === 'member') && node.target ? dottedName(node.target) : undefined;
    const className = owner === undefined ? undefined : unknownClassIn(owner);
    if (className !== undefined && !assigned.has(className)) unknown.add(className);
    if (node.kind === 'call' && node.name === 'sleep' && owner?.endsWith('Thread')) {
      diagnostics.warning(
        'sleep-ignored',
        placeOf('sleep'),
        'Thread.sleep() returns at once: a script cannot hold the worker.',
        'Wait in a state with a timer.',
      );
    }
    if (
      language !== 'mvel' &&
      node.kind === 'binary' &&
      /^[!=]=$/.test(node.operator) &&
      [node.left, node.right].some((side) => side.kind === 'literal' && typeof side.value === 'string')
    ) {
      diagnostics.warning(
        'text-identity',
        placeOf(node.operator),
        `${node.operator} compares the characters of texts here. In Java and BeanShell it asks whether they are one object.`,
        'Write equals(), which means the same in both.',
      );
    }
  }
  for (const name of unknown) {
    if (knownNames.has(simpleName(name))) continue;
    diagnostics.warning(
      'unknown-class',
      placeOf(name),
      `Tokenway does not provide ${name} as it is used here. Unless it is a variable, the script will fail.`,
      'Move this part into a handler.',
    );
  }
}
