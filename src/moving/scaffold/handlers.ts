/** A handler for each Java class that jPDL names, with the fields that the files give it. */
import { BUILT_IN_HANDLERS } from '../../handlers/built-in';
import type { Definition, Delegate } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { graphOf } from '../../model/graph';
import { groupBy } from '../../model/grouping';
import type { HandlerUse } from '../../model/inventory';
import { isJsonObject, own, type Json } from '../../model/json';
import { classesOf, javaOfClass, type Application } from '../application';
import {
  comment,
  heading,
  interfaceOf,
  keyOf,
  quote,
  unported,
  type Member,
  type Names,
  type Stub,
} from './code';

interface Use extends HandlerUse {
  definition: Definition;
  file: string;
}

const JAVA_NUMBER = /^(byte|short|int|long|float|double|Byte|Short|Integer|Long|Float|Double)$/;

function typeOf(values: readonly Json[]): string {
  const lists = values.filter((value) => Array.isArray(value));
  const objects = values.filter(isJsonObject);
  const types = [
    ...new Set(values.flatMap((value) => (typeof value === 'object' ? [] : typeof value))),
    ...(lists.length > 0 ? [`Array<${typeOf(lists.flat())}>`] : []),
    ...(objects.length > 0
      ? [`Record<string, ${typeOf(objects.flatMap((each) => Object.values(each)))}>`]
      : []),
  ];
  return types.join(' | ') || 'unknown';
}

/** Java converts a text to the type of its field, so where the class is in the tree, this does too. */
function fieldsCode(
  handlers: readonly Delegate[],
  javaTypes: ReadonlyMap<string, string> | undefined,
): string[] {
  const given = handlers.map(({ fields, configType }) =>
    configType === 'field' || configType === 'bean' ? fields : {},
  );
  const conversions: string[] = [];
  const members = [...new Set(given.flatMap((fields) => Object.keys(fields)))].map((name): Member => {
    const values = given.flatMap((fields) => (Object.hasOwn(fields, name) ? [fields[name] as Json] : []));
    const [written, java = ''] = [typeOf(values), javaTypes?.get(name)];
    const isOptional = values.length < given.length;
    const type =
      written !== 'string'
        ? written
        : JAVA_NUMBER.test(java)
          ? 'number'
          : /^boolean$/i.test(java)
            ? 'boolean'
            : written;
    const read = /^[A-Za-z]\w*$/.test(name) ? `config.${name}` : `config[${quote(name)}]`;
    const converted = type === 'number' ? `Number(${read})` : `String(${read}).toLowerCase() === 'true'`;
    if (type !== written)
      conversions.push(
        `    ${keyOf(name)}: ${isOptional ? `${read} === undefined ? undefined : ` : ''}${converted},`,
      );
    return { name, type, isOptional, remark: java === '' ? undefined : `In Java: ${java}.` };
  });
  if (members.length === 0) return [];
  const body =
    conversions.length > 0
      ? ['  const fields: object = {', '    ...config,', ...conversions, '  };', '  return fields as Fields;']
      : ['  return config as object as Fields;'];
  return [
    interfaceOf('Fields', 'What the definitions give it.', members),
    ['function fieldsOf({ config }: ExecutionContext): Fields {', ...body, '}'].join('\n'),
  ];
}

/** The ways out of the nodes whose own behaviour it is. */
function transitionsOf(uses: readonly Use[]): string[] | undefined {
  const names = uses.flatMap(({ definition, handler }) =>
    definition.nodes.flatMap((node) => {
      const action =
        node.kind === 'action' && !node.leaves && node.action?.kind === 'handler' ? node.action : undefined;
      const isOwn = (node.kind === 'decision' ? node : action)?.handler === handler;
      return isOwn ? [graphOf(definition).flowNames(node)] : [];
    }),
  );
  return names.length > 0 ? [...new Set(names.flat())] : undefined;
}

function methodsFor(
  kind: HandlerUse['kind'],
  uses: readonly Use[],
): [name: string, returns: string, remark: string][] {
  const ways = transitionsOf(uses);
  switch (kind) {
    case 'decision':
      return [['decide', ways?.map(quote).join(' | ') || 'string', 'Returns the transition to take.']];
    case 'assignment':
      return [['assign', 'string | string[]', 'Returns the actor, or a list for the pool.']];
    case 'controller':
      return [
        ['initializeTaskVariables', 'void', 'Fills context.taskInstance as the task is created.'],
        ['submitTaskVariables', 'void', 'Takes the results out of context.taskInstance as the task ends.'],
      ];
    case 'action': {
      const named = ways?.length ? ` Its transitions are ${quoted(ways)}.` : '';
      const leaving = `Where it is a node's own action, the token waits unless it calls context.leaveNode().${named}`;
      return [['execute', 'void', ways ? leaving : 'Runs as an action.']];
    }
  }
}

export function handlerStubs(application: Application, names: Names, out: string): Stub[] {
  const all = application.read.definitions.flatMap(({ definition, source }) =>
    classesOf(definition).map((use): Use => ({ ...use, definition, file: source.name })),
  );
  const groups = groupBy(all, ({ handler }) => handler.className).filter(
    ([{ handler }]) => !own(BUILT_IN_HANDLERS, handler.className),
  );
  return groups.map((uses) => {
    const { className } = uses[0].handler;
    const file = names.file('handlers', className.split('.'));
    const handlers = uses.map(({ handler }) => handler);
    const fields = fieldsCode(handlers, application.java.describe(className)?.fields);
    const hasText = handlers.some(
      ({ configType, configuration }) => /^con/.test(configType) && configuration !== '',
    );
    const reads = [
      ...(fields.length > 0 ? ['    const fields = fieldsOf(context);'] : []),
      ...(hasText ? ['    const { configuration } = context;'] : []),
    ];
    const methods = groupBy(uses, ({ kind }) => kind)
      .flatMap((ofKind) => methodsFor(ofKind[0].kind, ofKind))
      .map(([name, returns, remark]) =>
        [
          comment([remark], '  '),
          `  async ${name}(context: ExecutionContext): Promise<${returns}> {`,
          ...reads,
          unported(`${file}.ts`, '    '),
          '  },',
        ].join('\n'),
      );
    const places = uses.map((use) => `${use.file}:${use.handler.at.line}`);
    const text = [
      `${heading(className, javaOfClass(application, uses[0].handler), places, out)}\nimport type { ExecutionContext, HandlerObject } from 'tokenway/worker';`,
      ...fields,
      `export default {\n${methods.join('\n\n')}\n} satisfies HandlerObject;\n`,
    ].join('\n\n');
    return { table: 'handlers', key: className, file, text };
  });
}
