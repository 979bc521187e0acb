/** A handler for each work item, service and command that nothing built in does. */
import type { NodeOf } from '../../model/definition';
import { Diagnostics } from '../../model/diagnostics';
import { groupBy } from '../../model/grouping';
import { workItemsOf, type WorkItemUse } from '../../model/inventory';
import { own } from '../../model/json';
import { simpleName } from '../../model/values';
import {
  isWorkDefinitionSource,
  readWorkDefinitions,
  type WorkDefinition,
} from '../../readers/work-definitions';
import type { Config } from '../../worker';
import type { Application } from '../application';
import { needOf, originOf, type WorkItemNeed } from '../work-item-needs';
import { heading, interfaceOf, keyOf, quote, unported, type Member, type Names, type Stub } from './code';
import { inputsOf, resultsOf, type Call } from './work-types';

interface Use extends WorkItemUse, Call {
  need: WorkItemNeed;
  place: string;
}

/** jBPM's own handlers, which an application may have registered under any name. */
const BUILT_IN = new Map([
  ['RESTWorkItemHandler', 'Rest'],
  ['WebServiceWorkItemHandler', 'WebService'],
  ['EmailWorkItemHandler', 'Email'],
]);

/** For a work item, or a command. */
function functionCode(
  uses: readonly Use[],
  work: WorkDefinition | undefined,
  file: string,
  isCommand: boolean,
): string[] {
  const [inputs, results] = [inputsOf(uses, work), resultsOf(uses, work)];
  const [argument, type, values] = isCommand
    ? ['job', 'CommandContext', 'data']
    : ['item', 'WorkItem', 'parameters'];
  return [
    `import type { ${type} } from 'tokenway/worker';`,
    ...(inputs.length > 0 ? [interfaceOf('Inputs', 'What the definitions give it.', inputs)] : []),
    ...(results.length > 0 ? [interfaceOf('Results', 'What they take from it.', results)] : []),
    [
      `export default async function (${argument}: ${type}): Promise<${results.length > 0 ? 'Results' : 'void'}> {`,
      ...(inputs.length > 0 ? [`  const inputs = ${argument}.${values} as object as Inputs;`] : []),
      unported(`${file}.ts`, '  '),
      '}',
    ].join('\n'),
  ];
}

function serviceCode(uses: readonly Use[], file: string): string[] {
  const operationOf = ({ constants }: Use): string =>
    constants.Operation ?? constants.operationImplementationRef ?? '';
  const methods = groupBy(uses, operationOf).map((calls) => {
    const name = operationOf(calls[0]);
    const typeNamed = (members: Member[], wanted: string): string | undefined =>
      members.find((each) => each.name === wanted)?.type;
    const parameter = typeNamed(inputsOf(calls, undefined), 'Parameter') ?? 'unknown';
    const result = typeNamed(resultsOf(calls, undefined), 'Result') ?? 'void';
    const signature = `  async ${keyOf(name)}(parameter: ${parameter}, item: WorkItem): Promise<${result}> {`;
    return [signature, unported(`${file}.ts`, '    '), '  },'].join('\n');
  });
  return [
    "import type { WorkItem } from 'tokenway/worker';",
    `export default {\n${methods.join('\n\n')}\n};`,
  ];
}

function delegatingCode(builtIn: string): string[] {
  return [
    "import type { WorkItem } from 'tokenway/worker';",
    `export default function (item: WorkItem): Promise<object> {\n  return item.callBuiltIn(${quote(builtIn)}, item.parameters);\n}`,
  ];
}

export function workItemStubs(
  application: Application,
  names: Names,
  out: string,
  registered: Config['workItems'],
): Stub[] {
  const { definitions, files } = application.read;
  const works = files
    .filter(isWorkDefinitionSource)
    .flatMap((source) => readWorkDefinitions(source, new Diagnostics(source.name)));
  const all = definitions.flatMap(({ definition, source }) =>
    workItemsOf(definition).map((use): Use => {
      const node = definition.nodes.find(
        (each): each is NodeOf<'work'> => each.kind === 'work' && each.at === use.at,
      );
      return {
        ...use,
        need: needOf(use, {}, definition),
        definition,
        node,
        place: `${source.name}:${use.at.line}`,
      };
    }),
  );
  const wanted = all.filter(({ need }) => {
    // A handler under these names would take every service task, or every job.
    const isGeneral =
      (need.name === 'Service Task' || need.name === 'async') && !(need.interface ?? need.command);
    // A kjar's class needs no stub if it is one of jBPM's, or the item has a handler under its own name.
    if (need.class !== undefined && !(need.interface ?? need.command))
      return need.missing && !own(registered, need.name);
    return !isGeneral && (!need.builtIn || originOf(need, application).isReplaced);
  });
  const addressOf = ({ need }: Use): Pick<Stub, 'table' | 'key'> =>
    need.interface === undefined
      ? {
          table: need.command === undefined ? 'workItems' : 'commands',
          key: need.command ?? need.class ?? need.name,
        }
      : { table: 'services', key: need.interface };

  return groupBy(wanted, (use) => Object.values(addressOf(use)).join(' ')).map((uses) => {
    const { table, key } = addressOf(uses[0]);
    const { class: className, java } = originOf(uses[0].need, application);
    const item = uses[0].need.name;
    const isItem = table === 'workItems';
    const file = isItem
      ? names.file('work-items', uses[0].need.class?.split('.') ?? [key])
      : names.file(table, key.split('.'));
    const builtIn =
      isItem && className?.startsWith('org.jbpm.') ? BUILT_IN.get(simpleName(className)) : undefined;
    const [imports = '', ...rest] =
      table === 'services'
        ? serviceCode(uses, file)
        : builtIn === undefined
          ? functionCode(
              uses,
              isItem ? works.findLast(({ name }) => name === item) : undefined,
              file,
              !isItem,
            )
          : delegatingCode(builtIn);
    const what = isItem
      ? `${className === undefined ? '' : `${className}, `}the handler of the work item "${item}"`
      : key;
    const top = heading(
      what,
      java,
      uses.map(({ place }) => place),
      out,
    );
    return { table, key, file, text: `${[`${top}\n${imports}`, ...rest].join('\n\n')}\n` };
  });
}
