/** The types of a work item's inputs and results, from the variables that are mapped to them and from its `.wid`. */
import { constantOf } from '../../model/data';
import type { Definition, NodeOf } from '../../model/definition';
import { simpleName } from '../../model/values';
import type { WorkDefinition } from '../../readers/work-definitions';
import type { Member } from './code';

export interface Call {
  definition: Definition;
  /** Absent for an event that hands work out. */
  node?: NodeOf<'work'>;
}

const TYPES: [java: RegExp, type: string][] = [
  [/^String$/, 'string'],
  [/^(Integer|Short|Byte|Float|Double|int|float|double)$/, 'number'],
  [/^boolean$/i, 'boolean'],
  [/^Date$/, 'Date'],
  [/^(\w*List|\w*Set|Collection)$/, 'unknown[]'],
  [/^\w*Map$/, 'Record<string, unknown>'],
];

function typeOf(java: string | undefined): string | undefined {
  return TYPES.find(([pattern]) => pattern.test(simpleName(java?.replace(/<.*/s, '') ?? '')))?.[1];
}

function declared({ scope, nodes }: Definition, variable: string | undefined): string | undefined {
  const scopes = [scope, ...nodes.map((node) => ('scope' in node ? node.scope : undefined))];
  return typeOf(scopes.flatMap((each) => each?.variables ?? []).find(({ name }) => name === variable)?.type);
}

function union(types: readonly (string | undefined)[]): string {
  return types.length === 0 || types.includes(undefined) ? 'unknown' : [...new Set(types)].join(' | ');
}

/** What the definitions pass counts before what a `.wid` says: a constant is text, whatever it is declared as. */
export function inputsOf(uses: readonly Call[], work: WorkDefinition | undefined): Member[] {
  const given = uses.flatMap(({ definition, node }) => [
    ...Object.entries(node?.constants ?? {}).map(([name, value]) => ({
      name,
      type: typeof value === 'object' ? undefined : typeof value,
      isSure: true,
    })),
    ...(node?.inputs ?? []).map(({ target: name, text, source, expression }) => ({
      name,
      type: text
        ? 'string'
        : ((expression ? undefined : declared(definition, source)) ??
          typeOf(work?.parameters.get(name)?.type)),
      isSure: text !== undefined && constantOf(text) !== '',
    })),
  ]);
  const names = new Set([...given.map(({ name }) => name), ...(work?.parameters.keys() ?? [])]);
  return [...names].map((name) => {
    const passed = given.filter((each) => each.name === name);
    const { type, choices } = work?.parameters.get(name) ?? {};
    return {
      name,
      type: union(passed.length > 0 ? passed.map((each) => each.type) : [typeOf(type)]),
      isOptional: passed.filter(({ isSure }) => isSure).length < uses.length,
      remark: choices && `One of ${choices.join(', ')}.`,
    };
  });
}

export function resultsOf(uses: readonly Call[], work: WorkDefinition | undefined): Member[] {
  const stored = uses.flatMap(({ definition, node }) =>
    (node?.outputs ?? []).flatMap(({ source: name, target, expression, assignment }) =>
      name === undefined
        ? []
        : { name, target, type: (expression ?? assignment) ? undefined : declared(definition, target) },
    ),
  );
  return [...new Set([...stored.map(({ name }) => name), ...(work?.results ?? [])])].map((name) => {
    const taken = stored.filter((each) => each.name === name);
    const remark =
      taken.length > 0 ? `Goes to ${[...new Set(taken.map(({ target }) => target))].join(', ')}.` : undefined;
    return { name, type: union(taken.map(({ type }) => type)), isOptional: taken.length === 0, remark };
  });
}
