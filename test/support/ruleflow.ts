import { TestEngine, type TestOptions } from 'tokenway/testing';

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** A process with the nodes `start` and `end`. */
export function ruleflow(nodes: string, connections: string, header = '', id = 'p') {
  return `<process xmlns="http://drools.org/drools-5.0/process" type="RuleFlow" id="${id}">
<header>${header}</header>
<nodes><start id="start"/>${nodes}<end id="end"/></nodes>
${connections}
</process>`;
}

/** Each path is node ids with spaces between them, or else a connection as XML. */
export function connect(...paths: string[]) {
  const along = (path: string) =>
    path
      .split(' ')
      .flatMap((to, index, all) => (index > 0 ? `<connection from="${all[index - 1]}" to="${to}"/>` : []));
  return `<connections>${paths.flatMap((path) => (path.startsWith('<') ? path : along(path))).join('')}</connections>`;
}

export const action = (source: string, dialect = 'java') =>
  `<action type="expression" dialect="${dialect}">${escaped(source)}</action>`;
export const print = (expression: string) => action(`System.out.println(${expression});`);
export const act = (id: string, inside: string) => `<actionNode id="${id}">${inside}</actionNode>`;
/** Action nodes that print their ids. */
export const say = (...ids: string[]) => ids.map((id) => act(id, print(`"${id}"`))).join('');
export const work = (id: string, inside = '', parameters = '') =>
  `<workItem id="${id}" name="${id}"><work name="Work">${parameters}</work>${inside}</workItem>`;
export const waits = (...ids: string[]) => ids.map((id) => work(id)).join('');
export const fork = (id: string) => `<split id="${id}" type="1"/>`;
export const mapping = (type: string, from: string, to: string) =>
  `<mapping type="${type}" from="${from}" to="${to}"/>`;
export const filter = (type: string) =>
  `<eventFilters><eventFilter type="eventType" eventType="${type}"/></eventFilters>`;
export const event = (id: string, type: string, attributes = '') =>
  `<eventNode id="${id}" ${attributes}>${filter(type)}</eventNode>`;
export const constraint = (to: string, priority: number, source: string, type = 'code') =>
  `<constraints><constraint toNodeId="${to}" name="to ${to}" priority="${priority}" type="${type}" dialect="mvel">${escaped(source)}</constraint></constraints>`;
export const handler = (fault: string, inside: string, attributes = '') =>
  `<exceptionHandlers><exceptionHandler faultName="${fault}" type="action" ${attributes}>${inside}</exceptionHandler></exceptionHandlers>`;
export const timer = (attributes: string, inside: string) =>
  `<timers><timer id="1" ${attributes}>${inside}</timer></timers>`;
export const inPort = (node: string, type = 'DROOLS_DEFAULT') =>
  `<in-ports><in-port type="${type}" nodeId="${node}" nodeInType="DROOLS_DEFAULT"/></in-ports>`;
export const outPort = (node: string, type = 'DROOLS_DEFAULT') =>
  `<out-ports><out-port type="${type}" nodeId="${node}" nodeOutType="DROOLS_DEFAULT"/></out-ports>`;
export const composite = (id: string, nodes: string, rest: string) =>
  `<composite id="${id}"><nodes>${nodes}</nodes>${rest}</composite>`;

function typed(tag: string, name: string, type: string, value?: string) {
  const className = type.includes('.') ? ` className="${type}"` : '';
  const dataType = `org.drools.process.core.datatype.impl.type.${className ? 'Object' : type}DataType`;
  return `<${tag} name="${name}"><type name="${dataType}"${className}/>${value === undefined ? '' : `<value>${escaped(value)}</value>`}</${tag}>`;
}

/** The type is a data type's short name, or a class with its package. */
export const variable = (name: string, type = 'String', value?: string) =>
  `<variables>${typed('variable', name, type, value)}</variables>`;
export const parameter = (name: string, type: string, value: string) => typed('parameter', name, type, value);

export async function started(
  nodes: string,
  connections: string,
  {
    header,
    variables = {},
    ...options
  }: TestOptions & { header?: string; variables?: Record<string, unknown> } = {},
) {
  const engine = new TestEngine(options).deployXml(ruleflow(nodes, connections, header));
  return { engine, instance: await engine.start('p', { variables }) };
}
