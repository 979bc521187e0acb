import { TestEngine, type TestOptions } from 'tokenway/testing';

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

export function definitions(content: string) {
  const types = ['String', 'Integer', 'Long', 'Double', 'Boolean', 'java.util.List', 'Person'];
  return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:drools="http://www.jboss.org/drools">
${types.map((type) => `<itemDefinition id="${type}" structureRef="${type}"/>`).join('')}
<message id="m"/><message id="n"/><error id="E" errorCode="E"/><escalation id="X" escalationCode="X"/>
${content}
</definitions>`;
}

/** A process with a start event `start` and an end event `end`. */
export function bpmn(body: string, id = 'p') {
  return definitions(`<process id="${id}"><startEvent id="start"/>\n${body}\n<endEvent id="end"/></process>`);
}

/** Each path is node ids with spaces between them. */
export function flows(...paths: string[]) {
  return paths
    .flatMap((path) =>
      path.split(' ').flatMap((to, index, all) => (index > 0 ? flow(all[index - 1], to) : [])),
    )
    .join('');
}

export function flow(from: string, to: string, condition?: string, language?: string) {
  const inside =
    condition &&
    `<conditionExpression${language ? ` language="${language}"` : ''}>${escaped(condition)}</conditionExpression>`;
  return `<sequenceFlow id="${from}-${to}" sourceRef="${from}" targetRef="${to}">${inside ?? ''}</sequenceFlow>`;
}

export function script(id: string, source: string, format = 'http://www.java.com/java', more = '') {
  return `<scriptTask id="${id}" scriptFormat="${format}">${more}<script>${escaped(source)}</script></scriptTask>`;
}

/** A script task that prints its id. */
export const say = (...ids: string[]) => ids.map((id) => script(id, `System.out.println("${id}");`)).join('');
export const user = (...ids: string[]) => ids.map((id) => `<userTask id="${id}"/>`).join('');
export const work = (id: string, name: string, inside = '') =>
  `<task id="${id}" drools:taskName="${name}">${inside}</task>`;
export const property = (name: string, type = 'String') =>
  `<property id="${name}" itemSubjectRef="${type}"/>`;
export const input = (name: string, variable: string) =>
  `<dataInputAssociation><sourceRef>${variable}</sourceRef><targetRef>${name}</targetRef></dataInputAssociation>`;
export const constant = (name: string, text: string) =>
  `<dataInputAssociation><targetRef>${name}</targetRef><assignment><from>${text}</from><to>${name}</to></assignment></dataInputAssociation>`;
export const output = (name: string, variable: string) =>
  `<dataOutputAssociation><sourceRef>${name}</sourceRef><targetRef>${variable}</targetRef></dataOutputAssociation>`;
export const each = (collection: string, inside = '', attributes = '') =>
  `<multiInstanceLoopCharacteristics ${attributes}><loopDataInputRef>${collection}</loopDataInputRef><inputDataItem id="item"/>${inside}</multiInstanceLoopCharacteristics>`;

export const on = {
  signal: (name: string) => `<signalEventDefinition signalRef="${name}"/>`,
  message: (name: string) => `<messageEventDefinition messageRef="${name}"/>`,
  timer: (text: string, kind = 'Duration') =>
    `<timerEventDefinition><time${kind}>${text}</time${kind}></timerEventDefinition>`,
  condition: (text: string) =>
    `<conditionalEventDefinition><condition>${escaped(text)}</condition></conditionalEventDefinition>`,
  error: (id = '') => `<errorEventDefinition errorRef="${id}"/>`,
  escalation: '<escalationEventDefinition escalationRef="X"/>',
  compensate: '<compensateEventDefinition/>',
  cancel: '<cancelEventDefinition/>',
  terminate: '<terminateEventDefinition/>',
};

export const catching = (id: string, inside: string) =>
  `<intermediateCatchEvent id="${id}">${inside}</intermediateCatchEvent>`;
export const throwing = (id: string, inside: string) =>
  `<intermediateThrowEvent id="${id}">${inside}</intermediateThrowEvent>`;
export const ending = (id: string, inside = '') => `<endEvent id="${id}">${inside}</endEvent>`;
export const boundary = (id: string, host: string, inside: string, interrupts = true) =>
  `<boundaryEvent id="${id}" attachedToRef="${host}" cancelActivity="${interrupts}">${inside}</boundaryEvent>`;
export const undoneBy = (host: string, handler: string) =>
  `${boundary(`${host}-undone`, host, on.compensate)}<association sourceRef="${host}-undone" targetRef="${handler}"/>`;

/** A process that one event starts, and that then waits in the task `a`. */
export const startedBy = (id: string, event: string) =>
  definitions(
    `<process id="${id}"><startEvent id="start">${event}${output('data', 'got')}</startEvent>${user('a')}${flows('start a')}</process>`,
  );

export async function started(
  body: string,
  { variables = {}, ...options }: TestOptions & { variables?: Record<string, unknown> } = {},
) {
  const engine = new TestEngine(options).deployXml(bpmn(body));
  return { engine, instance: await engine.start('p', { variables }) };
}

/** A work item `a` with constant parameters, or ones from a variable where they begin with `$`, and results by variable. */
export function item(name: string, parameters: Record<string, string>, results: Record<string, string> = {}) {
  return work('a', name, mapped(parameters, results));
}

export function mapped(parameters: Record<string, string>, results: Record<string, string> = {}) {
  return [
    ...Object.entries(parameters).map(([key, text]) =>
      text.startsWith('$') ? input(key, text.slice(1)) : constant(key, escaped(text)),
    ),
    ...Object.entries(results).map(([result, variable]) => output(result, variable)),
  ].join('');
}

/** An error boundary on `a`, which puts the exception into `error` and leads to the user task `mend`. With no code, it is for any. */
export function rescue(code = '') {
  const declaration = code && `<error id="rescued" errorCode="${code}"/>`;
  return `${declaration}${boundary('failed', 'a', on.error(code && 'rescued') + output('event', 'error'))}${user('mend')}${flows('failed mend')}`;
}
