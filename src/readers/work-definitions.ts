/** jBPM's `.wid` files, and Drools 5's `.conf`: a list of maps in MVEL that says which parameters each work item has. */
import { constantOf } from '../model/data';
import type { Definition, NodeOf } from '../model/definition';
import { quoted, type Diagnostics } from '../model/diagnostics';
import { Lines } from '../model/lines';
import { simpleName } from '../model/values';
import { ScriptSyntaxError } from '../script/errors';
import { parseMvel } from '../script/parsing/mvel';
import type { Expression } from '../script/syntax';
import { textOfFile } from './encoding';
import { baseName, type SourceFile } from './source-file';
import { kindOfSource } from './source-kind';

export interface WorkDefinition {
  name: string;
  file: string;
  displayName: string | undefined;
  category: string | undefined;
  /** By name. `type` is a data type without `DataType`, such as `Integer`. */
  parameters: Map<string, { type: string | undefined; choices: string[] | undefined }>;
  /** Absent where it does not say. */
  results: string[] | undefined;
}

/** Editors add these to every task. */
const ALWAYS_ALLOWED = new Set(['TaskName', 'NodeName']);

const SPELLINGS = new Map([
  ['Integer', { fits: /^[-+]?\d+$/, wanted: 'a whole number' }],
  ['Float', { fits: /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?[fd]?$/i, wanted: 'a number' }],
  ['Boolean', { fits: /^(true|false)$/i, wanted: 'true or false' }],
]);

export function isWorkDefinitionSource(source: SourceFile): boolean {
  return kindOfSource(source) === 'work-definitions';
}

function textIn(node: Expression | undefined): string | undefined {
  return node?.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;
}

function entriesOf(node: Expression | undefined): Map<string, Expression> {
  const entries = node?.kind === 'map' ? node.entries : [];
  return new Map(entries.map(([key, value]) => [textIn(key) ?? '', value]));
}

/** MVEL lets an import lack its semicolon, and a line that ends in `]` its comma. Every offset stays as it is. */
function mended(text: string): string {
  return text
    .replace(/^[ \t]*import\s+[\w.*]+;?/gm, (line) => line.replace(/./g, ' '))
    .replace(/\]([ \t]*)\n(?=\s*["[])/g, '],$1');
}

/** Nothing that runs depends on them, so what is wrong with one is only a warning. */
export function readWorkDefinitions(source: SourceFile, diagnostics: Diagnostics): WorkDefinition[] {
  const text = textOfFile(source.content, diagnostics);
  const lines = new Lines(text);
  const report = (offset: number, message: string): [] => {
    const hint =
      'Write a list of maps, such as [ [ "name" : "Log", "parameters" : [ "Message" : new StringDataType() ] ] ].';
    diagnostics.warning('work-definition', lines.position(offset), message, hint);
    return [];
  };
  let last;
  try {
    last = parseMvel(mended(text), false).at(-1);
  } catch (error) {
    if (error instanceof ScriptSyntaxError) return report(error.offset, `${error.message}.`);
    throw error;
  }
  const list =
    last?.kind === 'expression' ? last.expression : last?.kind === 'return' ? last.value : undefined;
  if (list?.kind !== 'list') return report(0, 'The file is not a list of work definitions.');
  return list.items.flatMap((item, index) => {
    const parts = entriesOf(item);
    const name = textIn(parts.get('name'));
    if (name === undefined) return report(0, `Work definition ${index + 1} has no "name".`);
    const values = entriesOf(parts.get('parameterValues'));
    const parameters = [...entriesOf(parts.get('parameters'))].map(([parameter, type]) => {
      const choices = textIn(values.get(parameter))
        ?.split(',')
        .map((each) => each.trim());
      return [
        parameter,
        { type: type.kind === 'new' ? simpleName(type.type).replace(/DataType$/, '') : undefined, choices },
      ] as const;
    });
    const results = parts.has('results') ? [...entriesOf(parts.get('results')).keys()] : undefined;
    const [displayName, category] = ['displayName', 'category'].map(
      (key) => textIn(parts.get(key)) || undefined,
    );
    return {
      name,
      file: baseName(source.name),
      displayName,
      category,
      parameters: new Map(parameters),
      results,
    };
  });
}

/** Holds the work items of a process against their definitions. One that has none is left alone. */
export function checkWorkItems(
  { nodes }: Definition,
  known: readonly WorkDefinition[],
  diagnostics: Diagnostics,
): void {
  for (const node of nodes) {
    if (node.kind !== 'work' || node.isHuman) continue;
    const work = known.findLast(({ name }) => name === node.task.name);
    for (const [message, hint] of work ? faultsOf(node, work) : [])
      diagnostics.warning('work-parameter', node.at, message, hint);
  }
}

function* faultsOf(
  node: NodeOf<'work'>,
  { name, file, parameters, results }: WorkDefinition,
): Generator<[message: string, hint: string]> {
  const texts = new Map(
    (node.inputs ?? []).map(({ target, text }) => [target, text && constantOf(text)?.trim()]),
  );
  for (const given of new Set([...texts.keys(), ...Object.keys(node.constants ?? {})])) {
    const parameter = parameters.get(given);
    const isCollection = node.loop?.kind === 'each' && node.loop.items.target === given;
    if (!parameter && !ALWAYS_ALLOWED.has(given) && !isCollection)
      yield [
        `"${name}" has no parameter "${given}".`,
        `${file} gives it ${quoted(parameters.keys()) || 'none'}.`,
      ];
    const text = texts.get(given);
    if (!parameter || !text) continue;
    const spelling = SPELLINGS.get(parameter.type ?? '');
    const wanted =
      parameter.choices && !parameter.choices.includes(text)
        ? `one of ${quoted(parameter.choices)}`
        : spelling && !spelling.fits.test(text) && spelling.wanted;
    if (wanted)
      yield [`The parameter "${given}" of "${name}" is "${text}".`, `By ${file}, it must be ${wanted}.`];
  }
  for (const { source } of node.outputs ?? [])
    if (results && source !== undefined && !results.includes(source))
      yield [`"${name}" has no result "${source}".`, `${file} gives it ${quoted(results) || 'none'}.`];
}
