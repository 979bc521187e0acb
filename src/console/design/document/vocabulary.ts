/** What the editor knows of BPMN's elements. */

export const NAMESPACES = {
  drools: 'http://www.jboss.org/drools',
  bpmndi: 'http://www.omg.org/spec/BPMN/20100524/DI',
  dc: 'http://www.omg.org/spec/DD/20100524/DC',
  di: 'http://www.omg.org/spec/DD/20100524/DI',
  xsi: 'http://www.w3.org/2001/XMLSchema-instance',
};

function oneOf(pattern: string): (type: string) => boolean {
  const whole = new RegExp(`^(${pattern})$`);
  return (type) => whole.test(type);
}

const SUB_PROCESS = 'subProcess|adHocSubProcess|transaction';
const ACTIVITY = `task|(user|manual|script|service|send|receive|businessRule)Task|callActivity|${SUB_PROCESS}`;
const EVENT = '(start|end|boundary|intermediateCatch|intermediateThrow)Event';
const GATEWAY = '(exclusive|inclusive|parallel|eventBased|complex)Gateway';
const DATA = 'dataObject|dataObjectReference|dataStoreReference';
const ARTIFACT = 'textAnnotation|group|association';
const DATA_ASSOCIATION = 'data(In|Out)putAssociation';

export const isSubProcess = oneOf(SUB_PROCESS);
export const isActivity = oneOf(ACTIVITY);
export const isEvent = oneOf(EVENT);
export const isThrowing = oneOf('endEvent|intermediateThrowEvent');
export const isGateway = oneOf(GATEWAY);
export const isFlowNode = oneOf(`${ACTIVITY}|${EVENT}|${GATEWAY}`);
export const isData = oneOf(DATA);
export const isArtifact = oneOf(ARTIFACT);
export const isDataAssociation = oneOf(DATA_ASSOCIATION);
export const isConnection = oneOf(`sequenceFlow|messageFlow|association|${DATA_ASSOCIATION}`);
export const isRoot = oneOf('process|collaboration');
export const isEventDefinition = oneOf(
  '(timer|signal|message|error|escalation|conditional|compensate|cancel|link|terminate)EventDefinition',
);

/** The schema's order of an element's children, as far as the editor adds any. Other tools refuse a file that strays from it. */
const ORDER = [
  'documentation',
  'extensionElements',
  'import|extension',
  'auditing|monitoring|categoryValueRef',
  'incoming',
  'outgoing',
  'ioSpecification',
  'property',
  'loopCardinality',
  'loopDataInputRef',
  'loopDataOutputRef',
  'inputDataItem',
  'outputDataItem',
  'dataInput',
  'dataOutput',
  'dataInputAssociation',
  'dataOutputAssociation',
  'inputSet',
  'outputSet',
  'performer|humanPerformer|potentialOwner',
  '\\w+LoopCharacteristics',
  '\\w+EventDefinition|eventDefinitionRef',
  'sourceRef',
  'targetRef',
  'transformation',
  'assignment',
  'from',
  'to',
  'flowNodeRef',
  'laneSet|childLaneSet',
  'participant',
  'messageFlow',
  `${ACTIVITY}|${EVENT}|${GATEWAY}|${DATA}|sequenceFlow`,
  ARTIFACT,
  'script|text|completionCondition|conditionExpression',
  // To jBPM, a signal that is declared below its process has no name.
  'itemDefinition',
  'signal|message|error|escalation|category|interface',
  'collaboration|process',
  'BPMNDiagram',
  'BPMNShape',
  'BPMNEdge',
  'Bounds|waypoint',
  'BPMNLabel',
  'relationship',
].map((pattern) => new RegExp(`^(${pattern})$`));

/** -1 for an element that the editor does not know. */
export function rankOf(name: string): number {
  return ORDER.findIndex((pattern) => pattern.test(name));
}
